"""The singular points and their exponential parts."""
