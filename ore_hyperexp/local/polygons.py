"""The numbers on which the shape of the Newton polygons at a place depends."""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..algebra.factoring import irreducible_factors
from ..algebra.fields import Number, adjoin_root
from ..algebra.operators import Operator, twist
from .parts import _heights, _integer_edges, terms_needed
from .places import taylor_expansions


def local_operator(equation: Equation, factor: Polynomial | None, terms: int = 0) -> Operator:
    """Expand at a root of ``factor``, or at infinity: to find the parts, or to more ``terms``."""
    operator = equation.operator
    if factor is None:
        operator, factor = equation.operator_at_infinity, operator[-1].parent().gen()
    inclusion, point = adjoin_root(factor)
    first = taylor_expansions(
        operator, factor, inclusion, point, operator[-1].valuation(factor) + 1
    )
    return taylor_expansions(operator, factor, inclusion, point, max(terms, terms_needed(first)))


def polygon_corners(equation: Equation, factor: Polynomial | None) -> Iterator[Number]:
    """Yield the coefficients at the corners of each polygon that the search for parts meets."""
    return _corners(local_operator(equation, factor), float("inf"))


def _corners(operator: Operator, bound: float) -> Iterator[Number]:
    points = _heights(operator)
    left, bottom = min(points, key=lambda point: (point[1], -point[0]))
    while True:
        yield operator[left][bottom + left]
        edges = [(ZZ(h - bottom) / (i - left), -i, h) for i, h in points if i > left]
        if not edges or min(edges)[0] >= bound:
            break
        left, bottom = -min(edges)[1], min(edges)[2]
    for rank, characteristic in _integer_edges(operator, points, bound):
        for factor in irreducible_factors(characteristic):
            extension, root = adjoin_root(factor)
            lifted = [extension.on(p) for p in operator]
            ring = lifted[0].parent()
            yield from _corners(twist(lifted, ring(root), ring.gen() ** (rank + 1)), rank)
