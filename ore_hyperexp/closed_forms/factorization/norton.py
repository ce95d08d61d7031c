r"""
Find a right factor, or prove that there is none, by Norton's test.

Take the deepest solutions with one exponential part, at one point. A right factor either has one
of them for a solution, or else the adjoint of its cofactor has all their counterparts. So it is
enough to look for equations of lower order for a few series. Here the factor is Airy's::

    sage: from ore_hyperexp.closed_forms.factorization.exponents import Exponents
    sage: from ore_hyperexp.closed_forms.factorization.norton import Norton
    sage: from ore_hyperexp.inputs import read_equation
    sage: from ore_hyperexp.options import Options
    sage: L = read_equation("(x*Dx^2 + Dx + x)*(Dx^2 - x)", None, Options())
    sage: Norton(L.operator, Exponents.of(L), Options()).right_factor([2])[1]
    [-x, 0, 1]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, takewhile

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Inclusion, Number, adjoin_root
from ...algebra.fields.factoring import irreducible_factors
from ...algebra.fields.linear import Span
from ...algebra.fields.reduction import shortened_vectors
from ...algebra.operators.arithmetic import (
    adjoint,
    applied,
    normalised,
    pseudo_division,
)
from ...algebra.operators.changes import Operator
from ...options import Options
from .descent import descended
from .exponents import Exponents
from .relations import Relation, use_a_relation
from .series import Germ, Solutions

#: A proper right factor with coprime polynomial coefficients, over an extension of the constants.
Factor = tuple[Inclusion, Operator]

#: The bounds on degrees can be far too high, so low degrees are tried first.
_FIRST_DEGREE = 40


class Norton:
    """The test, on one operator."""

    def __init__(self, operator: Operator, exponents: Exponents, options: Options) -> None:
        self.operator, self.exponents, self.options = operator, exponents, options

    def right_factor(self, orders: Sequence[int]) -> Factor | None:
        """Find a factor, given a list that holds the order of every proper right factor."""
        solutions = self._fewest_solutions()
        dual = Norton(adjoint(self.operator), self.exponents.adjoint(), self.options)
        cofactors = [len(self.operator) - 1 - k for k in reversed(orders)]
        counterparts = Solutions.deepest(dual.operator, solutions.germ.dual())
        ours = self._bounds(orders)
        theirs = dual._bounds(cofactors)
        for stage in _stages([*ours, *theirs]):
            if found := self._grown(solutions.only(solutions.initial[0]), ours, stage):
                return found
            if found := dual._grown(counterparts.only(counterparts.initial[0]), theirs, stage):
                return opposite(dual.operator, found)
            found = self._grown(solutions, ours, stage) if len(solutions.initial) > 1 else None
            if found:
                return found
        return None

    def _bounds(self, orders: Sequence[int]) -> list[list[int]]:
        return [degrees for degrees in map(self.exponents.degrees, orders) if degrees]

    def _fewest_solutions(self) -> Solutions:
        """Any germ will do. The cheapest has few deepest solutions, over a small field."""

        def weight(germ: Germ) -> float:
            return germ.inclusion.degree**2 * abs(germ.ramification) * (1 + germ.offsets[-1] / 20)

        best, cost = None, float("inf")
        for germ in sorted(self.exponents.germs, key=weight):
            if weight(germ) >= cost:
                break
            if best and germ.offsets[-1] > self.options.max_terms:
                continue
            self.options.enforce("max_terms", germ.offsets[-1], "the gap between two exponents")
            solutions = Solutions.deepest(self.operator, germ)
            ours = weight(germ) * len(solutions.initial) ** 3
            if ours < cost:
                best, cost = solutions, ours
        assert best is not None
        return best

    def _grown(self, solutions: Solutions, bounds: list[list[int]], stage: int) -> Factor | None:
        """Find a factor, unless none within the bounds of this stage has one of the solutions."""

        def use(relation: Relation) -> Factor | None:
            if len(relation.operators) == 1:
                common = relation.common_factor(self.operator)
                return descended(*common) if common else None
            operator = [relation.inclusion.on(p) for p in self.operator]
            special = _special_solution(operator, relation)
            if not special:
                return None
            inclusion, solution = special
            larger = Norton([inclusion.on(p) for p in operator], self.exponents, self.options)
            for later in _stages(bounds):
                if found := larger._grown(solution, bounds, later):
                    return descended(relation.inclusion.then(inclusion).then(found[0]), found[1])
            return None

        found = (use_a_relation(solutions, d, self.options, use) for d in _capped(bounds, stage))
        return next(filter(None, found), None)


def _stages(bounds: Sequence[list[int]]) -> Iterator[int]:
    return takewhile(lambda stage: any(_capped(bounds, stage)), count())


def _capped(bounds: Sequence[list[int]], stage: int) -> Iterator[list[int]]:
    """Lower the bounds to what one stage tries, and leave out those that are done with."""
    for degrees in bounds:
        if not stage or degrees[-1] > _FIRST_DEGREE * 3 ** (stage - 1):
            excess = max(0, degrees[-1] - _FIRST_DEGREE * 3**stage)
            yield [degree - excess for degree in degrees]


def opposite(operator: Operator, factor: Factor) -> Factor:
    """From a right factor of an operator, make one of its adjoint."""
    inclusion, right = factor
    scale, quotient, _ = pseudo_division([inclusion.on(p) for p in operator], right)
    return inclusion, normalised(adjoint([q / scale for q in quotient]))


def _special_solution(operator: Operator, relation: Relation) -> tuple[Inclusion, Solutions] | None:
    """
    Return a solution at an ordinary point that, if the relation is true, lies in a proper factor.

    The tuples of solutions that satisfy the relation are a space that the Galois group keeps. In
    echelon form, it shows either a smaller space of solutions, or maps that commute with the group.
    """
    order = len(operator) - 1
    field = operator[0].base_ring()
    point = next(field(z) for z in count(relation.spare // 8) if operator[-1](z))
    images = _images_of_a_basis(operator, relation, point)
    span = Span()
    for j in range(len(relation.operators)):
        relations = map(span.add, images[j * order : (j + 1) * order])
        kernel = [relation for relation in relations if relation]
        blocks = [[v.shift(-k * order).truncate(order) for v in kernel] for k in range(j + 1)]
        maps = [block for block in blocks if kernel and _is_not_scalar(block)]
        if 0 < len(kernel) < order:
            inclusion, vector = Inclusion.identity(field), blocks[j][0]
        elif maps:
            inclusion, vector = _eigenvector(maps[0])
        else:
            continue
        lifted = [inclusion.on(p) for p in operator]
        everything = Solutions.deepest(lifted, Germ.unramified(inclusion(point)))
        return inclusion, everything.only(vector.padded_list(order))
    return None


def _images_of_a_basis(operator: Operator, relation: Relation, point: Number) -> list[Polynomial]:
    """Apply each operator of the relation to each solution in a basis at an ordinary point."""
    ring = operator[0].parent()
    order = len(operator) - 1
    field = ring.base_ring()
    terms = order * len(relation.operators) + relation.spare
    everything = Solutions.deepest(operator, Germ.unramified(point))
    units = [[field(int(i == j)) for i in range(order)] for j in range(order)]
    basis = replace(everything, initial=units).series(terms + len(relation.operators[0]))
    images = []
    for coefficients in relation.operators:
        moved = [p(ring([point, 1])).truncate(terms) for p in coefficients]
        images += [applied(moved, b).truncate(terms).padded_list(terms) for b in basis]
    return shortened_vectors(images, field, relation.spare)


def _is_not_scalar(images: Sequence[Polynomial]) -> bool:
    return any(v != images[0].truncate(1).shift(i) for i, v in enumerate(images))


def _eigenvector(images: Sequence[Polynomial]) -> tuple[Inclusion, Polynomial]:
    """Return an eigenvector of the map with these images of the unit vectors."""
    span = Span()
    powers = [images[0].parent().one()]
    while not (minimal := span.add(powers[-1])):
        powers.append(sum((c * v for c, v in zip(powers[-1].list(), images)), 0 * powers[0]))
    inclusion, value = adjoin_root(irreducible_factors(minimal)[0])
    others = inclusion.on(minimal) // inclusion.on(minimal).parent()([-value, 1])
    return inclusion, sum(c * inclusion.on(v) for c, v in zip(others.list(), powers))
