"""Sphinx's settings. The site loads nothing from the network, and opens from the disk."""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from pyphylodyn_lambda import __version__

project = html_title = "pyphylodyn-lambda"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinxarg.ext"]
myst_enable_extensions = ["dollarmath", "deflist", "html_image"]
myst_heading_anchors = 4
smartquotes = False  # They would turn a flag's two hyphens into a dash.

default_role, highlight_language = "literal", "none"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = False
html_show_search_summary = False  # Summaries are fetched, which a page on the disk may not do.
html_math_renderer = "mathml"


def _mathml(translator: HTML5Translator, node: nodes.Element) -> None:
    block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if block else "inline")
    translator.body.append(formula)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    # Browsers draw MathML themselves, so no script or font has to be shipped.
    app.add_html_math_renderer("mathml", (_mathml, None), (_mathml, None))
