"""Running a user's solver in a process of its own, unless the result is already stored."""

import contextlib
import hashlib
import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.files import write_atomically
from fragbench.keys.fingerprints import fingerprint
from fragbench.motions.writing import motion_text
from fragbench.structures.function_caller import REFUSAL_FILE, SECOND
from fragbench.structures.solver_output import read_output, tail
from fragbench.structures.solver_store import Run, forget_if_all_crashed

PLACEHOLDERS = ("motion", "dt", "npts", "folder", "parameters")

_PATIENCE = 5  # crashes, with nothing else ever, before the solver is taken to be broken
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Solver:
    arguments: tuple[str, ...]
    key: str
    timeout: float
    retry: bool
    digests: dict[str, str | None]  # of the arguments that are, or could become, files
    slots: threading.Semaphore  # one for each run that may be under way
    response: str | None = None  # the one that is the demand, where the solver names several
    is_function: bool = False
    _errors: set[Path] = field(default_factory=set)  # the folders of runs that were tried here

    def solve(
        self,
        components: list[FloatArray],
        dt: float,
        parameters: dict[str, float],
        store: Path,
        stop: threading.Event,
    ) -> Run:
        """Return the run on one component, or on two of one length."""
        arguments = self._arguments(len(components) > 1, parameters)
        folder = store / self.key / fingerprint(*components, dt, parameters, version=0)
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Another job may be running this very simulation: wait for its result.
        lock = FileLock(folder.parent / "locks" / folder.name)
        while not lock.is_locked:
            _leave_if(stop)
            with contextlib.suppress(Timeout):
                lock.acquire(timeout=_POLL_SECONDS)
        try:
            run = (stored := Run.load(folder)) and stored.with_demand(self.response)
            if run is None or (run.demand is None and self._deserves_retry(run)):
                with self.slots:
                    _leave_if(stop)
                    run = self._execute(arguments, components, dt, parameters, folder, stop)
                self._check_unchanged()
                run.save()
                run = run.with_demand(self.response)
            return run
        finally:
            lock.release()

    def is_broken(self, run: Run) -> bool:
        """Note an error. After enough, if every run so far crashed, the setup is at fault.

        Those crashes are then forgotten, so that they are tried again once it is mended.
        """
        self._errors.add(run.folder)
        return len(self._errors) >= _PATIENCE and forget_if_all_crashed(run.folder.parent)

    def _check_unchanged(self) -> None:
        for name, digest in self.digests.items():
            if file_digest(name) != digest:
                raise InputError(
                    f"{name} changed while the solver ran, so its result was not kept. Run again; "
                    "if the solver writes that file, put it in {folder}."
                )

    def _deserves_retry(self, run: Run) -> bool:
        more_time = run.timeout is not None and self.timeout > run.timeout
        return more_time or (self.retry and run.folder not in self._errors)

    def _arguments(self, is_pair: bool, parameters: dict[str, float]) -> list[str]:
        arguments = [*self.arguments, *(["{motion2}"] if is_pair and self.is_function else [])]
        has_first, has_second = (
            any(name in each for each in arguments) for name in ("{motion}", "{motion2}")
        )
        if is_pair and (taken := parameters.keys() & {"motion2", SECOND}):
            raise InputError(f"structure.parameters.{min(taken)}: pairs take that name. Rename it.")
        # A solver that reads one file would drop the other in silence.
        if is_pair and not (has_first and has_second):
            raise InputError(
                "structure.command: a pair has two files. Put '{motion}' and '{motion2}' among "
                "the arguments, or unset motions.pairs."
            )
        if has_second and not is_pair and "motion2" not in parameters:
            raise InputError(
                "structure.command: it asks for {motion2}, but these motions have one component. "
                "Give records with motions.pairs=true."
            )
        return arguments if has_first else [*arguments, "{motion}"]

    def _execute(
        self,
        arguments: list[str],
        components: list[FloatArray],
        dt: float,
        parameters: dict[str, float],
        folder: Path,
        stop: threading.Event,
    ) -> Run:
        # A solver that outlived a killed fragbench may still write to an earlier attempt's folder.
        attempt = folder / uuid.uuid4().hex[:8]
        given = attempt / "motion.txt", dt, len(components[0]), attempt, json.dumps(parameters)
        values = dict(zip(PLACEHOLDERS, given, strict=True)) | parameters
        for name, acceleration in zip(("motion", "motion2"), components, strict=False):
            values[name] = path = attempt / f"{name}.txt"
            write_atomically(path, motion_text(acceleration, dt))
        # Braces that name nothing stay as they are: they may be the solver's own.
        filled = [
            re.sub(r"\{(\w+)\}", lambda m: str(values.get(m[1], m[0])), each) for each in arguments
        ]
        started = time.monotonic()
        code = self._wait(filled, attempt, stop)
        seconds = time.monotonic() - started
        if code is None:
            error = f"it ran past the limit of {self.timeout:g} s"
            return Run(folder, None, error, seconds, self.timeout)
        if (refusal := attempt / REFUSAL_FILE).exists():  # no result, whatever on_error says
            raise InputError(f"structure.function: {refusal.read_text(encoding='utf-8')}")
        if code:
            how = f"signal {-code}" if code < 0 else f"exit code {code}"
            last_words = "".join(f" ({line[:200]})" for line in tail(attempt / "stderr.txt")[-1:])
            return Run(folder, None, f"it ended with {how}{last_words}", seconds)
        demand, responses, error = read_output(attempt / "stdout.txt")
        return Run(folder, demand, error, seconds, responses=responses)

    def _wait(self, arguments: list[str], folder: Path, stop: threading.Event) -> int | None:
        """Return the exit code, or None if time ran out."""
        environment = os.environ | {"FRAGBENCH_IMPORT_PATH": os.pathsep.join(sys.path)}
        with (folder / "stdout.txt").open("wb") as out, (folder / "stderr.txt").open("wb") as err:
            try:
                # In its own session, so that whatever it starts can be ended with it.
                process = subprocess.Popen(
                    arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=err,
                    env=environment,
                    start_new_session=True,
                )
            except OSError as error:
                raise InputError(
                    f"{arguments[0]}: {error.strerror}. Check structure.command."
                ) from None
        deadline = time.monotonic() + self.timeout
        try:
            while time.monotonic() < deadline:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    return process.wait(_POLL_SECONDS)
                _leave_if(stop)
            return None
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()


def file_digest(name: str) -> str | None:
    """Return a key of a file's content, or None for a word that names no file."""
    if not os.path.isfile(name):  # noqa: PTH113 (Path's raises for a long word)
        return None
    try:
        with Path(name).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Make it readable.") from None


def _leave_if(stop: threading.Event) -> None:
    if stop.is_set():  # an interrupted run is no crash, and must not be stored as one
        raise KeyboardInterrupt
