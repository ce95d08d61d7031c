"""The solutions that users get."""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Notation
from ..options import LimitError
from .closed_form import ClosedForm
from .printing import Latex, Text, written
from .storage import decode, encode
from .symbolic import symbolic_expression

#: A dense polynomial of higher degree does not fit in memory.
_LARGEST_EXPANSION = 10**7


class HyperexponentialTerm(SageObject):
    r"""
    A function ``h`` such that ``h'/h`` is rational, up to a constant factor.

    Terms come from :func:`hyperexponential_solutions`; the constructor is not public. The
    constant is fixed by making the base of each power monic, and leaving no constant term in
    the exponential. Terms compare and hash by value, and survive ``save`` and ``load``.

    EXAMPLES::

        sage: from ore_hyperexp import hyperexponential_solutions
        sage: h, = hyperexponential_solutions("2*x^2*(x - 1)*Dx - x^2 + x - 2"); h
        (x - 1)/sqrt(x)*exp(1/x)
        sage: SR(h)
        (x - 1)*e^(1/x)/sqrt(x)
        sage: latex(h)
        \frac{x - 1}{\sqrt{x}} \, \exp\left(\frac{1}{x}\right)
        sage: loads(dumps(h)) == h
        True
    """

    # Stored terms name the class by this path.
    __module__ = "ore_hyperexp"

    def __init__(self, parts: tuple[Polynomial, ...], notation: Notation) -> None:
        # The term is u exp(integral(p/q)), for parts (u, p, q).
        self._parts, self._notation = parts, notation

    def logarithmic_derivative(self) -> Any:
        r"""
        Return ``h'/h``.

        OUTPUT: an element of ``K(x)``, where ``K`` is ``QQ`` or an embedded number field that
        contains the field of the equation and is no larger than this term needs

        EXAMPLES::

            sage: from ore_hyperexp import hyperexponential_solutions
            sage: [h.logarithmic_derivative() for h in hyperexponential_solutions("(Dx - 1)^2")]
            [1, (x + 1)/x]
        """
        numerator, denominator = map(self._ring, self._reduced)
        return self._ring.fraction_field()(numerator, denominator, coerce=False)

    def annihilator(self) -> Any:
        r"""
        Return the first-order operator that annihilates this term: a right factor of the equation.

        It is of the kind that was passed in, or else from :func:`DifferentialOperators`.

        EXAMPLES::

            sage: from ore_hyperexp import hyperexponential_solutions
            sage: [h.annihilator() for h in hyperexponential_solutions("x*Dx^2 - (x + 1)*Dx + 1")]
            [(x + 1)*Dx - 1, Dx - 1]
        """
        numerator, denominator = map(self._ring, self._reduced)
        return self._notation.first_order(denominator, -numerator)

    def rational_part(self) -> Any:
        r"""
        Return the rational function ``h / h.exponential_part()``.

        EXAMPLES::

            sage: from ore_hyperexp import hyperexponential_solutions
            sage: h, = hyperexponential_solutions("2*x*Dx - 2*x - 5"); h
            x^(5/2)*exp(x)
            sage: h.rational_part()
            x^2
        """
        powers = self._form.whole_powers()
        if (degree := sum(f.degree() * abs(k) for f, k in powers)) > _LARGEST_EXPANSION:
            raise LimitError(
                f"the rational part has degree {degree}, too large to expand; use SR(h)"
            )
        fractions = self._ring.fraction_field()
        return prod((fractions(self._ring(f)) ** k for f, k in powers), start=fractions.one())

    def exponential_part(self) -> HyperexponentialTerm:
        r"""
        Return the term that is left when whole powers are taken out.

        Rational exponents then lie in ``[0, 1)``. Two solutions of one equation have a rational
        quotient exactly when their exponential parts are equal.

        EXAMPLES::

            sage: from ore_hyperexp import hyperexponential_solutions
            sage: h, = hyperexponential_solutions("2*x*Dx - 2*x - 5")
            sage: h.exponential_part()
            sqrt(x)*exp(x)
        """
        numerator, denominator = self._reduced
        for f, k in self._form.whole_powers():
            numerator, denominator = (
                numerator * f - k * f.derivative() * denominator,
                denominator * f,
            )
            numerator, denominator = _lowest_terms(numerator, denominator)
        return HyperexponentialTerm(
            (denominator.parent().one(), numerator, denominator), self._notation
        )

    def __call__(self, value: Any) -> Any:
        r"""
        Evaluate at a number, taking the principal branch of each power that is printed.

        An exact number gives a symbolic expression, and a floating-point number gives another.

        EXAMPLES::

            sage: from ore_hyperexp import hyperexponential_solutions
            sage: h, = hyperexponential_solutions("2*x*Dx - 2*x - 1")
            sage: h(-4)
            2*I*e^(-4)
            sage: h(1.0)
            2.71828182845905
        """
        point = SR(value)
        result = SR(self).subs({SR.symbol(self._notation.variable): point})
        number = py_scalar_to_element(point.pyobject()) if point.is_numeric() else None
        if number is None or number.parent().is_exact():
            return result
        return result.n(prec=number.parent().precision())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HyperexponentialTerm):
            return NotImplemented
        if self._fingerprint != other._fingerprint:
            return False
        pairs = (pair for p, q in zip(self._reduced, other._reduced) for pair in zip(p, q))
        return all(a == b if a.parent() is b.parent() else QQbar(a) == QQbar(b) for a, b in pairs)

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __getstate__(self) -> dict[str, Any]:
        return encode(self._parts, self._notation)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._parts, self._notation = decode(state)

    def _repr_(self) -> str:
        return written(self._form, self._notation.variable, Text())

    def _latex_(self) -> str:
        return written(self._form, self._notation.variable, Latex())

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"

    # Sage's kernel ignores the method above, unless the user has asked for LaTeX everywhere.
    _repr_markdown_ = _repr_latex_

    def _symbolic_(self, ring: Any) -> Expression:
        return symbolic_expression(self._form, ring.symbol(self._notation.variable))

    @cached_property
    def _ring(self) -> Any:
        return PolynomialRing(self._parts[0].base_ring(), self._notation.variable)

    @cached_property
    def _reduced(self) -> tuple[Polynomial, Polynomial]:
        u, p, q = self._parts
        return _lowest_terms(p * u + q * u.derivative(), q * u)

    @cached_property
    def _form(self) -> ClosedForm:
        return ClosedForm.of(*self._parts)

    @cached_property
    def _fingerprint(self) -> tuple[Any, ...]:
        """What equal terms share, whatever their fields."""
        rational = (tuple(QQ(c) if c.is_rational() else None for c in p) for p in self._reduced)
        return self._notation.variable, *rational


def _lowest_terms(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    common = numerator.gcd(denominator).monic() * denominator.leading_coefficient()
    return numerator // common, denominator // common


class TermList(list[HyperexponentialTerm]):
    """A list that notebooks typeset, and that is stored as a plain one."""

    def _repr_latex_(self) -> str:
        return r"$\displaystyle \left[" + r",\quad ".join(h._latex_() for h in self) + r"\right]$"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return list, (list(self),)


def right_factors(terms: list[HyperexponentialTerm], constants: Any) -> tuple[list[Any], list[Any]]:
    """Return what ore_algebra's own method does: factors, and generators with their polynomials."""
    rings = {h._ring.base_ring(): h._ring.change_ring(QQ) for h in terms}
    extensions = [
        (K.gen(), ring(K.polynomial())) for K, ring in rings.items() if K is not constants
    ]
    return [h.annihilator() for h in terms], extensions
