"""The everyday requests to a results folder's own store, made without loading MLflow.

To load it takes longer than all the rest of a small run. These requests leave the very rows that
MLflow's client would. Every other request, and every store with other columns, goes to that client.
"""

import math
import sqlite3
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from fragbench.runner.tracking import database
from fragbench.runner.tracking.tags import RUN_NAME

# As in MLflow 3.4 to 3.18. The later ones add `workspace` to the experiments.
_COLUMNS = {
    "experiments": "experiment_id name artifact_location lifecycle_stage creation_time "
    "last_update_time",
    "experiment_tags": "key value experiment_id",
    "runs": "run_uuid name source_type source_name entry_point_name user_id status start_time "
    "end_time source_version lifecycle_stage artifact_uri experiment_id deleted_time",
    "tags": "key value run_uuid",
    "params": "key value run_uuid",
    "metrics": "key value timestamp run_uuid step is_nan",
    "latest_metrics": "key value timestamp step is_nan run_uuid",
}


class Point(NamedTuple):
    key: str
    value: float
    timestamp: int
    step: int


def is_familiar(file: Path) -> bool:
    """Whether the installed MLflow would open the store as it is, and its tables are as above."""
    with database.opened(file) as store:
        for table, known in _COLUMNS.items():
            columns = {row[1] for row in store.execute(f"PRAGMA table_info({table})")}
            if table == "experiments" and "workspace" in columns:
                columns.remove("workspace")
                if store.execute(
                    "SELECT 1 FROM experiments WHERE workspace != 'default'"
                ).fetchall():
                    return False
            if columns != set(known.split()):
                return False
        return database.revision(store) == database.current_revision()


class DirectClient:
    """Stands in for an `MlflowClient`, which `official` makes when one is needed after all."""

    def __init__(self, file: Path, official: Callable[[], Any]) -> None:
        self._file, self._official = file, cache(official)

    def __getattr__(self, request: str) -> Any:
        return getattr(self._official(), request)

    def all_experiments(self) -> list[Any]:
        return self._experiments("1 = ?", 1)

    def get_experiment(self, experiment_id: str) -> Any:
        return self._experiments("experiment_id = ?", experiment_id)[0]

    def get_experiment_by_name(self, name: str) -> Any:
        return next(iter(self._experiments("name = ?", name)), None)

    def all_runs(self, experiment_id: str) -> list[Any]:
        return self._runs("experiment_id = ?", experiment_id)

    def get_run(self, run_id: str) -> Any:
        return self._runs("run_uuid = ?", run_id)[0]

    def create_experiment(self, name: str, artifact_location: str, tags: dict[str, str]) -> None:
        now = time.time_ns() // 10**6
        row = {"name": name, "artifact_location": artifact_location, "lifecycle_stage": "active"}
        with database.opened(self._file) as store:
            number = _insert(store, "experiments", **row, creation_time=now, last_update_time=now)
            _set(store, "experiment_tags", "experiment_id", number, tags)

    def set_experiment_tag(self, experiment_id: str, key: str, value: str) -> None:
        with database.opened(self._file) as store:
            _set(store, "experiment_tags", "experiment_id", experiment_id, {key: value})

    def create_run(
        self, experiment_id: str, start_time: int, tags: dict[str, str], name: str
    ) -> Any:
        home = self.get_experiment(experiment_id).artifact_location
        if not home.startswith("file:"):
            return self._official().create_run(experiment_id, start_time, tags, name)
        run_id = uuid.uuid4().hex
        with database.opened(self._file) as store:
            _insert(
                store,
                "runs",
                run_uuid=run_id,
                name=name,
                experiment_id=experiment_id,
                user_id=tags.get("mlflow.user", "unknown"),
                start_time=start_time,
                artifact_uri=f"{home.rstrip('/')}/{run_id}/artifacts",
                status="RUNNING",
                lifecycle_stage="active",
                source_type="UNKNOWN",
                **dict.fromkeys(("source_name", "entry_point_name", "source_version"), ""),
            )
            _set(store, "tags", "run_uuid", run_id, tags | {RUN_NAME: name})
        return self.get_run(run_id)

    def log(
        self, run_id: str, points: Sequence[Point], parameters: dict[str, str], tags: dict[str, str]
    ) -> None:
        rows = [(run_id, p.key, p.step, p.timestamp, *_as_stored(p.value)) for p in points]
        values = "(run_uuid, key, step, timestamp, value, is_nan) VALUES (?, ?, ?, ?, ?, ?)"
        new = "excluded.step, excluded.timestamp, excluded.value"
        with database.opened(self._file) as store:
            store.executemany(f"INSERT OR IGNORE INTO metrics {values}", rows)
            store.executemany(
                f"INSERT INTO latest_metrics {values} ON CONFLICT (key, run_uuid) DO UPDATE SET "
                f"(step, timestamp, value, is_nan) = ({new}, excluded.is_nan) "
                f"WHERE ({new}) > (step, timestamp, value)",
                rows,
            )
            _set(store, "params", "run_uuid", run_id, parameters)
            _set(store, "tags", "run_uuid", run_id, tags)
            if RUN_NAME in tags:
                store.execute(
                    "UPDATE runs SET name = ? WHERE run_uuid = ?", (tags[RUN_NAME], run_id)
                )

    def set_terminated(
        self, run_id: str, status: str = "FINISHED", end_time: int | None = None
    ) -> None:
        with database.opened(self._file) as store:
            store.execute(
                "UPDATE runs SET status = ?, end_time = ? WHERE run_uuid = ?",
                (status, end_time or time.time_ns() // 10**6, run_id),
            )

    def _experiments(self, condition: str, value: object) -> list[Any]:
        with database.opened(self._file) as store:
            found = _rows(store, f"SELECT * FROM experiments WHERE {condition}", value)
            for each in found:
                each.experiment_id = str(each.experiment_id)
                query = "SELECT key, value FROM experiment_tags WHERE experiment_id = ?"
                each.tags = dict(store.execute(query, (each.experiment_id,)))
        return found

    def _runs(self, condition: str, value: str) -> list[Any]:
        query = (
            f"SELECT *, run_uuid AS run_id, name AS run_name FROM runs WHERE {condition} "
            "ORDER BY start_time DESC, run_uuid"
        )
        with database.opened(self._file) as store:
            return [_run(store, info) for info in _rows(store, query, value)]


def _run(store: sqlite3.Connection, info: Any) -> Any:
    def held(columns: str, table: str) -> Iterable[Any]:
        return store.execute(f"SELECT {columns} FROM {table} WHERE run_uuid = ?", (info.run_id,))

    info.experiment_id = str(info.experiment_id)
    latest = held("key, value, is_nan", "latest_metrics")
    data = SimpleNamespace(
        tags=dict(held("key, value", "tags")),
        params=dict(held("key, value", "params")),
        metrics={key: math.nan if is_nan else value for key, value, is_nan in latest},
    )
    return SimpleNamespace(info=info, data=data)


def _rows(store: sqlite3.Connection, query: str, value: object) -> list[Any]:
    cursor = store.execute(query, (value,))
    names = [column[0] for column in cursor.description]
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in cursor]


def _insert(store: sqlite3.Connection, table: str, **row: object) -> int | None:
    marks = ", ".join(f":{column}" for column in row)
    return store.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", row).lastrowid


def _set(
    store: sqlite3.Connection, table: str, column: str, owner: object, values: dict[str, str]
) -> None:
    store.executemany(
        f"INSERT OR REPLACE INTO {table} ({column}, key, value) VALUES (?, ?, ?)",
        [(owner, *each) for each in values.items()],
    )


def _as_stored(value: float) -> tuple[float, bool]:
    """MLflow keeps NaN as a flag, and infinity as the largest number."""
    if math.isnan(value):
        return 0.0, True
    return max(-sys.float_info.max, min(float(value), sys.float_info.max)), False
