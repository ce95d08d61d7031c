"""From what a user passes in to one :class:`~.equation.Equation`."""
