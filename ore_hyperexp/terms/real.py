"""Real solutions from conjugate pairs."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import Number
from .closed_form import ClosedForm
from .numbers import radical, symbolic_number
from .root_of import located
from .symbolic import complex_roots
from .term import HyperexponentialTerm

#: A real and an imaginary part.
Pair = tuple[Expression, Expression]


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
    present = [_identity(h, conjugate=False) for h in terms]
    expressions: list[Expression] = []
    for h in terms:
        if _identity(h, conjugate=True) not in present:
            raise ValueError(
                f"the conjugate of {h} is missing; give all solutions of a real equation"
            )
        unreal = [c for p in h._reduced for c in reversed(p.list()) if not _is_real(c)]
        # Of each pair, one term gives both expressions.
        if not unreal or QQbar(unreal[0]).imag() > 0:
            parts = _real_and_imaginary(h._form, SR.symbol(h._notation.variable))
            expressions += parts if unreal else parts[:1]
    return expressions


def _identity(h: HyperexponentialTerm, conjugate: bool) -> list[list[object]]:
    return [[located(c, conjugate) for c in p.list()] for p in h._reduced]


def _is_real(number: Number) -> bool:
    return located(number) == located(number, conjugate=True)


def _parts(number: Number) -> Pair:
    if _is_real(number):
        return symbolic_number(number), SR.zero()
    if radical(number) is not None:
        return symbolic_number(QQbar(number).real()), symbolic_number(QQbar(number).imag())
    # The two parts are of much higher degree than the number itself.
    root = symbolic_number(QQbar(number))
    return root.real_part(hold=True), root.imag_part(hold=True)


def _times(p: Pair, q: Pair) -> Pair:
    return p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]


def _value(polynomial: Polynomial, point: Pair) -> Pair:
    total = SR.zero(), SR.zero()
    for c in reversed(polynomial.list()):
        real, imaginary = (a + b for a, b in zip(_times(total, point), _parts(c)))
        total = real.expand(), imaginary.expand()
    return total


def _power(base: Pair, exponent: int) -> Pair:
    real, imaginary = base
    if imaginary.is_trivial_zero():
        return real**exponent, imaginary
    total = SR.one(), SR.zero()
    for _ in range(abs(exponent)):
        total = _times(total, (real, imaginary if exponent > 0 else -imaginary))
    norm = (real**2 + imaginary**2).expand() ** max(-exponent, 0)
    return total[0].expand() / norm, total[1].expand() / norm


def _real_and_imaginary(form: ClosedForm, x: Expression) -> Pair:
    """Write the term as ``rational * size * exp(growth + I phase)``, and multiply out."""
    variable, rational = (x, SR.zero()), (SR.one(), SR.zero())
    size, growth, phase = SR.one(), SR.zero(), SR.zero()
    for p, f, k in form.exponentials:
        real, imaginary = _times(_value(p, variable), _power(_value(f, variable), -k))
        growth, phase = growth + real, phase + imaginary
    at_roots = list(form.root_powers)
    for f, exponent in form.powers:
        if all(map(_is_real, f.coefficients())):
            base, (a, b) = _value(f, variable)[0], _parts(exponent)
            size, phase = size * base**a, phase + b * base.log()
        elif exponent in ZZ:
            rational = _times(rational, _power(_value(f, variable), ZZ(exponent)))
        else:
            at_roots.append((f, f.parent()(exponent)))
    for f, exponent in at_roots:
        for p, q in map(_parts, complex_roots(f)):
            (a, b), base = _value(exponent, (p, q)), x - p
            if not q.is_trivial_zero():
                # Up to a constant, this is the argument of x - z.
                sign = 1 if q.n() > 0 else -1
                angle, base = sign * (base / (sign * q)).arctan(), (base**2 + q**2).expand()
                growth, phase, a, b = growth - b * angle, phase + a * angle, a / 2, b / 2
            size, phase = size * base**a, phase + b * base.log()
    real, imaginary = _times(rational, (phase.cos(), phase.sin()))
    return size * growth.exp() * real, size * growth.exp() * imaginary
