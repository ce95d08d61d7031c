"""Tests of ``ore_hyperexp.analytic``."""
