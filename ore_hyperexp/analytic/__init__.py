"""Certified enclosures of the hyperexponential solutions, in ball arithmetic."""
