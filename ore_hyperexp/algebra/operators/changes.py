r"""
Changes of variable and of unknown, on operators given as lists ``[p_0, ..., p_r]``.

The coefficients are polynomials over any ring: a number field, a finite field, or balls. Here
``y'' = y`` becomes the equation of ``y/exp(x)``::

    sage: from ore_hyperexp.algebra.operators.changes import twist
    sage: one = QQ["x"].one()
    sage: twist([-one, 0*one, one], one, one)
    [0, 2, 1]
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, inf, perm

from sage.rings.polynomial.polynomial_element import Polynomial, Polynomial_generic_dense
from sage.structure.parent import Parent

from ..fields.interface import Number

Operator = Sequence[Polynomial]

#: A Taylor shift of a longer polynomial wastes much time on terms that are dropped.
_BLOCK = 200


def twist(
    operator: Operator, numerator: Polynomial, denominator: Polynomial, degree: float = inf
) -> Operator:
    """
    Return ``denominator^r L(D + numerator/denominator)``.

    Its solutions are the ``y/h``, where ``L(y) = 0`` and ``h'/h = numerator/denominator``. Given a
    ``degree``, the result need only act correctly on polynomials up to that degree.
    """
    order = len(operator) - 1
    highest = int(min(order, degree))
    # By Leibniz's rule, it is enough to know ratios[k] = denominator^r h^(k)/h.
    ratios = [denominator**order]
    if numerator.degree() >= 0:
        current, slope = numerator, denominator.derivative()
        for k in range(1, order + 1):
            ratios.append(_product(current, denominator ** (order - k)))
            current = current * (numerator - k * slope) + current.derivative() * denominator
    twisted = [_product(p, ratios[0]) for p in operator[: highest + 1]]
    for k in range(1, len(ratios)):
        for j in range(min(order - k, highest) + 1):
            twisted[j] += _product(operator[j + k], ratios[k] * comb(j + k, k))
    # A higher derivative annihilates those polynomials, and keeps the operator from being zero.
    return twisted if highest == order else [*twisted, denominator.parent().one()]


def _product(p: Polynomial, q: Polynomial) -> Polynomial:
    """Multiply, without the low zeros that local operators have, where those cost time."""
    if not (p and q) or (p.degree() < 32 and not isinstance(p, Polynomial_generic_dense)):
        return p * q
    v = p.valuation()
    w = q.valuation()
    return ((p >> v) * (q >> w)) << (v + w)


def indicial_polynomial(operator: Operator, level: int) -> Polynomial:
    """Return the coefficient of ``x^(n + level)`` in ``L(x^n)``, as a polynomial in ``n``."""
    coefficients = [p[level + i] if level + i >= 0 else 0 for i, p in enumerate(operator)]
    return in_falling_powers(coefficients, operator[0].parent())


def in_falling_powers(coefficients: Sequence[Number | int], ring: Parent) -> Polynomial:
    """Return the sum of ``coefficients[i] n (n - 1) ... (n - i + 1)``."""
    total = ring.zero()
    n = ring.gen()
    for i in reversed(range(len(coefficients))):
        if total:
            total *= n - i
        if coefficients[i]:
            total += coefficients[i]
    return total


def shifted(operator: Operator, point: Number, terms: int) -> Operator:
    """Substitute ``x + point`` for ``x``, and keep so many terms. Horner's rule goes by blocks."""
    ring, expansions = operator[0].parent(), []
    step = ring([point, 1])
    if max(p.degree() for p in operator) < 2 * _BLOCK:
        return [p(step).truncate(terms) for p in operator]
    power = step._power_trunc(_BLOCK, terms)
    for p in operator:
        total = ring.zero()
        for start in reversed(range(0, p.degree() + 1, _BLOCK)):
            block = (p >> start).truncate(_BLOCK)
            total = total.multiplication_trunc(power, terms) + block(step).truncate(terms)
        expansions.append(total)
    return expansions


def at_infinity(operator: Operator) -> Operator:
    """Substitute ``1/x`` for ``x``, and clear the denominators."""
    degree = max(p.degree() for p in operator)
    moved = [operator[0].reverse(degree)] + [operator[0].parent().zero()] * (len(operator) - 1)
    for i in range(1, len(operator)):
        reflected = operator[i].reverse(degree)
        # The coefficients of (-x^2 D)^i are the Lah numbers.
        for k in range(1, i + 1):
            moved[k] += (reflected << (i + k)) * ((-1) ** i * comb(i, k) * perm(i - 1, i - k))
    return without_power_of_x(moved)


def without_power_of_x(operator: Operator) -> Operator:
    """Divide by the largest power of the variable that divides every coefficient."""
    common = min(p.valuation() for p in operator if p)
    return [p >> common for p in operator]
