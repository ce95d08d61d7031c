"""Terms as symbolic expressions, with the principal branch of each power."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import Number
from .closed_form import ClosedForm
from .numbers import symbolic_number, symbolic_polynomial


def complex_roots(polynomial: Polynomial) -> list[Number]:
    return polynomial.change_ring(QQbar).roots(multiplicities=False)


def root_factors(base: Polynomial, exponent: Polynomial) -> list[tuple[Expression, Expression]]:
    """Return each root of ``base``, and the value of ``exponent`` there."""
    roots = map(symbolic_number, complex_roots(base))
    return [(root, symbolic_polynomial(exponent, root).expand()) for root in roots]


def symbolic_expression(form: ClosedForm, x: Expression) -> Expression:
    factors = [symbolic_polynomial(f, x) ** symbolic_number(e) for f, e in form.powers]
    factors += [(x - z) ** e for pair in form.root_powers for z, e in root_factors(*pair)]
    fractions = [
        symbolic_polynomial(p, x) / symbolic_polynomial(f, x) ** k for p, f, k in form.exponentials
    ]
    return SR.zero().add(*fractions).exp().mul(*factors)
