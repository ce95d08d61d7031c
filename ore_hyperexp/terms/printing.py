"""Terms as a person would write them, in plain text or in LaTeX."""

from __future__ import annotations

import re
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..algebra.fields import Number
from .closed_form import ClosedForm
from .numbers import radical, symbolic_number
from .root_of import telling_digits
from .symbolic import root_factors


class Text:
    """How pieces are put together in plain text."""

    times = "*"

    def atom(self, value: Any) -> str:
        return str(value)

    def brackets(self, inner: str) -> str:
        return f"({inner})"

    def factor(self, inner: str) -> str:
        """Bracket a sum."""
        bare = inner
        while (flatter := re.sub(r"\([^()]*\)|\{[^{}]*\}", "", bare)) != bare:
            bare = flatter
        return self.brackets(inner) if re.search(r"\S\s*[-+]", bare) else inner

    def power(self, base: str, exponent: str) -> str:
        base = base if base.isalnum() else self.brackets(base)
        return f"{base}^{exponent if exponent.isalnum() else self.brackets(exponent)}"

    def square_root(self, inner: str) -> str:
        return f"sqrt({inner})"

    def quotient(self, above: list[str], below: list[str]) -> str:
        top = self.times.join(map(self.factor, above)) or "1"
        bottom = self.times.join(map(self.factor, below))
        return f"{top}/{bottom if len(below) == 1 else self.brackets(bottom)}"

    def exponential(self, inner: str) -> str:
        return f"exp({inner})"

    def over_roots(self, factor: str, root: str, polynomial: str) -> str:
        return f"prod({factor} for {root} in roots({polynomial}))"

    def where(self, term: str, name: str, polynomial: str, value: str) -> str:
        return f"{term} where {name} = root_of({polynomial}, {value})"


class Latex(Text):
    """How pieces are put together in LaTeX."""

    times = r" \, "

    def atom(self, value: Any) -> str:
        return str(latex(value))

    def brackets(self, inner: str) -> str:
        return rf"\left({inner}\right)"

    def power(self, base: str, exponent: str) -> str:
        return f"{base if base.isalnum() else self.brackets(base)}^{{{exponent}}}"

    def square_root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def quotient(self, above: list[str], below: list[str]) -> str:
        top, bottom = (product(self, factors) for factors in (above, below))
        return rf"\frac{{{top}}}{{{bottom}}}"

    def exponential(self, inner: str) -> str:
        return r"\exp" + self.brackets(inner)

    def over_roots(self, factor: str, root: str, polynomial: str) -> str:
        return self.brackets(rf"\prod_{{{polynomial} = 0}} {factor}")

    def where(self, term: str, name: str, polynomial: str, value: str) -> str:
        return rf"{term} \quad \left({polynomial} = 0,\ {name} \approx {value}\right)"


def product(style: Text, factors: list[str]) -> str:
    if len(factors) == 1:
        return factors[0]
    return style.times.join(map(style.factor, factors)) or "1"


def written(form: ClosedForm, variable: str, style: Text) -> str:
    """Use radicals if all the numbers have them, and else the generator that makes it shortest."""
    numbers = list(dict.fromkeys(form.numbers()))
    if all(radical(c) is not None for c in numbers):
        return _Printer(form, variable, style, None).term()
    field = numbers[0].parent()
    generators = [c for c in numbers if c.minpoly().degree() == field.degree()][:1] + [field.gen()]
    return min((_Printer(form, variable, style, g).term() for g in generators), key=len)


class _Printer:
    def __init__(self, form: ClosedForm, variable: str, style: Text, generator: Number) -> None:
        self.form, self.style, self.generator = form, style, generator
        self.x = style.atom(SR.symbol(variable))
        self.name, self.root = [name for name in ("a", "z", "w") if name != variable][:2]
        if generator is not None:
            self.coordinates = generator.coordinates_in_terms_of_powers()

    def term(self) -> str:
        style, above, below = self.style, [], []
        for f, exponent in self.form.powers:
            if exponent.is_rational() and QQ(exponent) < 0:
                below.append(self._power(f, -exponent))
            else:
                above.append(self._power(f, exponent))
        factors = [style.quotient(above, below)] if below else above
        factors += [factor for pair in self.form.root_powers for factor in self._root_powers(*pair)]
        if self.form.exponentials:
            factors.append(
                style.exponential(_sum([self._fraction(*e) for e in self.form.exponentials]))
            )
        term = product(style, factors)
        return term if self.generator is None else style.where(term, *self._which_generator())

    def _number(self, number: Number) -> str:
        if self.generator is not None and not number.is_rational():
            return self.style.atom(QQ[self.name](list(self.coordinates(number))))
        return self.style.atom(symbolic_number(number))

    def _polynomial(self, polynomial: Polynomial, variable: str) -> str:
        style, terms = self.style, []
        for k in reversed(polynomial.exponents()):
            c = self._number(polynomial[k])
            monomial = style.power(variable, str(k)) if k > 1 else variable
            if k == 0:
                terms.append(c)
            elif c in ("1", "-1"):
                terms.append(c[:-1] + monomial)
            else:
                terms.append(style.factor(c) + style.times + monomial)
        return _sum(terms)

    def _power(self, base: Polynomial, exponent: Number) -> str:
        inner = self._polynomial(base, self.x)
        if exponent == 1:
            return inner
        if 2 * exponent == 1 and base.degree() == 1:
            return self.style.square_root(inner)
        return self.style.power(inner, self._number(exponent))

    def _fraction(self, numerator: Polynomial, base: Polynomial, power: int) -> str:
        if not power:
            return self._polynomial(numerator, self.x)
        scale = ZZ.one()
        for c in numerator.coefficients():
            scale = scale.lcm(QQ(c).denominator() if c.is_rational() else 1)
        negative = self._polynomial(numerator, self.x).startswith("-")
        above = self._polynomial(numerator * (-scale if negative else scale), self.x)
        below = [str(scale)] * (scale != 1) + [self._power(base, ZZ(power))]
        return "-" * negative + self.style.quotient([above], below)

    def _root_powers(self, base: Polynomial, exponent: Polynomial) -> list[str]:
        style = self.style
        if base.degree() == 2 and self.generator is None:
            pairs = root_factors(base, exponent)
            if "root_of" not in str(pairs):
                return [
                    style.power(_sum([self.x, style.atom(-z)]), style.atom(e)) for z, e in pairs
                ]
        factor = style.power(f"{self.x} - {self.root}", self._polynomial(exponent, self.root))
        return [style.over_roots(factor, self.root, self._polynomial(base, self.root))]

    def _which_generator(self) -> tuple[str, str, str]:
        minimal = self.generator.minpoly().change_variable_name(self.name)
        return self.name, self.style.atom(minimal), self.style.atom(telling_digits(self.generator))


def _sum(terms: list[str]) -> str:
    return " + ".join(terms).replace(" + -", " - ")
