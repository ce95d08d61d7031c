"""
The tail bound, which holds for hyperexponential solutions alone.

``docs/numerics.rst`` has the proof, in the notation used here. At a centre with local variable
``t``, a solution is ``Exp(e) b(t)``, and ``b = u g``, where ``u`` is a polynomial of degree at most
``B`` and ``g`` is the product of the factors that belong to the other points.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RBF, RealBall

from ..algebra.fields import polynomials
from .subspace import Row, Subspace


@dataclass(frozen=True)
class TailBound:
    """The fact that ``|b_n| r^n <= K q^(n - B) M``, where ``M = max |b|`` on ``|t| = r``."""

    radius: RealBall
    ratio: RealBall
    log_constant: RealBall
    degree: int

    def coefficient(self, n: int) -> RealBall:
        """Bound ``|b_n| r^n / M``."""
        return (self.log_constant + (n - self.degree) * self.ratio.log()).exp()

    def tail(self, terms: int, j: int) -> RealBall:
        """Bound ``r^j / M`` times the ``j``-th Taylor coefficient of the tail, in ``|t| <= r``."""
        return self.coefficient(terms) * math.comb(terms, j) / (1 - self.ratio) ** (j + 1)

    def terms_for(self, accuracy: int, order: int) -> float:
        """Estimate how many terms make the first ``order`` tails smaller than ``2^-accuracy``."""
        q = float(self.ratio)
        needed = accuracy * math.log(2) + float(self.log_constant) - order * math.log1p(-q)
        terms = float(RBF(self.degree)) + order + needed / -math.log(q)
        binomial = (order - 1) * math.log(2 * terms) - math.lgamma(order)
        return terms + binomial / -math.log(q)


@dataclass(frozen=True)
class BoundedSeries:
    """
    Power series in ``t/r`` whose combinations approximate the wanted ``b``.

    Each ``b`` has coordinates ``c`` in ``conditions`` such that ``M <= sum |c_k| sizes[k]``.
    """

    bound: TailBound
    terms: int
    series: list[Polynomial]
    sizes: list[RealBall]
    conditions: Subspace

    @staticmethod
    def of(
        basis: Sequence[Polynomial], rows: Sequence[Row], bound: TailBound, terms: int, bits: int
    ) -> BoundedSeries:
        """Bound a truncated formal basis in ``t/r``, whose coordinates must satisfy ``rows``."""
        balls = ComplexBallField(bits)
        series, rows, moduli = _pivoted(basis, rows)
        series = [polynomials(balls)(b.list()) for b in series]
        slack = 1 - bound.tail(terms, 0)
        if not slack > 0:
            raise ArithmeticError(f"{terms} terms are too few for the tail bound")
        sizes = [RBF(sum(m)) / slack for m in moduli]
        # A divergent series peaks late, where a solution's coefficients are known to be small.
        peaks = set(map(_peak, moduli))
        for n in sorted(peaks.union(range(max(terms - len(series) - 2, 0), terms))):
            error = bound.coefficient(n)
            rows.append([b[n].add_error(error * size) for b, size in zip(series, sizes)])
        conditions = Subspace.kernel(len(series), [[balls(c) for c in row] for row in rows])
        return BoundedSeries(bound, terms, series, sizes, conditions)

    def taylor_expansions(
        self, points: Sequence[ComplexBall], order: int
    ) -> list[list[Polynomial]]:
        """Enclose ``order`` Taylor coefficients in ``t`` of each series, at each point."""
        radius, ring = self.bound.radius, self.series[0].parent()
        unit = ring.base_ring()(radius)
        derivatives = [self.series]
        for _ in range(1, order):
            derivatives.append([b.derivative() for b in derivatives[-1]])
        tails = [self.bound.tail(self.terms, j) / radius**j for j in range(order)]
        scales = [1 / (unit**j * math.factorial(j)) for j in range(order)]
        return [
            [
                ring([(row[k](t / unit) * scale).add_error(tail * size)
                      for row, scale, tail in zip(derivatives, scales, tails)])
                for k, size in enumerate(self.sizes)
            ]
            for t in points
        ]  # fmt: skip


def _peak(moduli: Sequence[RealBall]) -> int:
    return max(range(len(moduli)), key=moduli.__getitem__)


def _pivoted(
    basis: Sequence[Polynomial], rows: Sequence[Row]
) -> tuple[list[Polynomial], list[Row], list[list[RealBall]]]:
    """
    Change the basis so that no large cancellation is left between its series.

    The multipliers are exact, so the new series are a basis too. Return them, the rows in the
    new coordinates, and bounds on the moduli of their coefficients.
    """
    series, zero = list(basis), basis[0].base_ring().zero()
    changed = [[*row, *[zero] * (len(series) - len(row))] for row in rows]
    moduli: list[list[RealBall]] = [[] for _ in series]
    waiting = list(range(len(series)))
    while waiting:
        for k in waiting:
            moduli[k] = [c.above_abs() for c in series[k].list() or [zero]]
        largest = max(waiting, key=lambda k: max(moduli[k]))
        waiting.remove(largest)
        n = _peak(moduli[largest])
        if series[largest][n].accuracy() < 1 or series[largest][n].is_zero():
            continue
        for k in waiting:
            multiplier = (series[k][n] / series[largest][n]).squash()
            series[k] -= series[largest] * multiplier
            for row in changed:
                row[k] -= row[largest] * multiplier
    return series, list(changed), moduli
