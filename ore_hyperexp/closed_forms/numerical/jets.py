r"""
Taylor series of a symbolic expression at a point, as polynomials with balls for coefficients::

    sage: from ore_hyperexp.closed_forms.numerical.jets import Jets
    sage: jets = Jets(ComplexBallField(128), {}, "x", 3)
    sage: [c.real().mid().n(digits=3) for c in jets.derivatives(jets.function(erf(x)), 1)]
    [0.843, 0.415, -0.830]

The derivatives of most functions come from differences at a higher precision, and so they owe
nothing to the rules that built the expression. Their errors are estimated, and not bounded.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import factorial, prod
from typing import Any, TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator

from ...algebra.fields.extensions import polynomials
from ...interrupts import text_of
from .balls import STEPS, Compiled, Evaluator, is_finite, name_of, series_shape
from .samples import sample

Jet: TypeAlias = ComplexBall | Polynomial


class Jets(Evaluator):
    def __init__(
        self, balls: Parent, values: Mapping[str, ComplexBall], variable: str, length: int
    ) -> None:
        super().__init__(balls, values, variable)
        self.length, self._ring = length, polynomials(balls)
        #: How far from a step or an impulse a point may be, to count as at it.
        self.reach = balls.one().real() >> (3 * balls.precision() // 8)
        #: Whether a step counts as not yet taken there, and which derivative of an impulse is 1.
        self.is_before_steps, self.impulse = False, -1
        #: Unless this is set, an integral has an arbitrary constant of integration.
        self.computes_integrals = False

    def derivatives(self, function: Callable[[Any], Jet], point: ComplexBall) -> list[ComplexBall]:
        jet = function(self._ring([point, 1]))
        if isinstance(jet, ComplexBall):
            return [jet] + [self.balls.zero()] * (self.length - 1)
        return [jet[k] * factorial(k) if k > 1 else jet[k] for k in range(self.length)]

    def product(self, *factors: Jet) -> Jet:
        result = factors[0]
        for factor in factors[1:]:
            result = result * factor
            if isinstance(result, Polynomial):
                result = result.truncate(self.length)
        return result

    def whole_power(self, base: Jet, exponent: int) -> Jet:
        if isinstance(base, ComplexBall):
            return base**exponent
        if exponent < 0:
            if base[0].contains_zero() or not is_finite(base[0]):
                return self.undefined
            base = base.inverse_series_trunc(self.length)
        return base._power_trunc(abs(exponent), self.length)

    def power(self, base: Jet, exponent: Jet) -> Jet:
        if isinstance(exponent, Polynomial):
            return self._exp(self.product(exponent, self._log(base)))
        if isinstance(base, ComplexBall):
            return super().power(base, exponent)
        coefficients = [super().power(base[0], exponent)]
        for k in range(1, self.length):
            coefficients.append(coefficients[-1] * (exponent - k + 1) / (k * base[0]))
        return self._composed(coefficients, base)

    def call(self, head: Any, arguments: Sequence[Any]) -> Jet:
        name = name_of(head)
        varying = [k for k, z in enumerate(arguments) if isinstance(z, Polynomial)]
        if not varying:
            return super().call(head, arguments)
        u = arguments[varying[0]]
        if name in ("exp", "log") and len(arguments) == 1:
            return self._exp(u) if name == "exp" else self._log(u)
        if name in ("sin", "cos"):
            sine, cosine = u[0].sin(), u[0].cos()
            cycle = [sine, cosine, -sine, -cosine, sine][name == "cos" :]
            return self._composed([cycle[k % 4] / factorial(k) for k in range(self.length)], u)
        if name in STEPS or (name == "abs" and u[0].imag().contains_zero()):
            return self._switch(head, u)
        if (shape := series_shape(head)) and varying == [len(arguments) - 1]:
            return self._series(head, shape[0], arguments[:-1], u)
        # The arguments are followed along the real line, on which they may run along a cut.
        return self._by_differences(head, arguments)

    def _series(self, head: Any, p: int, parameters: Sequence[ComplexBall], u: Polynomial) -> Jet:
        """Each derivative of ``pFq`` is a multiple of that with the parameters raised by 1."""
        coefficients, scale = [], self.balls.one()
        for k in range(self.length):
            raised = [c + k for c in parameters]
            coefficients.append(scale * super().call(head, [*raised, u[0]]))
            scale *= prod(raised[:p]) / prod(raised[p:]) / (k + 1)
        return self._composed(coefficients, u)

    def application(self, head: Any, operands: Sequence[Expression]) -> Compiled:
        if hasattr(head, "shown"):
            integrand, t, _, end = head.shown(operands)
            values = [self.value(operand) for operand in operands[1:]]
            rough = ComplexBallField(min(self.balls.precision() // 2, 256))
            primitive = head.primitive([rough(z) for z in values], rough)
            return self._integral(
                integrand, t, end, head.name(), lambda z: self.balls(primitive(rough(z)))
            )
        if name_of(head) in ("integrate", "inert_integrate") and len(operands) == 2:
            return self._integral(operands[0], operands[1], operands[1], text_of(operands), None)
        return super().application(head, operands)

    def _integral(
        self,
        integrand: Expression,
        t: Expression,
        end: Expression,
        name: str,
        value: Callable[[ComplexBall], ComplexBall] | None,
    ) -> Compiled:
        inner = Jets(self.balls, self.values, str(t), self.length)
        slope, top = inner.function(integrand), self.function(end)
        arbitrary = self.value(sample(name))

        def jet(z: Polynomial) -> Jet:
            u = self._ring(top(z))
            first = value(u[0]) if value and self.computes_integrals else arbitrary
            if u.degree() < 1:
                return first
            inner.computes_integrals = self.computes_integrals
            series = self._ring(slope(self._ring([u[0], 1])))
            return self._composed([first, *(series[k] / (k + 1) for k in range(self.length))], u)

        return jet

    def _composed(self, coefficients: Sequence[ComplexBall], u: Polynomial) -> Polynomial:
        """Put ``u``, less its value, into a Taylor series."""
        return self._ring(list(coefficients)).compose_trunc(u >> 1 << 1, self.length)

    def _exp(self, u: Polynomial) -> Polynomial:
        return u._exp_series(self.length)

    def _log(self, u: Jet) -> Jet:
        first = self.logarithm(u if isinstance(u, ComplexBall) else u[0])
        if isinstance(u, ComplexBall):
            return first
        others = (-((-u[0]) ** -k) / k for k in range(1, self.length))
        return self._composed([first, *others], u)

    def _switch(self, head: Any, u: Polynomial) -> Jet:
        name, slope = name_of(head), u[1]
        is_close = bool(abs(u[0]) < 4 * self.reach * abs(slope))
        if name == "dirac_delta":
            order = len(head.parameter_set()) if isinstance(head, FDerivativeOperator) else 0
            is_on = is_close and order == self.impulse
            return 1 / (abs(slope) * slope**order) if is_on else self.balls.zero()
        value = -slope if is_close and self.is_before_steps else u[0]
        left, right = (-u, u) if name == "abs" else map(self.balls, STEPS[name])
        return right if value.real().mid() > 0 else left

    def _by_differences(self, head: Any, arguments: Sequence[Any]) -> Jet:
        bits = self.balls.precision()
        smallness = max(_smallness(z[0]) for z in arguments if isinstance(z, Polynomial))
        step_bits = bits // 2 + smallness
        fine = Evaluator(ComplexBallField(bits + self.length * step_bits), {})
        step = fine.balls.one() >> step_bits

        def moved(z: Any, shift: ComplexBall) -> Any:
            if isinstance(z, list):
                return [moved(c, shift) for c in z]
            if isinstance(z, ComplexBall):
                return _centre(z, fine.balls)
            return sum(_centre(c, fine.balls) * shift**k for k, c in enumerate(z.list()))

        values = [
            fine.call(head, [moved(z, k * step) for z in arguments]) for k in range(self.length)
        ]
        coefficients = []
        for k in range(self.length):
            coefficients.append(self.balls(values[0] / (step**k * factorial(k))))
            values = [b - a for a, b in zip(values, values[1:])]
        size = sum(abs(c) >> (k * smallness) for k, c in enumerate(coefficients))
        error = size >> (bits // 2 - 30)
        widened = [c.add_error(error << (k * smallness)) for k, c in enumerate(coefficients)]
        return self._ring(widened)


def _smallness(z: ComplexBall) -> int:
    """Return by how many bits a number is below 1. Steps from it must be that much shorter."""
    size = abs(z).mid()
    return max(0, -int(size.log2())) if size and is_finite(z) else 0


def _centre(z: ComplexBall, balls: Parent) -> ComplexBall:
    return balls(z.real().squash()) if z.imag().contains_zero() else balls(z.squash())
