"""
The stored form of a term: a dictionary of Python integers, strings, tuples and lists.

Version 1 has these keys. A rational is a pair of integers, a number is the list of its rational
coordinates in the power basis, and a polynomial is the list of its coefficients, lowest first.

- ``version``: 1
- ``field``: ``None`` for ``QQ``. Otherwise the name of the generator, its polynomial, and the
  rational real and imaginary parts of a point that is nearer to it than to the other roots.
- ``polynomials``: ``u``, ``p`` and ``q``, for the term ``u exp(integral(p/q))``
- ``notation``: the variable, the generator, whether that is Euler's, and the library's name
"""

from __future__ import annotations

from dataclasses import astuple
from itertools import combinations
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from ..algebra.embeddings import rising_precisions
from ..algebra.fields import Field, modulus, polynomials
from ..algebra.rings import Notation

_VERSION = 1


def encode(parts: tuple[Polynomial, ...], notation: Notation) -> dict[str, Any]:
    field = parts[0].base_ring()
    return {
        "version": _VERSION,
        "field": None if field is QQ else _encode_field(field),
        "polynomials": [[_pairs(c.list()) for c in p.list()] for p in parts],
        "notation": astuple(notation),
    }


def decode(state: dict[str, Any]) -> tuple[tuple[Polynomial, ...], Notation]:
    if state["version"] != _VERSION:
        raise ValueError(
            f"this term was stored in format {state['version']} by a later ore_hyperexp; upgrade"
        )
    field = QQ if state["field"] is None else _decode_field(*state["field"])
    parts = tuple(
        polynomials(field)([_polynomial(c)(field.gen()) for c in p]) for p in state["polynomials"]
    )
    return parts, Notation(*state["notation"])


def _pairs(rationals: Any) -> list[tuple[int, int]]:
    return [(int(q.numerator()), int(q.denominator())) for q in rationals]


def _polynomial(pairs: list[tuple[int, int]]) -> Polynomial:
    return polynomials(QQ)([QQ(pair) for pair in pairs])


def _encode_field(field: Field) -> tuple[Any, ...]:
    roots = modulus(field).roots(QQbar, multiplicities=False)
    for bits in rising_precisions():
        balls = ComplexBallField(bits)
        value = balls(QQbar(field.gen()))
        if all(abs(balls(a) - balls(b)) > RBF(8 * value.rad()) for a, b in combinations(roots, 2)):
            break
    point = _pairs(c.exact_rational() for c in value.mid())
    return field.variable_name(), _pairs(modulus(field).list()), point


def _decode_field(name: str, pairs: list[tuple[int, int]], point: list[tuple[int, int]]) -> Field:
    minimal = _polynomial(pairs)
    balls = ComplexBallField(64 + 2 * max(abs(n).bit_length() for pair in point for n in pair))
    near = balls(QQ(point[0]), QQ(point[1]))
    root = min(minimal.roots(QQbar, multiplicities=False), key=lambda z: abs(balls(z) - near).mid())
    return NumberField(minimal, name, embedding=root)
