"""A user's finished simulations, as a pool whose answers are known."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool
from fragbench.errors import InputError, InputWarning, suggest
from fragbench.keys.fingerprints import added_setting
from fragbench.settings import Positive, component
from fragbench.tables import Row, Sheet, column_key, names, read_sheet


@dataclass(frozen=True, eq=False)
class Simulations:
    """A table's columns, with a value for each row."""

    im: FloatArray
    demand: FloatArray
    parameters: dict[str, FloatArray]
    seen: tuple[str, ...]
    labels: tuple[str, str]  # of the IM and of the demand
    features: dict[str, FloatArray] | None = added_setting(None)  # noqa: RUF009
    parent: IntArray | None = added_setting(None)  # noqa: RUF009
    scale: FloatArray | None = added_setting(None)  # noqa: RUF009

    @property
    def pool(self) -> Pool:
        features = self.features or {}
        return Pool(self.im, None, self.parameters, self.seen, features, self.parent, self.scale)

    def taken(self, rows: IntArray, factors: FloatArray | float = 1.0) -> "Simulations":
        """Return some rows, with their motions multiplied by `factors`."""
        own = self.pool.subset(rows)
        return replace(
            self,
            im=own.im * factors,
            demand=self.demand[rows],
            parameters=dict(own.parameters),
            features={name: column * factors for name, column in own.features.items()} or None,
            parent=own.parent,
            scale=None if own.scale is None else own.scale * factors,
        )


@component
class Table:
    """A row for each simulation. Values stay in the table's own units."""

    path: str
    im: str | None = None  # the column's name; None is the one with a usual name
    demand: str | None = None  # 'inf' or 'collapse' marks a collapse
    parameters: tuple[str, ...] | None = None  # None is every other column of numbers that vary
    surrogate_inputs: tuple[str, ...] | None = None  # the parameters that a surrogate sees; all
    yield_demand: Positive | None = None
    features: tuple[str, ...] = ()  # columns known before a run. * stands for any text
    record: str | None = None  # the column that names each row's record
    scale: str | None = None  # the column of the record's scale factor
    ida: bool = False  # whether each record's series ends where it collapsed
    highest_im: Positive | None = None  # rows above it are left out

    def __post_init__(self) -> None:
        if self.record is None and (self.ida or self.scale is not None):
            raise ValueError(
                f"{'ida' if self.ida else 'scale'} needs each row's record. "
                "Name its column with structure.record"
            )

    @property
    def im_label(self) -> str:
        return self.simulations.labels[0]

    @property
    def demand_label(self) -> str:
        return self.simulations.labels[1]

    @property
    def identity(self) -> object:
        return self.simulations, self.yield_demand

    @cached_property
    def simulations(self) -> Simulations:
        read = self._read()
        read = _with_collapses(read) if self.ida else read
        if self.highest_im is None:
            return read
        if len(kept := np.flatnonzero(read.im <= self.highest_im)) < 2:
            raise InputError(
                f"structure.highest_im: {self.highest_im:g} leaves fewer than two rows of "
                f"{self.path}, whose IMs start at {read.im.min():g}. Raise it."
            )
        return read.taken(kept)

    def _read(self) -> Simulations:
        path = Path(self.path).expanduser()
        given = {column_key(name) for name in (self.im, self.demand) if name}
        sheet = read_sheet(
            path,
            lambda key: (
                key in given or names.INTENSITY.fullmatch(key) or names.DEMAND.fullmatch(key)
            ),
        )
        im = _column(sheet, "im", self.im, names.INTENSITY)
        demand = _column(sheet, "demand", self.demand, names.DEMAND)
        record = self.record and _named(sheet, "record", self.record)
        scale = self.scale and _named(sheet, "scale", self.scale)
        features = _features(sheet, self.features, im, demand)
        rows = sheet.rows
        if len(rows) < 2:
            raise InputError(f"{path}: it has fewer than two rows. Add a row for each simulation.")
        named = self._parameters(sheet, used=[im, demand, record, scale, *features])
        seen = named if self.surrogate_inputs is None else map(column_key, self.surrogate_inputs)
        for name in (seen := list(dict.fromkeys(seen))):
            if name not in named:
                hint = suggest(name, named)
                raise InputError(f"structure.surrogate_inputs: '{name}' is no parameter. {hint}")
        return Simulations(
            _positive(rows, im, "An intensity"),
            np.array([row.demand(demand) for row in rows]),
            {name: np.array([row.number(name) for row in rows]) for name in named},
            tuple(seen),
            (sheet.names[im], sheet.names[demand]),
            {name: _positive(rows, name, "A feature") for name in features} or None,
            _parents(rows, record) if record else None,
            _positive(rows, scale, "A scale factor") if scale else None,
        )

    def _parameters(self, sheet: Sheet, used: Sequence[str | None]) -> list[str]:
        if self.parameters is not None:
            return [_named(sheet, "parameters", name) for name in self.parameters]
        others = [k for k in sheet.rows[0].cells if k not in used and _is_parameter(sheet.rows, k)]
        if not (self.features and others):
            return others
        # Such a table often holds further responses, which would give the answer away.
        warnings.warn(
            f"{sheet.place}: not used: {', '.join(sheet.names[key] for key in others)}. Name any "
            "parameters of the structure in structure.parameters, or set it to [].",
            InputWarning,
            stacklevel=1,
        )
        return []


def _with_collapses(series: Simulations) -> Simulations:
    """Carry each record on to the table's higher IMs, or only survivors would be found there."""
    assert series.parent is not None
    by_rising_im = np.argsort(series.im, kind="stable")
    last_rows = dict(zip(series.parent[by_rising_im], by_rising_im, strict=True)).values()
    levels = np.unique(series.im)
    if 2 * len(levels) > len(series.im):
        raise InputError(
            "structure.ida: the records share no steps of IM, so the missing ones are unknown. "
            "Add a row with the demand 'collapse' for each, or cut them with structure.highest_im."
        )
    added = [(row, level) for row in last_rows for level in levels[levels > series.im[row]]]
    rows = np.array([*range(len(series.im)), *(row for row, _ in added)])
    im = np.append(series.im, [level for _, level in added])
    demand = np.append(series.demand, np.full(len(added), np.inf))
    return replace(series.taken(rows, im / series.im[rows]), im=im, demand=demand)


def _features(sheet: Sheet, patterns: Sequence[str], im: str, demand: str) -> list[str]:
    found = []
    for pattern in patterns:
        if "*" not in pattern:
            found.append(_named(sheet, "features", pattern))
            continue
        literal = pattern.lower().replace("[", "[[]").replace("?", "[?]")
        matching = [key for key, name in sheet.names.items() if fnmatchcase(name.lower(), literal)]
        if not matching:
            known = ", ".join(sheet.names.values())
            raise InputError(
                f"structure.features: {sheet.place} has no column like {pattern!r}. It has {known}."
            )
        found += [key for key in matching if key != im]
    if demand in found:
        raise InputError(
            f"structure.features: {sheet.names[demand]} is the demand. Leave it out, and any other "
            "column that only the simulation can tell."
        )
    return list(dict.fromkeys(found))


def _parents(rows: Sequence[Row], column: str) -> IntArray:
    numbers: dict[str, int] = {}
    for row in rows:
        if not row.cells[column].strip():
            raise InputError(f"{row.place}: {column} is empty. Name the record of each row.")
    return np.array([numbers.setdefault(row.cells[column].strip(), len(numbers)) for row in rows])


def _column(sheet: Sheet, setting: str, given: str | None, usual: re.Pattern[str]) -> str:
    if given is not None or setting in sheet.names:
        return _named(sheet, setting, given or setting)
    found = [key for key in sheet.names if usual.fullmatch(key) and sheet.holds_numbers(key)]
    if len(found) != 1:
        cause = "several columns could be" if found else "no column has a usual name for"
        raise InputError(
            f"{sheet.place}: {cause} the {setting}. Set structure.{setting} to one of "
            f"{', '.join(found or sheet.names)}."
        )
    return found[0]


def _named(sheet: Sheet, setting: str, name: str) -> str:
    if (key := column_key(name)) not in sheet.names:
        hint = suggest(key, sheet.names)
        raise InputError(f"structure.{setting}: {sheet.place} has no column {name!r}. {hint}")
    return key


def _is_parameter(rows: Sequence[Row], name: str) -> bool:
    """A column of mostly numbers is one, so that a stray word in it is reported and not hidden."""
    values = []
    for row in rows:
        try:
            values.append(row.number(name))
        except InputError:
            continue
    return not names.LABEL.fullmatch(name) and 2 * len(values) > len(rows) and len(set(values)) > 1


def _positive(rows: Sequence[Row], name: str, kind: str) -> FloatArray:
    values = np.array([row.number(name) for row in rows])
    if len(wrong := np.flatnonzero(values <= 0)):
        row, value = rows[wrong[0]], values[wrong[0]]
        raise InputError(f"{row.place}: {name} is {value:g}. {kind} must be positive.")
    return values
