"""Equations become MathML as the site is built, so that a reader needs no script and no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util import logging

_NUMBER = re.compile(r"\\tag\{(.*?)\}")


def typeset(node, display):
    mathml = convert(_NUMBER.sub("", node.astext()).strip(), display=display)
    if unknown := re.findall(r"\\[a-zA-Z]+", mathml):  # the converter passes these on as text
        logging.getLogger(__name__).warning("cannot typeset %s", unknown, location=node)
    # The converter leaves out the spaces that LaTeX puts around these.
    thin = '<mspace width="0.17em"/>'
    mathml = mathml.replace("<mi>log</mi>", f"<mi>log</mi>{thin}")
    mathml = mathml.replace("<mi>exp</mi>", f"{thin}<mi>exp</mi>")
    return re.sub(r"<m[io]>(~|&#x0007E;)</m[io]>", "<mo>∼</mo>", mathml)


def visit_inline(writer, node):
    writer.body.append(typeset(node, "inline"))
    raise nodes.SkipNode


def visit_block(writer, node):
    numbers = [f"<span>({writer.encode(each)})</span>" for each in _NUMBER.findall(node.astext())]
    writer.body.append(f'<div class="equation">{typeset(node, "block")}{"".join(numbers)}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (visit_inline, None), (visit_block, None))
