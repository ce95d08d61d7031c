"""Sphinx settings."""

project = "ore_hyperexp"
extensions = ["sphinx.ext.autodoc"]
autodoc_typehints = "none"
autodoc_member_order = "bysource"
highlight_language = "text"
html_show_copyright = False
