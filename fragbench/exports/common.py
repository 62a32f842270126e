"""What the exports share: stated units, safe names, and a curve as straight segments."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.assessment.findings import Assessment, Finding
from fragbench.assessment.measures import TYPES, conversion
from fragbench.core.curve import NoCurve
from fragbench.errors import InputError

_TOLERANCE = 2e-4  # of a probability, between two points
_TAIL = 1e-6  # below it a curve is cut off
_CANDIDATES, _MOST_POINTS = 8000, 400


class Export(NamedTuple):
    text: str
    remark: str = ""  # what the reader will find, where that differs from what was shown
    warnings: Sequence[str] = ()
    others: Sequence[tuple[str, str]] = ()  # what one file cannot hold: a name and a text each

    def files(self, path: Path) -> dict[Path, str]:
        """Return the text of each file to write. The others lie beside `path`."""
        beside = {path.with_stem(f"{path.stem}-{name}"): text for name, text in self.others}
        return {path: self.text} | beside


def stated_scale(assessment: Assessment, tool: str) -> tuple[str, str, float]:
    """Return the IM's family, the unit to write and the factor to it. None is ever guessed."""
    measure = assessment.measure
    if not (measure.family and measure.imt and measure.unit):
        lacking = {
            "--imt (such as PGA or 'SA(0.3)')": measure.imt,
            "--unit (such as g)": measure.unit,
        }
        flags = " and ".join(flag for flag, known in lacking.items() if not known)
        raise InputError(
            f"--export {tool}: the name {measure.name!r} does not state the intensity's type and "
            f"unit in full. Add {flags}."
        )
    if empty := [e.named.title for e in assessment.findings if isinstance(e.curve, NoCurve)]:
        raise InputError(
            f"--export {tool}: there is no curve yet for {', '.join(empty)}. Add results."
        )
    unit = TYPES[measure.family].unit
    factor = conversion(measure.unit, unit)
    assert factor is not None
    return measure.family, unit, factor


def identifiers(names: Iterable[str], forbidden: str, filler: str) -> tuple[list[str], list[str]]:
    """Return distinct names without the characters that a tool forbids, and the changes made."""
    safe: list[str] = []
    changes = []
    for name in names:
        own = re.sub(f"(?:{forbidden})+", filler, name).strip(f"{filler} ")[:70] or "curve"
        while own in safe:
            own += f"{filler}{len(safe) + 1}"
        safe.append(own)
        if own != name:
            changes.append(f"{name!r} as {own}")
    return safe, changes


def segments(findings: Sequence[Finding]) -> tuple[FloatArray, FloatArray]:
    """Return few IMs, and a row of probabilities for each curve, that straight lines can join."""
    reaches = np.array([each.total_reach for each in findings])
    im = candidates(reaches.min(), reaches.max())
    chances = np.array([e.total_curve.probability(np.clip(im, *e.total_reach)) for e in findings])
    kept = corners(im, chances)
    return im[kept], chances[:, kept]


def candidates(lowest: float, highest: float) -> FloatArray:
    return np.geomspace(lowest, highest, _CANDIDATES)


def corners(im: FloatArray, chances: FloatArray) -> list[int]:
    """Return the places of the few IMs between which every row of chances is nearly straight."""
    first = max(int(np.argmax(chances.max(axis=0) > _TAIL)) - 1, 0)
    last = len(im) - int(np.argmax(chances.min(axis=0)[::-1] < 1 - _TAIL))
    kept = sorted({min(first, len(im) - 2), min(max(last, first + 1), len(im) - 1)})
    # Rare failures weigh most in a risk, so small probabilities get a closer fit.
    allowed = np.minimum(_TOLERANCE, 0.02 * np.maximum(chances, 10 * _TAIL))
    while len(kept) < _MOST_POINTS:
        joined = np.array([np.interp(im, im[kept], row[kept]) for row in chances])
        excess = (np.abs(joined - chances) / allowed).max(axis=0)
        if excess.max() <= 1:
            break
        kept = sorted([*kept, int(excess.argmax())])
    return kept


def added_dispersion(assessment: Assessment) -> list[str]:
    added = assessment.modelling
    return [f"with a modelling dispersion of {added:g}"] if added else []


def cut_short(findings: Sequence[Finding]) -> list[str]:
    """Warn of the curves that are known over part of their rise only."""
    notes = []
    for finding in findings:
        first, last = finding.curve.probability(np.array(finding.reach))
        if not finding.lognormal and (first > 0.01 or last < 0.99):
            notes.append(
                f"{finding.named.title}: the curve is known only from {first:.0%} to {last:.0%}. "
                "The export falls to 0 below that range and stays level above it."
            )
    return notes


def numbers(values: Iterable[float], separator: str) -> str:
    return separator.join(f"{value:.8g}" for value in values)
