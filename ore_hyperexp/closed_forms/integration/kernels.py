r"""
Read an expression as a sum of rational functions times *kernels*, which hold all other factors::

    sage: from ore_hyperexp.closed_forms.integration.kernels import grouped
    sage: groups = grouped((x^(3/2) + sqrt(x)/x + 2)*log(x), x)
    sage: sorted(((kernel.times(SR(1)), c) for kernel, c in groups.items()), key=str)
    [(log(x), 2), (sqrt(x)*log(x), x + 1/x)]

This looks only at how the expression is written, and so assumes nothing about branches.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.symbolic.real_parts import is_fraction
from ...algebra.symbolic.root_of import RootOf
from .unevaluated import DefiniteIntegral, VisibleIntegral

_WAVES = ("sin", "cos", "sinh", "cosh")
_QUOTIENTS = {"tan": (1, -1), "cot": (-1, 1), "sec": (0, -1), "csc": (-1, 0)}
#: Functions whose derivative is simpler than they are.
_PRIMITIVES = ("log", "arctan", "arcsin", "erf", "erfi", "integrate")

#: Higher powers of a sum are not multiplied out.
_HIGHEST_POWER = 5

Power = tuple[Expression, Expression]


@dataclass(frozen=True, eq=False)
class Kernel:
    """A product of factors of these kinds. Kernels that are written alike are equal."""

    #: Free of the variable, but outside the fields that the package computes in.
    constant: Expression
    #: The argument of the exponential, whose derivative is rational, and powers of rational bases.
    exponent: Expression
    powers: tuple[Power, ...]
    waves: tuple[Power, ...]
    primitives: tuple[Power, ...]
    others: tuple[Power, ...]

    def times(self, coefficient: Expression) -> Expression:
        """Multiply, and merge the powers of each base."""
        powers = _merged([*self.powers, *map(_as_power, _factors(coefficient))])
        powers += [*self.waves, *self.primitives, *self.others]
        return (self.constant * self.exponent.exp()).mul(*(base**k for base, k in powers))

    def without_primitives(self) -> Kernel:
        return replace(self, primitives=())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kernel) and _are_alike(self._product, other._product)

    def __hash__(self) -> int:
        return hash(self._product)

    @cached_property
    def _product(self) -> Expression:
        return self.times(SR.one())


def _are_alike(first: Expression, second: Expression) -> bool:
    """Unlike ``==``, this never tries to prove anything."""
    return bool((first - second).is_trivial_zero())


def _merged(powers: list[Power]) -> list[Power]:
    merged: list[Power] = []
    for base, k in powers:
        total = sum((j for other, j in merged if _are_alike(base, other)), k)
        merged = [pair for pair in merged if not _are_alike(base, pair[0])] + [(base, total)]
    return merged


def grouped(expression: Expression, x: Expression) -> dict[Kernel, Expression]:
    """Return the rational coefficient of each kernel."""
    groups: dict[Kernel, Expression] = {}
    for term in summands(SR(expression), x):
        kernel, coefficient = _separated(term, x)
        groups[kernel] = groups.get(kernel, 0) + coefficient
    return {kernel: c for kernel, c in groups.items() if not c.is_trivial_zero()}


def summands(expression: Expression, x: Expression) -> Iterator[Expression]:
    """Multiply out, but leave rational functions whole."""
    head, operands = expression.operator(), expression.operands()
    base, k = _as_power(expression)
    if base.operator() is add_vararg and is_fraction(k) and k in range(2, _HIGHEST_POWER):
        head, operands = mul_vararg, [base] * ZZ(k)
    if is_rational(expression, x) or head not in (add_vararg, mul_vararg):
        yield expression
    elif head is add_vararg:
        for operand in operands:
            yield from summands(operand, x)
    else:
        for factors in product(*(list(summands(operand, x)) for operand in operands)):
            yield SR.one().mul(*factors)


def without_constant(expression: Expression, x: Expression) -> tuple[Expression, Expression]:
    """Split a product into the factors that are free of ``x``, and the others."""
    factors = _factors(expression)
    constant, varying = ([f for f in factors if bool(f.has(x)) == has] for has in (False, True))
    return SR.one().mul(*constant), SR.one().mul(*varying)


def is_rational(expression: Expression, x: Expression) -> bool:
    """Whether it is a rational function, with radicals of numbers and parameters for constants."""
    head, operands = expression.operator(), expression.operands()
    if head is operator.pow:
        base, exponent = operands
        is_allowed = is_fraction(exponent) and (exponent in ZZ or not base.has(x))
        return is_allowed and is_rational(base, x)
    if head in (add_vararg, mul_vararg):
        return all(is_rational(operand, x) for operand in operands)
    is_exact_number = expression.is_numeric() and all(
        map(is_fraction, (expression.real_part(), expression.imag_part()))
    )
    return is_exact_number or expression.is_symbol() or isinstance(head, RootOf)


def _factors(expression: Expression) -> list[Expression]:
    return expression.operands() if expression.operator() is mul_vararg else [expression]


def _as_power(factor: Expression) -> Power:
    return tuple(factor.operands()) if factor.operator() is operator.pow else (factor, SR.one())


def _in_sines(term: Expression) -> Expression:
    """Write ``tan`` and its kin by ``sin`` and ``cos``, so that factors can cancel."""
    factors = []
    for base, k in map(_as_power, _factors(term)):
        if (exponents := _QUOTIENTS.get(str(base.operator()))) and k.is_integer():
            (angle,) = base.operands()
            base = angle.sin() ** exponents[0] * angle.cos() ** exponents[1]
        factors.append(base**k)
    return SR.one().mul(*factors)


def _separated(term: Expression, x: Expression) -> tuple[Kernel, Expression]:
    coefficient, constant, exponent = SR.one(), SR.one(), SR.zero()
    powers: list[Power] = []
    for factor in _factors(_in_sines(term)):
        if is_rational(factor, x):
            coefficient *= factor
        elif not factor.has(x):
            constant *= factor
        elif str(factor.operator()) == "exp" and is_rational(factor.operands()[0].diff(x), x):
            exponent += factor.operands()[0].expand()
        else:
            powers.append(_as_power(factor))
    kinds: dict[str, list[Power]] = {"powers": [], "waves": [], "primitives": [], "others": []}
    for base, total in _merged(powers):
        k = total.expand()
        name, is_natural = str(base.operator()), is_fraction(k) and k in ZZ and k > 0
        kind = "others"
        if is_rational(base, x) and is_rational(k, x) and not k.has(x):
            parts = k.operands() if k.operator() is add_vararg else [k]
            whole = sum(QQ(part).floor() for part in parts if is_fraction(part))
            coefficient, k, kind = coefficient * base**whole, k - whole, "powers"
        elif is_natural and name in _WAVES:
            kind = "waves"
        elif is_natural and (
            name in _PRIMITIVES or isinstance(base.operator(), (DefiniteIntegral, VisibleIntegral))
        ):
            kind = "primitives"
        if not k.is_trivial_zero():
            kinds[kind].append((base, k))
    return Kernel(constant, exponent, *map(tuple, kinds.values())), coefficient
