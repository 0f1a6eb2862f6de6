"""The routes that take dispatch's reports, and how a button finds its incident."""
