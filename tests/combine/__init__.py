"""Tests of ``ore_hyperexp.combine``."""
