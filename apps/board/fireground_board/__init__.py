"""The live board: a web page that is a plain client of the public API."""
