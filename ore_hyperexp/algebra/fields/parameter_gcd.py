r"""
Greatest common divisors of polynomials over a field with parameters::

    sage: from ore_hyperexp.algebra.fields.extensions import ground_with, polynomials
    sage: ground = ground_with(("a",))
    sage: x, a = polynomials(ground.field).gen(), ground.parameter("a")
    sage: ((x + 1/a)^2*(x - a)^2).gcd((a*x + 1)*(x + 1))
    x + 1/a
"""

from __future__ import annotations

from functools import lru_cache
from random import Random

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.parent import Parent

from .flat import flat_gcd, layers, univariate
from .rationals import RATIONALS, polynomials


def greatest_common_divisor(f: Polynomial, g: Polynomial) -> Polynomial:
    """Return the monic gcd. Euclid's algorithm alone would swell."""
    if f.degree() < g.degree():
        f, g = g, f
    if g.degree() < 1:
        return _euclid(f, g)
    field = f.base_ring()
    first = field.flattened(f)
    second = field.flattened(g)
    if not (field.has_generator(first) or field.has_generator(second)):
        return f.parent()(field.unflattened(flat_gcd(first, second))).monic()
    if g.degree() == 1:
        return _euclid(f, g)
    most = _degree_of_gcd_at_a_point(field, first, second)
    if most == 0:
        return f.parent().one()
    if most < g.degree() and not any(field.relation.degrees()[2:]):
        common = _gcd_over_numbers(field, first, second)
        return f.parent()(field.unflattened(common)).monic()
    if most < g.degree() and 1 in field.relation.degrees()[2:]:
        common = flat_gcd(*(_without_relation(field, flat) for flat in (first, second)))
        return f.parent()(field.unflattened(common)).monic()
    if g.degree() > max(3, most):
        # The gcd of the norms is a multiple of the answer, and mostly a small one.
        multiple = field.unflattened(flat_gcd(field.norm(first), field.norm(second)))
        if multiple.degree() < g.degree():
            g = _euclid(g, f.parent()(multiple))
    return _euclid(f, g)


def _without_relation(field: Parent, flat: MPolynomial) -> MPolynomial:
    """
    Solve the relation for a parameter, as ``w^2 = a`` is, and put that in, up to a constant.

    The generator is then as free as a parameter, and needs no inverse.
    """
    place = field.relation.degrees().index(1, 2)
    rest, slope = layers(field.relation, place)
    total, power = flat.parent().zero(), flat.parent().one()
    for part in reversed(layers(flat, place)):
        total = part * power - total * rest
        power *= slope
    return total


def _gcd_over_numbers(field: Parent, first: MPolynomial, second: MPolynomial) -> MPolynomial:
    """Where the generator is an algebraic number, Singular has a modular algorithm."""
    ring = first.parent()
    over_numbers = _over_number_field(field)
    numbers = over_numbers.base_ring()

    def lifted(flat: MPolynomial) -> MPolynomial:
        terms = enumerate(layers(flat, 1))
        return sum(over_numbers(layer.dict()) * numbers.gen() ** k for k, layer in terms)

    terms = {}
    for (power, _, *others), c in flat_gcd(lifted(first), lifted(second)).dict().items():
        for k, coordinate in enumerate(c.list()):
            terms[(power, k, *others)] = coordinate
    return ring(terms)


@lru_cache(maxsize=64)
def _over_number_field(field: Parent) -> Parent:
    numbers = RATIONALS.extension(univariate(field.relation, 1))
    return PolynomialRing(numbers, field.ground.ring.ngens(), "v", order="lex")


def _euclid(f: Polynomial, g: Polynomial) -> Polynomial:
    while g.degree() > 0:
        g = g.monic()
        f, g = g, f % g
    if g:
        return g.parent().one()
    return f.monic() if f else f


def _degree_of_gcd_at_a_point(field: Parent, first: MPolynomial, second: MPolynomial) -> int:
    """Bound the degree of a gcd. Modulo a prime it can only rise, if one degree is kept."""
    ring, point = _point_of(field)
    images = [ring(univariate(f.subs(point), 0).numerator()) for f in (first, second)]
    if images[1].degree() < second.degrees()[0]:
        return int(second.degrees()[0])
    return int(images[0].gcd(images[1]).degree())


@lru_cache(maxsize=256)
def _point_of(field: Parent) -> tuple[Parent, dict[MPolynomial, int]]:
    """Return polynomials modulo a prime, and values of all variables but ``x`` at a zero there."""
    relation = field.relation
    _, generator, *parameters = relation.parent().gens()
    rng = Random(0)
    prime = ZZ(2**24)
    while True:
        prime = prime.next_prime()
        ring = polynomials(GF(prime))
        point = {parameter: rng.randrange(2**10) for parameter in parameters}
        modulus = ring(univariate(relation.subs(point), 1).numerator())
        if roots := modulus.roots(multiplicities=False):
            return ring, {**point, generator: int(min(roots))}
