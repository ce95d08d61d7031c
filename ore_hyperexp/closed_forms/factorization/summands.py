r"""
Try to split an operator into a sum of right factors of order 2.

A least common left multiple of plain operators has many apparent points. A quotient by one of
them keeps those points, and is dear to solve. But each plain operator can be read off a local
solution of its own::

    sage: from ore_hyperexp.closed_forms.factorization.summands import summands
    sage: from ore_hyperexp.inputs import read_equation
    sage: from ore_hyperexp.options import Options
    sage: L = read_equation([x^2 - x + 1, x - x^2, -x, x - 1], None, Options())
    sage: one = L.operator[0].parent().one()
    sage: summands(L, [-one, one], Options())
    [[-x, 0, 1]]

A failure proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Number
from ...algebra.fields.factoring import irreducible_factors
from ...algebra.fields.reduction import Reduction, modulo_some_prime
from ...algebra.operators.arithmetic import (
    pseudo_division,
    remainders_of_powers,
    trimmed,
)
from ...algebra.operators.changes import Operator
from ...algebra.operators.equation import Equation
from ...local.places import generic_apparent_factor
from ...options import Options
from .exponents import points_at
from .relations import likely_operator, use_a_relation
from .series import Germ, Solutions

#: The search gives up on longer summands, and after so many local solutions.
_LARGEST_DEGREE = 30
_MOST_GERMS = 12
#: It reads fewer terms of a series than this, so it meets no limit that is as high.
_MOST_TERMS = 1000


def summands(equation: Equation, first_order: Operator, options: Options) -> list[Operator] | None:
    """
    Return operators of order 2 whose solutions add up to all, with those of ``first_order``.

    The sum is direct. So they are irreducible, if that has all the hyperexponential solutions.
    """
    missing, is_odd = divmod(len(equation.operator) - len(first_order), 2)
    if is_odd or not missing or equation.order == 2:
        return None
    apparent = generic_apparent_factor(equation)
    if not apparent.degree() or options.max_terms < _MOST_TERMS:
        return None
    found: list[Operator] = []
    for germ in islice(_germs(equation.operator, equation.operator[-1] // apparent), _MOST_GERMS):
        if factor := _new_factor(equation.operator, germ, [first_order, *found], options):
            found.append(factor)
        if len(found) == missing:
            return found
    return None


def _germs(operator: Operator, singular: Polynomial) -> Iterator[Germ]:
    """Yield the germs that are cheap to follow, over the constants or a quadratic extension."""
    factors = sorted(irreducible_factors(singular), key=lambda f: f.degree())
    for factor in (None, *(f for f in factors if f.degree() <= 2)):
        germs = points_at(operator, factor)[1]
        yield from (
            g for g in germs if g.inclusion.degree <= 2 and g.offsets[-1] <= _LARGEST_DEGREE
        )


def _new_factor(
    operator: Operator, germ: Germ, known: Sequence[Operator], options: Options
) -> Operator | None:
    """Return the equation of a local solution, if it has order 2 and adds to a direct sum."""
    solutions = Solutions.deepest(operator, germ)
    solutions = solutions.only(solutions.initial[0])
    degrees = [min(_LARGEST_DEGREE, max(p.degree() for p in operator))] * 3

    def seems_new(reduction: Reduction) -> bool:
        guess = trimmed(likely_operator(solutions, degrees, reduction, options))
        reduce = partial(_reduced, reduction.restricted(germ.inclusion))
        if len(guess) != 3 or pseudo_division(reduce(operator), guess)[2]:
            return False
        return _is_direct([*map(reduce, known), guess])

    if not modulo_some_prime(germ.inclusion.target, seems_new):
        return None
    found = use_a_relation(solutions, degrees, options, lambda r: r.common_factor(operator))
    if found is None:
        return None
    inclusion, factor = found
    if not inclusion.is_identity or len(factor) != 3:
        return None
    is_direct = modulo_some_prime(
        germ.inclusion.source, lambda at: _is_direct([_reduced(at, f) for f in (*known, factor)])
    )
    return factor if is_direct else None


def _reduced(reduction: Reduction, operator: Operator) -> Operator:
    return [reduction.on(p) for p in operator]


def _is_direct(operators: Sequence[Operator]) -> bool:
    """Modulo a prime, ``True`` proves that the Wronskian of all their solutions is not zero."""
    point = operators[0][0].base_ring()(10**9 + 7)
    order = sum(len(operator) - 1 for operator in operators)
    rows: list[list[Number]] = [[] for _ in range(order)]
    for operator in operators:
        leading = operator[-1](point)
        if not leading:
            return False
        for k, (row, rest) in enumerate(zip(rows, remainders_of_powers(operator))):
            row += [p(point) / leading**k for p in rest[: len(operator) - 1]]
    return bool(matrix(rows).determinant())
