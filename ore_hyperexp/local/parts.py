"""The unramified exponential parts of an operator at the origin, from its Newton polygon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.factoring import irreducible_factors
from ..algebra.fields import Inclusion, Number, adjoin_root, mean
from ..algebra.operators import Operator, twist
from ..algebra.recurrence import Recurrence


@dataclass(frozen=True, eq=False)
class Part:
    """
    A class ``Exp(e)`` modulo the integers, standing for all its conjugates.

    The local solutions with this part and no logarithm are ``Exp(e) b(t)``, for power series
    ``b`` that are determined by their coefficients at ``offsets``.
    """

    #: From the field of the point to the field of ``e``.
    inclusion: Inclusion
    #: ``e = sum coefficients[m] t^-m``. The first is the lowest exponent of the class.
    coefficients: tuple[Number, ...]
    #: The exponents of the class, less the lowest.
    offsets: tuple[int, ...]
    #: The operator sends ``Exp(e) t^n`` to ``Exp(e) t^(n + level)`` and higher terms.
    level: int

    @property
    def rank(self) -> int:
        return len(self.coefficients) - 1

    @property
    def dimension(self) -> int:
        """A bound on the number of independent solutions with this part and no logarithm."""
        return len(self.offsets)

    @property
    def is_trivial(self) -> bool:
        return not any(self.coefficients)

    @cached_property
    def mean_exponent(self) -> Rational:
        return mean(self.coefficients[0])

    def recurrence(self, operator: Operator, coefficients: Sequence[Number]) -> Recurrence:
        """Return the recurrence of ``b``, given the local operator and ``e`` over any ring."""
        ring, order = operator[0].parent(), len(operator) - 1
        twisted = twist(operator, ring(list(coefficients)[::-1]), ring.gen() ** (self.rank + 1))
        # The terms that the shift drops are exactly zero, whatever their balls say.
        lowest = self.level + order * (self.rank + 1)
        return Recurrence([p >> (lowest + i) for i, p in enumerate(twisted)])


def terms_needed(operator: Operator) -> int:
    """
    Return how many Taylor coefficients determine the parts.

    ``operator`` must be known up to the valuation of its leading coefficient. Only terms up to
    that one shape the polygon, and a twist of rank ``k`` lowers a term by at most ``k r``.
    """
    order, top = len(operator) - 1, int(operator[-1].valuation())
    heights = _heights(operator)
    steepest = max(((top - order - h) // (order - i) for i, h in heights if i < order), default=0)
    return top + 1 + order * max(steepest, 0)


def exponential_parts(operator: Operator) -> list[Part]:
    """Return the parts, given the first :func:`terms_needed` terms of each coefficient."""
    order, field = len(operator) - 1, operator[0].base_ring()
    parts: list[Part] = []
    # A branch has its terms of rank >= bound twisted away, at the price of a factor t^shift.
    branches = [(operator, Inclusion.identity(field), list[Number](), float("inf"), 0)]
    while branches:
        twisted, inclusion, polar, bound, shift = branches.pop()
        points = _heights(twisted)
        level = min(height for _, height in points)
        indicial = _indicial_polynomial(twisted, level)
        is_rational = inclusion.target is QQ
        classes = _rational_classes(indicial.monic()) if is_rational else _classes(indicial)
        for lowest, offsets in classes:
            extension, exponent = adjoin_root(lowest)
            coefficients = (exponent, *map(extension, polar))
            parts.append(Part(inclusion.then(extension), coefficients, offsets, level - shift))
        for rank, characteristic in _integer_edges(twisted, points, bound):
            for factor in _factors(characteristic):
                extension, root = adjoin_root(factor)
                ring = extension.on(factor).parent()
                lifted = [extension.on(p) for p in twisted]
                branches.append((
                    twist(lifted, ring(root), ring.gen() ** (rank + 1)),
                    inclusion.then(extension),
                    [root.parent().zero()] * (rank - 1) + [root, *map(extension, polar[rank:])],
                    rank,
                    shift + order * (rank + 1),
                ))  # fmt: skip
    return sorted(parts, key=_sort_key) if parts[1:] else parts


def _sort_key(part: Part) -> tuple[int, int, int, list[Rational]]:
    means = [mean(c) for c in reversed(part.coefficients)]
    return part.dimension, part.rank, part.inclusion.degree, means


def _heights(operator: Operator) -> list[tuple[int, int]]:
    """Return the points of the Newton polygon."""
    return [(i, int(p.valuation()) - i) for i, p in enumerate(operator) if p]


def _indicial_polynomial(operator: Operator, level: int) -> Polynomial:
    ring = operator[0].parent()
    indicial, n = ring.zero(), ring.gen()
    for i in reversed(range(len(operator))):
        if indicial:
            indicial *= n - i
        if level + i >= 0 and (c := operator[i][level + i]):
            indicial += c
    return indicial


def _integer_edges(
    operator: Operator, points: list[tuple[int, int]], bound: float
) -> Iterator[tuple[int, Polynomial]]:
    """Yield each whole slope between 0 and ``bound``, and its characteristic polynomial."""
    left, bottom = min(points, key=lambda point: (point[1], -point[0]))
    while left < points[-1][0]:
        slope = min(ZZ(h - bottom) / (i - left) for i, h in points if i > left)
        if slope >= bound:
            return
        edge = [(i, h) for i, h in points if i >= left and h - bottom == slope * (i - left)]
        if slope.is_integer():
            terms = {i - left: operator[i][h + i] for i, h in edge}
            yield int(slope), operator[0].parent()(terms)
        left, bottom = edge[-1]


def _factors(polynomial: Polynomial) -> list[Polynomial]:
    """Factor, but first try what is usual here: the roots 0, 1, ..., and at most two more."""
    if polynomial.base_ring() is not QQ:
        return irreducible_factors(polynomial)
    rest, x, roots = polynomial, polynomial.parent().gen(), set()
    for k in map(Rational, range(polynomial.degree() - 2)):
        while not rest(k):
            rest //= x - k
            roots.add(k)
    others = []
    if rest.degree() != 2:
        others = irreducible_factors(rest)
    elif (discriminant := rest[1] ** 2 - 4 * rest[0] * rest[2]).is_square():
        roots |= {(sign * discriminant.sqrt() - rest[1]) / (2 * rest[2]) for sign in (1, -1)}
    else:
        others = [rest.monic()]
    roots |= {-f[0] for f in others if f.degree() == 1}
    return [x - root for root in sorted(roots)] + [f for f in others if f.degree() > 1]


def _classes(indicial: Polynomial) -> list[tuple[Polynomial, tuple[int, ...]]]:
    """Group the irreducible factors by integer shifts: the lowest of each, and the shifts."""
    centres = [(-mean(f[f.degree() - 1]) / f.degree(), f) for f in _factors(indicial)]
    classes: list[tuple[Rational, Polynomial, list[int]]] = []
    for centre, f in sorted(centres, key=lambda pair: pair[0]):
        for start, lowest, offsets in classes:
            offset = centre - start
            if offset.is_integer() and f(f.parent().gen() + offset) == lowest:
                offsets.append(int(offset))
                break
        else:
            classes.append((centre, f, [0]))
    return [(lowest, tuple(offsets)) for _, lowest, offsets in classes]


#: Many points of an operator tend to have the same exponents.
_rational_classes = lru_cache(maxsize=256)(_classes)
