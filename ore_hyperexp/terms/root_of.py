"""
An algebraic number as a symbolic constant.

Sage's symbolic ring can wrap elements of ``QQbar``, but crashes when comparing two of them calls
PARI. Its ``complex_root_of`` has a free variable, which breaks ``derivative()`` and ``plot``.
"""

from __future__ import annotations

import logging
from functools import lru_cache
from typing import Any

from sage.arith.misc import power_mod
from sage.misc.latex import latex
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..algebra.embeddings import rising_precisions, single_out
from ..algebra.fields import Number

logger = logging.getLogger(__name__)


def approximation(ball: ComplexBall, precision: int = 24) -> Any:
    """Round to a few digits for display."""
    plane = ComplexField(precision)
    real, imaginary = (0 if c.contains_zero() else c.mid() for c in (ball.real(), ball.imag()))
    return plane(real, imaginary) if imaginary else plane(real).real()


def located(number: Number, conjugate: bool = False) -> tuple[Polynomial, int]:
    """Identify a number, or its complex conjugate, by its polynomial and the index of a root."""
    minimal, value = number.minpoly(), QQbar(number)
    roots = _roots(minimal)

    def may_be(index: int, precision: int) -> bool:
        ball = ComplexBallField(precision)(value)
        return bool(ball.parent()(roots[index]).overlaps(ball.conjugate() if conjugate else ball))

    index = single_out(range(len(roots)), may_be)
    assert index is not None
    return minimal, index


def telling_digits(number: Number) -> Any:
    """Round a number, but not so much that it could pass for one of its conjugates."""
    minimal, index = located(number)
    for bits in rising_precisions(32):
        balls = [ComplexBallField(2 * bits)(z) for z in _roots(minimal)]
        own = balls.pop(index)
        if all(abs(z - own) > abs(own) / 2 ** (bits * 5 // 8) for z in balls):
            break
    return approximation(own, bits * 3 // 4)


def symbolic_root(number: Number) -> Expression:
    near = telling_digits(number)
    parts = (c.exact_rational() for c in (near.real(), near.real().parent()(near.imag())))
    return _ROOT_OF(near.prec(), *parts, *number.minpoly().numerator().list())


@lru_cache(maxsize=256)
def _roots(minimal: Polynomial) -> list[Number]:
    return minimal.roots(QQbar, multiplicities=False)


def _unpacked(arguments: tuple[Any, ...]) -> tuple[Polynomial, Any]:
    # Plotting turns the arguments into floating-point numbers.
    numbers = [py_scalar_to_element(SR(c).pyobject()) for c in arguments]
    bits, real, imaginary, *coefficients = (
        QQ(c) if c.parent().is_exact() else CC(c).real().exact_rational() for c in numbers
    )
    near = ComplexField(bits)(real, imaginary)
    return QQ["z"](coefficients), near if imaginary else near.real()


@lru_cache(maxsize=1024)
def _refined(minimal: Polynomial, near: Any, precision: int) -> Any:
    # Arb finds the roots, since PARI must not be called from inside the symbolic ring.
    for bits in rising_precisions(2 * max(precision, near.prec())):
        balls = ComplexBallField(bits)
        try:
            roots = minimal.roots(balls, multiplicities=False)
        except ValueError:
            logger.debug("the roots of %s are not isolated at %s bits", minimal, bits)
            continue
        root = min(roots, key=lambda z: abs(z.mid() - z.mid().parent()(near)))
        if root.accuracy() > precision:
            break
    return approximation(root, precision)


class RootOf(BuiltinFunction):
    """``root_of(bits, a, b, c_0, ..., c_n)``: the root of ``sum c_k z^k`` nearest ``a + b I``."""

    def __init__(self) -> None:
        super().__init__("root_of", nargs=0, evalf_params_first=False)

    def _evalf_(self, *arguments: Any, parent: Any = None, algorithm: Any = None) -> Any:
        precision = parent.precision() if hasattr(parent, "precision") else 53
        return _refined(*_unpacked(arguments), precision)

    def _power_(self, *arguments: Any, power_param: Any = None) -> Expression:
        """Reduce powers by the polynomial, so that expanding an identity gives zero."""
        minimal, base = _unpacked(arguments)[0], self(*arguments)
        exponent = SR(power_param)
        if not (exponent.is_numeric() and exponent.is_integer() and exponent >= minimal.degree()):
            return base.power(exponent, hold=True)
        reduced = power_mod(minimal.parent().gen(), ZZ(exponent), minimal)
        return SR.zero().add(*(c * base**k for k, c in enumerate(reduced)))

    def _print_(self, *arguments: Any) -> str:
        minimal, near = _unpacked(arguments)
        return f"root_of({minimal}, {near})"

    def _print_latex_(self, *arguments: Any) -> str:
        minimal, near = _unpacked(arguments)
        return rf"\operatorname{{root}}\left({latex(minimal)},\ {latex(near)}\right)"


_ROOT_OF = RootOf()
