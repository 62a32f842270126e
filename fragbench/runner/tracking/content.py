"""What a cell's run holds, and how it is corrected in place when the cell changes."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fragbench.config.nested import flatten
from fragbench.files import write_atomically
from fragbench.runner.origin import read_origin
from fragbench.runner.results import Experiment, Result
from fragbench.runner.tracking import database, provenance, tags
from fragbench.runner.tracking.connection import Store
from fragbench.runner.tracking.direct import Point
from fragbench.runner.tracking.owner import Owner

# By metric, then by sample size.
Series = dict[str, dict[int, float]]

_LONGEST_TAG, _LONGEST_PARAMETER = 5000, 6000


def create(store: Store, home: Any, owner: Owner, experiment: Experiment, result: Result) -> Any:
    title = experiment.title(result)
    first = {tags.CELL: result.cell.name, tags.OWNER: owner.id, tags.TITLE: title}
    start, _ = _times(result)
    return store.client.create_run(home.experiment_id, start, first | _origin(result), title)


def update(
    store: Store,
    run: Any,
    experiment: Experiment,
    result: Result,
    artifacts: Callable[[Result], Sequence[Path]],
) -> None:
    """Write what the run lacks or has wrong. An interrupted update is finished by the next."""
    held, run_id = run.data.tags, run.info.run_id
    title = experiment.title(result)
    if not was_renamed(run, result) and held.get(tags.RUN_NAME) != title:
        rename(store, run, title, {tags.TITLE: title})
    origin = {k: v for k, v in _origin(result).items() if k not in held or k == tags.COMMAND}
    store.set_tags(run, origin | {tags.TITLE: title})

    series, parameters = _series(result), _parameters(experiment, result)
    same_replicates = (
        run.info.status == "FINISHED"
        and bool(held.get(tags.STAMP))
        and held.get(tags.REPLICATES) == str(result.cell.replicates)
        and run.data.metrics.get("seconds") == series.get("seconds", {}).get(result.budget)
    )
    outdated = not same_replicates or held[tags.STAMP] != result.stamp
    logged, points = set(run.data.params), []
    if outdated:
        # A point's time is the run's start plus its revision: later ones win, and ours are known.
        revision = int(held.get(tags.REVISION, 0)) + bool(run.data.metrics)
        times = range(run.info.start_time, run.info.start_time + revision + 1)
        store.set_tags(run, {tags.STAMP: "", tags.REVISION: str(revision)})
        if store.file and run.data.metrics:
            wrong = {k for k, v in run.data.params.items() if parameters.get(k, v) != v}
            database.forget(store.file, run_id, times, wrong)
            logged -= wrong
        elif run.data.metrics:
            series = _corrections(store, run, series, times, same_replicates)
        points = _points(series, times[-1])
    lacking = {key: value for key, value in parameters.items() if key not in logged}
    if points or lacking:
        store.log(run_id, points, lacking, {})
    _copy_artifacts(store, run, lambda: artifacts(result), anew=not same_replicates)
    if outdated:
        store.set_tags(
            run, {tags.STAMP: result.stamp, tags.REPLICATES: str(result.cell.replicates)}
        )
        if not same_replicates:
            end = max(run.info.start_time, _times(result)[1])
            store.client.set_terminated(run_id, end_time=end)


def was_renamed(run: Any, result: Result) -> bool:
    """Whether a person chose the run's name."""
    given = run.data.tags.get(tags.TITLE) or provenance.first_title(result.cell)
    return run.data.tags.get(tags.RUN_NAME) != given


def rename(store: Store, run: Any, name: str, along: dict[str, str] | None = None) -> None:
    # MLflow renames a run whose name tag is set, so one request does both.
    store.set_tags(run, {tags.RUN_NAME: name} | (along or {}))


def _origin(result: Result) -> dict[str, str]:
    """Return the tags that say who computed the cell, and with what."""
    origin, versions = read_origin(result.folder), result.problem.versions
    found = {f"version.{name}": number for name, number in versions.items()} | {
        "mlflow.user": origin.user if origin else _file_owner(result.folder.path / "cell.json"),
        "mlflow.source.type": "LOCAL",
        "mlflow.source.name": origin.source if origin else "fragbench",
        # MLflow shows this one as the run's version.
        "mlflow.source.git.commit": (origin and origin.commit) or versions.get("fragbench"),
        tags.COMMAND: origin.command if origin else None,
    }
    return {key: value[:_LONGEST_TAG] for key, value in found.items() if value}


def _file_owner(path: Path) -> str | None:
    try:
        return path.owner()
    except (KeyError, NotImplementedError):  # a user with no name, as in a container
        return None


def _times(result: Result) -> tuple[int, int]:
    """Return when the cell was asked for and finished, in ms, however much later it is logged."""
    files = [result.folder.path / "cell.json", *result.folder.path.glob("replicates/*.npz")]
    asked, *stored = (path.stat().st_mtime_ns // 10**6 for path in files)
    return asked, max(asked, *stored)


def _parameters(experiment: Experiment, result: Result) -> dict[str, str]:
    settings = experiment.varied(result) | result.cell.axes | flatten(result.cell.settings)
    return {_key(key): str(value)[:_LONGEST_PARAMETER] for key, value in settings.items()}


def _series(result: Result) -> Series:
    series: Series = {}
    for size, estimates in result.metrics.items():
        for name, (value, stderr) in estimates.items():
            series.setdefault(_key(name), {})[size] = value
            if math.isfinite(stderr):
                series.setdefault(_key(f"{name}_stderr"), {})[size] = stderr
    return series


def _corrections(
    store: Store, run: Any, series: Series, times: range, same_replicates: bool
) -> Series:
    """Return the points that a server lacks. It removes none, so NaN ends one that is gone."""
    corrections = {name: points for name, points in series.items() if name not in run.data.metrics}
    for name in run.data.metrics:
        if same_replicates and "_efficiency" not in name:
            continue  # only efficiencies depend on other cells
        history = store.client.get_metric_history(run.info.run_id, name)
        history = sorted(history, key=lambda point: point.timestamp)
        shown = {point.step: point.value for point in history if point.timestamp in times}
        wanted = dict.fromkeys(shown, math.nan) | series.get(name, {})
        corrections[name] = {
            size: value
            for size, value in wanted.items()
            if size not in shown or repr(float(shown[size])) != repr(float(value))
        }
    return corrections


def _points(series: Series, time: int) -> list[Point]:
    return [
        Point(name, value, time, size)
        for name, points in series.items()
        for size, value in points.items()
    ]


def _copy_artifacts(
    store: Store, run: Any, files: Callable[[], Sequence[Path]], anew: bool
) -> None:
    uri = run.info.artifact_uri
    if store.is_local:
        uri = store.client.get_run(run.info.run_id).info.artifact_uri  # it may just have moved
    if store.is_local and uri.startswith("file:"):
        folder = database.path_of(uri)
        for path in files():
            if anew or not (folder / path.name).exists():
                write_atomically(folder / path.name, path.read_bytes())
    elif anew:
        for path in files():
            store.client.log_artifact(run.info.run_id, str(path))


def _key(name: str) -> str:
    # One character outside this set would have the whole batch refused.
    return "".join(each if each.isalnum() or each in "_-./ " else "_" for each in name)[:250]
