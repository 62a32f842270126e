"""Handing jobs to a Hydra launcher: joblib on one machine, or submitit for Slurm."""

import contextlib
import copy
import os
import shutil
import sys
import time
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import joblib
from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict, read_write

from fragbench.config.composition import Grid
from fragbench.config.interpolation import escaped
from fragbench.runner.execution import Job, is_storage_fault
from fragbench.runner.store import Fault
from fragbench.runner.task import LOGS_VARIABLE, JobLoader, Task
from fragbench.runner.workers import start_workers

# Incremental, since Python would otherwise close every handler of the calling program.
_SILENT = {"version": 1, "incremental": True, "root": {"level": "ERROR"}}
_SUBMITIT = ".submitit"


def launch(grid: Grid, jobs: Sequence[Job], after_job: str | None) -> None:
    """Return once every job has ended. One that kills its process does not stop the others.

    `after_job` is a module:function, which each worker calls with its job's folder.
    """
    waiting = list(jobs)
    while waiting:
        cause, started = _launch_once(grid, waiting, after_job)
        waiting = [job for job in waiting if not _has_ended(job)]
        if cause is None:
            return
        suspects = [job for job in waiting if job in started]
        if grid.launcher != "joblib" or not suspects:
            for job in waiting:
                job.folder.write(Fault("failed", cause))
            return
        # One death takes all of joblib's workers with it. Alone, the innocent jobs will finish.
        for job in suspects:
            if (cause := _launch_once(grid, [job], after_job)[0]) is not None:
                job.folder.write(Fault("failed", cause))
        waiting = [job for job in waiting if job not in suspects]


def runs_jobs_here(grid: Grid) -> bool:
    """Tell whether the launcher has a single worker, which for joblib is this very process."""
    settings = grid.launcher_settings
    return grid.launcher == "joblib" and joblib.effective_n_jobs(settings["n_jobs"]) == 1


def _has_ended(job: Job) -> bool:
    return job.folder.read(Fault) is not None or not job.folder.missing(job.replicates)


def _launch_once(
    grid: Grid, jobs: Sequence[Job], after_job: str | None
) -> tuple[str | None, list[Job]]:
    """Return why the launch broke, if it did, and the jobs that had started."""
    name = f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:6]}"
    logs = jobs[0].folder.experiment / "jobs" / name
    logs.mkdir(parents=True)
    is_local = grid.launcher == "joblib"
    task = Task(
        logs, tuple(sys.path), after_job, os.getpid() if is_local else None, grid.environment
    )
    overrides = [[task.file(number, job)] for number, job in enumerate(jobs)]
    config = _launch_config(grid, logs)
    try:
        if is_local:
            start_workers(config.hydra.launcher, len(jobs))
        launcher = Plugins.instance().instantiate_launcher(
            hydra_context=HydraContext(
                config_loader=JobLoader(grid.sources.loader, logs), callbacks=Callbacks(config)
            ),
            task_function=task,
            config=config,
        )
        for ended in launcher.launch(overrides, 0):
            _ = ended.return_value  # raises what the job raised
    except KeyboardInterrupt:
        for submitted in _slurm_jobs(grid.launcher, logs):
            submitted.cancel(check=False)
        raise
    except Exception as error:
        if is_storage_fault(error):
            raise
        _await_submitted(grid.launcher, logs)
        summary = " ".join(str(error).split())[:300]
        cause = f"its job died or could not start ({type(error).__name__}: {summary})"
        return cause, [job for number, job in enumerate(jobs) if (logs / str(number)).exists()]
    finally:
        if is_local:  # its workers write to the screen, so there is no log to keep
            shutil.rmtree(logs, ignore_errors=True)
    return None, list(jobs)


def _launch_config(grid: Grid, logs: Path) -> DictConfig:
    """Keep Hydra's own files under `outputs`, and its log off the screen."""
    config = copy.deepcopy(grid.master)
    os.environ[LOGS_VARIABLE] = str(logs)
    folder = f"${{oc.env:{LOGS_VARIABLE}}}"
    with read_write(config), open_dict(config):
        config.hydra.sweep.dir = folder
        config.hydra.hydra_logging = _SILENT
        for key, value in escaped(grid.launcher_settings).items():
            config.hydra.launcher[key] = value
        config.hydra.job.config_name = None  # a worker reads its cell's config from the store
        if "submitit_folder" in config.hydra.launcher:
            # Submitit makes a job's own folder after starting it, and a quick job finds none.
            config.hydra.launcher.submitit_folder = f"{folder}/{_SUBMITIT}"
        config.hydra.overrides.hydra = [
            f"hydra.sweep.dir={folder}",
            "hydra.output_subdir=null",
            "hydra/job_logging=none",
            "+hydra.job_logging.incremental=true",
        ]
    return config


def _submitted(logs: Path) -> list[str]:
    """Return the ids of the jobs that submitit has submitted."""
    orders = (logs / _SUBMITIT).glob("*_submitted.pkl")
    return [order.name.removesuffix("_submitted.pkl") for order in orders]


def _slurm_jobs(launcher: str, logs: Path) -> list[Any]:
    if launcher != "submitit_slurm":
        return []
    import submitit

    return [submitit.SlurmJob(logs / _SUBMITIT, each) for each in _submitted(logs)]


def _await_submitted(launcher: str, logs: Path) -> None:
    """Submitit's launcher gives up at the first dead job, while the others are still running."""
    for job in _slurm_jobs(launcher, logs):
        job.wait()
    for process_id in _submitted(logs) if launcher == "submitit_local" else ():
        with contextlib.suppress(ChildProcessError):
            os.waitpid(int(process_id), 0)
