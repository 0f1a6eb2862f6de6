"""Who is told what, and when. There is no I/O and no clock here."""
