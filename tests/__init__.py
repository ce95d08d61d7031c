"""Tests. Set ORE_HYPEREXP_EFFORT=10 to run ten times as many random cases."""
