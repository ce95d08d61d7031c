r"""
Integrals that stay as they are. One from a fixed point is a function of its upper limit::

    sage: from ore_hyperexp.closed_forms.integration.unevaluated import integral_from
    sage: F = integral_from(exp(x^3), x, SR(0)); F
    integrate(e^(t^3), t, 0, x)
    sage: F.diff(x), F.subs(x=0), F.subs(x=1).n(digits=20)
    (e^(x^3), 0, 1.3419044179774197412)

Sage's own integrals go to Maxima and SymPy, which can hang, whenever the expression around them is
rebuilt, as by ``diff`` or ``subs``. Its definite ones cannot be plotted either, and evaluate only
to double precision. These print as Sage's do. Stored expressions name this module.
"""

from __future__ import annotations

import re
from functools import lru_cache
from hashlib import sha256
from itertools import count
from typing import Any

import mpmath
from sage.ext.fast_callable import fast_callable
from sage.misc.latex import latex
from sage.rings.complex_double import CDF
from sage.rings.complex_mpfr import ComplexField
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.integration.integral import IndefiniteIntegral
from sage.symbolic.ring import SR

from ...algebra.symbolic.root_of import ENCLOSURES

_functions: dict[str, DefiniteIntegral] = {}


class InertIntegral(IndefiniteIntegral):
    """Sage's indefinite integral, less its attempts to evaluate."""

    def __init__(self) -> None:
        BuiltinFunction.__init__(
            self,
            "inert_integrate",
            nargs=2,
            conversions={"sympy": "Integral", "maxima": "'integrate"},
        )

    def __repr__(self) -> str:
        return "integrate"

    def _eval_(self, integrand: Expression, x: Expression) -> None:
        if not SR(x).variables():
            raise ValueError(
                "an indefinite integral has no value at a point; give general_solution ics"
            )

    def _tderivative_(
        self, integrand: Expression, x: Expression, diff_param: Any = None
    ) -> Expression:
        if x.has(diff_param):
            return integrand * x.diff(diff_param)
        return self(integrand.diff(diff_param), x) if integrand.has(diff_param) else SR.zero()

    def _print_(self, integrand: Expression, x: Expression) -> str:
        return f"integrate({integrand}, {x})"


indefinite_integral = InertIntegral()


def integral_from(integrand: Expression, x: Expression, start: Expression) -> Expression:
    parameters = sorted(set(integrand.variables() + start.variables()) - {x}, key=str)
    function = _function(integrand, start, x, *parameters)
    return function(x, *parameters)


def _function(*description: Expression) -> DefiniteIntegral:
    if (key := str(description)) not in _functions:
        _functions[key] = DefiniteIntegral(*description)
    return _functions[key]


class DefiniteIntegral(BuiltinFunction):
    """The operands are the upper limit, and the values of the parameters."""

    def __init__(self, integrand: Expression, start: Expression, *symbols: Expression) -> None:
        self._integrand, self._start, self._symbols = integrand, start, symbols
        digest = sha256(str((integrand, start, symbols)).encode()).hexdigest()[:16]
        super().__init__(f"integral_{digest}", nargs=len(symbols))

    def __reduce__(self) -> tuple[Any, ...]:
        return _function, (self._integrand, self._start, *self._symbols)

    def _at(self, expression: Expression, arguments: Any) -> Expression:
        return expression.subs(dict(zip(self._symbols, arguments)))

    def _eval_(self, *arguments: Any) -> Any:
        is_empty = (self._at(self._start, arguments) - arguments[0]).is_trivial_zero()
        return SR.zero() if is_empty else None

    def _derivative_(self, *arguments: Any, diff_param: int = 0) -> Expression:
        (x, *_), symbol = self._symbols, self._symbols[diff_param]
        if not diff_param:
            return self._at(self._integrand, arguments)
        slope = integral_from(self._integrand.diff(symbol), x, self._start)
        if self._start.has(symbol):
            slope -= self._integrand.subs({x: self._start}) * self._start.diff(symbol)
        return self._at(slope, arguments)

    def _evalf_(self, *arguments: Any, parent: Any = None, algorithm: Any = None) -> Any:
        """Integrate along the straight line. The digits are mpmath's, and not certified."""
        if isinstance(parent.zero() if hasattr(parent, "zero") else 0, ENCLOSURES):
            raise TypeError("an integral has no certified enclosure")
        bits = parent.precision() if hasattr(parent, "precision") else 53
        # Double precision is far faster, and is what a plot asks for.
        plane, context = (CDF, mpmath.fp) if bits <= 53 else (ComplexField(bits + 20), mpmath.mp)
        end, *values = map(plane, arguments)
        start, function = plane(self._at(self._start, [end, *values])), _compiled(self, plane)

        def integrand(s: Any) -> Any:
            value = function(start + (end - start) * plane(s if bits <= 53 else str(s)), *values)
            return complex(value) if bits <= 53 else mpmath.mpc(*map(str, value))

        with mpmath.workprec(bits + 10):
            total, error = context.quad(integrand, [0, 1], error=True)
            if not error <= (1 + abs(total)) * mpmath.mpf(2) ** (-3 * bits // 4):
                raise ValueError(
                    f"the integral from {self._start} to {arguments[0]} does not settle; "
                    "a singular point may be in the way"
                )
            value = ComplexField(bits)(str(total.real), str(total.imag))
        value *= value.parent()(end - start)
        return value if value.imag() else value.real()

    def _shown(self, arguments: Any) -> list[Expression]:
        taken = str((self._integrand, self._start, arguments))
        names = (f"t{k or ''}" for k in count())
        t = SR.symbol(next(name for name in names if not re.search(rf"\b{name}\b", taken)))
        return [
            self._at(self._integrand, [t, *arguments[1:]]),
            t,
            self._at(self._start, arguments),
            arguments[0],
        ]

    def _print_(self, *arguments: Any) -> str:
        return f"integrate({', '.join(map(str, self._shown(arguments)))})"

    def _print_latex_(self, *arguments: Any) -> str:
        integrand, t, start, end = map(latex, self._shown(arguments))
        return rf"\int_{{{start}}}^{{{end}}} {integrand}\,{{d {t}}}"


@lru_cache(maxsize=64)
def _compiled(integral: DefiniteIntegral, plane: Any) -> Any:
    integrand, symbols = integral._integrand, integral._symbols
    if "hypergeometric" in str(integrand):
        # Sage cannot compile this function.
        return lambda *values: plane(integrand.subs(dict(zip(symbols, values))).n(plane.prec()))
    return fast_callable(integrand, vars=symbols, domain=plane)
