r"""
The last check: put an answer, as it will be shown, into the problem as it was given.

Parameters, constants of integration and arbitrary functions get sample values. The equations are
tested at a few points, the conditions at theirs, and the impulses at each step. This guards against
our own faults. It is no proof, and what it finds is never returned::

    sage: from ore_hyperexp.closed_forms.general.check import first_fault
    sage: from ore_hyperexp.inputs import read_problem
    sage: from ore_hyperexp.options import Options
    sage: problem = read_problem("y' = y", None, [0, 1], None, Options(), is_general=True)
    sage: first_fault(problem, [exp(x)]), first_fault(problem, [2*exp(x)])
    (None, 'at condition 1')
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ...interrupts import text_of
from ...problem import Condition, Problem
from ..numerical.balls import STEPS, Compiled, is_finite, name_of
from ..numerical.jets import Jets
from ..numerical.samples import calls, concrete, is_arbitrary, sample, sample_balls

#: Where the equations are tested if there are no conditions.
USUAL_POINT = SR(QQ((3, 7))) + sample("x") / 100
_PRECISIONS = (256, 1024, 4096)
#: The bits to which a limit must be right, relative to its terms or else absolutely.
_RELATIVE, _ABSOLUTE = 30, 45
#: A residual is narrow enough below this, whatever its terms are.
_TINY = 2.0**-150


def first_fault(
    problem: Problem,
    answer: Sequence[Expression],
    points: Sequence[Expression] = (USUAL_POINT,),
    inside: Expression | None = None,
) -> str | None:
    """Say where an answer fails, if it does. Limits are taken from the side of ``inside``."""
    for precision in _PRECISIONS:
        fault = next(_Trial(problem, answer, precision).faults(points, inside), None)
        if fault is None:
            break
    return fault


def goes_past(problem: Problem, answer: Sequence[Expression], point: float, side: int) -> bool:
    """Whether an answer is as smooth at a point as a solution is, and is one on a side of it."""
    return _Trial(problem, answer, _PRECISIONS[0]).goes_past(point, side)


class _Trial:
    """One evaluation of the problem and the answer, at one precision."""

    def __init__(self, problem: Problem, answer: Sequence[Expression], precision: int) -> None:
        self._problem, x = problem, problem.variable
        coefficients = [c for form in problem.forms for c in form.values()]
        numbers = [c for condition in problem.conditions for c in _numbers(condition)]
        everything = [*answer, *problem.forcing, *coefficients, *numbers]
        applied = calls(*answer, *problem.forcing)
        self._switches = list(_switches(applied, x))
        orders = [k for form in problem.forms for _, k in form]
        orders += [value.order for condition in problem.conditions for value in condition.terms]
        self._impulses = max((order for _, order in self._switches), default=0)
        balls = ComplexBallField(precision)
        values = sample_balls(everything, x, problem.signs, balls)
        self._jets = Jets(balls, values, str(x), max(orders) + self._impulses + 1)
        functions = [*answer, *problem.forcing, *coefficients]
        if any(map(is_arbitrary, applied + calls(*coefficients))):
            functions = concrete(functions)
        compiled = map(self._jets.function, functions)
        self._answer = [next(compiled) for _ in answer]
        self._forcing = [next(compiled) for _ in problem.forcing]
        self._forms = [dict(zip(form, compiled)) for form in problem.forms]

    def faults(self, points: Sequence[Expression], inside: Expression | None) -> Iterator[str]:
        edges = {text_of(edge): self._value(edge) for edge, _ in self._switches}
        beyond = [edge + self._value(USUAL_POINT) / 64 for edge in edges.values()]
        for point in [*map(self._value, points), *beyond]:
            if not self._holds_at(point):
                yield f"near {self._problem.variable} = {point.mid().n(digits=4)}"
        self._jets.computes_integrals = True
        for name, edge in edges.items():
            if self._is_ordinary(edge) and not self._holds_across(edge):
                yield f"across {self._problem.variable} = {name}"
        self._jets.is_before_steps = True
        for number, condition in enumerate(self._problem.conditions, start=1):
            if not self._meets(condition, inside):
                yield f"at condition {number}"

    def goes_past(self, point: float, side: int) -> bool:
        centre = self._jets.balls(point)
        wide, narrow = (self._jump(centre, QQ(2) ** -bits) for bits in (24, 36))
        is_continuous = 2 * narrow < wide + QQ(2) ** -100
        return is_continuous and self._holds_at(centre + side * self._value(USUAL_POINT) / 256)

    def _jump(self, centre: ComplexBall, step: Rational) -> RealBall:
        """Add up the changes across a point, of the derivatives that are below the highest."""
        left, right = (self._at(self._answer, centre + side * step) for side in (-1, 1))
        lower = {(j, i) for form in self._forms for j, k in form for i in range(k)}
        return sum((abs(right[j][i] - left[j][i]) for j, i in lower), abs(0 * centre))

    def _value(self, constant: Expression) -> ComplexBall:
        return self._jets.value(concrete([constant])[0])

    def _at(self, functions: Sequence[Compiled], point: ComplexBall) -> list[list[ComplexBall]]:
        return [self._jets.derivatives(function, point) for function in functions]

    def _holds_at(self, point: ComplexBall) -> bool:
        answer = self._at(self._answer, point)
        for form, forcing in zip(self._forms, self._at(self._forcing, point)):
            values = self._at(list(form.values()), point)
            terms = [c[0] * answer[j][k] for (j, k), c in zip(form, values)] + [-forcing[0]]
            residual = sum(terms[1:], terms[0])
            if not (is_finite(residual) and residual.contains_zero()):
                return False
            if residual.rad() < _TINY:
                continue
            size = sum(abs(z).upper() for z in [*terms, *(y[0] for y in answer)])
            if self._jets.balls.precision() < _PRECISIONS[-1]:
                # A huge solution must not hide a fault in one of ordinary size.
                size = min(size, sum(abs(c[0]).upper() for c in values))
            if not residual.rad() <= size >> 50:
                return False
        return True

    def _meets(self, condition: Condition, inside: Expression | None) -> bool:
        terms = [-self._value(condition.value)]
        for coefficient, unknown, order, point in condition.terms:
            near = self._beside(point, inside)
            terms.append(
                self._value(coefficient) * self._at([self._answer[unknown]], near)[0][order]
            )
        return _cancel(terms)

    def _beside(self, point: Expression, inside: Expression | None) -> ComplexBall:
        value = self._value(point)
        is_right_end = inside is not None and (self._value(inside) - value).real() < 0
        return value - self._jets.reach if is_right_end else value + self._jets.reach

    def _is_ordinary(self, point: ComplexBall) -> bool:
        for form in filter(None, self._forms):
            values = {key: c[0] for key, c in zip(form, self._at(list(form.values()), point))}
            leading = values[max(values, key=lambda derivative: derivative[1])]
            if leading.contains_zero() or not all(map(is_finite, values.values())):
                return False
        return True

    def _holds_across(self, edge: ComplexBall) -> bool:
        """Compare the impulses on the two sides of each equation, order by order."""
        right, left = edge + self._jets.reach, edge - self._jets.reach
        after, before = self._at(self._answer, right), self._at(self._answer, left)
        own = [self._impulses_of(function, right) for function in self._answer]
        for form, forcing in zip(self._forms, self._forcing):
            terms = [(r, -c) for r, c in self._impulses_of(forcing, right)]
            for (j, k), coefficient in zip(form, self._at(list(form.values()), right)):
                jumps = [(k - 1 - i, after[j][i] - before[j][i]) for i in range(k)]
                for r, c in [*jumps, *((r + k, c) for r, c in own[j])]:
                    terms += [(s, c * weight) for s, weight in _sifted(coefficient, r)]
            if not all(_cancel([c for s, c in terms if s == r]) for r, _ in terms):
                return False
        return True

    def _impulses_of(self, function: Compiled, point: ComplexBall) -> list[tuple[int, ComplexBall]]:
        """Return the order of each derivative of the impulse at a point, with its coefficient."""
        found = []
        (without,) = self._at([function], point)
        for order in range(self._impulses):
            self._jets.impulse = order
            (with_it,) = self._at([function], point)
            self._jets.impulse = -1
            found += _sifted([a - b for a, b in zip(with_it, without)], order)
        return found


def _sifted(derivatives: list[ComplexBall], order: int) -> list[tuple[int, ComplexBall]]:
    """Multiply a derivative of an impulse by a function."""
    return [(order - k, (-1) ** k * comb(order, k) * derivatives[k]) for k in range(order + 1)]


def _cancel(terms: list[ComplexBall]) -> bool:
    size = sum(abs(z).upper() for z in terms)
    total = sum(terms[1:], terms[0])
    return is_finite(total) and abs(total).upper() <= (size >> _RELATIVE) + QQ(2) ** -_ABSOLUTE


def _numbers(condition: Condition) -> list[Expression]:
    return [condition.value, *(z for v in condition.terms for z in (v.coefficient, v.point))]


def _switches(applied: Sequence[Expression], x: Expression) -> Iterator[tuple[Expression, int]]:
    """Yield where each step and impulse is, and 0 for a step, 1 for an impulse, and so on."""
    for call in applied:
        head = call.operator()
        if name_of(head) not in STEPS or not call.has(x):
            continue
        argument = call.operands()[0]
        if not argument.diff(x).has(x):
            order = int(name_of(head) == "dirac_delta")
            order += len(head.parameter_set()) if isinstance(head, FDerivativeOperator) else 0
            yield -argument.subs({x: 0}) / argument.diff(x), order
