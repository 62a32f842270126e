"""The sidebar comes from the front page's lists, which a git host shows as they are.

The front page also gets the README's results and limits, so that they are written once.
"""

import re
from pathlib import Path


def add_sidebar(app, name, source):
    if name != "index":
        return
    for section in re.split(r"^## ", source[0], flags=re.M)[1:]:
        if pages := re.findall(r"^- \[(.*?)\]\(([\w-]+)\.md\)", section, re.M):
            caption = section.partition("\n")[0]
            entries = "".join(f"{title} <{page}>\n" for title, page in pages)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def add_readme(app, name, source):
    source[0] = source[0].replace("](../README.md", "](index.md")
    if name == "index":
        readme = Path(app.srcdir.parent, "README.md").read_text(encoding="utf-8")
        results = readme[readme.index("\n## ") : readme.index("\n## Pages\n")]
        source[0] += results.replace("](docs/", "](")


def setup(app):
    app.connect("source-read", add_sidebar)
    app.connect("source-read", add_readme)
