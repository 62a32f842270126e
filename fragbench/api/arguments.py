"""A function's arguments where a command has flags: checking them, and naming them in messages."""

import numbers
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fragbench.errors import InputError, InputWarning

PathLike = str | os.PathLike[str]

_FLAGS = (
    "by|capacity|config-dir|count|damping|demand|dt|estimator|failures|hazard-rates|hazard-site|"
    "hazard-years|hazard|imt|im|only|period|records|sheet|states|threshold|total|units|unit|width|"
    "pairs|scale|beta|loss-ratios|median|modelling-dispersion"
)
_REWORDINGS = (
    (r"--(correct|hazard-rates)\b", lambda found: f"{found[1].replace('-', '_')}=True"),
    (r"^--export (\w+)", r"export('\1')"),
    # A value follows a flag that opens a message. Elsewhere it may be the sentence that goes on.
    (rf"^--({_FLAGS}) (?=[^:.]*(?:\.\d[^:.]*)*:)", lambda found: f"{_keyword(found)}="),
    (r"--by (?!COLUMN)([^.]+?) fits\b", r"by='\1' fits"),
    (r"--(estimator|by) (jeffreys|cloud|mle|none)\b", r"\1='\2'"),
    (rf"(?<![\w/-])--({_FLAGS})(?![\w-])(?: [A-Z]+\b)?", lambda found: f"{_keyword(found)}=..."),
    (r"\.\.\.\.", "..."),
    (r"Leave the flag out", "Leave it out"),
    (r"'fragbench campaign init'", "Campaign.start"),
    (r"'campaign (ask|status)'", r"\1()"),
    (r"'fragbench fit'", "fit_table"),
)


def reworded(message: str) -> str:
    """Name arguments and functions in place of flags and commands.

    >>> reworded("--hazard-years 0.5: give the years. Add --hazard FILE.")
    'hazard_years=0.5: give the years. Add hazard=...'
    """
    for pattern, replacement in _REWORDINGS:
        message = re.sub(pattern, replacement, message)
    return message


def _keyword(found: re.Match[str]) -> str:
    return found[1].replace("-", "_")


@contextmanager
def rewording() -> Iterator[None]:
    """Reword the refusals of code that the commands share."""
    try:
        yield
    except InputError as error:
        error.args = (reworded(str(error)),)
        raise


def warn(notes: Iterable[str], depth: int = 1) -> None:
    """Warn at the user's own line, which is `depth` calls above the caller."""
    for note in notes:
        warnings.warn(reworded(note), InputWarning, stacklevel=2 + depth)


def as_path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name}: give a path, and not a {type(given).__name__}.")
    return Path(given).expanduser()


def as_number(name: str, given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, numbers.Real):
        raise InputError(f"{name}={given!r}: give a number.")
    return float(given)


def as_overrides(given: Iterable[object]) -> list[str]:
    for each in given:
        if not isinstance(each, str):
            raise InputError(
                f"{each!r}: give each override as a string of its own, such as 'budget=60'. "
                "Unpack a list with *."
            )
        if each.startswith("-"):
            raise InputError(
                f"{each}: flags belong to the command. Here a comma list is already a sweep, and "
                "config_dir= names a folder of your own options."
            )
    return [str(each) for each in given]
