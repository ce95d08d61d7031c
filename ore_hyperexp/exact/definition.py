"""
From a combination to its exponential part, over the smallest field that holds it.

The sites that take one part pick a set of roots of the modulus of that part's field. The
combination is defined over a field exactly when each such set is all the roots of a factor over
it. Where it is not yet, a power sum of the set is adjoined. A solution has at most ``r``
conjugates, so a larger degree rejects the combination, and no larger field is ever built.

Every step commutes with conjugation. So conjugate combinations reach the same abstract field
and the same abstract exponential part, and differ only in the embedding.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import prod

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.fields.embeddings import Embedding, find_embedding, vanishing_factor
from ..algebra.fields.extensions import (
    Inclusion,
    Number,
    adjoin_root,
    ground_of,
    modulus,
    polynomials,
)
from ..algebra.fields.factoring import factors_over
from ..algebra.fields.rationals import power_sums
from ..algebra.fields.roots import Value
from ..local.parts import Part
from ..local.places import Place
from ..local.structure import Choice
from .minimal_polynomial import possible_minimal_polynomials


@dataclass(frozen=True)
class ExponentialPart:
    """``exp(integral(numerator/denominator))``, over an extension of the constants."""

    inclusion: Inclusion
    numerator: Polynomial
    denominator: Polynomial
    #: The sum of the exponents, with that at infinity, which the fraction does not show.
    exponent_sum: Number


def exponential_part(
    chosen: Sequence[Choice], constants: Embedding, largest: int
) -> tuple[ExponentialPart, Embedding] | None:
    """Return the product of the local parts, or ``None`` if it has over ``largest`` conjugates."""
    groups: dict[tuple[Place, Part], list[Choice]] = {}
    for choice in chosen:
        if not choice.part.is_trivial:
            groups.setdefault((choice.site.place, choice.part), []).append(choice)
    inclusion, embedding = Inclusion.identity(constants.field), constants
    factors: list[Polynomial] = []
    for (place, part), group in groups.items():
        if place.inclusion.is_identity and part.inclusion.is_identity:
            # The part lies over the constants, so its root is known without factoring.
            root = inclusion(constants.field.gen())
            factors.append(polynomials(inclusion.target)([-root, 1]))
            continue
        factor, power = _factor_for(group, embedding), 0
        while factor is None:
            power += 1
            room = largest // inclusion.degree
            if power > len(group):
                return None
            found = _adjoin_power_sum(group, power, embedding, room)
            if found is None:
                return None
            extension, embedding, root = found
            inclusion, factors = inclusion.then(extension), [extension.on(f) for f in factors]
            if len(group) == 1:
                factor = polynomials(embedding.field)([-root, 1])
            else:
                factor = _factor_for(group, embedding)
        factors.append(factor)
    ring = polynomials(inclusion.target)
    numerator, denominator, exponent_sum = ring.zero(), ring.one(), inclusion.target.zero()
    for (place, part), factor in zip(groups, factors):
        top, bottom, exponent = _share(place, part, inclusion, factor)
        exponent_sum += exponent
        numerator, denominator = numerator * bottom + top * denominator, denominator * bottom
    return ExponentialPart(inclusion, numerator, denominator, exponent_sum), embedding


def _factor_for(group: Sequence[Choice], embedding: Embedding) -> Polynomial | None:
    """Return the polynomial whose roots the group picks, if it lies over the embedded field."""
    field = group[0].part.inclusion.target
    if len(group) == field.degree():
        return polynomials(embedding.field)(_modulus(field).list())
    factors = factors_over(embedding.field, _modulus(field))
    owners = {vanishing_factor(factors, embedding, _power_sum([choice], 1)) for choice in group}
    product = prod(filter(None, owners), start=factors[0].parent().one())
    return product if product.degree() == len(group) else None


_modulus = lru_cache(maxsize=256)(modulus)


def _power_sum(group: Sequence[Choice], power: int) -> Value:
    number = group[0].part.inclusion.target.gen() ** power
    return lambda bits: sum(choice.embedding.ball(number, bits) for choice in group)


def _adjoin_power_sum(
    group: Sequence[Choice], power: int, embedding: Embedding, largest: int
) -> tuple[Inclusion, Embedding, Number] | None:
    """Extend the embedded field by a power sum, or prove that its degree is above ``largest``."""
    if largest < 2:
        return None
    field, value = group[0].part.inclusion.target, _power_sum(group, power)
    most = largest * int(embedding.field.degree())
    candidates = possible_minimal_polynomials(field, len(group), power, value, most)
    minimal = vanishing_factor(candidates, Embedding(ground_of(field).field, 0), value)
    if minimal is None or minimal.degree() > most:
        return None
    factor = vanishing_factor(factors_over(embedding.field, minimal), embedding, value)
    if factor is None or factor.degree() > largest:
        return None
    extension, root = adjoin_root(factor)
    extended = find_embedding(embedding.extensions(extension), root, value)
    return None if extended is None else (extension, extended, root)


@lru_cache(maxsize=1024)
def _share(
    place: Place, part: Part, inclusion: Inclusion, factor: Polynomial
) -> tuple[Polynomial, Polynomial, Number]:
    """Sum a part over the roots of ``factor``: its share of ``h'/h``, and its exponent."""
    field, ring = part.inclusion.target, polynomials(part.inclusion.target)
    if place.polynomial is None:
        # The exponent at infinity only fixes the degree.
        numerator, denominator = -ring(part.coefficients[1:]), factor.parent().one()
    else:
        local = ring([-part.inclusion(place.point), 1])
        others = place.inclusion.then(part.inclusion).on(place.polynomial) // local
        numerator = ring(part.coefficients[::-1])(local) * others ** (part.rank + 1)
        denominator = inclusion.on(place.polynomial) ** (part.rank + 1)
    # Newton's sums give the trace of each power of the generator.
    sums = power_sums(factor, field.degree())
    exponent, *traces = (
        sum(s * a for s, a in zip(sums, c.list()))
        for c in (part.coefficients[0], *numerator.list())
    )
    return factor.parent()(traces), denominator, inclusion.target(exponent)
