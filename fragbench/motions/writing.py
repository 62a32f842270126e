"""A motion as a file for a solver."""

from collections.abc import Callable
from typing import NamedTuple

from fragbench.arrays import FloatArray
from fragbench.motions.block import GRAVITY


def motion_text(acceleration: FloatArray, dt: float) -> str:
    """Return rows of time (s) and acceleration (m/s²), with no header and no loss of digits."""
    rows = enumerate(acceleration.tolist())
    return "".join(f"{index * dt:.10g} {value!r}\n" for index, value in rows)


def _one_column(acceleration: FloatArray, dt: float) -> str:
    return "".join(f"{value!r}\n" for value in acceleration.tolist())


def _at2(acceleration: FloatArray, dt: float) -> str:
    fields = [f"{value:15.7E}" for value in acceleration / GRAVITY]
    rows = ("".join(fields[first : first + 5]) for first in range(0, len(fields), 5))
    header = [
        "WRITTEN BY FRAGBENCH",
        "AS IT IS TO BE RUN: APPLY NO FACTOR",
        "ACCELERATION TIME SERIES IN UNITS OF G",
    ]
    return "\n".join([*header, f"NPTS={len(fields):7}, DT= {dt:.10g} SEC", *rows, ""])


class Layout(NamedTuple):
    write: Callable[[FloatArray, float], str]
    suffix: str
    content: str


LAYOUTS = {
    "two-columns": Layout(motion_text, ".txt", "time (s) and acceleration (m/s²)"),
    "one-column": Layout(_one_column, ".txt", "acceleration (m/s²)"),
    "at2": Layout(_at2, ".AT2", "acceleration (g) as PEER AT2"),
}
