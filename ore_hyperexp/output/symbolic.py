"""Terms as symbolic expressions, with the principal branch of each power."""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import Number
from .closed_form import ClosedForm
from .numbers import symbolic_number, symbolic_polynomial


def roots_and_exponents(base: Polynomial, exponent: Polynomial) -> Iterator[tuple[Number, Number]]:
    """Yield each complex root of ``base``, and the value of ``exponent`` there."""
    for root in base.change_ring(QQbar).roots(multiplicities=False):
        yield root, exponent.change_ring(QQbar)(root)


def symbolic_expression(form: ClosedForm, x: Expression) -> Expression:
    factors = [symbolic_polynomial(f, x) ** symbolic_number(e) for f, e in form.powers]
    for pair in form.root_powers:
        for root, exponent in roots_and_exponents(*pair):
            factors.append((x - symbolic_number(root)) ** symbolic_number(exponent))
    fractions = [
        symbolic_polynomial(p, x) / symbolic_polynomial(f, x) ** k for p, f, k in form.exponentials
    ]
    return SR.zero().add(*fractions).exp().mul(*factors)
