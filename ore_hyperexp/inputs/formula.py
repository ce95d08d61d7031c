"""
Formulas in the variable and the derivation, whose size is checked before they are expanded.

They are expanded together, once all their constants are known, and with them the field.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import log10, prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..algebra.constants import common_field
from ..algebra.fields import Number, polynomials
from ..algebra.rings import DifferentialOperatorRing
from ..options import LimitError, Options


class NotRationalError(ValueError):
    """A coefficient is not a rational function with algebraic coefficients."""

    def __init__(self, piece: object) -> None:
        super().__init__(
            f"{abridged(piece)} is neither an algebraic number nor a rational function; "
            "the coefficients must be, so remove it by a change of variable or of unknown"
        )


def abridged(piece: object) -> str:
    text = " ".join(str(piece).split())
    return text if len(text) <= 60 else f"{text[:40]} ... {text[-15:]}"


def enforce_nesting(depth: int, options: Options) -> None:
    options.enforce("max_nesting", depth, "the depth of nesting")
    # Formulas are read by recursion, with a few frames for each level.
    if depth > sys.getrecursionlimit() // 5:
        raise LimitError(
            f"a nesting of depth {depth} is too deep for Python; raise its recursion limit"
        )


@dataclass
class Scope:
    """What the formulas of one input have in common."""

    options: Options
    variables: set[str] = field(default_factory=set)
    _radicals: set[tuple[Number, int]] = field(default_factory=set)

    def constant(self, number: Number) -> Formula:
        digits = _digits(number) if number.parent() in (ZZ, QQ) else 1
        return Formula(self, "polynomial", [number], digits)

    def polynomial(self, coefficients: list[Number], variable: str) -> Formula:
        if len(coefficients) > 1:
            self.variables.add(variable)
        return Formula(self, "polynomial", coefficients or [QQ.zero()])

    def variable(self, name: str) -> Formula:
        return self.polynomial([QQ.zero(), QQ.one()], name)

    def derivation(self) -> Formula:
        return Formula(self, "derivation", [])

    def root(self, number: Number, index: int) -> Number:
        self._radicals.add((number, index))
        degree = prod(n for _, n in self._radicals)
        self.options.enforce("max_field_degree", degree, "the product of the radicals' indices")
        return QQbar(number).nth_root(index)

    def variable_name(self, default: str) -> str:
        if len(self.variables) > 1:
            raise ValueError(
                f"there are several variables, {', '.join(sorted(self.variables))}; only one is "
                "allowed, and symbolic parameters are not supported: substitute numbers for them"
            )
        return next(iter(self.variables), default)

    def expand(self, formulas: Sequence[Formula]) -> tuple[Any, list[Any]]:
        """Return the common field, and the polynomials, fractions or operators over it."""
        leaves = [leaf for formula in formulas for leaf in formula.leaves()]
        constants, numbers = common_field([c for leaf in leaves for c in leaf.operands])
        remaining, ring = iter(numbers), polynomials(constants)
        for leaf in leaves:
            leaf.operands = [next(remaining) for _ in leaf.operands]
        return constants, [formula.value(ring) for formula in formulas]


@dataclass(eq=False)
class Formula:
    """A tree of sums, products and whole powers. Arithmetic consumes its operands."""

    scope: Scope
    kind: str
    operands: list[Any]
    #: An estimate of the length of the largest number in the expansion.
    digits: float = 0

    @property
    def number(self) -> Number | None:
        return self.operands[0] if self.kind == "polynomial" and len(self.operands) == 1 else None

    def __add__(self, other: Formula) -> Formula:
        larger, smaller = max(self.digits, other.digits), min(self.digits, other.digits)
        return self._join("sum", other, larger + log10(1 + 10 ** (smaller - larger)))

    def __mul__(self, other: Formula) -> Formula:
        return self._join("product", other, self.digits + other.digits)

    def __neg__(self) -> Formula:
        return self.scope.constant(-QQ.one()) * self

    def __sub__(self, other: Formula) -> Formula:
        return self + -other

    def __truediv__(self, other: Formula) -> Formula:
        return self * other ** self.scope.constant(-QQ.one())

    def __pow__(self, other: Formula) -> Formula:
        if other.number is None or other.number not in QQ:
            raise NotRationalError("a power whose exponent is not a rational number")
        exponent = QQ(other.number)
        digits = self.digits * float(min(abs(exponent), 10**100))
        if self.number is None:
            if not exponent.is_integer():
                raise NotRationalError(f"the power with exponent {abridged(exponent)}")
            return Formula(self.scope, "power", [self, ZZ(exponent)], min(digits, 1e100))
        self.scope.options.enforce("max_digits", digits, "the number of digits of a power")
        if exponent < 0 and not self.number:
            raise ValueError("division by zero in a coefficient")
        base = self.number
        if not exponent.is_integer():
            base = self.scope.root(base, exponent.denominator())
        return Formula(self.scope, "polynomial", [base ** exponent.numerator()], digits)

    def _join(self, kind: str, other: Formula, digits: float) -> Formula:
        if self.number is not None and other.number is not None:
            self.scope.options.enforce("max_digits", digits, "the number of digits of a constant")
            number = self.number + other.number if kind == "sum" else self.number * other.number
            return Formula(self.scope, "polynomial", [number], digits)
        operands = self.operands if self.kind == kind else [self]
        operands.append(other)
        return Formula(self.scope, kind, operands, digits)

    def leaves(self) -> Iterator[Formula]:
        if self.kind == "polynomial":
            yield self
        for operand in self.operands:
            if isinstance(operand, Formula):
                yield from operand.leaves()

    def value(self, ring: Any) -> Any:
        if self.kind == "polynomial":
            return ring(self.operands)
        if self.kind == "derivation":
            return DifferentialOperatorRing(ring.fraction_field(), "D").gen()
        if self.kind == "power":
            return self._power(self.operands[0].value(ring), self.operands[1])
        total = self.operands[0].value(ring)
        for operand in self.operands[1:]:
            value = operand.value(ring)
            if self.kind == "sum":
                total += value
                self._make_room(*_size(total))
            else:
                self._make_room(*map(sum, zip(_size(total), _size(value))))
                total *= value
        return total

    def _power(self, base: Any, exponent: int) -> Any:
        order, degree = _size(base)
        self._make_room(order * abs(exponent), degree * abs(exponent))
        if exponent < 0 and order:
            raise ValueError("an operator has no inverse; divide only by rational functions")
        if exponent < 0 and not base:
            raise ValueError("division by zero in a coefficient")
        if not order and isinstance(base, OrePolynomial):
            base = base[0]
        if degree == order == 0:
            # FLINT refuses a huge exponent even for the polynomial 1.
            return base.parent()(base(0) ** exponent)
        return base**exponent

    def _make_room(self, order: int, degree: int) -> None:
        options = self.scope.options
        options.enforce("max_order", order, "the order")
        options.enforce("max_degree", degree, "the degree of a coefficient")
        options.enforce("max_digits", int(degree + 1) * self.digits, "the size of an expansion")


def _digits(rational: Any) -> float:
    return log10(max(abs(int(rational.numerator())), 1) * int(rational.denominator()))


def _size(value: Any) -> tuple[int, int]:
    """Return the order and the degree of a polynomial, a fraction or an operator."""
    if isinstance(value, OrePolynomial):
        return max(value.degree(), 0), max((_size(c)[1] for c in value.list()), default=0)
    if value.parent().is_field():
        return 0, max(value.numerator().degree(), value.denominator().degree())
    return 0, max(value.degree(), 0)
