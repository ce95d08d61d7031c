r"""
Series with integers for coefficients, and one error bound for them all.

A ball carries its own radius through every operation. Integers are many times quicker, where the
error can be bounded once, afterwards. Complex data need Gaussian integers::

    sage: from ore_hyperexp.analytic.fixed_point import rounded
    sage: rounded([CBF(1/3), CBF(1/3, 1)], [10, 4])
    FixedPointSeries(coefficients=[Gaussian(341, 0), Gaussian(5, 16)], error=3)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer


class Gaussian:
    """A Gaussian integer. Shifts, masks and division act on its two components."""

    __slots__ = ("re", "im")

    def __init__(self, re: Integer, im: Integer) -> None:
        self.re, self.im = re, im

    @staticmethod
    def of(number: Fixed) -> Gaussian:
        return number if isinstance(number, Gaussian) else Gaussian(number, Integer(0))

    def __repr__(self) -> str:
        return f"Gaussian({self.re}, {self.im})"

    def __add__(self, other: Gaussian) -> Gaussian:
        return Gaussian(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Gaussian) -> Gaussian:
        return Gaussian(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Fixed) -> Gaussian:
        if not isinstance(other, Gaussian):
            return Gaussian(self.re * other, self.im * other)
        # Three products are enough.
        a, b, c, d = self.re, self.im, other.re, other.im
        common = (a + b) * c
        return Gaussian(common - b * (c + d), common + a * (d - c))

    def __floordiv__(self, other: Gaussian) -> Gaussian:
        a, b, c, d = self.re, self.im, other.re, other.im
        norm = c * c + d * d
        return Gaussian((a * c + b * d) // norm, (b * c - a * d) // norm)

    def __lshift__(self, shift: int) -> Gaussian:
        return Gaussian(self.re << shift, self.im << shift)

    def __rshift__(self, shift: int) -> Gaussian:
        return Gaussian(self.re >> shift, self.im >> shift)

    def __and__(self, mask: Integer) -> Gaussian:
        return Gaussian(self.re & mask, self.im & mask)

    def __abs__(self) -> Integer:
        """Return a bound that lies between the modulus and 3/2 of it."""
        return abs(self.re) + abs(self.im)


Fixed: TypeAlias = Integer | Gaussian


@dataclass(frozen=True)
class FixedPointSeries:
    """The first coefficients of a series, of one type, each within ``error`` of the truth."""

    coefficients: list[Fixed]
    error: Integer


def rounded(numbers: Sequence[ComplexBall], shifts: Iterable[int]) -> FixedPointSeries:
    """Multiply each ball by two to the power of its shift, and round it."""
    scaled = [z << shift for z, shift in zip(numbers, shifts)]
    radius = max((z.rad() for z in scaled), default=None)
    coefficients = [z.real().mid().floor() for z in scaled]
    if not all(z.imag().is_zero() for z in scaled):
        coefficients = [Gaussian(re, z.imag().mid().floor()) for re, z in zip(coefficients, scaled)]
    return FixedPointSeries(coefficients, Integer(2) + (radius.ceil() if radius else 0))


def of_one_type(lists: list[list[Fixed]]) -> list[list[Fixed]]:
    """Make every number Gaussian, if any is."""
    if any(numbers and isinstance(numbers[0], Gaussian) for numbers in lists):
        return [[Gaussian.of(c) for c in numbers] for numbers in lists]
    return lists


def as_ball(number: Fixed, balls: ComplexBallField) -> ComplexBall:
    return balls(number.re, number.im) if isinstance(number, Gaussian) else balls(number)


def ball_field(bits: int) -> ComplexBallField:
    """Round a precision up to whole words: Arb pays for those, and Sage for each new field."""
    return ComplexBallField(bits + -bits % 64)
