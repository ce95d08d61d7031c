"""Tests of ``ore_hyperexp.inputs``."""
