"""What a launcher's worker runs. It loads the heavy libraries only once its process is set up."""

import gc
import os
import pkgutil
import sys
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.utils import env_override
from omegaconf import DictConfig

from fragbench.errors import InputError
from fragbench.runner.process import (
    collect_garbage_rarely,
    follow_parent,
    show_input_warnings_plainly,
)

if TYPE_CHECKING:
    from fragbench.runner.execution import Job, Worker

# The environment carries this path, which Hydra's override grammar could not always quote.
LOGS_VARIABLE = "FRAGBENCH_JOB_LOGS"


@dataclass(frozen=True)
class Task:
    """Hydra hands a worker only a job's number. The job itself waits in a file under `logs`."""

    logs: Path
    import_path: tuple[str, ...]
    after_job: str | None  # module:function, called with the folder of a job that has ended
    parent: int | None  # the submitting process, if the workers are its children
    environment: dict[str, str]

    def file(self, number: int, job: "Job") -> str:
        """Leave a job for the workers, and return the override that runs it."""
        order = f"{job.replicates.start}\n{job.replicates.stop}\n"
        (self.logs / f"{number}.job").write_bytes(order.encode() + bytes(job.folder.path))
        return f"+job={number}"

    def __call__(self, config: DictConfig) -> None:
        if self.parent != os.getpid():  # a lone worker is the calling program itself
            collect_garbage_rarely()
        sys.path += [entry for entry in self.import_path if entry not in sys.path]
        if self.parent not in (None, os.getpid()):
            follow_parent(self.parent)
        first, stop, path = (self.logs / f"{config.job}.job").read_bytes().split(b"\n", 2)
        with warnings.catch_warnings(), env_override(self.environment):
            show_input_warnings_plainly()
            self._run(Path(os.fsdecode(path)), range(int(first), int(stop)))

    def _run(self, path: Path, replicates: range) -> None:
        from fragbench.config.cell import Cell
        from fragbench.runner.execution import Job
        from fragbench.runner.store import CellFolder, Description, Fault

        folder = CellFolder(path)
        description = folder.read(Description)
        assert description is not None
        try:
            cell = Cell.build(description.config)
            if not description.name.endswith(cell.key(description.config)):
                raise InputError("an input changed while its job waited. Run the command again")
        except InputError as error:
            folder.write(Fault("failed", str(error)))
            return
        _worker().run(Job(cell, folder, replicates))
        if self.after_job:
            pkgutil.resolve_name(self.after_job)(folder)


class JobLoader(ConfigLoaderImpl):
    """Composes a job's config in its worker, which may be older than the folder of the logs."""

    def __init__(self, loader: ConfigLoaderImpl, logs: Path) -> None:
        self.config_search_path, self.repository = loader.config_search_path, loader.repository
        self._logs = logs

    def load_sweep_config(
        self, master_config: DictConfig, sweep_overrides: list[str]
    ) -> DictConfig:
        os.environ[LOGS_VARIABLE] = str(self._logs)
        return super().load_sweep_config(master_config, sweep_overrides)


def get_ready(parent: int) -> None:
    """Load, in a worker that has no job yet, what every job needs."""
    collect_garbage_rarely()
    follow_parent(parent)
    import fragbench.runner.execution  # noqa: F401

    gc.freeze()  # joblib collects garbage after a task, and would search all that was loaded


@cache
def _worker() -> "Worker":
    from fragbench.runner.execution import Worker

    return Worker()
