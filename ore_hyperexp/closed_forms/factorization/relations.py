r"""
Find operators ``R_j`` of bounded order and degrees, with ``sum R_j(y_j) = 0`` for given series.

This is Hermite-Pade approximation. It runs modulo a prime, where finding nothing is a proof.
What it does find is a guess, which says which coefficients to solve for exactly. Here is the
equation of the solution ``x^3`` of ``x^2 y'' = 6 y``::

    sage: from ore_hyperexp.closed_forms.factorization.relations import use_a_relation
    sage: from ore_hyperexp.closed_forms.factorization.series import Germ, Solutions
    sage: from ore_hyperexp.options import Options
    sage: x = QQ["x"].gen()
    sage: cube = Solutions.deepest([-6*x^0, 0*x, x^2], Germ.unramified(QQ(0))).only([0, 1])
    sage: use_a_relation(cube, [2, 2], Options(), lambda relation: relation.operators)
    [[-3, x]]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import TypeVar

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Inclusion, Number, polynomials
from ...algebra.fields.far_points import FarPoint, likely_relation
from ...algebra.fields.reduction import (
    Reduction,
    UnluckyPrimeError,
    modulo_some_prime,
)
from ...algebra.operators.arithmetic import right_gcd, trimmed
from ...algebra.operators.changes import Operator
from ...combine.pade import approximants
from ...options import Options
from ...progress import announce
from .descent import descended
from .series import Solutions

Result = TypeVar("Result")

#: Terms beyond those that any series could match, at the first attempt.
_SPARE_TERMS = 4


@dataclass(frozen=True)
class Relation:
    """One operator for each series, over the smallest extension of the constants that will do."""

    inclusion: Inclusion
    operators: list[Operator]
    #: How many spare terms it was tried on. This grows with each false relation.
    spare: int

    def common_factor(self, operator: Operator) -> tuple[Inclusion, Operator] | None:
        """Return the right factor that the only operator of this shares with another, if any."""
        lifted = [self.inclusion.on(p) for p in operator]
        common = right_gcd(lifted, trimmed(self.operators[0]))
        return (self.inclusion, common) if len(common) > 1 else None


def use_a_relation(
    solutions: Solutions,
    degrees: Sequence[int],
    options: Options,
    use: Callable[[Relation], Result | None],
) -> Result | None:
    """
    Pass likely relations to ``use`` until it accepts one. ``None`` proves that there is none.

    ``degrees`` bounds the coefficients of each operator. ``use`` must accept any true relation.
    """
    spares = (_SPARE_TERMS * 3**attempt for attempt in count())

    def attempt(reduction: Reduction) -> Result | None:
        spare = next(spares)
        guess = _modular(solutions, list(degrees), spare, reduction, options)
        if not guess:
            return None
        for relation in _exact(solutions, guess, spare):
            if result := use(relation):
                return result
        raise UnluckyPrimeError

    return modulo_some_prime(solutions.germ.inclusion.target, attempt)


def likely_operator(
    solutions: Solutions, degrees: Sequence[int], reduction: Reduction, options: Options
) -> Operator:
    """Return the first guess of :func:`use_a_relation`, modulo a prime. It may be empty."""
    return _modular(solutions, list(degrees), _SPARE_TERMS, reduction, options) or []


def _shifts(solutions: Solutions, degrees: Sequence[int]) -> list[int]:
    """Align the derivatives, so that their coefficients are polynomials in a power of ``t``."""
    e = min(solutions.germ.ramification, 0)
    order = len(degrees) // len(solutions.initial) - 1
    shifts = [e * max(d, 0) - (k % (order + 1)) * solutions.step for k, d in enumerate(degrees)]
    return [shift - min(shifts) for shift in shifts]


def _terms(solutions: Solutions, degrees: Sequence[int]) -> int:
    """Return how many terms typical series need, before a relation means something."""
    unknowns = sum(max(d + 1, 0) for d in degrees)
    return unknowns + solutions.offsets[-1] + max(_shifts(solutions, degrees))


def _aligned(
    solutions: Solutions, degrees: Sequence[int], terms: int, image: Reduction | FarPoint
) -> list[Polynomial]:
    jets = solutions.derivatives(len(degrees) // len(solutions.initial) - 1, terms, image)
    flat = (b for jet in jets for b in jet)
    return [b.shift(shift).truncate(terms) for b, shift in zip(flat, _shifts(solutions, degrees))]


def _modular(
    solutions: Solutions, degrees: list[int], spare: int, reduction: Reduction, options: Options
) -> list[Polynomial] | None:
    """Return the coefficients of a relation of least degree, as polynomials in ``x``."""
    degrees = degrees * len(solutions.initial)
    e = abs(solutions.germ.ramification)
    terms, ring = _terms(solutions, degrees) + spare, reduction.ring
    options.enforce("max_terms", terms, "the number of terms of a series that may give a factor")
    checked = terms + 3 * spare
    series = _aligned(solutions, degrees, e * checked, reduction)
    if e > 1:
        # A relation is one between the series in t^e that lie in any one multiple of these.
        rng = Random(spare)
        mixer = ring([rng.getrandbits(30) for _ in range(e * checked)])
        series = [ring((mixer * b).list()[e - 1 : e * checked : e]) for b in series]
    announce(f"Hermite-Pade approximation, to {terms} terms")
    found = approximants([b.truncate(terms) for b in series], degrees, terms)
    if not found:
        return None
    best, _ = max(found, key=lambda pair: pair[1])
    if sum((p * b for p, b in zip(best, series)), ring.zero()).truncate(checked):
        raise UnluckyPrimeError
    if solutions.germ.ramification > 0:
        return [p(ring([-reduction(solutions.germ.point), 1])) for p in best]
    best = [p.reverse(d) if p else p for p, d in zip(best, degrees)]
    return [p.shift(-min(q.valuation() for q in best if q)) for p in best]


def _exact(solutions: Solutions, guess: Sequence[Polynomial], spare: int) -> Iterator[Relation]:
    """Solve for the coefficients that the guess has: among the constants, and then in general."""
    inclusion = solutions.germ.inclusion
    terms = _terms(solutions, [int(p.degree()) for p in guess])
    if inclusion.degree > 1:
        # Each term of the series then gives several equations.
        constants = [inclusion.image**k for k in range(inclusion.source.degree())]
        yield from _solved(solutions, guess, constants, terms // inclusion.degree, spare)
    everything = [inclusion.target.gen() ** k for k in range(inclusion.target.degree())]
    yield from _solved(solutions, guess, everything, terms, spare)


def _solved(
    solutions: Solutions,
    guess: Sequence[Polynomial],
    basis: Sequence[Number],
    needed: int,
    spare: int,
) -> Iterator[Relation]:
    """Yield a relation with coefficients in the span of ``basis``, if there seems to be one."""
    germ, degrees = solutions.germ, [int(p.degree()) for p in guess]
    step = abs(germ.ramification)
    terms = step * (needed + spare)
    monomials = [(k, power) for k, p in enumerate(guess) for power in p.exponents()]
    unknowns = [(k, power, c) for k, power in monomials for c in basis]

    def columns(at: FarPoint) -> list[list[Number]]:
        point, multiples = at(germ.point), {}
        for k, series in enumerate(_aligned(solutions, degrees, terms, at)):
            for i in range(degrees[k] + 1):
                multiples[k, i if germ.ramification > 0 else degrees[k] - i] = series
                series = (series * point + series.shift(step)).truncate(terms)
        return [(multiples[k, power] * at(c)).padded_list(terms) for k, power, c in unknowns]

    announce(f"solving for {len(unknowns)} coefficients of a factor")
    weights = likely_relation(germ.inclusion.target, columns, spare)
    if not weights:
        return
    ring = polynomials(germ.inclusion.target)
    coefficients = [ring.zero()] * len(guess)
    for (k, power, c), weight in zip(unknowns, weights):
        coefficients[k] += ring(c * weight).shift(power)
    scale = ~trimmed(coefficients)[-1].leading_coefficient()
    inclusion, flat = descended(germ.inclusion, [p * scale for p in coefficients])
    size = len(guess) // len(solutions.initial)
    yield Relation(inclusion, [flat[k : k + size] for k in range(0, len(flat), size)], spare)
