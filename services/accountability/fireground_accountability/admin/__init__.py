"""Setting up a region: agencies, keys, profiles and rosters."""
