"""Reaching an MLflow store, with no call that the user did not ask for."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from filelock import FileLock

from fragbench.errors import InputError
from fragbench.runner.tracking import database
from fragbench.runner.tracking.direct import DirectClient, Point, is_familiar

# MLflow reads these on import.
OFFLINE = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
}
# MLflow's own defaults wait minutes for a server that is down.
_PATIENCE = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2", "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1"}
_PATIENCE |= {"MLFLOW_HTTP_REQUEST_TIMEOUT": "20", "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true"}
_ALSO_DELETED = 3  # MLflow's ViewType.ALL


class TrackingError(Exception):
    """MLflow could not be updated. The results themselves are safe."""


@dataclass(frozen=True)
class Store:
    client: Any
    file: Path | None  # of an SQLite store that is opened directly
    is_local: bool  # whether that file is the results folder's own
    artifacts: Path | None  # None where a server chooses the place

    def experiments(self, condition: str | None = None) -> list[Any]:
        """Return the experiments that meet a condition, the deleted ones too."""
        if condition is None and isinstance(self.client, DirectClient):
            return self.client.all_experiments()
        return _pages(
            self.client.search_experiments, filter_string=condition, view_type=_ALSO_DELETED
        )

    def runs(self, experiment: Any) -> list[Any]:
        """Return an experiment's runs, the deleted ones too."""
        if isinstance(self.client, DirectClient):
            return self.client.all_runs(experiment.experiment_id)
        ids = [experiment.experiment_id]
        return _pages(self.client.search_runs, experiment_ids=ids, run_view_type=_ALSO_DELETED)

    def set_tags(self, run: Any, tags: dict[str, str]) -> None:
        """Set those that differ, in the store and in `run`."""
        if changed := {k: v for k, v in tags.items() if run.data.tags.get(k) != v}:
            self.log(run.info.run_id, [], {}, changed)
            run.data.tags.update(tags)

    def log(
        self, run_id: str, points: Sequence[Point], parameters: dict[str, str], tags: dict[str, str]
    ) -> None:
        if isinstance(self.client, DirectClient):
            self.client.log(run_id, points, parameters, tags)
            return
        from mlflow.entities import Metric, Param, RunTag

        self.client.log_batch(
            run_id,
            [Metric(*each) for each in points],
            [Param(*each) for each in parameters.items()],
            [RunTag(*each) for each in tags.items()],
        )


def is_active(run_or_experiment: Any) -> bool:
    return getattr(run_or_experiment, "info", run_or_experiment).lifecycle_stage == "active"


def destination(outputs: Path) -> str:
    """Say where runs go, without any password."""
    if not (uri := os.environ.get("MLFLOW_TRACKING_URI")):
        return str(outputs / database.FILE_NAME)
    return uri.replace(urlsplit(uri).netloc.rpartition("@")[0] + "@", "", 1) if "@" in uri else uri


def prepare_store(experiment: Path) -> None:
    """Make and open the store ahead of time. Any fault comes up again when logging."""
    with contextlib.suppress(TrackingError, OSError), connected(experiment.parent):
        pass


@contextlib.contextmanager
def connected(outputs: Path) -> Iterator[Store]:
    """Yield the store to one process of a results folder at a time. Faults become one message."""
    os.environ.update({k: os.environ.get(k, v) for k, v in _PATIENCE.items()} | OFFLINE)
    with FileLock(outputs / "mlflow.lock"):
        try:
            yield _connect(outputs)
        except InputError as error:
            raise TrackingError(f"MLflow was not updated. {error}\nThe results are kept.") from None
        except Exception as error:  # MLflow passes on the errors of many libraries
            cause = str(error).strip().partition("\n")[0]
            if uri := os.environ.get("MLFLOW_TRACKING_URI"):
                cause = cause.replace(uri, destination(outputs))
            raise TrackingError(
                f"MLflow at {destination(outputs)} was not updated: {cause[:200]}\n"
                f"The results are kept. {_remedy(error)}"
            ) from None


def _remedy(error: Exception) -> str:
    if isinstance(error, ImportError):  # as when an old MLflow meets a new SQLAlchemy
        return "Upgrade MLflow with pip, and 'fragbench report' logs them."
    if os.environ.get("MLFLOW_TRACKING_URI"):
        return "'fragbench report' logs them once MLflow can be reached."
    return "If that file is damaged or from another MLflow, move it away, then 'fragbench report'."


def _connect(outputs: Path) -> Store:
    local = outputs.resolve() / database.FILE_NAME
    uri = os.environ.get("MLFLOW_TRACKING_URI")
    file = database.file_of(uri) if uri else local
    if file is None:
        served = str(uri).startswith(("http", "databricks"))
        return Store(_client(str(uri)), None, False, None if served else database.artifacts(local))
    if file == local:
        database.recover_misplaced(outputs.absolute() / database.FILE_NAME)
        database.create(file)
    elif not file.exists():
        # Processes that create one store at once can break it.
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{file}.lock"):
            database.create(file)

    def official() -> Any:
        return _client(uri or database.sqlite_uri(file))

    client = DirectClient(file, official) if not uri and is_familiar(file) else official()
    return Store(client, file, file == local, database.artifacts(file))


def _client(uri: str) -> Any:
    from mlflow import MlflowClient

    database.hush_mlflow()
    return MlflowClient(uri)


def _pages(search: Callable[..., Any], **query: Any) -> list[Any]:
    found = list(page := search(**query))
    while page.token:
        found += (page := search(**query, page_token=page.token))
    return found
