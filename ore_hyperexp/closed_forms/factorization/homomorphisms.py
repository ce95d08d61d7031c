r"""
Operators that map the solutions of one equation to solutions of another.

Bessel's function ``J_1`` is ``-J_0'``, so ``D`` maps the equation of order 0 to that of order 1::

    sage: from ore_hyperexp.closed_forms.factorization import homomorphisms, image
    sage: from ore_hyperexp.options import Options
    sage: x = QQ["x"].gen()
    sage: J0, J1 = [x, x^0, x], [x^2 - 1, x, x^2]
    sage: (R,) = homomorphisms(J0, J1, Options())
    sage: R[0], image(J0, R) == J1
    (0, True)
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.linear import first_dependency
from ...algebra.operators import Operator
from ...algebra.ore import (
    Function,
    RationalOperator,
    applied,
    derivative,
    monic,
    normalised,
    over_one_denominator,
    right_division,
    trimmed,
)
from ...exact.rational_solutions import rational_solutions
from ...options import Options
from ..cyclic import CyclicForm


def homomorphisms(source: Operator, target: Operator, options: Options) -> list[list[Function]]:
    """
    Return a basis of the ``R`` of lower order than ``source``, which divides ``target R``.

    Both have polynomial coefficients over one field. The basis is one over any extension too.
    """
    m, n = len(source) - 1, len(target) - 1
    if not (m and n):
        return []
    ours, theirs = monic(source), monic(target)
    # Unknown number i m + j is the coefficient of D^j in D^i R, reduced by the source.
    rows = [[0 * ours[0]] * (m * n) for _ in range(m * n)]
    for number, row in enumerate(rows):
        i, j = divmod(number, m)
        row[i * m + m - 1] += ours[j]
        if j:
            row[number - 1] -= 1
        if i < n - 1:
            row[number + m] += 1
        else:
            for k in range(n):
                row[k * m + j] -= theirs[k]
    form = CyclicForm(rows)
    solutions = rational_solutions(form.operator, options)
    return [trimmed([applied(row, y) for row in form.inverse[:m]]) for y, _ in solutions]


def image(source: Operator, R: RationalOperator) -> list[Polynomial]:
    """Return the operator whose solutions are the ``R(y)``, for the solutions ``y`` of another."""
    zero, scales = source[0].parent().zero(), []

    def remainders(rest: RationalOperator) -> Iterator[list[Polynomial]]:
        while True:
            rest = right_division(rest, source)[1] or [zero]
            above, below = over_one_denominator(rest)
            scales.append(below)
            yield [*above, *[zero] * (len(source) - len(above))]
            rest = trimmed(derivative(rest))

    relation = first_dependency(remainders(R))
    assert relation is not None
    return normalised([p * scale for p, scale in zip(relation, scales)])
