"""What a campaign stores. One file changes, and it is replaced whole, so a kill loses nothing."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pydantic
from filelock import FileLock

from fragbench.campaign.limit_states import LONE_NAME, columns_of
from fragbench.core.limit_state import COLLAPSE, ONLY_RESPONSE, LimitState
from fragbench.core.pool import Pool
from fragbench.errors import InputError
from fragbench.files import write_atomically

FORMAT_VERSION = 2
STATE_FILE, POOL_FILE = "campaign.json", "pool.csv"
CALIBRATION_FILE, RECORDS_FOLDER = "calibration.csv", "records"
_PARAMETER, _FEATURE = "parameter:", "feature:"

# A bare number is the column `demand`. A word stands for every column.
Result = float | dict[str, float] | Literal["collapse", "no result"]


def demands_in(result: Result | None) -> dict[str, float]:
    if isinstance(result, float):
        return {ONLY_RESPONSE: result}
    return result if isinstance(result, dict) else {}


def as_result(demands: dict[str, float]) -> Result:
    return demands[ONLY_RESPONSE] if demands.keys() == {ONLY_RESPONSE} else demands


@dataclass(frozen=True)
class Choice:
    """An option of a config group. No class is named, so opening it runs no foreign code."""

    option: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class Plan:
    limit_states: list[LimitState]  # in the order given
    seed: int
    batch: int
    design: Choice
    estimator: Choice
    im: Choice
    im_label: str
    layout: str  # of the motions' files
    pool_size: int
    sources: list[str] | None = None  # each record's name; None for generated motions
    seen: list[str] = field(default_factory=list)
    scale: tuple[float, float] | None = None  # the lowest and the highest factor
    pairs: bool = False
    period: float | None = None  # s, the structure's first
    # The words of `init` and of each `add`, without the folder. They are only ever shown.
    commands: list[list[str]] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        """The demands that the limit states follow."""
        return columns_of(self.limit_states)


@dataclass
class Run:
    """One simulation. Its id is its place in the list, from 1."""

    candidate: int
    batch: int  # in which it was first asked for
    result: Result | None = None
    known_from: int | None = None  # the first batch that was chosen with this result in hand
    corrected_from: list[Result] = field(default_factory=list)

    @property
    def demands(self) -> dict[str, float]:
        return demands_in(self.result)

    def demand(self, column: str) -> float:
        """Return inf for a collapse, and NaN if it is unknown."""
        return math.inf if self.result == "collapse" else self.demands.get(column, math.nan)

    def is_out(self, columns: Sequence[str]) -> bool:
        return not isinstance(self.result, str) and not self.demands.keys() >= set(columns)


@dataclass(frozen=True)
class Batch:
    """The design's draws. A candidate that is drawn again has the same run."""

    runs: list[int]
    weights: list[float] | None


@dataclass(frozen=True)
class State:
    plan: Plan
    runs: list[Run] = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)

    @property
    def pending(self) -> list[int]:
        columns = self.plan.columns
        return [number for number, run in enumerate(self.runs, 1) if run.is_out(columns)]

    @property
    def columns(self) -> list[str]:
        """Every demand: those that are followed, then those that are only kept."""
        kept = (column for run in self.runs for column in run.demands)
        return list(dict.fromkeys([*self.plan.columns, *kept]))


@contextmanager
def opened(folder: Path) -> Iterator[State]:
    """Yield the state, while no other command can change it."""
    path = folder / STATE_FILE
    if not path.is_file():
        raise InputError(f"{folder}: no campaign in it. Start one with 'fragbench campaign init'.")
    with FileLock(folder / ".lock"):
        yield _read(path)


def save(folder: Path, state: State) -> None:
    content = {"format": FORMAT_VERSION, **dataclasses.asdict(state)}
    plan = content["plan"]
    if _fits_first_format(state):  # so that an older release, say on a cluster, can still go on
        content["format"] = 1
        content["plan"] = {"threshold": plan.pop("limit_states")[0]["threshold"]} | plan
    for each in plan.get("limit_states", ()):
        each["threshold"] = "collapse" if each["threshold"] == COLLAPSE else each["threshold"]
    write_atomically(folder / STATE_FILE, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def _fits_first_format(state: State) -> bool:
    plan, (first, *others) = state.plan, state.plan.limit_states
    is_plain = first == LimitState(LONE_NAME, first.threshold) and first.threshold < COLLAPSE
    results = (each for run in state.runs for each in (run.result, *run.corrected_from))
    has_several = any(isinstance(each, dict) for each in results)
    return is_plain and not (others or plan.scale or plan.pairs or has_several)


def save_pool(folder: Path, pool: Pool) -> None:
    columns = {"im": pool.im} | {_PARAMETER + name: own for name, own in pool.parameters.items()}
    if pool.linear_demand is not None:
        columns["linear_demand"] = pool.linear_demand
    columns |= {_FEATURE + name: own for name, own in pool.features.items()}
    if pool.parent is not None and pool.scale is not None:
        columns |= {"parent": pool.parent.astype(float), "scale": pool.scale}
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerows([list(columns), *np.column_stack(list(columns.values())).tolist()])
    write_atomically(folder / POOL_FILE, text.getvalue())


def load_pool(folder: Path, plan: Plan) -> Pool:
    path = folder / POOL_FILE
    try:
        with path.open(encoding="utf-8", newline="") as file:
            names, *rows = csv.reader(file)
        values = np.array(rows, dtype=float).reshape(plan.pool_size, len(names))
        columns = dict(zip(names, np.ascontiguousarray(values.T), strict=True))
        own, features = (
            {k.removeprefix(kind): v for k, v in columns.items() if k.startswith(kind)}
            for kind in (_PARAMETER, _FEATURE)
        )
        if not np.isfinite(values).all() or not own.keys() >= set(plan.seen):
            raise ValueError
        parent, scale = (columns["parent"], columns["scale"]) if plan.scale else (None, None)
        if parent is not None and not np.isin(parent, range(len(plan.sources or ()))).all():
            raise ValueError
        twin = columns.get("linear_demand")
        return Pool(columns["im"], twin, own, tuple(plan.seen), features, parent, scale)
    except (OSError, ValueError, KeyError, csv.Error):
        raise InputError(
            f"{path}: it is missing or damaged. Restore it, or copy it from a new campaign that "
            "you start with the same 'init' command."
        ) from None


def _validated(content: dict[str, Any], version: int) -> State:
    plan = content["plan"]
    if version == 1:
        plan["limit_states"] = [{"name": LONE_NAME, "threshold": plan.pop("threshold")}]
    for each in plan["limit_states"]:
        each["threshold"] = COLLAPSE if each["threshold"] == "collapse" else each["threshold"]
    state = _validator().validate_python(content)
    states = state.plan.limit_states
    if not states or not all(0 < each.threshold < math.inf for each in states):
        raise ValueError("it needs a limit state, and thresholds above zero")
    return state


def _read(path: Path) -> State:
    try:
        content = json.loads(path.read_bytes())
        version = content.pop("format")
        state = None if version > FORMAT_VERSION else _validated(content, version)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = " ".join(str(error).split())[:120]
        raise InputError(
            f"{path}: it is damaged ({cause}). Undo the edit, or restore it."
        ) from None
    if state is None:
        raise InputError(f"{path}: it is from a newer release. Upgrade fragbench.")
    drawn = {number for batch in state.batches for number in batch.runs}
    weighed = all(
        each.weights is None or len(each.weights) == len(each.runs) for each in state.batches
    )
    pooled = all(0 <= run.candidate < state.plan.pool_size for run in state.runs)
    if not (weighed and pooled and drawn == set(range(1, len(state.runs) + 1))):
        raise InputError(f"{path}: its runs and batches disagree. Undo the edit, or restore it.")
    return state


@cache
def _validator() -> pydantic.TypeAdapter[State]:
    return pydantic.TypeAdapter(State)
