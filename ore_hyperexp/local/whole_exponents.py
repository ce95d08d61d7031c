r"""
Recognise whole exponents at the roots of a polynomial, without the field of a root.

Apparent points tend to be the roots of large polynomials, whose fields are dear. But the indicial
polynomial can be written with remainders, and is then seen to be the same at every root::

    sage: from ore_hyperexp.local.whole_exponents import whole_exponents
    sage: x = QQ["x"].gen()
    sage: f = x^3 - x - 1
    sage: whole_exponents([0*x, -4*f.derivative(), f], f, 1)
    [0, 5]
    sage: whole_exponents([0*x, f.derivative(), f], f, 1)
    [0, 0]
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.fields.extensions import polynomials
from ..algebra.fields.factoring import integer_roots
from ..algebra.operators.changes import Operator, in_falling_powers


def whole_exponents(operator: Operator, factor: Polynomial, valuation: int) -> list[int] | None:
    """Return the exponents, with repeats, if all are integers. ``valuation`` is that of ``p_r``."""
    order = len(operator) - 1
    # Near a root z, the factor is f'(z) (x - z).
    slope, scale = factor.derivative(), factor.parent().one()
    lowest = max(order - valuation, 0)
    terms = []
    for i in range(lowest, order + 1):
        power = factor ** (valuation - order + i)
        quotient, rest = (operator[i] % (power * factor)).quo_rem(power)
        if rest:
            return None
        terms.append(quotient * scale % factor)
        scale = scale * slope % factor
    top = terms[-1]
    ratios = [term[top.degree()] / top.leading_coefficient() for term in terms]
    if not all(ratio.is_rational() and term == top * ratio for term, ratio in zip(terms, ratios)):
        return None
    indicial = in_falling_powers([0] * lowest + [*map(QQ, ratios)], polynomials(QQ))
    n = indicial.parent().gen()
    roots = [k for k in integer_roots(indicial) for _ in range(indicial.valuation(n - k))]
    return roots if len(roots) == order else None
