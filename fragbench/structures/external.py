"""A user's own solver, as a structure."""

import importlib.util
import re
import shutil
import sys
import tempfile
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import Field, InstanceOf, field_validator

from fragbench.arrays import FloatArray
from fragbench.errors import InputError, InputWarning
from fragbench.keys.fingerprints import added_setting, fingerprint
from fragbench.motions.block import Motions
from fragbench.settings import Count, DampingRatio, Number, Positive, component
from fragbench.structures.interface import Parameters, Structure
from fragbench.structures.solver_runs import PLACEHOLDERS, Solver, file_digest
from fragbench.structures.solver_store import Run

_WITHOUT_RESULT = {"skip": np.nan, "failure": np.inf, "survival": 0.0}
_UNDER_WAY: set[threading.Event] = set()


@component
class External:
    """Calls `function(acceleration, dt, **parameters)`, or runs `command` on a motion's file.

    Each run has its own process and a time limit. One that crashes, overruns or gives NaN has no
    result: its demand is NaN, unless `on_error` says how to count it. Of a pair, a function also
    gets `acceleration2`, and a command `{motion2}`. Either may give several named responses.
    """

    function: str | None = None  # module.name, or path/to/file.py:name
    command: tuple[str, ...] | None = None
    parameters: dict[str, Number] = Field(default_factory=dict)
    files: tuple[str, ...] = ()  # further files that the solver reads; a change reruns it
    timeout: Positive = 3600.0  # s
    workers: Count | None = None  # runs at once; None is one for each core
    on_error: Literal["skip", "failure", "survival", "stop"] = "skip"
    retry: bool = False  # run again those that gave no result before
    store: str | None = None  # the folder that keeps every result
    reference: bool = False  # simulate the whole pool, for the metrics that need the truth
    frequency: Positive | None = None  # Hz, of the first mode
    damping: DampingRatio = 0.05
    yield_demand: Positive | None = None
    demand_label: str = "Demand"
    twin: InstanceOf[Structure] | None = None  # a cheap model with the same demand
    response: str | None = added_setting(None)  # the demand, where the solver names several

    incidental = ("workers", "store", "demand_label")
    takes_pairs = True

    @field_validator("command", mode="before")
    @classmethod
    def _refuse_shell_string(cls, command: Any) -> Any:
        if isinstance(command, str):
            raise ValueError("it should be a list of arguments, such as [python,solver.py]")
        return command

    def __post_init__(self) -> None:
        if bool(self.function) == bool(self.command):
            raise ValueError("give either structure.function or structure.command")
        if clashes := sorted(self.parameters.keys() & set(PLACEHOLDERS)):
            raise ValueError(f"parameters.{clashes[0]}: that name is taken. Choose another")
        if self.command and shutil.which(self.command[0]) is None:
            raise ValueError(f"the program '{self.command[0]}' was not found, or is not executable")

    @property
    def identity(self) -> object:
        """What decides a benchmark's numbers, which neither the folder nor the workers do."""
        known = self.frequency, self.damping, self.yield_demand, self.demand_label, self.twin
        rules = self.timeout, self.on_error, self.retry, self.reference
        picked = () if self.response is None else (self.response,)
        return self._solver.key, self.parameters, rules, known, *picked

    @property
    def frequencies(self) -> tuple[float, ...]:
        if self.frequency is not None:
            return (self.frequency,)
        return () if self.twin is None else self.twin.frequencies

    def linear_twin(self) -> Structure | None:
        return None if self.twin is None else self.twin.linear_twin()

    def demand(self, motions: Motions, parameters: Parameters | None = None) -> FloatArray:
        stop, workers = threading.Event(), ThreadPoolExecutor(self._worker_count)
        _UNDER_WAY.add(stop)
        with tempfile.TemporaryDirectory(prefix="fragbench-") as scratch:
            folder = Path(self.store).expanduser().absolute() if self.store else Path(scratch)

            def solve(lane: int) -> Run:
                own = self.parameters | {k: float(v[lane]) for k, v in (parameters or {}).items()}
                return self._solver.solve(motions.signals(lane), motions.dt, own, folder, stop)

            try:
                return np.array([*map(self._demand_of, workers.map(solve, range(len(motions))))])
            except InputError:
                workers.shutdown(cancel_futures=True)  # those under way are paid for: keep them
                raise
            finally:
                stop.set()
                _UNDER_WAY.discard(stop)
                workers.shutdown(cancel_futures=True)

    def _demand_of(self, run: Run) -> float:
        if run.demand is not None:
            return run.demand
        logs = f" Its output is in {run.folder}." if self.store else ""
        if self.on_error == "stop" or self._solver.is_broken(run):
            raise InputError(
                f"The solver gave no result: {run.error}.{logs} Mend it, then run again."
            )
        fate = "left out" if self.on_error == "skip" else f"counted as a {self.on_error}"
        # One text for each cause, so that Python shows it once and not for every run.
        message = f"A run of the solver gave no result and is {fate}: {run.error}."
        warnings.warn(message, InputWarning, stacklevel=1)
        return _WITHOUT_RESULT[self.on_error]

    @cached_property
    def _worker_count(self) -> int:
        # Unlike os.cpu_count, it counts only the cores that Slurm or a container allows.
        from joblib import cpu_count

        return self.workers or cpu_count()

    @cached_property
    def _solver(self) -> Solver:
        arguments, named = self._invocation()
        # A flag may carry a file, as in --model=frame.tcl.
        named = [part for each in named for part in _flag_and_value(each)] + list(self.files)
        # Files count by content, so that an edit reruns the solver and a move does not.
        digests = {each: file_digest(each) for each in named}
        required = [*self.files, named[0]] if self.function else self.files
        for path in required:
            if digests[path] is None:
                raise InputError(f"{path}: no such file. Give one that the solver reads.")
        key = fingerprint([digests[each] or each for each in named], version=0)
        slots = threading.Semaphore(self._worker_count)
        rules = self.timeout, self.retry
        return Solver(arguments, key, *rules, digests, slots, self.response, bool(self.function))

    def _invocation(self) -> tuple[tuple[str, ...], Sequence[str]]:
        """Return the command to run, and the words and files that identify the solver."""
        if self.command:
            # An update of Python is no reason to pay again.
            is_python = Path(self.command[0]).name.startswith("python")
            return self.command, self.command[1:] if is_python else self.command
        assert self.function is not None
        home, name, source = _locate(self.function)
        caller = sys.executable, "-P", str(Path(__file__).with_name("function_caller.py"))
        return (*caller, home, name, "{motion}", "{dt}", "{parameters}"), [str(source), name]


def interrupt_solvers() -> None:
    """End the runs that other threads wait for, since Ctrl-C reaches only the main one."""
    for stop in list(_UNDER_WAY):
        stop.set()


def _flag_and_value(argument: str) -> list[str]:
    return [argument] if file_digest(argument) else argument.split("=", 1)


def _locate(function: str) -> tuple[str, str, Path]:
    """Return the function's module or file, its name, and its source file."""
    if not (parts := re.fullmatch(r"(.+)[.:](\w+)", function)) or function.endswith(".py"):
        raise InputError(f"structure.function={function}: write module.name, or file.py:name.")
    home, name = parts.groups()
    if home.endswith(".py"):
        return str(Path(home).expanduser().absolute()), name, Path(home).expanduser()
    try:
        found = importlib.util.find_spec(home)
    except (ImportError, ValueError):
        found = None
    if found is None or found.origin is None:
        raise InputError(
            f"structure.function={function}: there is no module '{home}'. Keep it in the current "
            "folder or on PYTHONPATH, or write path/to/file.py:name."
        )
    return home, name, Path(found.origin)
