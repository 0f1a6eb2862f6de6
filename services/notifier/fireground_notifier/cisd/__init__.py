"""Confidential referrals for stress debriefing (CISD). No other folder names their tables."""
