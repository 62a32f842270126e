"""From a table's rows to the numbers that each curve is fitted to."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.assessment.roles import Kind, Roles
from fragbench.errors import InputError
from fragbench.tables import Row, Sheet, column_key, names
from fragbench.tables.numbers import is_number

# Spreadsheets write TRUE and FALSE in their own language.
_YES = re.compile(r"1|y|yes|true|vrai|wahr|vero|verdade[i]?ro")
_NO = re.compile(r"0|n|no|false|faux|falsch|falso")
UNFINISHED = re.compile(r"(?:no[nt]?|un)[ _-]?converge(?:d|nce)|diverged")
_FAILED = re.compile(rf"fail(ed|ure)?|collapsed?|{UNFINISHED.pattern}")
_SURVIVED = re.compile(
    r"ok|safe|converged|pass(ed)?|surviv(ed|al)|no[nt]?[ _-]?(fail(ed|ure)|collapsed?)"
)
_STATE_WORDS = {"none": 0, "no damage": 0, "undamaged": 0, "slight": 1, "minor": 1, "light": 1}
_STATE_WORDS |= {"moderate": 2, "extensive": 3, "severe": 3, "complete": 4, "collapse": 5}
_STATE = re.compile(r"(?:ds|ls|dg|d)?[ _-]?(\d{1,2})", re.I | re.ASCII)
_IM_RANGE = 1e-12, 1e12
_MOST_CASES = 10**9
_NO_STATE = -1  # the rank of a row whose state is empty


@dataclass(frozen=True, eq=False)
class Counts:
    """Cases at each distinct IM, with a column for each state from no damage upwards."""

    im: FloatArray
    counts: FloatArray
    names: list[str]  # of the states after the first
    runs: "Cloud | None" = None  # single outcomes that share records, as demands of 0 and infinity

    @classmethod
    def gathered(cls, im: FloatArray, counts: FloatArray, names: list[str]) -> "Counts":
        seen = counts.any(axis=1)
        levels, places = np.unique(im[seen], return_inverse=True)
        sums = np.zeros((len(levels), counts.shape[1]))
        np.add.at(sums, places, counts[seen])
        return cls(levels, sums, names)

    @property
    def totals(self) -> FloatArray:
        return self.counts.sum(axis=1)

    def reaching(self, state: int) -> FloatArray:
        return self.counts[:, state:].sum(axis=1)


@dataclass(frozen=True, eq=False)
class Cloud:
    im: FloatArray
    demand: FloatArray
    name: str
    parent: IntArray | None = None  # each row's record, if some rows share one


@dataclass(frozen=True, eq=False)
class Capacities:
    im: FloatArray
    reached: BoolArray
    name: str
    above: FloatArray | None = None  # where it is less than `im`, the capacity lies between them


@dataclass(frozen=True, eq=False)
class Shares:
    im: FloatArray
    share: FloatArray  # of cases whose number is unknown
    name: str


Sample = Counts | Cloud | Capacities | Shares


def read_samples(sheet: Sheet, rows: Sequence[Row], roles: Roles, notes: list[str]) -> list[Sample]:
    """Return counts, or each state's capacities. Row order has no effect on them."""
    if roles.kind is Kind.CAPACITIES:
        return [*_capacities(rows, roles, notes)]
    im, columns = np.array([read_intensity(row, roles.im) for row in rows]), roles.columns
    if roles.kind is Kind.COUNTS:
        name = "collapse" if "collaps" in columns.get("failures", "") else "failure"
        return [Counts.gathered(im, np.array([_outcomes(row, roles) for row in rows]), [name])]
    if roles.state_counts:
        counts = np.array([_state_counts(row, roles) for row in rows])
        labels = [_state_name(sheet.names[key]) for key in roles.state_counts[1:]]
        return [Counts.gathered(im, counts, labels)]
    return [_of_states(im, rows, roles.columns, notes)]


def _of_states(
    im: FloatArray, rows: Sequence[Row], columns: dict[str, str], notes: list[str]
) -> Counts:
    """Count rows that each name their damage state."""
    states = [_state(row, columns["state"]) for row in rows]
    named = dict(sorted(states))
    counts = np.zeros((len(rows), len(named)))
    places = np.searchsorted([*named], [rank for rank, _ in states])
    weights = [read_count(row, columns["count"]) for row in rows] if "count" in columns else 1
    counts[np.arange(len(rows)), places] = weights
    if (lowest := min(named)) and len(named) > 1:
        notes.append(f"No row is below {named[lowest]}, so that state has no curve.")
    return Counts.gathered(im, counts, [*named.values()][1:] or [named[lowest]])


def read_intensity(row: Row, key: str, bound: bool = False) -> float:
    value = row.bound(key) if bound else row.number(key)
    if not _IM_RANGE[0] < value < _IM_RANGE[1]:
        remedy = "Give a positive intensity" if value <= 0 else "Give a real intensity"
        raise row.fault(key, f"{remedy}, or remove the row.")
    return value


def read_count(row: Row, key: str) -> float:
    value = row.number(key)
    if not (value.is_integer() and 0 <= value <= _MOST_CASES) or row.cells[key].endswith("%"):
        raise row.fault(key, "Give a count: a whole number, and not a share.")
    return value


def _word(row: Row, key: str) -> str:
    """Return a cell in lower case, with a number such as 1,00 in its shortest form."""
    text = row.cells[key]
    return f"{row.number(key):.12g}" if is_number(text) else text.lower()


def _failed(row: Row, key: str, yes: bool = True, remedy: str = "") -> bool:
    """Read one outcome from a column in which a 1 means `yes`: a failure, or else a survival."""
    text = _word(row, key)
    for pattern, failed in ((_YES, yes), (_NO, not yes), (_FAILED, True), (_SURVIVED, False)):
        if pattern.fullmatch(text):
            return failed
    raise row.fault(key, f"Write 1 or 0, or yes or no.{remedy}")


def _outcomes(row: Row, roles: Roles) -> tuple[float, float]:
    """Return the survivals and the failures."""
    columns = roles.columns
    total = read_count(row, columns["total"]) if "total" in columns else roles.total
    if "failures" in columns and "survivals" in columns:
        return read_count(row, columns["survivals"]), read_count(row, columns["failures"])
    key = columns.get("failures") or columns["survivals"]
    if total is None:
        failed = _failed(row, key, "failures" in columns, " For counts, add --total.")
        return float(not failed), float(failed)
    if (count := read_count(row, key)) > total:
        raise row.fault(key, f"That is more than the total, {total:g}. Mend the row.")
    return (total - count, count) if "failures" in columns else (count, total - count)


def read_failure(row: Row, roles: Roles) -> bool:
    """Read a single outcome, or the flag of a collapse. A column such as 'converged' denies one."""
    if key := roles.columns.get("collapses"):
        return _failed(row, key, yes=not names.FINISHED.fullmatch(key))
    return bool(_outcomes(row, roles)[1])


def _state_counts(row: Row, roles: Roles) -> list[float]:
    counts = [read_count(row, key) for key in roles.state_counts]
    key = roles.columns.get("total")
    if (total := read_count(row, key) if key else roles.total) not in (None, sum(counts)):
        raise InputError(
            f"{row.place}: the states add up to {sum(counts):g}, but the total is {total:g}. "
            "Count each case in one state only."
        )
    return counts


def _state_name(column: str) -> str:
    found = names.STATE_COUNT.fullmatch(column_key(column))
    return f"DS{found[1]}" if found else column


def _state(row: Row, key: str) -> tuple[int, str]:
    text = _word(row, key)
    if text in _STATE_WORDS:
        return _STATE_WORDS[text], text
    if found := _STATE.fullmatch(text):
        return int(found[1]), f"DS{int(found[1])}"
    raise row.fault(key, "Number the states from 0 for no damage, as in 2 or DS2.")


def _capacities(rows: Sequence[Row], roles: Roles, notes: list[str]) -> list[Capacities]:
    key = roles.columns.get("state")
    by_state: dict[int, list[Row]] = defaultdict(list)
    named = {}
    for row in rows:
        if not key:
            rank, name = 1, "collapse" if "collapse" in roles.im else "failure"
        else:
            rank, name = _state(row, key) if row.cells[key] else (_NO_STATE, "")
        by_state[rank].append(row)
        named[rank] = name
    for rank, cause in ((_NO_STATE, "an empty"), (0, "state 0 in")):
        if left := by_state.pop(rank, None):
            notes.append(
                f"Rows with {cause} {key} give no state's capacity. Left out: {len(left):,} of "
                f"{len(rows):,}, the first at {left[0].place}."
            )
    samples = []
    for rank, own in sorted(by_state.items()):
        pairs = sorted(
            (read_intensity(row, roles.im, bound=True), not _reached(row, roles)) for row in own
        )
        im, censored = map(np.array, zip(*pairs, strict=True))
        samples.append(Capacities(im, ~censored, named[rank]))
    return samples


def _reached(row: Row, roles: Roles) -> bool:
    if row.cells[roles.im].startswith(">"):
        return False
    if key := roles.columns.get("failures"):
        return _failed(row, key)
    return _failed(row, key, yes=False) if (key := roles.columns.get("survivals")) else True
