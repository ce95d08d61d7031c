"""
The field of constants, at both ends of the pipeline.

Users see number fields with a complex embedding. The pipeline works in the abstract fields of
:mod:`.fields`, with an :class:`~.embeddings.Embedding` beside them. This module translates.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sage.categories.number_fields import NumberFields
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.number_field.order import Order
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from .. import interrupts
from .embeddings import Embedding, find_embedding, rising_precisions
from .fields import Field, Inclusion, Number, adjoin_root, modulus, polynomials


def check_ring_of_constants(ring: Any) -> None:
    """Refuse a ring that is inexact, or not of characteristic zero."""
    if ring.characteristic() != 0:
        raise ValueError(
            f"the coefficients lie in {ring}, of non-zero characteristic; "
            "give them over QQ or a number field"
        )
    if not ring.is_exact():
        raise TypeError(
            f"the coefficients lie in {ring}, which is inexact; "
            "replace floating-point numbers by exact ones, such as 1/2 for 0.5"
        )


def is_algebraic(ring: Any) -> bool:
    """Whether the elements of a ring are exact algebraic numbers."""
    is_order = isinstance(ring, Order)
    return bool(is_order or ring in NumberFields() or QQbar.has_coerce_map_from(ring))


def common_field(numbers: Sequence[Number]) -> tuple[Field, list[Number]]:
    """Put exact algebraic numbers into ``QQ`` or one absolute, embedded number field."""
    fields = {ring.fraction_field() for ring in {c.parent() for c in numbers}} - {QQ}
    if not fields:
        return QQ, [QQ(c) for c in numbers]
    for field in fields:
        if field in NumberFields() and all(field.has_coerce_map_from(f) for f in fields):
            return _with_embedding(field, [field(c) for c in numbers])
    if not all(QQbar.has_coerce_map_from(field) for field in fields):
        raise TypeError(
            "the coefficients lie in several number fields, not all with a complex embedding; "
            "give them over one field"
        )
    field, images, embedding = number_field_elements_from_algebraics(
        [QQbar(c) for c in numbers], minimal=True
    )
    if field is QQ:
        return QQ, [QQ(c) for c in images]
    to_abstract, embedded = _abstract_twin(field, QQbar(embedding(field.gen())))
    public = to_abstract.then(_published(embedded, "c"))
    return public.target, [public(field(c)) for c in images]


def _with_embedding(field: Field, numbers: list[Number]) -> tuple[Field, list[Number]]:
    """Where there is no embedding, choose the one that sends the generator furthest right."""
    if field.absolute_degree() == 1:
        return QQ, [QQ(c) for c in numbers]
    if field.is_absolute() and QQbar.has_coerce_map_from(field):
        return field, numbers
    tower = [field]
    while not tower[-1].is_absolute():
        tower.append(tower[-1].base_field())
    embedded = [floor.gen() for floor in tower if QQbar.has_coerce_map_from(floor)]
    choice = max(
        (e for e in field.embeddings(QQbar) if all(e(field(g)) == QQbar(g) for g in embedded)),
        key=lambda e: [(z.real(), z.imag()) for z in (e(field(f.gen())) for f in reversed(tower))],
    )
    absolute = field.absolute_field(field.variable_name() if field.is_absolute() else "c")
    from_absolute, to_absolute = absolute.structure()
    root = choice(from_absolute(absolute.gen()))
    public = NumberField(absolute.polynomial(), absolute.variable_name(), embedding=root)
    if field.is_absolute() and not public._is_coercion_cached(field):
        # This lets the user's operator be divided by its factors.
        public.register_coercion(field.hom([public.gen()]))
    return public, [public(to_absolute(c).list()) for c in numbers]


@dataclass(frozen=True)
class Constants:
    """The input's field, and its abstract twin with the matching embedding."""

    to_abstract: Inclusion
    to_public: Inclusion
    embedding: Embedding

    @staticmethod
    @lru_cache(maxsize=64)
    def of(public: Field) -> Constants:
        to_abstract, embedding = _abstract_twin(public, QQbar(public.gen()))
        field = to_abstract.target
        back = public.gen() * QQ(field.gen() / to_abstract.image)
        return Constants(to_abstract, Inclusion(field, public, back), embedding)

    def publish(self, embedding: Embedding) -> Inclusion:
        """Map an embedded extension of the constants onto a field to show to the user."""
        return self.to_public if embedding == self.embedding else _published(embedding, "a")


def _abstract_twin(field: Field, generator: Number) -> tuple[Inclusion, Embedding]:
    """Map a field onto an abstract one, embedded so that the generator has the given value."""
    twin, image = adjoin_root(modulus(field).monic())
    candidates = Embedding.all_of(twin.target)
    embedding = find_embedding(candidates, image, lambda bits: ComplexBallField(bits)(generator))
    assert embedding is not None
    return Inclusion(field, twin.target, image), embedding


def algebraic_generator(embedding: Embedding) -> Number:
    """Return the image of the generator in ``QQbar``."""
    field = embedding.field
    others = [e for e in Embedding.all_of(field) if e != embedding]
    for bits in rising_precisions():
        ball = embedding.ball(field.gen(), bits)
        # The interval is a little wider than the ball.
        interval = ComplexIntervalField(bits)(ball)
        widened = ComplexBallField(bits)(interval)
        if not any(e.ball(field.gen(), bits).overlaps(widened) for e in others):
            break
    if ball.imag().is_zero():
        return QQbar(AA.polynomial_root(modulus(field), interval.real()))
    return QQbar.polynomial_root(modulus(field), interval)


@lru_cache(maxsize=256)
def _published(embedding: Embedding, letter: str) -> Inclusion:
    """Map an abstract field onto an embedded one with a small defining polynomial."""
    field, minimal = embedding.field, modulus(embedding.field)
    name = f"{letter}{embedding.index}"
    if field.degree() == 2:
        # Both conjugates share one field.
        radicand = ZZ(minimal.discriminant()).squarefree_part(bound=10**4)
        label = "I" if radicand == -1 else f"sqrt{radicand}".replace("-", "m")
        public = QuadraticField(radicand, label if len(label) < 12 else letter)
        root = (minimal.discriminant() / radicand).sqrt() * public.gen()
        value = embedding.ball(2 * field.gen() + minimal[1], 53)
        sign = 1 if value.real() + value.imag() > 0 else -1
        return Inclusion(field, public, (sign * root - minimal[1]) / 2)
    ring = polynomials(QQ)
    with interrupts.at_once():
        reduced, old_in_new = minimal.__pari__().polredbest(1)
    reduced, image = ring(reduced), ring(old_in_new.lift())
    small, new_generator = adjoin_root(reduced)
    (embedded,) = embedding.extensions(Inclusion(field, small.target, image(new_generator)))
    public = NumberField(reduced, name, embedding=algebraic_generator(embedded), check=False)
    return Inclusion(field, public, public(image))
