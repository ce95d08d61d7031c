"""The polynomials ``u`` such that ``u h`` is a solution, for a given exponential part ``h``."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.operators import Operator, twist
from ..algebra.recurrence import Recurrence
from ..algebra.reduction import Reduction, UnluckyPrimeError, modulo_some_prime
from ..progress import announce


def polynomial_solutions(operator: Operator, degree: int) -> list[Polynomial]:
    """
    Return the reduced echelon basis of the polynomial solutions up to ``degree``, lowest first.

    The residuals are all that the operator leaves of each polynomial, so this is an exact check.
    """
    recurrence, ring = _from_the_top(operator, degree), operator[0].parent()
    rows = list(_coefficients(recurrence, degree))
    zero = ring.base_ring().zero()
    basis = [
        ring([row[k] if k < len(row) else zero for row in reversed(rows)])
        for k in range(len(recurrence.residuals))
    ]
    return [sum(c * u for c, u in zip(vector, basis)) for vector in _kernel(recurrence)]


def is_solvable_modulo_prime(
    operator: Operator, numerator: Polynomial, denominator: Polynomial, degree: int
) -> bool:
    """
    Whether the twisted operator has a polynomial solution modulo a prime, up to ``degree``.

    ``False`` is a proof for any prime: a solution, scaled suitably, reduces to a non-zero one.
    """

    def is_solvable(reduction: Reduction) -> bool:
        *reduced, top, bottom = map(reduction.on, [*operator, numerator, denominator])
        if not any(twisted := twist(reduced, top, bottom)):
            raise UnluckyPrimeError
        recurrence = _from_the_top(twisted, degree)
        for _ in _coefficients(recurrence, degree):
            pass
        return bool(_kernel(recurrence))

    return modulo_some_prime(numerator.base_ring(), is_solvable)


def _from_the_top(operator: Operator, degree: int) -> Recurrence:
    rise = max(p.degree() - i for i, p in enumerate(operator) if p)
    reflected = [p.reverse(rise + i) if p else p for i, p in enumerate(operator)]
    return Recurrence(reflected, start=degree, descending=True)


def _coefficients(recurrence: Recurrence, degree: int) -> Iterator[list[Any]]:
    for n in range(degree, -1, -1):
        if n % 256 == 255:
            announce(f"polynomial factor, down to degree {n}")
        yield recurrence.advance()


def _kernel(recurrence: Recurrence) -> list[Polynomial]:
    """
    Return the combinations that leave nothing over, in reduced echelon form, lowest degree first.

    Vectors are held as polynomials, on which FLINT eliminates with less overhead than matrices.
    """
    kernel: list[Polynomial] = []
    pivots: list[tuple[Polynomial, Polynomial]] = []
    for k, residual in reversed(list(enumerate(recurrence.residuals))):
        ring, conditions = residual.parent(), recurrence.conditions
        left_over = ring([row[k] if k < len(row) else 0 for row in conditions])
        left_over += residual.shift(len(conditions))
        vector = ring.one().shift(k)
        for pivot, pivot_vector in pivots:
            ratio = left_over[pivot.degree()] / pivot.leading_coefficient()
            left_over, vector = left_over - pivot * ratio, vector - pivot_vector * ratio
        if left_over:
            pivots.append((left_over, vector))
        else:
            kernel.append(vector)
    return kernel
