"""Sphinx settings for the manual."""

project = "sage_ellipdiff"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
html_theme = "furo"
html_title = project
html_show_copyright = False
default_role = "math"  # as in Sage's docstrings
mathjax3_config = {"tex": {"macros": {"QQ": r"\mathbb{Q}"}}}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
myst_heading_anchors = 2
