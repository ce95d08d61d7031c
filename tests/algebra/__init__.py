"""Tests of ``ore_hyperexp.algebra``."""
