"""
Settle the parts of dimension one by a Pade approximation modulo a prime.

Such a part has one series ``b``. If ``Exp(e) b`` is hyperexponential, then ``C b' = A b`` for
polynomials of bounded degree, and they reduce to a non-zero pair modulo any prime at which the
first terms of ``b`` do. So if there is no pair modulo the prime, the part is ruled out. If there is
one, it suggests a combination. That is only a guess: the part is ruled out for other
combinations once the exact check has found the solution that uses it up.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.reduction import Reduction, UnluckyPrimeError, modulo_some_prime
from ..exact.check import ExactCheck
from ..exact.definition import exponential_part
from ..local.parts import Part
from ..local.places import Place
from ..local.structure import Combination, LocalStructure
from ..progress import announce

#: Terms beyond those that any series could match.
_SPARE_TERMS = 4


@dataclass(frozen=True)
class Settled:
    """Every solution belongs to a combination in ``found``, or avoids the parts ``ruled_out``."""

    found: frozenset[Combination] = frozenset()
    ruled_out: frozenset[Part] = frozenset()


def pade_degree(structure: LocalStructure) -> int:
    """Bound the degrees of ``A`` and ``C``."""
    poles = (place.degree * max(p.rank + 1 for p in place.parts) for place in structure.places)
    return structure.degree_bound + sum(poles)


def lines(structure: LocalStructure) -> list[tuple[Place, Part]]:
    return [(place, p) for place in structure.places for p in place.parts if p.dimension == 1]


def settle_lines(structure: LocalStructure, check: ExactCheck) -> Settled:
    found: set[Combination] = set()
    ruled_out: set[Part] = set()
    for number, (place, part) in enumerate(lines(structure), start=1):
        announce(f"parts of dimension one, number {number}")
        if part in ruled_out:
            continue
        guesses = modulo_some_prime(
            part.inclusion.target, partial(_guesses, structure, place, part)
        )
        if guesses is None:
            ruled_out.add(part)
        for combination in guesses or []:
            if check.verdict(combination).polynomials:
                found.add(combination)
                # The solution lies over the constants, so it uses all conjugates of a part alike.
                ruled_out |= {c.part for c in structure.chosen(combination) if check.is_used_up(c)}
        if any(ruled_out.issuperset(place.parts) for place in structure.places):
            break
    return Settled(frozenset(found), frozenset(ruled_out))


def _guesses(
    structure: LocalStructure, place: Place, part: Part, reduction: Reduction
) -> list[Combination] | None:
    """Return ``None`` if no solution has this part, or else combinations worth a check."""
    at_point = reduction.restricted(part.inclusion)
    on_constants, x = at_point.restricted(place.inclusion), reduction.ring.gen()
    equation, point = structure.equation, at_point(place.point)
    operator = equation.operator if place.polynomial else equation.operator_at_infinity
    coefficients = [reduction(c) for c in part.coefficients]
    recurrence = part.recurrence([on_constants.on(p)(x + point) for p in operator], coefficients)
    degree = pade_degree(structure)
    terms = 2 * degree + 1 + _SPARE_TERMS
    series = [recurrence.advance() for _ in range(terms + 1)]
    if len(series[-1]) > 1:
        raise UnluckyPrimeError
    b = reduction.ring([c for (c,) in series])
    slope = b.derivative().multiplication_trunc(b.inverse_series_trunc(terms), terms)
    if (fraction := _pade(slope, terms, degree)) is None:
        return None
    fraction += reduction.ring(coefficients[::-1]) / x ** (part.rank + 1)
    derivative = fraction(x - point) if place.polynomial else -fraction(1 / x) / x**2
    return list(_matching_combinations(structure, derivative, on_constants))


def _pade(series: Polynomial, terms: int, degree: int) -> Any:
    """
    Return ``A/C`` with ``A = C series`` to so many terms and both within ``degree``, or ``None``.

    Every such pair is a multiple of the first in Euclid's algorithm whose ``A`` is small enough.
    """
    ring = series.parent()
    above, below = (ring.gen() ** terms, series), (ring.zero(), ring.one())
    while above[1].degree() > degree:
        quotient, remainder = above[0].quo_rem(above[1])
        above, below = (above[1], remainder), (below[1], below[0] - quotient * below[1])
    return above[1] / below[1] if below[1].degree() <= degree else None


def _matching_combinations(
    structure: LocalStructure, derivative: Any, reduction: Reduction
) -> Iterator[Combination]:
    """Yield combinations over the constants that agree with ``h'/h`` at the finite places."""
    indices: list[int] = []
    for place in structure.places[:-1]:
        f, sites = reduction.on(place.polynomial), [s for s in structure.sites if s.place is place]
        for index, choice in enumerate(sites[0].choices):
            chosen = [site.choices[index] for site in sites]
            if choice.conjugate_index or not (
                share := exponential_part(chosen, sites[0].constants, 1)
            ):
                continue
            rest = derivative - reduction.on(share[0].numerator) / reduction.on(
                share[0].denominator
            )
            poles = ((rest - k * f.derivative() / f).denominator() for k in choice.part.offsets)
            if any(pole.gcd(f) == 1 for pole in poles):
                indices += [index] * len(sites)
                break
        else:
            return
    for index, choice in enumerate(structure.sites[-1].choices):
        if choice.part.inclusion.degree == 1:
            yield (*indices, index)
