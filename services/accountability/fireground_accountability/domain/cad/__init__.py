"""Compares a CAD's snapshot with what it has said before, and turns the difference into ordinary facts."""
