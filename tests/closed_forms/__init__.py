"""Tests of ``ore_hyperexp.closed_forms``."""
