r"""
Local data, once for each irreducible factor of the leading coefficient and for infinity.

Here one place stands for both roots of ``x^2 + 1``::

    sage: from ore_hyperexp.inputs import read_equation
    sage: from ore_hyperexp.local.places import singular_places
    sage: from ore_hyperexp.options import Options
    sage: places, _, _ = singular_places(read_equation("(x^2 + 1) y' = x y", None, Options()))
    sage: [(place.polynomial, place.parts[0].coefficients) for place in places]
    [(x^2 + 1, (1/2,)), (None, (-1,))]
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.fields.extensions import Inclusion, Number, adjoin_root, polynomials
from ..algebra.fields.factoring import factorization
from ..algebra.operators.changes import Operator
from ..algebra.operators.equation import Equation
from ..progress import announce
from .parts import Part, exponential_parts
from .polygons import terms_needed
from .whole_exponents import whole_exponents


@dataclass(frozen=True, eq=False)
class Place:
    """Conjugate singular points: the roots of ``polynomial``, or infinity if that is ``None``."""

    polynomial: Polynomial | None
    #: From the constants to the field of ``point``.
    inclusion: Inclusion
    #: One abstract root. At infinity it is zero, the origin of ``t = 1/x``.
    point: Number
    parts: list[Part]
    is_regular: bool

    @cached_property
    def degree(self) -> int:
        return self.inclusion.degree


def generic_apparent_factor(equation: Equation) -> Polynomial:
    """
    Return the factor of ``p_r`` at whose roots the exponents are ``0, ..., r - 2, r``.

    At a simple root of ``p_r``, the exponents are ``0, ..., r - 2`` and ``r - 1 - p_(r-1)/p_r'``.
    Most of a large leading coefficient is of this kind, and is never factored.
    """
    leading = equation.operator[-1]
    if equation.order < 2:
        return leading.parent().one()
    slope = leading.derivative()
    radical = leading // leading.gcd(slope)
    simple = radical // radical.gcd(slope)
    return simple.gcd(equation.operator[-2] + slope)


@dataclass(frozen=True)
class TrivialPlace:
    """The roots of a polynomial, at which no solution needs a factor."""

    polynomial: Polynomial
    exponents: tuple[int, ...]


def singular_places(equation: Equation) -> tuple[list[Place], list[TrivialPlace], Polynomial]:
    """Return the places, with infinity last, the trivial ones, and the generic apparent factor."""
    leading = equation.operator[-1]
    apparent = generic_apparent_factor(equation)
    factors = factorization(leading // apparent)
    places, trivial = [], []
    for number, (f, multiplicity) in enumerate(factors, start=1):
        announce(f"local parts at factor {number} of {len(factors)}")
        whole = whole_exponents(equation.operator, f, multiplicity) if f.degree() > 2 else None
        if whole and whole[0] == 0:
            trivial.append(TrivialPlace(f, tuple(sorted(set(whole)))))
            continue
        place = _place(equation.operator, f, multiplicity, f)
        if [part.is_trivial for part in place.parts] == [True]:
            trivial.append(TrivialPlace(f, place.parts[0].offsets))
        else:
            places.append(place)
    moved = equation.operator_at_infinity
    places.append(_place(moved, leading.parent().gen(), moved[-1].valuation(), None))
    return places, trivial, apparent


def _place(
    operator: Operator, factor: Polynomial, valuation: int, label: Polynomial | None
) -> Place:
    inclusion, point = adjoin_root(factor)
    order = len(operator) - 1
    # A valuation above the order suggests an irregular point, most often of rank one.
    rank = int(valuation > order)
    # The polygon ends at the height valuation - order. Under a twist of that rank, a term of p_i
    # counts as lower by at most i (rank + 1).
    counts = [max(valuation - order + 1 + i * (rank + 1), 0) for i in range(order + 1)]
    local = _expansions(operator, factor, inclusion, point, counts)
    is_regular = not any(p.truncate(max(valuation - order + i, 0)) for i, p in enumerate(local))
    if not is_regular and terms_needed(local) > counts[-1]:
        local = taylor_expansions(operator, factor, inclusion, point, terms_needed(local))
    return Place(label, inclusion, point, exponential_parts(local), is_regular)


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


def taylor_expansions(
    operator: Operator, factor: Polynomial, inclusion: Inclusion, root: Number, terms: int
) -> Operator:
    """Expand the coefficients at a root of ``factor``, to the given number of terms."""
    return _expansions(operator, factor, inclusion, root, [terms] * len(operator))


def _expansions(
    operator: Operator, factor: Polynomial, inclusion: Inclusion, root: Number, counts: list[int]
) -> Operator:
    if not root:
        return [p.truncate(count) for p, count in zip(operator, counts)]
    ring = polynomials(inclusion.target)
    remainders = [p % factor**count for p, count in zip(operator, counts)]
    if inclusion.target is QQ:
        shift = ring([root, 1])
        return [remainder(shift) for remainder in remainders]
    powers = [root**k for k in range(factor.degree())]
    expansions = []
    for remainder, count in zip(remainders, counts):
        coefficients = []
        for k in range(1, count + 1):
            coefficients.append(sum(inclusion(c) * z for c, z in zip(remainder % factor, powers)))
            remainder = remainder.derivative() / k
        expansions.append(ring(coefficients))
    return expansions
