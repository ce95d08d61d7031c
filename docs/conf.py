"""Sphinx settings."""

project = "ore_hyperexp"
extensions = ["sphinx.ext.autodoc"]
autodoc_typehints = "none"
autodoc_member_order = "bysource"
default_role = "math"
highlight_language = "text"
html_show_copyright = False
