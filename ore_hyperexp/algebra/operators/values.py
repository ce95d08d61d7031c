r"""
Put numbers for the parameters, to refute at one value what would be slow to refute for all.

By Gauss's lemma, a factorization of an operator stays one wherever its order is kept. So if the
equation at a value is irreducible, or has no hyperexponential or no Liouvillian solution, then the
same holds generically. Nothing follows from a solution at the value::

    sage: from ore_hyperexp.algebra.operators.values import at_a_value
    sage: from ore_hyperexp.inputs import read_equation
    sage: from ore_hyperexp.options import Options
    sage: at_a_value(read_equation("y'' + (a x + b) y = 0", None, Options())).operator
    [17/11*x + 20/13, 0, 1]
"""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..fields.embeddings import Embedding
from ..fields.extensions import (
    Inclusion,
    adjoin_root,
    at_point,
    modulus,
)
from ..fields.factoring import irreducible_factors
from ..fields.linear import primitive
from ..fields.parameters import at_values, sample_values
from ..symbolic.constants import Constants
from .equation import Equation


def at_a_value(equation: Equation) -> Equation:
    """Return an equation of the same order over a number field, for one with parameters."""
    points = sample_values(len(equation.constants.parameters))
    while True:
        values = next(points)
        factors = irreducible_factors(at_values(modulus(equation.constants.field), values))
        root = adjoin_root(factors[0])[1]
        try:
            operator = [at_point(p, values, root) for p in equation.operator]
        except ZeroDivisionError:
            continue
        if operator[-1]:
            field = root.parent()
            constants = Constants(Inclusion(QQ, field, field.one()), Embedding(field, 0))
            return Equation(primitive(operator), constants, equation.notation)
