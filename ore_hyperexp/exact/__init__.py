"""The exact check: from a tuple of local parts to its solutions."""
