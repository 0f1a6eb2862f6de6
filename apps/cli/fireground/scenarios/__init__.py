"""Reads scenario files, and plays them on a virtual clock or on a server."""
