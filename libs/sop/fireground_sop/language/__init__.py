"""The models of a profile, which check that a procedure can work as it is written."""
