"""Crews, PARs, maydays and the RIT; the timeline and its analysis."""
