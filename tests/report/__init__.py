"""Tests of ``ore_hyperexp.report``."""
