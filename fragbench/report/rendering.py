"""Filling an HTML template, in which a user's text stays text."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from fragbench import __version__
from fragbench.files import atomic_writer


def render(template: str, path: Path, **values: Any) -> None:
    """Fill a template. It is streamed, so that pictures are read one at a time."""
    with atomic_writer(path) as file:
        for piece in _environment().get_template(template).generate(version=__version__, **values):
            file.write(piece.encode(errors="replace"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_without_controls,
    )
    environment.filters["embedded"] = _embedded
    return environment


# Control characters, and those that would make the text after a name read backwards.
_CONTROLS = dict.fromkeys(
    (*range(9), *range(11, 32), *range(127, 160), *range(0x202A, 0x202F), *range(0x2066, 0x206A)),
    "?",
)


def _without_controls(value: object) -> object:
    return value.translate(_CONTROLS) if type(value) is str else value


def _embedded(picture: Path) -> str:
    return f"data:image/png;base64,{base64.b64encode(picture.read_bytes()).decode()}"
