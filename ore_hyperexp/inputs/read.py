"""Recognise each form of input, and bring it to coprime polynomial coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Matrix, parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import Constants, check_ring_of_constants, is_algebraic
from ..algebra.equation import Equation
from ..algebra.fields import Field, polynomials
from ..algebra.operators import primitive
from ..algebra.rings import Notation, is_ore_algebra_operator
from ..options import Options
from .formula import Formula, NotRationalError, Scope, abridged
from .symbolic import equation_coefficients, symbolic_formula, without_common_factor
from .text import parse_operator


def read_equation(given: Any, unknown: Any, options: Options) -> Equation:
    """Translate what the user passed in."""
    if unknown is not None and not isinstance(given, Expression):
        raise TypeError(
            f"the second argument, {abridged(unknown)}, names the unknown of a symbolic "
            "equation, and the first is not one; options go by keyword"
        )
    if isinstance(given, str):
        return _from_text(given, options)
    if isinstance(given, Expression):
        coefficients, variable = equation_coefficients(given, unknown, options)
        return _from_coefficients(coefficients, Notation(variable, f"D{variable}"), options)
    if isinstance(given, (list, tuple, FreeModuleElement)):
        return _from_coefficients(list(given), None, options)
    if isinstance(given, OrePolynomial):
        return _from_coefficients(given.list(), _sage_notation(given.parent()), options)
    if is_ore_algebra_operator(given):
        notation = _ore_algebra_notation(given.parent())
        derivative_form = given.to_D(f"D{notation.variable}") if notation.euler else given
        return _from_coefficients(derivative_form.list(), notation, options)
    raise TypeError(
        f"cannot read {abridged(given)} as a differential equation; give an operator, "
        "a list of coefficients, a symbolic equation or text"
    )


def _not_differential(algebra: Any) -> TypeError:
    return TypeError(
        f"the generator of {algebra} is not the derivation d/dx; shift operators and "
        "other twists are not supported, so give a differential operator"
    )


def _sage_notation(algebra: Any) -> Notation:
    derivation, x = algebra.twisting_derivation(), algebra.base_ring().gen()
    if algebra.twisting_morphism() is not None or derivation is None or derivation(x) != 1:
        raise _not_differential(algebra)
    return Notation(str(x), algebra.variable_name(), library="sage")


def _ore_algebra_notation(algebra: Any) -> Notation:
    if algebra.ngens() > 1:
        raise TypeError(f"{algebra} has several variables; give an ordinary differential operator")
    if not (x := algebra.is_D() or algebra.is_T()):
        raise _not_differential(algebra)
    return Notation(str(x), algebra.variable_name(), not algebra.is_D(), "ore_algebra")


def _from_text(text: str, options: Options) -> Equation:
    scope = Scope(options)
    formula = parse_operator(text, scope)
    variable = scope.variable_name("x")
    field, (operator,) = scope.expand([formula])
    coefficients = operator.list() if isinstance(operator, OrePolynomial) else [operator]
    return _normalised(field, coefficients, Notation(variable, f"D{variable}"), options)


def _from_coefficients(entries: list[Any], notation: Notation | None, options: Options) -> Equation:
    options.enforce("max_order", len(entries) - 1, "the order")
    ring = entries[0].parent() if entries and isinstance(entries[0], Polynomial) else None
    # The commonest input needs no formulas.
    if ring and ring.base_ring() is QQ and all(parent(p) is ring for p in entries):
        _check_degrees(entries, options)
        field, variable = QQ, ring.variable_name()
        coefficients = entries if ring is polynomials(QQ) else [polynomials(QQ)(p) for p in entries]
    else:
        try:
            field, coefficients, variable = _expanded(entries, notation, options)
        except NotRationalError as refusal:
            try:
                reduced = without_common_factor([SR(entry) for entry in entries], options)
                field, coefficients, variable = _expanded(reduced, notation, options)
            except NotRationalError:
                # Point at what the user wrote, not at a quotient made here.
                raise refusal from None
    return _normalised(field, coefficients, notation or Notation(variable, f"D{variable}"), options)


def _expanded(
    entries: Sequence[Any], notation: Notation | None, options: Options
) -> tuple[Field, list[Any], str]:
    # A polynomial's ring names the variable, so any other name is a parameter.
    names = [p.variable_name() for p in entries if isinstance(p, Polynomial)]
    scope = Scope(options, {notation.variable} if notation else set(names[:1]))
    formulas = [_formula(entry, scope) for entry in entries]
    variable = scope.variable_name("x")
    return *scope.expand(formulas), variable


def _formula(entry: Any, scope: Scope) -> Formula:
    if isinstance(entry, Fraction):
        entry = QQ((entry.numerator, entry.denominator))
    entry = py_scalar_to_element(entry)
    if isinstance(entry, Expression):
        return symbolic_formula(entry, scope)
    if not isinstance(entry, Element) or isinstance(entry, (Matrix, FreeModuleElement)):
        raise TypeError(
            f"the coefficient {abridged(repr(entry))} is no number or rational function"
        )
    if isinstance(entry, LaurentPolynomial):
        entry = entry.parent().fraction_field()(entry)
    if isinstance(entry, FractionFieldElement):
        return _formula(entry.numerator(), scope) / _formula(entry.denominator(), scope)
    if is_algebraic(entry.parent()):
        return scope.constant(entry)
    if isinstance(entry, Polynomial) and is_algebraic(entry.base_ring()):
        _check_degrees([entry], scope.options)
        return scope.polynomial(entry.list(), entry.variable_name())
    if entry.base_ring() is not SR:
        check_ring_of_constants(entry.parent())
    return symbolic_formula(SR(entry), scope)


def _check_degrees(coefficients: Sequence[Polynomial], options: Options) -> None:
    degree = max(p.degree() for p in coefficients)
    options.enforce("max_degree", degree, "the degree of a coefficient")


def _normalised(
    field: Field, fractions: list[Any], notation: Notation, options: Options
) -> Equation:
    """Clear denominators and common factors."""
    coefficients = list(fractions)
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    if not coefficients:
        raise ValueError("this is the zero operator, which every function satisfies")
    denominators = [c.denominator() for c in coefficients if isinstance(c, FractionFieldElement)]
    if denominators:
        common = reduce(lambda a, b: a * (b // a.gcd(b)), denominators)
        coefficients = [polynomials(field)(c * common) for c in coefficients]
        _check_degrees(coefficients, options)
    constants = Constants.of(field)
    operator = [constants.to_abstract.on(p) for p in coefficients]
    return Equation(primitive(operator), constants, notation)
