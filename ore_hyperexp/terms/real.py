"""Real solutions from conjugate pairs."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import Number
from ..algebra.symbolic.presentation import Presentation, is_free_of_parameters
from ..algebra.symbolic.radicals import symbolic_number
from ..algebra.symbolic.real_parts import Pair, plus, power, real_and_imaginary, times
from .closed_form import ClosedForm
from .term import HyperexponentialTerm


class UnsettledError(Exception):
    """Whether a number is real depends on the values of the parameters."""


def real_form(solutions: Iterable[HyperexponentialTerm]) -> list[Expression]:
    r"""
    Turn the solutions of a real equation into real symbolic expressions with the same span.

    Each conjugate pair gives a real and an imaginary part. The expressions are real for real
    ``x`` to the right of every real singular point. A term whose conjugate is missing raises
    ``ValueError``.

    Parameters are taken to be real. A term such as ``exp(sqrt(a)*x)``, for which that does not
    settle the matter, is returned as it is.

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
    present = [h._identity for h in terms]
    expressions: list[Expression] = []
    for h in terms:
        try:
            parts = real_parts(h._form, SR.symbol(h._notation.variable), h._presentation)
        except UnsettledError:
            expressions.append(SR(h))
            continue
        if [[root.conjugate() for root in p] for p in h._identity] not in present:
            raise ValueError(
                f"the conjugate of {h} is missing; give all solutions of a real equation"
            )
        unreal = [root for p in h._identity for root in reversed(p) if not root.is_real]
        # Of each pair, one term gives both expressions.
        if not unreal or unreal[0].ball(53).imag().mid() > 0:
            expressions += parts if unreal else parts[:1]
    return expressions


def number_parts(number: Number, write: Presentation) -> Pair:
    """Return the real and the imaginary part, or raise :class:`UnsettledError`."""
    if is_free_of_parameters(number):
        root = write.embedding.root(number)
        expression = symbolic_number(root)
        pair = (expression, SR.zero()) if root.is_real else real_and_imaginary(expression)
    else:
        pair = real_and_imaginary(write(number))
    if pair is None:
        raise UnsettledError
    return pair


def polynomial_parts(polynomial: Polynomial, x: Expression, write: Presentation) -> Pair:
    total = SR.zero(), SR.zero()
    for c, k in zip(polynomial.coefficients(), polynomial.exponents()):
        total = plus(total, times(number_parts(c, write), (x**k, SR.zero())))
    return total


def real_parts(form: ClosedForm, x: Expression, write: Presentation) -> Pair:
    """Write the term as ``rational * size * exp(growth + I phase)``, and multiply out."""
    rational, size, growth, phase = (SR.one(), SR.zero()), SR.one(), SR.zero(), SR.zero()
    for p, f, k in form.exponentials:
        fraction = times(polynomial_parts(p, x, write), power(polynomial_parts(f, x, write), -k))
        growth, phase = plus((growth, phase), fraction)
    at_roots = list(form.root_powers)
    for f, exponent in form.powers:
        base, height = polynomial_parts(f, x, write)
        if all(write.embedding.root(c).is_real for c in f.coefficients()):
            a, b = number_parts(exponent, write)
            size, phase = size * base**a, phase + b * base.log()
        elif exponent.is_rational() and exponent in ZZ:
            rational = times(rational, power((base, height), ZZ(exponent)))
        else:
            at_roots.append((f, f.parent()(exponent)))
    for f, polynomial in at_roots:
        for more, inclusion, z in write.roots(f):
            (p, q), (a, b) = (number_parts(c, more) for c in (z, inclusion.on(polynomial)(z)))
            base, root = x - p, more.embedding.root(z)
            if not root.is_real:
                # Up to a constant, this is the argument of x - z.
                sign = 1 if root.ball(53).imag().mid() > 0 else -1
                angle, base = sign * (base / (sign * q)).arctan(), (base**2 + q**2).expand()
                growth, phase, a, b = growth - b * angle, phase + a * angle, a / 2, b / 2
            size, phase = size * base**a, phase + b * base.log()
    real, imaginary = times(rational, (phase.cos(), phase.sin()))
    return size * growth.exp() * real, size * growth.exp() * imaginary
