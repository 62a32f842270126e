"""What MLflow's client cannot do to an SQLite store: make it whole, correct it, follow a move."""

import contextlib
import gzip
import logging
import re
import sqlite3
import tempfile
import time
import zlib
from collections.abc import Collection, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from fragbench.caches import cache_folder
from fragbench.files import atomic_writer, write_atomically
from fragbench.runner.tracking import owner, tags

FILE_NAME = "mlflow.db"
_ARTIFACTS = "mlflow-artifacts"
_IN_ARTIFACTS = re.compile(rf"file:.*/{_ARTIFACTS}/([^/]+(?:/\w+/artifacts)?)")


def artifacts(file: Path) -> Path:
    return file.parent.resolve() / _ARTIFACTS


def path_of(file_uri: str) -> Path:
    return Path(url2pathname(urlsplit(file_uri).path))


def sqlite_uri(file: Path) -> str:
    """Return the address under which the installed SQLAlchemy opens this very file."""
    from sqlalchemy import make_url

    path = file.absolute().as_posix()
    if make_url("sqlite:///%41").database == "A":  # 2.1 decodes the path, and 2.0 does not
        return "sqlite:///" + path.replace("%", "%25").replace("?", "%3F")
    if "?" in path:  # it would end the path, so SQLite does the decoding
        return f"sqlite+pysqlite:///file:{quote(path)}?uri=true"
    return f"sqlite:///{path}"


def file_of(uri: str) -> Path | None:
    """Return the file that a tracking address names, if it is a plain SQLite one."""
    from sqlalchemy import make_url

    if not uri.startswith("sqlite") or "uri" in (url := make_url(uri)).query:
        return None
    return None if url.database in (None, "", ":memory:") else Path(str(url.database)).resolve()


def create(file: Path) -> None:
    if not file.exists():
        with atomic_writer(file) as partial:
            partial.write(empty_store())
            partial.flush()
            with opened(Path(partial.name)) as store:  # it holds MLflow's "Default" experiment
                now = time.time_ns() // 10**6
                store.execute(
                    "UPDATE experiments "
                    "SET artifact_location = ?, creation_time = ?, last_update_time = ?",
                    ((artifacts(file) / "0").as_uri(), now, now),
                )


@cache
def empty_store() -> bytes:
    """Return a new store as the installed MLflow makes it. That takes seconds, so it is kept."""
    kept = cache_folder() / f"empty-store-of-mlflow-{version('mlflow')}.db.gz"
    with contextlib.suppress(OSError, EOFError, zlib.error):  # absent or damaged
        if content := gzip.decompress(kept.read_bytes()):
            return content
    content = _made_by_mlflow()
    with contextlib.suppress(OSError):
        write_atomically(kept, gzip.compress(content))
    return content


def revision(store: sqlite3.Connection) -> list[object]:
    """Return the last of MLflow's migrations that the store has had."""
    return store.execute("SELECT version_num FROM alembic_version").fetchall()


@cache
def current_revision() -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, FILE_NAME)).write_bytes(empty_store())
        with opened(file) as store:
            return revision(store)


def hush_mlflow() -> None:
    """Call it once MLflow is loaded, which sets its own levels."""
    for logger in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(logger).setLevel(logging.ERROR)
    # Older releases of MLflow reset that level, then list every migration. A filter stays.
    logging.getLogger("alembic.runtime.migration").addFilter(_is_error)


def _is_error(record: logging.LogRecord) -> bool:
    return record.levelno >= logging.ERROR


def _made_by_mlflow() -> bytes:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    hush_mlflow()
    # On disk, each of MLflow's many migrations would wait for the drive, and a kill among them
    # would leave a store that it cannot open.
    engine = SqlAlchemyStore("sqlite:///:memory:", f"{_ARTIFACTS}:/").engine
    try:
        return _content(engine.raw_connection().driver_connection)
    finally:
        engine.dispose()


def recover_misplaced(file: Path) -> None:
    """Fetch the store that release 0.1.0 wrote under a percent-encoded path with SQLAlchemy 2.0."""
    misplaced = Path(quote(file.as_posix(), safe="/: "))
    if misplaced == file or not misplaced.is_file() or any(misplaced.parent.glob("*/cells")):
        return
    if file.exists() and not (file.parent / owner.FILE_NAME).exists():
        with opened(misplaced) as source, opened(file) as store:
            if not store.execute("SELECT 1 FROM runs").fetchall():  # as that release left it
                source.backup(store)


def forget(file: Path, run_id: str, times: range, parameters: Collection[str]) -> None:
    """Remove from a run the points logged at these times, and some parameters."""
    with opened(file) as store:
        for table in ("metrics", "latest_metrics"):
            store.execute(
                f"DELETE FROM {table} WHERE run_uuid = ? AND timestamp >= ? AND timestamp < ?",
                (run_id, times.start, times.stop),
            )
        store.executemany(
            "DELETE FROM params WHERE run_uuid = ? AND key = ?", [(run_id, k) for k in parameters]
        )


def follow_move(file: Path, outputs: Path, owner_id: str | None = None) -> None:
    """Point the store at the artifacts that came along when `outputs` was moved or copied."""
    root = outputs.resolve() / _ARTIFACTS
    is_local = artifacts(file) == root

    def moved(uri: str | None, is_ours: bool) -> str | None:
        match = _IN_ARTIFACTS.fullmatch(uri or "")
        if not match or (new := f"{root.as_uri()}/{match[1]}") == uri:
            return None
        if is_local:
            return new if is_ours or path_of(new).exists() else None
        # In a shared store, what is still in its old place is the original's.
        return new if path_of(new).exists() and not path_of(match[0]).exists() else None

    with opened(file) as store:
        for table, key, column, tag_table, tag, value in (
            ("runs", "run_uuid", "artifact_uri", "tags", tags.OWNER, owner_id),
            ("experiments", "experiment_id", "artifact_location", "experiment_tags",
             f"{tags.FOLDER}{owner_id}", "%"),
        ):  # fmt: skip
            rows = store.execute(
                f"SELECT {key}, {column}, {key} IN "
                f"(SELECT {key} FROM {tag_table} WHERE key = ? AND value LIKE ?) FROM {table}",
                (tag, value),
            ).fetchall()
            if changes := [(new, row) for row, uri, ours in rows if (new := moved(uri, ours))]:
                store.executemany(f"UPDATE {table} SET {column} = ? WHERE {key} = ?", changes)


def latest_experiment(file: Path) -> str | None:
    """Return the id of the experiment whose listed run ended last."""
    with opened(file) as store:
        row = store.execute(
            "SELECT experiment_id FROM runs JOIN experiments USING (experiment_id) "
            "WHERE runs.lifecycle_stage = 'active' AND experiments.lifecycle_stage = 'active' "
            "ORDER BY coalesce(end_time, start_time) DESC"
        ).fetchone()
    return str(row[0]) if row else None


@contextlib.contextmanager
def opened(file: Path) -> Iterator[sqlite3.Connection]:
    """Yield a connection whose changes are kept all together or not at all."""
    with contextlib.closing(sqlite3.connect(file, timeout=20)) as store, store:
        yield store


def _content(store: sqlite3.Connection) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        with opened(file := Path(folder, FILE_NAME)) as copy:
            store.backup(copy)
        return file.read_bytes()
