"""Reads a roster file, which has a row for each member with the unit they ride and the radio they carry."""
