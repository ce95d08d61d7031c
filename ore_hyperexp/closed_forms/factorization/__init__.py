"""Factoring operators over the algebraic closure of the constants. Start with ``factors.py``."""

from .blocks import Factorization
from .factors import irreducible_factors
from .for_user import factors_for_user
from .homomorphisms import homomorphisms, image
from .summands import summands

__all__ = [
    "Factorization",
    "factors_for_user",
    "homomorphisms",
    "image",
    "irreducible_factors",
    "summands",
]
