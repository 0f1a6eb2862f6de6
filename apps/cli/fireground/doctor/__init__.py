"""The checks of `fireground doctor`. Each yields findings, and none changes anything."""
