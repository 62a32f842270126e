"""The API's page: the docstrings of the names and members that reference.md offers."""

import enum
import inspect
import re
from pathlib import Path

import fragbench


def directive(name, offers):
    owner = getattr(fragbench, name)
    if not inspect.isclass(owner):
        return f".. autofunction:: fragbench.{name}\n"
    entries = re.findall(r"`(\w+)", offers)
    # Fields are left to the class's docstring.
    members = [each for each in entries if _is_method_or_property(owner, each)]
    built = f"`{name}(" in offers
    text = f".. autoclass:: fragbench.{name}{'' if built else '()'}\n"
    if members:
        text += f"   :members: {', '.join(members)}\n   :undoc-members:\n"
    if issubclass(owner, enum.Enum):
        values = ", ".join(f"``{each}``" for each in entries if each in owner.__members__)
        text += f"\n   The values are {values}.\n"
    return text


def _is_method_or_property(owner, member):
    found = getattr(owner, member, None)
    return inspect.isroutine(found) or inspect.isdatadescriptor(found)


def fill(app, name, source):
    if name != "api":
        return
    reference = Path(app.srcdir, "reference.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \|(.*?)\|", reference.partition("\n## Python\n")[2], re.M)
    for public, offers in rows:
        source[0] += f"\n```{{eval-rst}}\n{directive(public, offers)}```\n"


def keep_bars(app, what, name, owner, options, lines):
    """In a docstring |x| is an absolute value, which Sphinx would take for a substitution."""
    lines[:] = [line if ">>>" in line else re.sub(r"\|(\w+)\|", r"\|\1\|", line) for line in lines]


def setup(app):
    app.connect("autodoc-process-docstring", keep_bars)
    app.connect("source-read", fill)
