"""From what a user passes in to one :class:`~..algebra.equation.Equation`."""
