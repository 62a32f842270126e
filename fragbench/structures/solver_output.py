"""What a user's solver printed: a number alone, or a line of named responses."""

import math
import re
from pathlib import Path

from fragbench.structures.solver_store import NEGATIVE, NOT_CONVERGED

_TAIL_BYTES = 65_536  # of the solver's output, in which the demand is looked for
_RESPONSES = re.compile(r"responses\s*:(.*)", re.I)
_RESPONSE = re.compile(r"[\s,;]*([\w.-]+)\s*=\s*([^\s,;]+)[\s,;]*")


def tail(path: Path) -> list[str]:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        lines = file.read().decode(errors="replace").splitlines()
    return [line.strip() for line in lines if line.strip()]


def read_output(path: Path) -> tuple[float | None, dict[str, float], str]:
    """Return the demand, the named responses, and why there is no demand.

    The last line of each kind counts, so that a solver may chatter around them.
    """
    lines = tail(path)[::-1]
    demand = next((value for value in map(_number, lines) if value is not None), None)
    marked = next(filter(None, map(_RESPONSES.fullmatch, lines)), None)
    named = _responses(marked[1]) if marked else {}
    if demand is not None and math.isnan(demand):
        return None, {}, NOT_CONVERGED
    if demand is not None:
        return (demand, named, "") if demand >= 0 else (None, named, NEGATIVE)
    if named and all(map(math.isnan, named.values())):
        return None, {}, NOT_CONVERGED
    if marked and not named:
        return None, {}, f"'{marked[0][:200]}' should give each name once, as name=number"
    return None, named, "" if named else "it printed no line that holds a number alone"


def _responses(text: str) -> dict[str, float]:
    """Return none of them unless all can be read."""
    found = _RESPONSE.findall(text)
    named = {name: value for name, word in found if (value := _number(word)) is not None}
    return named if len(named) == len(found) and not _RESPONSE.sub("", text) else {}


def _number(word: str) -> float | None:
    try:
        return float(word.lower().replace("d", "e"))  # Fortran's exponent
    except ValueError:
        return None
