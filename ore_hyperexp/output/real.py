"""Real solutions from conjugate pairs."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import polynomials
from .closed_form import ClosedForm
from .numbers import symbolic_number, symbolic_polynomial
from .symbolic import roots_and_exponents
from .term import HyperexponentialTerm


def real_form(solutions: Iterable[HyperexponentialTerm]) -> list[Expression]:
    r"""
    Turn the solutions of a real equation into real symbolic expressions with the same span.

    Each conjugate pair gives a real and an imaginary part. The expressions are real for real
    ``x`` to the right of every real singular point. A term whose conjugate is missing raises
    ``ValueError``.

    INPUT:

    - ``solutions`` -- terms, as returned by :func:`hyperexponential_solutions`

    OUTPUT: a list of as many symbolic expressions

    EXAMPLES::

        sage: from ore_hyperexp import hyperexponential_solutions, real_form
        sage: real_form(hyperexponential_solutions("Dx^2 + 1"))
        [cos(x), sin(x)]
        sage: real_form(hyperexponential_solutions("x^2*Dx^2 - x*Dx + 5"))
        [x*cos(2*log(x)), x*sin(2*log(x))]
        sage: real_form(hyperexponential_solutions("(x^2 + 1)*Dx - 1"))
        [e^arctan(x)]
    """
    terms = list(solutions)
    if not all(isinstance(h, HyperexponentialTerm) for h in terms):
        raise TypeError("real_form takes the list of terms that hyperexponential_solutions returns")
    derivatives = [[_complex(p) for p in h._reduced] for h in terms]
    expressions = []
    for h, fraction in zip(terms, derivatives):
        if [_conjugate(p) for p in fraction] not in derivatives:
            raise ValueError(f"the conjugate of {h} is missing; give all solutions of a real equation")
        sign = next((c.imag().sign() for p in fraction for c in reversed(p.list()) if c.imag()), 0)
        if sign >= 0:
            parts = _real_and_imaginary(h._form, SR.var(h._notation.variable))
            expressions += parts[: 1 + sign]
    return expressions


def _complex(polynomial: Polynomial) -> Polynomial:
    return polynomials(QQbar)([QQbar(c) for c in polynomial.list()])


def _conjugate(polynomial: Polynomial) -> Polynomial:
    return polynomial.map_coefficients(lambda c: c.conjugate())


def _split(above: Polynomial, below: Polynomial, power: int, x: Expression) -> list[Expression]:
    """Return the real and the imaginary part of ``above / below^power``."""
    if below != _conjugate(below):
        above, below = above * _conjugate(below) ** power, below * _conjugate(below)
    parts = [above.parent()([c.real() for c in above]), above.parent()([c.imag() for c in above])]
    return [symbolic_polynomial(p, x) / symbolic_polynomial(below, x) ** power for p in parts]


def _real_and_imaginary(form: ClosedForm, x: Expression) -> list[Expression]:
    """Write the term as ``rational * size * exp(growth + I phase)``, and multiply out."""
    ring = polynomials(QQbar)
    size, growth, phase = SR.one(), SR.zero(), SR.zero()
    for p, f, k in form.exponentials:
        real, imaginary = _split(_complex(p), _complex(f), k, x)
        growth, phase = growth + real, phase + imaginary
    whole, powers = [], []
    for f, exponent in ((_complex(f), QQbar(e)) for f, e in form.powers):
        if f == _conjugate(f):
            powers.append((f, exponent))
        elif exponent in QQ and QQ(exponent).is_integer():
            whole.append((f, int(exponent)))
        else:
            powers += [(ring([-z, 1]), e) for z, e in roots_and_exponents(f, ring(exponent))]
    powers += [(ring([-z, 1]), e) for pair in form.root_powers for z, e in roots_and_exponents(*pair)]
    for f, exponent in powers:
        a, b = symbolic_number(exponent.real()), symbolic_number(exponent.imag())
        if f == _conjugate(f):
            base, angle = symbolic_polynomial(f, x), SR.zero()
        else:
            # Up to a constant, this is the argument of x - z, for z above or below the axis.
            angle = ((x + symbolic_number(f[0].real())) / symbolic_number(-f[0].imag())).arctan()
            base = symbolic_polynomial(f * _conjugate(f), x)
            growth, phase, a, b = growth - b * angle, phase + a * angle, a / 2, b / 2
        size, phase = size * base**a, phase + b * base.log()
    above = prod((f**k for f, k in whole if k > 0), start=ring.one())
    below = prod((f**-k for f, k in whole if k < 0), start=ring.one())
    real, imaginary = _split(above, below, 1, x)
    cosine, sine, size = phase.cos(), phase.sin(), size * growth.exp()
    return [size * (real * cosine - imaginary * sine), size * (real * sine + imaginary * cosine)]
