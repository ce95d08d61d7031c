"""Reduction of a number field modulo a prime ideal of degree one."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .fields import Field, Inclusion, Number, modulus, polynomials

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

#: Large enough that chance rarely matters, and small enough for Sage's machine integers.
FIRST_PRIME = 2 * 10**9 + 11


class UnluckyPrimeError(ArithmeticError):
    """The computation would divide by the prime."""


@dataclass(frozen=True)
class Reduction:
    """The map to ``ring``, of polynomials modulo a prime, that sends the generator to ``root``."""

    ring: Any
    root: Number

    def __call__(self, number: Number) -> Number:
        return self._rational(polynomials(QQ)(number.list()))(self.root)

    def on(self, polynomial: Polynomial) -> Polynomial:
        if polynomial.base_ring() is QQ:
            return self._rational(polynomial)
        coordinates = zip(*(c.list() for c in polynomial.list()))
        layers = [self._rational(polynomials(QQ)(list(layer))) for layer in coordinates]
        return sum((layer * self.root**k for k, layer in enumerate(layers)), self.ring.zero())

    def restricted(self, inclusion: Inclusion) -> Reduction:
        return Reduction(self.ring, self(inclusion.image))

    def _rational(self, polynomial: Polynomial) -> Polynomial:
        denominator = self.ring.base_ring()(polynomial.denominator())
        if not denominator:
            raise UnluckyPrimeError
        return self.ring(polynomial.numerator()) * ~denominator


def modulo_some_prime(field: Field, compute: Callable[[Reduction], Result]) -> Result:
    """Run ``compute`` at one prime after another, until it is lucky."""
    prime = FIRST_PRIME
    while True:
        reduction = _first_reduction(field, prime)
        prime = reduction.ring.characteristic() + 1
        try:
            return compute(reduction)
        except UnluckyPrimeError:
            logger.debug("%s is unlucky", prime - 1)


@lru_cache(maxsize=256)
def _first_reduction(field: Field, start: int) -> Reduction:
    prime = ZZ(start - 1).next_prime()
    while not (roots := modulus(field).__pari__().polrootsmod(prime)):
        prime = prime.next_prime()
    residues = GF(prime)
    return Reduction(polynomials(residues), residues(ZZ(roots[0].lift())))
