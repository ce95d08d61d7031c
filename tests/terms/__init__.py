"""Tests of ``ore_hyperexp.terms``."""
