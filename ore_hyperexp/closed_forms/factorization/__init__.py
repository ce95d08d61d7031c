"""Factoring operators over the algebraic closure of the constants. Start with ``factors.py``."""

from .factors import Factorization, factors_for_user, irreducible_factors
from .homomorphisms import homomorphisms, image

__all__ = ["Factorization", "factors_for_user", "homomorphisms", "image", "irreducible_factors"]
