"""The general solution of an equation or a system, and the solution with given initial values."""

from __future__ import annotations

from collections.abc import Sequence

from sage.modules.free_module_element import FreeModuleElement, vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.equation import Equation
from ..algebra.ore import monic
from ..inputs.system import System
from ..options import Options
from .cyclic import CyclicForm, diagonal_blocks
from .integration import Integrator, particular_if_possible
from .integration.kernels import summands
from .liouvillian import liouvillian_basis
from .liouvillian.green import Basis, inverse_wronskian_row

Vector = Sequence[Expression]


def general_scalar(
    equation: Equation, rhs: Expression, ics: object, options: Options
) -> Expression:
    x, order = SR.symbol(equation.notation.variable), equation.order
    start, values = _initial_values(ics, order, x, "y(x0), y'(x0), ...")
    write = equation.constants.presentation()
    _require_ordinary([write.polynomial(equation.operator[-1], x)], x, start)
    integrator = Integrator(x, options, start)
    basis = liouvillian_basis(equation, integrator, must_be_full=True)
    forced = _forced(equation, rhs, basis, integrator)
    if start is None:
        return _with_weights(forced, basis.solutions, _constants(order))
    gaps = [value - _at(forced.diff(x, k), x, start) for k, value in enumerate(values)]
    weights = [_dot(row, gaps, integrator) for row in _inverse_wronskian(equation, basis, x)]
    return _with_weights(forced, basis.solutions, weights)


def general_system(system: System, ics: object, options: Options) -> FreeModuleElement:
    """Solve one diagonal block after another. Each is forced by those before it."""
    x, size = SR.symbol(system.notation.variable), len(system.matrix)
    start, values = _initial_values(ics, size, x, "and the value of each unknown")
    write, integrator = system.constants.presentation(), Integrator(x, options, start)
    denominators = {a.denominator() for row in system.matrix for a in row}
    _require_ordinary([write.polynomial(f, x) for f in denominators], x, start)
    # One solution of the forced system, then a basis for the unforced one.
    solutions: list[dict[int, Expression]] = [{}]
    for indices in diagonal_blocks(system.matrix):
        block = _Block(system, indices, integrator)
        for known in solutions:
            forcing = [
                sum(
                    (write.fraction(system.matrix[i][j], x) * y for j, y in known.items()),
                    system.forcing[i] if known is solutions[0] else SR.zero(),
                )
                for i in indices
            ]
            given = None if start is None else [values[i] for i in indices]
            known.update(zip(indices, block.solution(forcing, given)))
        if start is None:
            solutions += [dict(zip(indices, column)) for column in block.columns]
    rows = ([known.get(i, SR.zero()) for known in solutions] for i in range(size))
    return vector(SR, [_with_weights(y, ys, _constants(size)) for y, *ys in rows])


class _Block:
    """A diagonal block of a system, solved through the scalar equation of a cyclic vector."""

    def __init__(self, system: System, indices: list[int], integrator: Integrator) -> None:
        form = CyclicForm([[system.matrix[i][j] for j in indices] for i in indices])
        self._integrator, x, write = integrator, integrator.x, system.constants.presentation()
        self._rows, self._inverse = (
            [[write.fraction(c, x) for c in row] for row in m] for m in (form.rows, form.inverse)
        )
        self._operator = [write.polynomial(p, x) for p in form.operator]
        self._equation = Equation(form.operator, system.constants, system.notation)
        self._basis = liouvillian_basis(self._equation, integrator, must_be_full=True)
        no_drift = [SR.zero()] * len(indices)
        self.columns = [self._coordinates(y, no_drift) for y in self._basis.solutions]

    def solution(self, forcing: Vector, values: Vector | None) -> Vector:
        """Return a solution: the one with these values at the start, if they are given."""
        integrator, x = self._integrator, self._integrator.x
        # The k-th derivative of the scalar unknown is rows[k] Y + drift[k].
        drift = [SR.zero()]
        for row in self._rows:
            drift.append(drift[-1].diff(x) + sum(c * f for c, f in zip(row, forcing)))
        rhs = integrator.collected(sum(p * g for p, g in zip(self._operator, drift)))
        forced = self._coordinates(
            _forced(self._equation, rhs, self._basis, integrator), drift[:-1]
        )
        if values is None:
            return forced
        gaps = [value - _at(y, x, integrator.start) for value, y in zip(values, forced)]
        weights = [
            _dot(
                [sum(b * c for b, c in zip(row, column)) for column in zip(*self._rows)],
                gaps,
                integrator,
            )
            for row in _inverse_wronskian(self._equation, self._basis, x)
        ]
        return [_with_weights(y, ys, weights) for y, *ys in zip(forced, *self.columns)]

    def _coordinates(self, y: Expression, drift: Vector) -> Vector:
        jet = [y.diff(self._integrator.x, k) - g for k, g in enumerate(drift)]
        return [
            self._integrator.collected(sum(c * d for c, d in zip(row, jet)))
            for row in self._inverse
        ]


def _forced(
    equation: Equation, rhs: Expression, basis: Basis, integrator: Integrator
) -> Expression:
    """Solve by hyperexponential terms as far as possible, and by variation of constants beyond."""
    x, options = integrator.x, integrator.options
    leading = equation.constants.presentation().polynomial(equation.operator[-1], x)
    if rhs.is_trivial_zero() or not equation.order:
        return rhs / leading
    if (whole := particular_if_possible(equation, rhs, options)) is not None:
        return whole
    done, left, terms = SR.zero(), SR.zero(), list(summands(rhs, x))
    for term in terms:
        found = particular_if_possible(equation, term, options) if len(terms) > 1 else None
        done, left = (done, left + term) if found is None else (done + found, left)
    return done + basis.combination(basis.integrals(left / leading, integrator), integrator)


def _constants(count: int) -> list[Expression]:
    return [SR.symbol(f"_K{k}") for k in range(1, count + 1)]


def _initial_values(
    ics: object, count: int, x: Expression, meaning: str
) -> tuple[Expression | None, list[Expression]]:
    if ics is None:
        return None, []
    if not isinstance(ics, (list, tuple, FreeModuleElement)) or len(ics) != count + 1:
        raise ValueError(f"ics must be a list of {count + 1} values: x0, {meaning}")
    start, *values = map(SR, ics)
    if any(
        value.has(x) or value.is_relational() or value.is_infinity() for value in (start, *values)
    ):
        raise ValueError(f"the values in ics must be finite, and free of {x}")
    # A floating-point number is a rational number, and the solution is built exactly around it.
    if start.is_numeric():
        start = SR(QQ(start.real_part())) + I * QQ(start.imag_part())
    return start, values


def _require_ordinary(polynomials: Vector, x: Expression, start: Expression | None) -> None:
    for p in polynomials if start is not None else []:
        value = p.subs({x: start}).expand()
        if (
            value.is_trivial_zero()
            or not value.variables()
            and ComplexBallField(1024)(value).contains_zero()
        ):
            raise ValueError(f"{x} = {start} is a singular point; give ics at an ordinary one")


def _inverse_wronskian(equation: Equation, basis: Basis, x: Expression) -> list[list[Expression]]:
    write = equation.constants.presentation()
    operator = [write.fraction(c, x) for c in monic(equation.operator)]
    return [inverse_wronskian_row(operator, w, lambda f: f.diff(x)) for w in basis.duals]


def _dot(row: Vector, values: Vector, integrator: Integrator) -> Expression:
    pairs = ((c, value) for c, value in zip(row, values) if not value.is_trivial_zero())
    x, start = integrator.x, integrator.start
    return SR.zero().add(*(_at(integrator.collected(c), x, start) * value for c, value in pairs))


def _with_weights(forced: Expression, solutions: Vector, weights: Vector) -> Expression:
    return forced.add(*(c.expand() * y for c, y in zip(weights, solutions)))


def _at(expression: Expression, x: Expression, start: Expression) -> Expression:
    problem = ValueError(
        f"the closed form is singular at {x} = {start}, although the equation is not; "
        "give ics at another point"
    )
    try:
        value = expression.subs({x: start})
    except (ValueError, ArithmeticError, RuntimeError) as error:
        raise problem from error
    if "Infinity" in str(value):
        raise problem
    return value
