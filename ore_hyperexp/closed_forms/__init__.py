"""What is built on the solver: systems, right-hand sides, and other closed forms."""
