"""
The combinations that pass two exact tests, counted without being listed.

Both tests depend only on how many points of each place take each part.

- Fuchs's relation: minus the sum of the exponents is a non-negative integer.
- A solution with ``m`` conjugates, which are independent, shares them out evenly among the
  conjugates of a part. So each gets a whole number of them, and no more than its dimension.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from math import factorial, prod

from sage.rings.rational import Rational

from ..local.parts import Part
from ..local.places import Place
from ..local.structure import Choice, Combination, LocalStructure

#: How many points of a place take each of its parts.
Pattern = tuple[int, ...]
#: The sum of the exponents so far, and the numbers of conjugates that are still possible.
Tally = tuple[Rational, frozenset[int]]


def degree_allowed(chosen: Sequence[Choice]) -> int | None:
    """Bound the degree of the polynomial factor, or return ``None`` if Fuchs's relation fails."""
    total = sum(choice.part.mean_exponent for choice in chosen)
    return int(-total) if _satisfies_fuchs(total) else None


def orbit_sizes(chosen: Sequence[Choice], largest: int) -> frozenset[int]:
    """Return the numbers of conjugates, up to ``largest``, that a solution could have."""
    sizes = frozenset(range(1, largest + 1))
    for (place, part), count in Counter((c.site.place, c.part) for c in chosen).items():
        sizes = _fitting(sizes, place, part, count)
    return sizes


class Enumeration:
    """
    The combinations that pass both tests, for orbits of at most ``largest`` conjugates.

    ``count`` is their number, or ``None`` if more than ``effort`` tallies came up at some place.
    """

    def __init__(self, structure: LocalStructure, largest: int, effort: int) -> None:
        self._places = structure.places
        self.count: int | None = None
        # For each place, the ways to reach a tally from the one before.
        self._layers: list[dict[Tally, list[tuple[Tally, Pattern]]]] = []
        counts: dict[Tally, int] = {(Rational(0), frozenset(range(1, largest + 1))): 1}
        for place in self._places:
            layer: dict[Tally, list[tuple[Tally, Pattern]]] = {}
            reached: dict[Tally, int] = {}
            for tried, (pattern, sizes) in enumerate(_patterns(place, largest)):
                exponent = sum(k * part.mean_exponent for k, part in zip(pattern, place.parts))
                ways = _number_of_arrangements(place, pattern)
                for before, count in counts.items():
                    if common := before[1] & sizes:
                        tally = (before[0] + exponent, common)
                        layer.setdefault(tally, []).append((before, pattern))
                        reached[tally] = reached.get(tally, 0) + count * ways
                if max(tried, len(layer)) > effort:
                    return
            self._layers.append(layer)
            counts = reached
        self._accepted = [tally for tally in counts if _satisfies_fuchs(tally[0])]
        self.count = sum(counts[tally] for tally in self._accepted)

    def combinations(self) -> list[Combination]:
        """List the combinations in lexicographic order."""
        endings: list[tuple[Tally, Combination]] = [(tally, ()) for tally in self._accepted]
        for place, layer in zip(reversed(self._places), reversed(self._layers)):
            endings = [
                (before, arrangement + ending)
                for tally, ending in endings
                for before, pattern in layer[tally]
                for arrangement in _arrangements(place, pattern)
            ]
        return sorted(ending for _, ending in endings)


def _satisfies_fuchs(total: Rational) -> bool:
    return bool(total <= 0 and total.is_integer())


def _fitting(sizes: frozenset[int], place: Place, part: Part, count: int) -> frozenset[int]:
    conjugates = place.degree * part.inclusion.degree
    most = part.dimension * conjugates
    return frozenset(m for m in sizes if m * count % conjugates == 0 and m * count <= most)


def _patterns(place: Place, largest: int) -> Iterator[tuple[Pattern, frozenset[int]]]:
    """Yield the patterns of a place that fit some orbit size, with the sizes that they fit."""

    def completions(start: Pattern, sizes: frozenset[int]) -> Iterator[tuple[Pattern, frozenset[int]]]:
        left, parts = place.degree - sum(start), place.parts[len(start) :]
        if left == 0:
            yield start + (0,) * len(parts), sizes
        elif parts:
            yield from completions((*start, 0), sizes)
            for count in range(1, left + 1):
                if fitting := _fitting(sizes, place, parts[0], count):
                    yield from completions((*start, count), fitting)

    return completions((), frozenset(range(1, largest + 1)))


def _number_of_arrangements(place: Place, pattern: Pattern) -> int:
    conjugates = prod(part.inclusion.degree**k for k, part in zip(pattern, place.parts))
    return conjugates * factorial(place.degree) // prod(map(factorial, pattern))


def _arrangements(place: Place, pattern: Pattern) -> list[Combination]:
    """List the choices at the sites of a place that follow a pattern."""
    owners = [k for k, part in enumerate(place.parts) for _ in range(part.inclusion.degree)]
    partial: list[tuple[Combination, Pattern]] = [((), pattern)]
    for _ in range(place.degree):
        partial = [
            ((*start, index), (*left[:owner], left[owner] - 1, *left[owner + 1 :]))
            for (start, left), (index, owner) in product(partial, enumerate(owners))
            if left[owner]
        ]
    return [arrangement for arrangement, _ in partial]
