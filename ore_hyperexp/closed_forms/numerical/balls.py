r"""
Enclose the value of a symbolic expression, on principal branches and with Arb's error bounds.

The symbolic ring is not asked, since it rounds, and takes ``(-8)^(2/3)`` to be 4::

    sage: from ore_hyperexp.closed_forms.numerical.balls import rough_value
    sage: rough_value(x^(2/3), {"x": SR(-8)}).mid().n(digits=5)
    -2.0000 + 3.4641*I
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.symbolic.real_parts import is_fraction, is_whole_number
from ...algebra.symbolic.root_of import RootFunction
from ...interrupts import text_of, undisturbed

#: A constant, or a function of the variable. Its values are balls, or whatever a subclass takes.
Compiled: TypeAlias = "ComplexBall | Callable[[Any], Any]"

_BY_ARB: dict[str, Callable[..., ComplexBall]] = {
    "erfi": lambda z: _turned(_turned(z).erf(), -1),
    "sin_integral": lambda z: z.Si(),
    "cos_integral": lambda z: z.Ci(),
    "gamma": lambda a, z=None: a.gamma() if z is None else a.gamma(z),
    "incomplete_gamma": lambda a, z: a.gamma(z),
    "kummer_U": lambda a, b, z: z.hypergeometric_U(a, b),
    "hypergeometric_U": lambda a, b, z: z.hypergeometric_U(a, b),
    "hypergeometric_M": lambda a, b, z: z.hypergeometric([a], [b]),
    "hypergeometric": lambda a, b, z: z.hypergeometric(a, b),
    "real_part": lambda z: z.parent()(z.real()),
    "imag_part": lambda z: z.parent()(z.imag()),
    "abs": lambda z: z.parent()(abs(z)),
    **{f"bessel_{k}": lambda n, z, k=k: getattr(z, f"bessel_{k}")(n) for k in "JYIK"},
}
_METHODS = {
    *("exp", "log", "erf", "erfc", "Ei", "airy_ai", "airy_bi", "airy_ai_prime", "airy_bi_prime"),
    *(name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")),
    *(name + h for name in ("arcsin", "arccos", "arctan") for h in ("", "h")),
}
#: The values to the left and to the right of zero.
STEPS = {"heaviside": (0, 1), "unit_step": (0, 1), "sgn": (-1, 1), "dirac_delta": (0, 0)}
#: Functions whose last argument has a branch point at zero, and a cut to the left of it.
_CUT_AT_ZERO = {"log", "Ei", "cos_integral", "gamma", "kummer_U", "hypergeometric_U"}
_CUT_AT_ZERO |= {"incomplete_gamma", *(f"bessel_{kind}" for kind in "JYIK")}


def name_of(head: Any) -> str:
    """Return the name of a function. A derivative of an impulse is called as the impulse is."""
    if isinstance(head, FDerivativeOperator):
        return "dirac_delta" if name_of(head.function()) == "dirac_delta" else ""
    return str(head.name()) if hasattr(head, "name") else ""


def series_shape(head: Any) -> tuple[int, int] | None:
    """Return ``p`` and ``q``, if this is our ``pFq``, whose parameters are plain arguments."""
    return getattr(head, "shape", None)


def branch_distance(head: Any, arguments: Sequence[Any]) -> Any | None:
    """Return what is zero at the branch points of a function, and negative along its cuts."""
    name, z = name_of(head), arguments[-1]
    if name in ("bessel_J", "bessel_I") and _is_whole(arguments[0]):
        return None
    if name in _CUT_AT_ZERO:
        return None if name == "gamma" and len(arguments) == 1 else z
    if name == "hypergeometric":
        return 1 - z
    if shape := series_shape(head):
        return 1 - z if shape[0] > shape[1] else None
    if name in ("arctan", "arcsinh"):
        return 1 + z**2
    if name in ("arcsin", "arccos", "arctanh"):
        return 1 - z**2
    return z - 1 if name == "arccosh" else None


class Evaluator:
    """Compiles expressions in ``variable``. The other symbols have the given values."""

    def __init__(
        self, balls: Parent, values: Mapping[str, ComplexBall], variable: str = ""
    ) -> None:
        self.balls, self.values, self.variable = balls, values, variable
        #: While this is set, a function that may not be analytic on a ball has no finite value.
        self.must_be_analytic = False
        #: Whether arguments stay on the real axis along the path, so that no cut is crossed.
        self.stays_real = False

    def value(self, expression: Expression) -> ComplexBall:
        """Enclose an expression that is free of the variable."""
        compiled = self.compiled(expression)
        assert isinstance(compiled, ComplexBall)
        return compiled

    def function(self, expression: Expression) -> Callable[[Any], Any]:
        compiled = self.compiled(expression)
        return (lambda _: compiled) if isinstance(compiled, ComplexBall) else compiled

    def compiled(self, expression: Expression) -> Compiled:
        head = expression.operator()
        if head is None:
            return self._leaf(expression)
        operands = expression.operands()
        if head in (add_vararg, mul_vararg):
            return self.composed(_sum if head is add_vararg else self.product, operands)
        if head is operator.pow and is_whole_number(operands[1]):
            exponent = int(operands[1].pyobject())
            return self.composed(lambda base: self.whole_power(base, exponent), operands[:1])
        if head is operator.pow:
            return self.composed(self.power, operands)
        if isinstance(head, RootFunction):
            return self._root(head, operands)
        if name_of(head) == "hypergeometric":
            upper, lower = ([*map(self.value, group.operands())] for group in operands[:2])
            return self.composed(lambda z: self.call(head, [upper, lower, z]), operands[2:])
        return self.application(head, operands)

    def application(self, head: Any, operands: Sequence[Expression]) -> Compiled:
        if hasattr(head, "compiled"):
            return head.compiled(self, operands)
        return self.composed(lambda *values: self.call(head, values), operands)

    def composed(self, outer: Callable[..., Any], operands: Sequence[Expression]) -> Compiled:
        inner = [self.compiled(operand) for operand in operands]
        if all(isinstance(c, ComplexBall) for c in inner):
            return outer(*inner)
        return lambda z: outer(*[c if isinstance(c, ComplexBall) else c(z) for c in inner])

    def product(self, *factors: ComplexBall) -> ComplexBall:
        return reduce(operator.mul, factors)

    def whole_power(self, base: ComplexBall, exponent: int) -> ComplexBall:
        return base**exponent

    def logarithm(self, z: ComplexBall) -> ComplexBall:
        return _on_axis(z).log()

    def power(self, base: ComplexBall, exponent: ComplexBall) -> ComplexBall:
        if self._may_branch(base):
            return self.undefined
        if base.contains_zero() and exponent.is_real() and exponent.real() > 0:
            bound = base.real().parent()(base.above_abs().upper())
            return self.balls.zero().add_error(bound ** exponent.real() if bound else bound)
        return _on_axis(base) ** exponent

    def call(self, head: Any, arguments: Sequence[Any]) -> ComplexBall:
        name, z = name_of(head), arguments[-1]
        if name in STEPS or (name == "abs" and self.must_be_analytic):
            return self._piecewise(name, z)
        if name in ("floor", "ceil"):
            whole = self.balls(getattr(z.real(), name)())
            return self.undefined if self.must_be_analytic and not whole.is_exact() else whole
        distance = branch_distance(head, arguments)
        if distance is not None:
            if self._may_branch(distance):
                return self.undefined
            arguments = [*arguments[:-1], _on_axis(z)]
        if name in _METHODS and len(arguments) == 1:
            return getattr(arguments[0], name)()
        if name in _BY_ARB:
            return _BY_ARB[name](*arguments)
        if shape := series_shape(head):
            if shape == (2, 1) and _needs_a_limit(*arguments):
                return _logarithmic_2F1(*arguments)
            upper, lower = list(arguments[: shape[0]]), list(arguments[shape[0] : -1])
            value = arguments[-1].hypergeometric(upper, lower)
            # Beyond 2F1, Arb does not leave the disc of convergence.
            if is_finite(value) or shape[0] < 3:
                return value
        return self._by_sage(head, arguments)

    @property
    def undefined(self) -> ComplexBall:
        return self.balls.one() / self.balls.zero()

    def _leaf(self, leaf: Expression) -> Compiled:
        if is_fraction(leaf):
            return self.balls(leaf.pyobject())
        if not leaf.is_symbol():
            return undisturbed(self.balls, leaf)
        name = text_of(leaf)
        return (lambda z: z) if name == self.variable else self.values[name]

    def _root(self, head: RootFunction, operands: Sequence[Expression]) -> ComplexBall:
        arguments = [c if is_fraction(c) else self.value(c) for c in operands]
        return self.balls(head._enclosure(arguments, self.balls.precision()))

    def _may_branch(self, distance: ComplexBall) -> bool:
        if not self.must_be_analytic:
            return False
        if self.stays_real:
            return bool(distance.contains_zero())
        return bool(distance.imag().contains_zero() and not distance.real() > 0)

    def _piecewise(self, name: str, z: ComplexBall) -> ComplexBall:
        left, right = (-z, z) if name == "abs" else map(self.balls, STEPS[name])
        if not z.real().contains_zero():
            return right if z.real() > 0 else left
        if self.must_be_analytic or name == "dirac_delta":
            return self.undefined
        return left.union(right)

    def _by_sage(self, head: Any, arguments: Sequence[ComplexBall]) -> ComplexBall:
        """Trust half of Sage's digits at a point. Nothing is known of a wider ball."""
        bits = self.balls.precision()
        if not all(z.is_exact() or z.accuracy() > bits // 2 for z in arguments):
            return self.undefined
        plane = ComplexField(bits)
        value = self.balls(plane(SR(head(*(plane(z.mid()) for z in arguments))).n(bits)))
        return value.add_error((1 + abs(value)) >> (bits // 2 - 10))


def is_finite(z: ComplexBall) -> bool:
    return bool(z.real().is_finite() and z.imag().is_finite())


def rough_value(expression: Expression, values: Mapping[str, Expression]) -> ComplexBall:
    balls = ComplexBallField(256)
    plain = Evaluator(balls, {})
    return Evaluator(balls, {name: plain.value(z) for name, z in values.items()}).value(expression)


def _sum(*terms: ComplexBall) -> ComplexBall:
    return reduce(operator.add, terms)


def _on_axis(z: ComplexBall) -> ComplexBall:
    """A narrow ball across a cut comes from a real number that was computed with complex ones."""
    if z.imag().contains_zero() and z.accuracy() > z.parent().precision() // 2:
        return z.parent()(z.real())
    return z


def _needs_a_limit(a: ComplexBall, b: ComplexBall, c: ComplexBall, z: ComplexBall) -> bool:
    """Whether Arb would transform ``2F1`` and meet a pole, after which it spends seconds."""
    is_whole = any(w.contains_integer() and not w.is_exact() for w in (b - a, c - a - b))
    return is_whole and not 4 * abs(z) < 3


def _logarithmic_2F1(a: ComplexBall, b: ComplexBall, c: ComplexBall, z: ComplexBall) -> ComplexBall:
    """
    Arb takes the limit at a whole ``b - a`` or ``c - a - b`` only if the parameters are exact.

    So they are rounded together. The error of that is estimated, and not bounded.
    """
    balls, bits = z.parent(), z.parent().precision() - 20

    def rounded(w: ComplexBall) -> ComplexBall:
        middle = (w << bits).mid()
        return balls(middle.real().round(), middle.imag().round()) >> bits

    if not all(is_finite(w) and (w.rad() << bits) < 1 for w in (a, b, c)):
        return balls.one() / balls.zero()
    first = rounded(a)
    second = first + rounded(b - a)
    lower = first + second + rounded(c - a - b)
    value = z.hypergeometric([first, second], [lower])
    return value.add_error(value.above_abs() >> (bits - 20))


def _turned(z: ComplexBall, sign: int = 1) -> ComplexBall:
    return z * z.parent()(0, sign)


def _is_whole(order: ComplexBall | Expression) -> bool:
    if isinstance(order, ComplexBall):
        return bool(order.is_exact() and order.contains_integer())
    return bool(order.is_integer())
