"""
Recognise an algebraic integer from its digits, with a proof when there is none.

Let ``w`` be an algebraic integer of degree at most ``n``, with conjugates of modulus at most
``H >= 1``, and let ``C`` be the scale of the lattice spanned by ``(e_k, C w^k)``, rounded.

1. Its minimal polynomial has 1-norm at most ``A = (1 + H)^n``, so gives a vector shorter
   than ``3A``.
2. So the first vector after LLL is shorter than ``V = 2^n 3A``. Its polynomial ``P`` has 1-norm
   at most ``(n + 1) V``, and ``|P(w)| <= 3 (n + 1) V / C``.
3. If ``P(w)`` is not zero, its norm is at least 1, and ``|P(w)| >= ((n + 1) V H^n)^(1 - n)``.

With ``C > 3 ((n + 1) V H^n)^n`` the last two conflict, so ``P(w) = 0``.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .. import interrupts
from ..algebra.embeddings import rising_precisions
from ..algebra.fields import polynomials


def vanishing_polynomial(
    value: Callable[[int], ComplexBall], degree: int, house: int
) -> Polynomial | None:
    """
    Return a polynomial that has the number as a root, if that is such an algebraic integer.

    ``None`` proves that the number is no algebraic integer with these bounds on its degree and
    on its conjugates. ``value(precision)`` encloses it.
    """
    longest = 2**degree * 3 * (1 + house) ** degree
    scale = ZZ(4 * ((degree + 1) * longest * house**degree) ** degree)
    for bits in rising_precisions(scale.nbits() + degree * house.bit_length() + 16):
        w = value(bits)
        powers = [w**k * scale for k in range(degree + 1)]
        if all(z.rad() < 0.25 for z in powers):
            break
    rounded = matrix(ZZ, [[c.round() for c in z.mid()] for z in powers])
    lattice = matrix.identity(ZZ, degree + 1).augment(rounded)
    with interrupts.at_once():
        shortest = lattice.LLL()[0]
    if shortest * shortest > longest**2:
        return None
    return polynomials(QQ)(list(shortest[: degree + 1]))
