"""Rows that are one analysis each: as the curves of an IDA where they are, and else one by one."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.assessment.demands import read_demand, unit_doubts
from fragbench.assessment.ida.crossings import check_threshold, first_crossings
from fragbench.assessment.ida.curves import IdaCurve, trace
from fragbench.assessment.ida.recognition import Records, falling_share, find_records
from fragbench.assessment.layouts import Table
from fragbench.assessment.layouts.table import has_no_result, rough
from fragbench.assessment.roles import Kind, Roles
from fragbench.assessment.samples import (
    UNFINISHED,
    Capacities,
    Cloud,
    Counts,
    Sample,
    read_failure,
    read_intensity,
    read_samples,
)
from fragbench.errors import InputError
from fragbench.models.parametric.capacities import overlap
from fragbench.tables import Row, Sheet, names

_MANY_FALLS = 0.3  # of the steps
_FEWEST_RECORDS = 3  # a column with fewer names is more likely of files or directions
_FAULT = re.compile(r"(?:\d+_)?error(?:_\d+_\d+)?|(?:is_)?failed")  # pelicun has 1-ERROR-1-1


@dataclass(frozen=True)
class Runs:
    rows: Sample
    warnings: list[str] = field(default_factory=list)
    records: Records | None = None
    crossings: list[Capacities] = field(default_factory=list)
    crossing_warnings: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)  # of thresholds with no crossings
    shared: tuple[str, int] | None = None  # the rows' column of records, if any, and their number


def are_runs(roles: Roles) -> bool:
    counted = roles.total or "total" in roles.columns or len(roles.columns.keys() - {"class"}) > 2
    return roles.kind is Kind.CLOUD or (roles.kind is Kind.COUNTS and not counted)


def read_runs(table: Table, rows: Sequence[Row], roles: Roles, thresholds: Sequence[float]) -> Runs:
    """Read demands, or single outcomes, which are demands of zero and of infinity."""
    sheet, key = table.sheet, roles.columns.get("demand")
    unused = [each for each in sheet.names if each not in roles.used]
    steps = [row for row in rows if not _is_origin(row, roles)] or rows
    im = np.array([read_intensity(row, roles.im) for row in steps])
    demand = np.array([_demand(row, roles) for row in steps])
    records = find_records(steps, unused, im, demand)
    if not (records or table.gaps):  # only these have an origin, and runs with no result
        im = np.array([read_intensity(row, roles.im) for row in rows])
        for index in np.flatnonzero(np.isnan(demand))[:1]:
            steps[index].demand(key or "")
    curves: list[IdaCurve] = []
    filled = np.where(np.isnan(demand), math.inf, demand)
    if records:
        curves, filled = trace(records.curves, im, demand, not key or "collapses" in roles.columns)
    column, parent = _parents(steps, unused, records)
    sharing = None if parent is None else (column, int(parent.max()) + 1)
    if key is None:
        (counts,) = read_samples(sheet, steps, roles, [])
        if parent is not None and isinstance(counts, Counts):
            counts = replace(counts, runs=_cloud(im, demand, "", parent))
        return replace(_of_outcomes(counts, records, curves, roles, im), shared=sharing)
    name, known = sheet.names[key], ~np.isnan(filled)
    if not np.isfinite(demand).any() and np.isnan(demand).any():
        raise steps[int(np.argmax(np.isnan(demand)))].fault(key, "Put a number there.")
    cloud = _cloud(im, filled, name, parent)
    shared = unit_doubts(name, demand, thresholds)
    if "collapses" not in roles.columns:
        shared += _unfinished(sheet, steps, unused, demand <= max(thresholds, default=math.inf))
    if records and (falling := falling_share(records.curves, demand)) > _MANY_FALLS:
        shared.append(
            f"{name} falls in {falling:.0%} of the steps up a record's curve. If a record's rows "
            "are of several buildings or directions, name their column with --by."
        )
    if not known.all():
        shared.append(
            f"Runs with no result and no sign of collapse were left out: {np.sum(~known):,} of "
            f"{len(known):,}, the first at {steps[int(np.argmin(known))].place}. Write "
            "'collapse' for any that collapsed."
        )
    runs = Runs(
        cloud,
        [*shared, *_missing(demand, filled)],
        records,
        crossing_warnings=shared,
        shared=sharing,
    )
    if records:
        runs.warnings.append(_dependence(curves, im[known]))
        for threshold in sorted(set(thresholds)):
            title = f"{name} > {threshold:g}"
            try:
                check_threshold(curves, threshold, title)
            except InputError as refusal:
                runs.refusals.append(f"curve for {refusal}")
            else:
                runs.crossings.append(first_crossings(curves, threshold, title, shared))
    return runs


def _parents(
    rows: Sequence[Row], unused: Sequence[str], records: Records | None
) -> tuple[str, IntArray | None]:
    """Return the column that names the records and each row's record, if some rows share one."""
    if records and not records.keys:
        sizes = [len(own) for own in records.curves]
        return "", np.repeat(np.arange(len(sizes)), sizes)[np.argsort(np.hstack(records.curves))]
    for key in records.keys[:1] if records else filter(names.RECORD.fullmatch, unused):
        labels, parent = np.unique([row.cells[key].casefold() for row in rows], return_inverse=True)
        if _FEWEST_RECORDS <= len(labels) < len(rows) and labels[0]:
            return key, parent
    return "", None


def _cloud(im: FloatArray, demand: FloatArray, name: str, parent: IntArray | None) -> Cloud:
    """Sort the runs that have a result, so that the table's order has no effect."""
    order = np.lexsort([demand, im] if parent is None else [parent, demand, im])
    order = order[~np.isnan(demand[order])]
    return Cloud(im[order], demand[order], name, None if parent is None else parent[order])


def _of_outcomes(
    counts: Sample, records: Records | None, curves: list[IdaCurve], roles: Roles, im: FloatArray
) -> Runs:
    if not records:
        return Runs(counts)
    notes: list[str] = []
    name = "collapse" if "collaps" in roles.columns.get("failures", "") else "failure"
    sample = first_crossings(curves, 1.0, name, notes)
    # Brackets that do not overlap have no likeliest curve, but their rows have a posterior.
    if not overlap(sample.im, sample.reached, sample.above):
        return Runs(counts)
    return Runs(counts, [_dependence(curves, im)], records, [sample], notes)


def _is_origin(row: Row, roles: Roles) -> bool:
    key = roles.columns.get("demand")
    return key is not None and rough(row.cells[roles.im]) == 0 and not rough(row.cells[key])


def _demand(row: Row, roles: Roles) -> float:
    """Return NaN for a run with no result."""
    columns = roles.columns
    if "demand" not in columns:
        return math.inf if read_failure(row, roles) else 0.0
    if "collapses" in columns and read_failure(row, roles):
        return math.inf
    key = columns["demand"]
    return math.nan if has_no_result(row.cells[key]) else read_demand(row, key)


def _dependence(curves: Sequence[IdaCurve], im: FloatArray) -> str:
    note = f"The table is an IDA of {len(curves):,} records, but --estimator fits its rows."
    if len(curves) < _FEWEST_RECORDS:
        note += " It takes them as independent, so the intervals are too narrow."
    if np.count_nonzero(im == im.max()) < len(curves):
        note += " Any steps that are missing after a collapse make the curve too favourable."
    return f"{note} Leave the flag out to fit each record's first crossing."


def _missing(demand: FloatArray, filled: FloatArray) -> list[str]:
    lost = np.count_nonzero(np.isnan(demand) & np.isinf(filled))
    note = (
        f"{lost:,} of {len(demand):,} runs have no result and were taken for collapses. If they "
        "were never run, give one row a run and leave them out."
    )
    return [note] if lost else []


def _unfinished(
    sheet: Sheet, rows: Sequence[Row], unused: Sequence[str], below: BoolArray
) -> list[str]:
    for key in unused:
        cells = [row.cells[key].lower() for row in rows]
        if names.FINISHED.fullmatch(key):
            count = sum(cell in ("0", "0.0", "false", "no", "n") for cell in cells)
        else:
            flags = _FAULT.fullmatch(key) or UNFINISHED.fullmatch(key)
            marks = ["1", "1.0", "true", "yes", "y"] if flags else []
            marks += ["failed", "collapse", "collapsed"] if key.endswith("status") else []
            lost = np.array([cell in marks or bool(UNFINISHED.fullmatch(cell)) for cell in cells])
            # 'failed' may only repeat that the demand passed the threshold.
            count = int(lost.sum()) if np.any(lost & below) else 0
        if count:
            name = sheet.names[key]
            return [
                f"By {name}, {count:,} of {len(rows):,} runs did not finish. Their demands were "
                f"taken as they stand. --failures {name} counts them as collapses."
            ]
    return []
