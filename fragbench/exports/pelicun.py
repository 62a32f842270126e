"""pelicun's table of damage model parameters."""

import csv
import io
import re

import numpy as np

from fragbench.assessment.findings import Assessment, Finding
from fragbench.assessment.measures import TYPES
from fragbench.errors import InputError
from fragbench.exports import common

_UNITS = {"g": "g", "cm/s": "cmps", "ratio": "unitless"}
_DEMAND = ("ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional")
_LIMIT_STATE = ("Family", "Theta_0", "Theta_1")
_FORBIDDEN = r"[^A-Za-z0-9_.]"  # pelicun splits its labels at hyphens
# What its CSV reader takes for an empty cell, and for a number or a truth value.
_MISSING = ("NA", "NULL", "NaN", "None", "nan", "null")
_VALUE = re.compile(r"\d+(\.\d+)?(e\d+)?|inf(inity)?|true|false", re.IGNORECASE)
# pelicun wants a table that rises strictly from 0 to 1, and keeps six digits of it.
_LEAST_RISE = 2e-6
_FAR = 1e4  # times the last IM: where a curve that ends below 1 gets there


def render(assessment: Assessment, name: str) -> common.Export:
    """Write a component for each class. Curves that have no class go under `name`."""
    family, unit, factor = common.stated_scale(assessment, "pelicun")
    if (demand := TYPES[family].pelicun) is None:
        known = ", ".join(key for key, own in TYPES.items() if own.pelicun)
        raise InputError(f"--export pelicun: it has no demand type for {family}, only for {known}.")
    if period := assessment.measure.period:
        demand += f"|{period!r}"
    groups = assessment.groups
    ids, renamed = _components([key or name for key in groups])
    states = range(1, max(map(len, groups.values())) + 1)
    header = [*_DEMAND, *(f"LS{state}-{key}" for state in states for key in _LIMIT_STATE)]
    text, notes = io.StringIO(), common.cut_short(assessment.findings)
    table = csv.writer(text, lineterminator="\n")
    table.writerow(header)
    for component, group in zip(ids, groups.values(), strict=True):
        row = [component, "0", demand, _UNITS[unit], "0", "1"]
        row += [cell for finding in group for cell in _limit_state(finding, factor, notes)]
        table.writerow(row + [""] * (len(header) - len(row)))
    orders = {tuple(each.named.name for each in group) for group in groups.values()}
    if len(orders) > 1:
        notes.append("pelicun numbers each class's curves from LS1, and their states differ.")
    remark = ", ".join([f"{demand} in {unit}", *common.added_dispersion(assessment), *renamed])
    return common.Export(text.getvalue(), remark, notes)


def _components(names: list[str]) -> tuple[list[str], list[str]]:
    """Return IDs that pelicun reads back as the same text, and the changes made."""
    ids, _ = common.identifiers(names, _FORBIDDEN, ".")
    none_is_text = all(_VALUE.fullmatch(each) or each in _MISSING for each in ids)
    marked = [f"C.{each}" if none_is_text or each in _MISSING else each for each in ids]
    ids, _ = common.identifiers(marked, _FORBIDDEN, ".")
    return ids, [f"{name!r} as {own}" for name, own in zip(names, ids, strict=True) if own != name]


def _limit_state(finding: Finding, factor: float, notes: list[str]) -> tuple[str, str, str]:
    if finding.lognormal and finding.median:
        return "lognormal", f"{factor * finding.median:.10g}", f"{finding.total_beta:.10g}"
    im, (chance,) = common.segments([finding])
    im = factor * np.concatenate([[0.999 * im[0]], im, [_FAR * im[-1]]])
    rising = np.maximum.accumulate(chance)
    if (dip := (rising - chance).max()) > 0.005:
        notes.append(
            f"{finding.named.title}: pelicun takes only rising curves, so dips of up to {dip:.2f} "
            "were levelled."
        )
    steps = _LEAST_RISE * np.arange(len(im))
    free = np.maximum.accumulate(np.concatenate([[0], rising, [1]]) - steps)
    chance = np.minimum(free, 1 - steps[-1]) + steps
    return "multilinear_CDF", f"{common.numbers(im, ',')}|{common.numbers(chance, ',')}", ""
