"""Sphinx's settings. `make docs` builds the pages of docs/ into build/docs."""

import sys
from pathlib import Path

import fragbench

sys.path.insert(0, str(Path(__file__).parent))

project = "fragbench"
release = fragbench.__version__
copyright = "The fragbench maintainers"

extensions = [
    *("myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"),
    *("site_api", "site_maths", "site_navigation", "site_standings"),
]
source_suffix = {".md": "markdown"}

myst_heading_anchors = 4
myst_fence_as_directive = ["math"]  # the form that git hosts typeset too
highlight_language = "text"

default_role = "literal"
autodoc_typehints = "none"  # they name internal classes
napoleon_attr_annotations = False  # likewise
napoleon_use_rtype = False
napoleon_google_docstring = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"fragbench {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_search_summary = False  # it fetches each page, which a browser refuses in a folder
html_copy_source = False
html_show_sphinx = False


def setup(app):
    from pygments.lexers.special import TextLexer

    for kind in ("csv", "output"):
        app.add_lexer(kind, TextLexer)
