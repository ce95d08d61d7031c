r"""
Formal solutions at a point, ramified ones included, from which a factor can be grown.

Of the solutions with one exponential part, the *deepest* are those that multiply the highest power
of a logarithm in another. If there is no logarithm, these are all of them. ``x D^3 + D^2`` has the
solutions ``1``, ``x`` and ``x log(x)``, and the deepest is ``x``::

    sage: from ore_hyperexp.closed_forms.factorization.series import Germ, Solutions
    sage: x = QQ["x"].gen()
    sage: solutions = Solutions.deepest([0*x, 0*x, x^0, x], Germ.unramified(QQ(0)))
    sage: solutions.offsets, solutions.series(5)
    ([0, 1], [x])
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Inclusion, Number, polynomials
from ...algebra.fields.factoring import integer_roots
from ...algebra.fields.far_points import FarPoint
from ...algebra.fields.linear import Span
from ...algebra.fields.reduction import Reduction, UnluckyPrimeError
from ...algebra.operators.arithmetic import product
from ...algebra.operators.changes import (
    Operator,
    at_infinity,
    in_falling_powers,
    twist,
    without_power_of_x,
)
from ...algebra.operators.recurrence import Recurrence
from ...local.parts import Part
from ...progress import announce


@dataclass(frozen=True)
class Germ:
    """An exponential part in the variable ``t``, where ``x = point + t^ramification``."""

    #: From the constants to the field of the other numbers.
    inclusion: Inclusion
    point: Number
    #: It is negative at infinity, where ``point`` is zero.
    ramification: int
    #: As in :class:`~ore_hyperexp.local.parts.Part`, as are the offsets.
    coefficients: tuple[Number, ...]
    offsets: tuple[int, ...] = (0,)

    @staticmethod
    def of(part: Part, inclusion: Inclusion, point: Number, ramification: int) -> Germ:
        whole = inclusion.then(part.inclusion)
        point = part.inclusion(point)
        return Germ(whole, point, ramification, part.coefficients, part.offsets)

    @staticmethod
    def unramified(point: Number) -> Germ:
        """Stand for the Laurent series at a point."""
        return Germ(Inclusion.identity(point.parent()), point, 1, (point.parent().zero(),))

    def dual(self) -> Germ:
        """Return the part of the adjoint that is paired with this one."""
        return replace(self, coefficients=tuple(-c for c in self.coefficients))


@dataclass(frozen=True)
class Solutions:
    """Some solutions ``Exp(e) b(t)`` with no logarithm. ``germ`` holds their lowest exponent."""

    germ: Germ
    #: The equation of ``b``, in the form that :class:`Recurrence` takes.
    local: Operator
    #: Where a coefficient of ``b`` is free, and what it is there for each solution.
    offsets: list[int]
    initial: list[list[Number]]

    @staticmethod
    def deepest(operator: Operator, germ: Germ) -> Solutions:
        moved = [germ.inclusion.on(p) for p in operator]
        if germ.ramification < 0:
            moved = list(at_infinity(moved))
        elif germ.point:
            moved = [p(p.parent()([germ.point, 1])) for p in moved]
        pulled = ramified(moved, abs(germ.ramification))
        local = twisted(pulled, germ.coefficients)
        roots = integer_roots(column(local, 0))
        if roots[0]:
            lowest = germ.coefficients[0] + roots[0]
            germ = replace(germ, coefficients=(lowest, *germ.coefficients[1:]))
            local = twisted(pulled, germ.coefficients)
        offsets = [n - roots[0] for n in roots]
        return Solutions(germ, local, offsets, _deepest(local, offsets))

    def only(self, initial: list[Number]) -> Solutions:
        return replace(self, initial=[initial])

    def series(self, terms: int, image: Reduction | FarPoint | None = None) -> list[Polynomial]:
        """Return each ``b`` to so many terms, exactly, modulo a prime or at a far point."""
        local, initial = [a.truncate(terms) for a in self.local], self.initial
        if image:
            local = [image.on(a) for a in local]
            initial = [[image(c) for c in values] for values in initial]
        basis = Recurrence(local).series(terms, "a local solution")
        if len(basis) != sum(offset < terms for offset in self.offsets):
            raise UnluckyPrimeError
        return [sum(c * b for c, b in zip(values, basis)) for values in initial]

    def derivatives(
        self, order: int, terms: int, image: Reduction | FarPoint | None = None
    ) -> list[list[Polynomial]]:
        """Return for each solution the ``b_j`` with ``y^(j) = Exp(e) t^(-j step) b_j``."""
        e, rank = self.germ.ramification, len(self.germ.coefficients) - 1
        polar = polynomials(self.germ.inclusion.target)(list(self.germ.coefficients[::-1]))
        polar = image.on(polar) if image else polar
        jets = [[b] for b in self.series(terms, image)]
        for jet in jets:
            for j in range(order):
                b = jet[-1]
                slope = (b.derivative().shift(1) - j * self.step * b).shift(rank) + polar * b
                jet.append(slope.truncate(terms) * ~b.base_ring()(e))
        return jets

    @property
    def step(self) -> int:
        """By how much a derivative may lower the order in ``t``."""
        return self.germ.ramification + len(self.germ.coefficients) - 1


def ramified(local: Operator, e: int) -> Operator:
    """Substitute ``t^e`` for ``t``."""
    if e == 1:
        return local
    ring = local[0].parent()
    order = len(local) - 1
    t = ring.gen()
    total = [ring.zero()] * (order + 1)
    # This is t^i D^i, in the new variable.
    power = [ring.one()]
    for i, p in enumerate(local):
        spread = ring({e * (n + order - i): c for n, c in enumerate(p.list())})
        total[: i + 1] = [a + spread * b for a, b in zip(total, power)]
        power = product([ring(-i), t * ~ring.base_ring()(e)], power)
    return without_power_of_x(total)


def twisted(local: Operator, coefficients: Sequence[Number | int]) -> Operator:
    """Divide the solutions by ``Exp(e)``, and write the operator as ``sum a_i(t) t^i D^i``."""
    ring = local[0].parent()
    order = len(local) - 1
    if any(coefficients):
        local = twist(local, ring(list(coefficients)[::-1]), ring.gen() ** len(coefficients))
    return without_power_of_x([p.shift(order - i) for i, p in enumerate(local)])


def column(local: Operator, j: int) -> Polynomial:
    """Return the coefficient of ``t^(n + j)`` in the image of ``t^n``, as a polynomial in ``n``."""
    return in_falling_powers([a[j] for a in local], local[0].parent())


def _deepest(local: Operator, offsets: Sequence[int]) -> list[list[Number]]:
    """
    Follow Frobenius: move the exponents by ``z``, and solve for series that begin at each offset.

    A pole of order ``m + 1`` in ``z`` gives a solution with ``log^m``, and its leading coefficient
    is the series that multiplies that power. All is scaled so that there is no pole.
    """
    ring = local[0].parent()
    reach = max(a.degree() for a in local)
    if len(offsets) == 1:
        return [[ring.base_ring().one()]]
    columns = cache(lambda j: column(local, j))
    at = cache(lambda j, n: columns(j)(ring([n, 1])))
    total = sum(at(0, n).valuation() for n in offsets)
    found = []
    for start in offsets:
        b: dict[int, Polynomial] = {}
        for n in range(start, offsets[-1] + 1):
            announce(f"logarithms, term {n} of {offsets[-1]}")
            earlier = (at(n - m, m) * b[m] for m in range(max(start, n - reach), n) if b[m])
            rest = ring.one().shift(total) * (n == start) - sum(earlier)
            lost = at(0, n).valuation()
            inverse = at(0, n).shift(-lost).inverse_series_trunc(2 * total)
            b[n] = (rest.shift(-lost) * inverse).truncate(2 * total)
        found.append([b.get(n, ring.zero()) for n in offsets])
    lowest = min(c.valuation() for values in found for c in values if c)
    leading = [[c[lowest] for c in values] for values in reversed(found)]
    span = Span()
    return [values for values in leading if span.add(ring(values)) is None]
