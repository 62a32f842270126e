"""A study's method in a paragraph, with its sources."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import yaml


def describe_methods(methods: Sequence[str]) -> tuple[str, list[str]]:
    """Return the paragraph, and the sources in the order in which it numbers them."""
    known, cited = _known(), list[str]()

    def cite(found: re.Match[str]) -> str:
        if (source := known["sources"][found[1]]) not in cited:
            cited.append(source)
        return f"[{cited.index(source) + 1}]"

    sentences = []
    for method in dict.fromkeys(methods):
        if text := known["methods"].get(method):
            sentences.append(re.sub(r"\{(\w+)\}", cite, text))
        else:
            group, _, option = method.partition("=")
            sentences.append(
                f"The {group} is the user's own, '{option}', and is not described here."
            )
    return " ".join(sentences), cited


@cache
def _known() -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(Path(__file__).with_suffix(".yaml").read_bytes(), loader)
