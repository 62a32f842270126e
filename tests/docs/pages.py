"""The manual's pages, and the blocks in them."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]

_BLOCK = re.compile(r"^(?:<!-- not run: ([^\n]+) -->\n)?```([^\n]*)\n(.*?)^```$", re.M | re.S)


class Block(NamedTuple):
    place: str
    language: str
    text: str
    not_run: str | None  # the reason

    @property
    def file(self):
        """The file that the block stands for, if a comment on its first two lines names one."""
        named = re.match(r"(?:# @package .*\n)?# ([\w/-]+\.\w+)\n", self.text)
        return Path(named[1]) if named and self.language != "sh" else None


def blocks(page):
    text = page.read_text()
    for found in _BLOCK.finditer(text):
        line = text.count("\n", 0, found.start(3))
        yield Block(f"{page.name}:{line}", found[2], found[3], found[1])


def prose(page):
    return _BLOCK.sub("", page.read_text())
