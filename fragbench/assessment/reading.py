"""A user's table as samples to fit, with an account of what became of each row and column."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fragbench.assessment.demands import with_envelope
from fragbench.assessment.layouts import Table, read_layout
from fragbench.assessment.measures import Measure, canonical_unit
from fragbench.assessment.roles import Choices, Kind, Roles, assign_roles
from fragbench.assessment.runs import Runs, are_runs, read_runs
from fragbench.assessment.samples import Sample, read_samples
from fragbench.assessment.shares import holds_shares, read_shares
from fragbench.errors import InputError
from fragbench.tables import Row, Sheet, names

MAX_CLASSES = 50
_PELICUN_PERIOD = re.compile(r"(?:\d+-)?SA_(\d{1,2}(?:\.\d+)?)-\d+-\d", re.ASCII)
_STOREY = re.compile(r"(?:stor(?:e?y)|floor)(?:_(?:id|no|number))?")
_STRUCTURE = re.compile(
    r"(?:n_?|num_)?(?:building|bldg|model|structure|frame|case|stor(?:eys|ies)|period|t1)"
    r"(?:_(?:id|no|s))?"
)
_FEW_VALUES = 12  # a column of words with no more than these may be a class


@dataclass(frozen=True)
class Results:
    place: str
    kind: Kind
    row_count: int
    columns: dict[str, str]  # as written, by what they were taken for
    measure: Measure
    samples: list[tuple[str, Sample]]  # each with its class, which is empty if there is none
    warnings: list[str]
    paths: list[Path] = field(default_factory=list)  # all that were read
    as_rows: "Results | None" = None  # an IDA's rows, one by one
    refusal: str | None = None  # why the IDA has no sample

    def for_estimator(self, estimator: str | None) -> "Results":
        """A chosen estimator fits an IDA's rows. By default its first crossings are fitted."""
        if estimator and self.as_rows:
            return self.as_rows
        if self.refusal:
            raise InputError(f"{self.place}: no {self.refusal}")
        return self


def read_results(path: Path, choices: Choices, more: Sequence[Path] = ()) -> Results:
    """Read a file or a folder. `more` are further stripes, or the intensities of a matrix."""
    table = read_layout([path, *more], choices)
    sheet, family = with_envelope(table.sheet, choices.demand)
    table, roles = replace(table, sheet=sheet), assign_roles(sheet, choices)
    groups = _classes(sheet, roles, choices.only)
    rows = [row for group in groups.values() for row in group]
    unused = [key for key in sheet.names if key not in roles.used and key not in family]
    measure = _measure(sheet, roles, rows)
    notes = [*table.warnings, *([] if choices.by else _pooling(sheet, groups, unused))]
    kind, runs = roles.kind, {}
    samples: list[tuple[str, Sample]] = []
    shares = holds_shares(sheet, roles, bool(choices.failures or choices.total))
    for name, group in groups.items():
        if shares:
            samples += [(name, each) for each in read_shares(sheet, group, roles, notes)]
        elif are_runs(roles):
            runs[name] = read_runs(table, group, roles, choices.thresholds)
            samples.append((name, runs[name].rows))
        else:
            samples += [(name, each) for each in read_samples(sheet, group, roles, notes)]
    if not samples:
        raise InputError(
            f"{sheet.place}: no row has a damage state above 0. Nothing can be fitted."
        )
    columns = _columns(sheet, roles, family)
    if choices.only is not None:
        columns["class"] += f", only {next(iter(groups))} ({len(rows):,} rows)"
    shared = {name: own.shared for name, own in runs.items() if own.shared}
    alone = {name: group for name, group in groups.items() if name not in shared}
    notes += _repeats(sheet, roles, alone, unused)
    notes += [_within(name, note) for name, own in runs.items() for note in own.warnings]
    kind = Kind.SHARES if shares else kind
    results = Results(sheet.place, kind, len(sheet.rows), columns, measure, samples, notes)
    results = replace(results, columns=columns | _sharing(sheet, [*shared.values()]))
    taken = {key for key, _ in shared.values()}
    results = _accounted(results, table, [key for key in unused if key not in taken])
    if any(own.records for own in runs.values()) and (choices.thresholds or kind is Kind.COUNTS):
        ida = _as_ida(replace(results, columns=columns), table, runs, groups, unused, choices)
        return replace(ida, as_rows=results)
    return results


def _as_ida(
    rows: Results,
    table: Table,
    runs: dict[str, Runs],
    groups: dict[str, list[Row]],
    unused: list[str],
    choices: Choices,
) -> Results:
    """Replace the rows of each class that is an IDA by its records' first crossings."""
    sheet, found = table.sheet, [own.records for own in runs.values() if own.records]
    keys, count = found[0].keys, sum(len(records.curves) for records in found)
    unused = [key for key in unused if key not in keys]
    notes = [*table.warnings, *([] if choices.by else _pooling(sheet, groups, unused, True))]
    if len(keys) > 1:
        record, part = (sheet.names[key] for key in keys)
        notes.append(
            f"Each {record} has a curve for each {part}. They were pooled as independent, so the "
            f"intervals may be too narrow. --by {part} fits them apart."
        )
        if _STOREY.fullmatch(keys[1]):
            notes[-1] += (
                " A building fails with its first storey to fail, so its own median is lower: "
                "for that, give each run's largest demand."
            )
    elif not keys and (named := next(filter(names.RECORD.fullmatch, unused), None)):
        labels_seen = {row.cells[named] for row in sheet.rows}
        if "" not in labels_seen and len(labels_seen) * len(found) < count:
            notes.append(
                f"Several curves share their {sheet.names[named]}, and were pooled. If they are "
                "of different buildings, add a column for that and name it with --by."
            )
    samples: list[tuple[str, Sample]] = []
    for name, own in runs.items():
        samples += [(name, each) for each in (own.crossings if own.records else [own.rows])]
        own_notes = own.crossing_warnings if own.records else own.warnings
        notes += [_within(name, note) for note in own_notes]
    refusals = [refusal for own in runs.values() for refusal in own.refusals]
    labels = ", ".join(sheet.names.get(key, "the first column") for key in keys)
    labels = labels or "a new one wherever the intensity falls"
    ida = replace(
        rows,
        kind=Kind.IDA if len(found) == len(runs) else rows.kind,
        columns=rows.columns | {"record": f"{labels} ({count:,} curves)"},
        samples=samples,
        warnings=[*notes, *(f"No {refusal}" for refusal in refusals)],
        refusal=None if samples else refusals[0],
    )
    return _accounted(ida, table, unused)


def _columns(sheet: Sheet, roles: Roles, family: list[str]) -> dict[str, str]:
    im_first = sorted(roles.columns.items(), key=lambda pair: pair[1] != roles.im)
    columns = {role: sheet.names[key] for role, key in im_first}
    if family:
        columns["demand"] += f", the largest of {', '.join(sheet.names[key] for key in family)}"
    elif "demand" in columns and sheet.holds_lists(roles.columns["demand"]):
        columns["demand"] += ", the largest of each list"
    if roles.state_counts:
        columns["states"] = ", ".join(sheet.names[key] for key in roles.state_counts)
    if roles.total:
        columns["total"] = f"{roles.total} in each row"
    return columns


def _sharing(sheet: Sheet, shared: list[tuple[str, int]]) -> dict[str, str]:
    if not shared:
        return {}
    keys, counts = zip(*shared, strict=True)
    label = sheet.names.get(keys[0], "a new one wherever the intensity falls")
    count = " to ".join(f"{each:,}" for each in sorted({min(counts), max(counts)}))
    return {"record": f"{label} ({count} records). The intervals allow for rows that share one"}


def _accounted(results: Results, table: Table, unused: list[str]) -> Results:
    """Add what became of the other columns and files."""
    left = {"not used": ", ".join(table.sheet.names[key] for key in unused)} if unused else {}
    return replace(results, columns=results.columns | left | table.remarks, paths=table.paths)


def _within(group: str, note: str) -> str:
    return f"{group}: {note}" if group else note


def _classes(sheet: Sheet, roles: Roles, only: str | None) -> dict[str, list[Row]]:
    if (key := roles.columns.get("class")) is None:
        if only is not None:
            raise InputError(f"--only {only}: name the column of classes with --by.")
        return {"": sheet.rows}
    groups: dict[str, list[Row]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for row in sheet.rows:
        if not (name := " ".join(row.cells[key].split())):
            raise row.fault(key, "Give every row its class, or pool the rows with --by none.")
        groups[spellings.setdefault(name.casefold(), name)].append(row)
    if only is not None:
        if (chosen := spellings.get(only.casefold())) is None:
            listed = ", ".join([*groups][:MAX_CLASSES])
            raise InputError(f"--only {only}: {sheet.place} has no such class. It has {listed}.")
        return {chosen: groups[chosen]}
    if len(groups) > MAX_CLASSES:
        raise InputError(
            f"{sheet.place}: {sheet.names[key]} has {len(groups):,} classes, and the most is "
            f"{MAX_CLASSES}. Pick one with --only, or pool the rows with --by none."
        )
    return dict(sorted(groups.items()))


def _measure(sheet: Sheet, roles: Roles, rows: list[Row]) -> Measure:
    """A column of units may say what the name does not. It must not mix them."""
    measure = Measure.named(sheet.names[roles.im])
    if period := _PELICUN_PERIOD.match(measure.name):
        measure = replace(measure, period=float(period[1]) or None)
    for key in sheet.names:
        stem, _, last = key.rpartition("_")
        if last in ("unit", "units", "metric") and any(own.startswith(stem) for own in roles.used):
            first = rows[0].cells[key]
            if odd := next((row for row in rows if row.cells[key].lower() != first.lower()), None):
                raise odd.fault(key, f"Other rows have {first[:30]!r}. Convert them to one.")
            if last != "metric" and stem and roles.im.startswith(stem) and not measure.unit:
                measure = replace(measure, unit=canonical_unit(first))
    return measure


def _pooling(
    sheet: Sheet, groups: dict[str, list[Row]], unused: list[str], numbered: bool = False
) -> list[str]:
    """`numbered` also looks at the columns of numbers that are named for a structure."""

    def divides(key: str, rows: list[Row]) -> bool:
        values = {row.cells[key].casefold() for row in rows}
        return 1 < len(values) <= min(_FEW_VALUES, len(rows) / 2)

    words = (key for key in unused if not (sheet.holds_numbers(key) or names.LABEL.fullmatch(key)))
    words = (key for key in words if not names.FINISHED.fullmatch(key))
    keys = [key for key in unused if _STRUCTURE.fullmatch(key)] if numbered else []
    keys += [key for key in words if key not in keys]
    mixed = [sheet.names[key] for key in keys if any(divides(key, own) for own in groups.values())]
    message = f"Rows that differ in {', '.join(mixed)} were pooled. --by COLUMN fits them apart."
    return [message] if mixed else []


def _repeats(
    sheet: Sheet, roles: Roles, groups: dict[str, list[Row]], unused: list[str]
) -> list[str]:
    state = roles.columns.get("state") if roles.kind is Kind.CAPACITIES else None
    for key in filter(names.LABEL.fullmatch, unused):
        for rows in groups.values():
            cases = [(row.cells[key], state and row.cells[state]) for row in rows]
            cases = [case for case in cases if case[0] and case[1] != ""]
            if len(set(cases)) < len(cases):
                return [
                    f"Some rows share their {sheet.names[key]}. The intervals take all rows as "
                    "independent, so they may be too narrow."
                ]
    return []
