"""The polynomials ``u`` such that ``u h`` is a solution, for a given exponential part ``h``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.fields import Field, modulus, polynomials
from ..algebra.operators import Operator, twist
from ..algebra.recurrence import Recurrence
from ..progress import announce

#: Below this, Sage's residues are machine integers.
_PRIMES_BELOW = 2**31 - 1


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
    return [sum(c * u for c, u in zip(vector, basis)) for vector in reversed(_kernel(recurrence))]


def is_solvable_modulo_prime(
    operator: Operator, numerator: Polynomial, denominator: Polynomial, degree: int
) -> bool:
    """
    Whether the twisted operator has a polynomial solution modulo a prime, up to ``degree``.

    ``False`` is a proof for any prime: a solution, scaled suitably, reduces to a non-zero one.
    """
    *reduced, top, bottom = _reduced([*operator, numerator, denominator])
    twisted = twist(reduced, top, bottom)
    if not any(twisted):
        return True
    recurrence = _from_the_top(twisted, degree)
    for _ in _coefficients(recurrence, degree):
        pass
    return bool(_kernel(recurrence))


def _from_the_top(operator: Operator, degree: int) -> Recurrence:
    rise = max(p.degree() - i for i, p in enumerate(operator) if p)
    reflected = [p.reverse(rise + i) if p else p for i, p in enumerate(operator)]
    return Recurrence(reflected, start=degree, descending=True)


def _coefficients(recurrence: Recurrence, degree: int) -> Iterator[list[Any]]:
    for n in range(degree, -1, -1):
        if n % 256 == 255:
            announce(f"polynomial factor, down to degree {n}")
        yield recurrence.advance()


def _kernel(recurrence: Recurrence) -> list[Any]:
    """Return the combinations that leave nothing over, in reduced echelon form."""
    residuals, width = recurrence.residuals, len(recurrence.residuals)
    rows = [row + [0] * (width - len(row)) for row in recurrence.conditions if any(row)]
    if not rows and not any(residuals):
        return [[int(j == k) for j in range(width)] for k in range(width)]
    if width == 1:
        return []
    length = max(residual.degree() for residual in residuals) + 1
    rows += zip(*(residual.padded_list(length) for residual in residuals))
    system = matrix(residuals[0].base_ring(), rows)
    if system.rank() == width:
        return []
    return list(system.right_kernel_matrix(basis="echelon"))


def _reduced(exact: list[Polynomial]) -> list[Polynomial]:
    """Reduce modulo a prime ideal of degree one that divides no denominator."""
    field, prime = exact[0].base_ring(), _PRIMES_BELOW
    coordinates = [_coordinates(p) for p in exact]
    while True:
        prime, ring, root = _next_split_prime(field, prime)
        if all(q.denominator() % prime for p in coordinates for q in p):
            break
    return [
        sum(ring(q.numerator().list()) * (root**k / q.denominator()) for k, q in enumerate(p))
        for p in coordinates
    ]


def _coordinates(polynomial: Polynomial) -> list[Polynomial]:
    if polynomial.base_ring() is QQ:
        return [polynomial]
    columns = zip(*(c.list() for c in polynomial.list() or [polynomial[0]]))
    return [polynomials(QQ)(list(column)) for column in columns]


@lru_cache(maxsize=256)
def _next_split_prime(field: Field, prime: int) -> tuple[int, Any, Any]:
    """Return the next lower prime at which the modulus has a root, its ring, and that root."""
    while True:
        prime = ZZ(prime).previous_prime()
        if roots := modulus(field).__pari__().polrootsmod(prime):
            residues = GF(prime)
            return prime, polynomials(residues), residues(ZZ(roots[0].lift()))
