"""The combination phase: which tuples of local parts can belong to a solution."""
