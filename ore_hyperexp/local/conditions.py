r"""
Two exact tests, which depend only on how many points of each place take each part.

- Fuchs's relation: minus the sum of the exponents is a non-negative integer. Then so is minus
  the sum of their means over the conjugates, which is what is tested here.
- A solution with ``m`` conjugates, which are independent, shares them out evenly among the
  conjugates of a part. So each gets a whole number of them, and no more than its dimension.

The exponents ``1/2`` at zero and ``-5/2`` at infinity leave room for a polynomial of degree 2::

    sage: from ore_hyperexp.local.conditions import satisfies_fuchs
    sage: satisfies_fuchs(1/2 - 5/2), satisfies_fuchs(1/3 - 5/2)
    (True, False)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational

from .parts import Part
from .places import Place
from .structure import Choice


def satisfies_fuchs(total: Rational) -> bool:
    return bool(total <= 0 and total.is_integer())


def degree_allowed(chosen: Sequence[Choice]) -> int | None:
    """Bound the degree of the polynomial factor, or return ``None`` if Fuchs's relation fails."""
    total: Rational = sum(choice.part.mean_exponent for choice in chosen)
    return int(-total) if satisfies_fuchs(total) else None


def may_have_degree(chosen: Sequence[Choice], degree: int) -> bool:
    """Test Fuchs's relation on the exponents themselves, in balls. ``False`` is a proof."""
    if all(choice.part.coefficients[0].is_rational() for choice in chosen):
        return True
    total: ComplexBall = sum(
        choice.embedding.ball(choice.part.coefficients[0], 64) for choice in chosen
    )
    return bool((total + degree).contains_zero())


def fitting_orbits(sizes: frozenset[int], place: Place, part: Part, count: int) -> frozenset[int]:
    """Keep the numbers of conjugates that allow ``count`` points of a place to take a part."""
    conjugates = place.degree * part.inclusion.degree
    most = part.dimension * conjugates
    return frozenset(m for m in sizes if m * count % conjugates == 0 and m * count <= most)


def orbit_sizes(chosen: Sequence[Choice], largest: int) -> frozenset[int]:
    """Return the numbers of conjugates, up to ``largest``, that a solution could have."""
    sizes = frozenset(range(1, largest + 1))
    for (place, part), count in Counter((c.site.place, c.part) for c in chosen).items():
        sizes = fitting_orbits(sizes, place, part, count)
    return sizes
