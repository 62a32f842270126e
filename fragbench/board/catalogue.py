"""The board's problems, as `problems.yaml` lists them."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from fragbench.errors import InputError, suggest

SETS = ("development", "held-out")
_TABLE = "table"  # in place of the motions' name


@dataclass(frozen=True)
class BoardProblem:
    """A structure, its motions, a response, an IM and a threshold."""

    name: str
    set: str
    structure: str
    motions: str
    response: str
    im: str
    original: bool  # a bilinear structure's peak deformation under generated motions
    overrides: tuple[str, ...]
    quick: tuple[str, ...] | None  # further overrides, if it is in the quick form
    path: tuple[str, str] | None  # a group of the config, and its path within the data folder


@cache
def all_problems() -> list[BoardProblem]:
    listed = yaml.safe_load(Path(__file__).with_name("problems.yaml").read_text(encoding="utf-8"))
    return [
        _problem(listed, name, group, case)
        for name in SETS
        for group in listed[name]
        for case in group["cases"]
    ]


def select(patterns: list[str], sets: tuple[str, ...], quick: bool) -> list[BoardProblem]:
    """Return the problems of these sets whose names match a pattern, or all if there is none."""
    offered = [p for p in all_problems() if p.set in sets and (p.quick is not None or not quick)]
    if not offered:
        raise InputError("--quick runs development problems only. Leave it out, or --set.")
    for pattern in patterns:
        if not any(fnmatchcase(each.name, pattern) for each in offered):
            elsewhere = any(fnmatchcase(each.name, pattern) for each in all_problems())
            hint = suggest(pattern, [each.name for each in offered])
            hint = "It needs another --set, or no --quick." if elsewhere else hint
            raise InputError(f"No problem here is named {pattern}. {hint}")
    return [p for p in offered if any(fnmatchcase(p.name, each) for each in patterns or "*")]


def _problem(listed: dict[str, Any], name: str, group: dict[str, Any], case: str) -> BoardProblem:
    response, im, *limit = case.split()
    structure, motions = group["structure"], group.get("motions", _TABLE)
    if motions == _TABLE:
        source = listed["tables"][structure]
        columns = source["columns"]
        path = "structure", source["path"]
        overrides = ["structure=table", "structure.path=given", "structure.parameters=[]"]
        overrides += [f"structure.demand={columns.get(response, response)}"]
        overrides += [f"structure.im={columns.get(im, im)}"]
    else:
        source = listed["motions"][motions]
        path = ("motions", source["path"]) if "path" in source else None  # type: ignore[assignment]
        overrides = [*listed["structures"][structure], f"im={im}"]
        overrides += ["motions.path=given"] * bool(path)
        # The structure's own default is its peak deformation.
        overrides += [f"structure.response={response}"] * (response not in ("drift", "collapse"))
    overrides += [*source["overrides"], *_threshold(*limit)]
    return BoardProblem(
        "-".join([structure, *[motions] * (motions != _TABLE), response, im, *limit]),
        name,
        structure,
        motions,
        response,
        im,
        group.get("original", False),
        tuple(overrides),
        tuple(source.get("quick", ())) if case in group.get("quick", ()) else None,
        path,
    )


def _threshold(limit: str | None = None) -> list[str]:
    if limit is None:
        return ["threshold=collapse"]
    if limit.startswith("q"):
        return ["threshold=quantile", f"threshold.level={int(limit[1:]) / 100}"]
    return ["threshold=fixed", f"threshold.value={limit}"]
