"""Whole jobs as a user runs them, with numba's cache filled: `python -m benchmarks.jobs`.

Each is a real command in a temporary folder. With --beside, another checkout runs it in turns with
this one. The figures also go to outputs/jobs.csv.
"""

import argparse
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from fragbench.report.exports import write_csv

TABLE = "im,failures,total\n0.2,0,40\n0.4,4,40\n0.6,13,40\n0.9,27,40\n1.3,37,40\n"
DEMO = "run +experiment=quickstart"  # what `make demo` runs
FOUR = f"{DEMO} method=sur,isal,mle,rs"  # the demo of release 0.1.0
POOL = "run pool.size=100000 pool.test_size=1 method=rs replicates=1 budget=20"
# Two samples of an hour's work: a hundredth of its replicates, and a fortieth of its motions.
BOARD = "run +experiment=leaderboard hydra/launcher=joblib threshold.level=0.9 pool.test_size=1000"
BOARD_METHODS = (
    f"{BOARD} structure=oscillator im=pga pool.size=10000 pool.reference_size=10000 replicates=60 "
    "split=2"
)
BOARD_POOLS = f"{BOARD} pool.size=1000 pool.reference_size=25000 method=rs replicates=1"
_SMALL = {"replicates": 2, "pool.size": 500, "pool.test_size": 100, "pool.reference_size": 1000}
_COLD = {"NUMBA_CACHE_DIR": "outputs/compiled"}


@dataclass(frozen=True)
class Job:
    name: str
    arguments: str
    prints: str  # which shows that the work was done, or was found done
    remove: str | None = "outputs"  # before each run
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def rehearsal(self) -> "Job":
        """Return an untimed run that fills numba's cache, and makes the outputs that are kept."""
        if self.remove != "outputs" or not self.arguments.startswith("run"):
            return self
        kept = [each for each in self.arguments.split() if each.partition("=")[0] not in _SMALL]
        return replace(self, arguments=" ".join([*kept, *(f"{k}={v}" for k, v in _SMALL.items())]))


JOBS = (
    Job("help", "--help", "usage:"),
    Job("fit", "fit table.csv", "Wrote"),
    Job("pool", POOL, "Cells: 1 done"),
    Job("four", FOUR, "Cells: 4 done"),
    Job("four_cold", FOUR, "Cells: 4 done", environment=_COLD),
    Job("demo", DEMO, " done"),
    Job("demo_cold", DEMO, " done", environment=_COLD),
    Job("demo_finished", DEMO, " reused", remove=None),
    Job("board_methods", BOARD_METHODS, "Cells: 6 done"),
    Job("board_pools", BOARD_POOLS, "Cells: 10 done"),
)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float  # of all its processes together, where the system tells


def measure(job: Job, checkout: Path, folder: Path) -> tuple[Cost, str]:
    """Run the job once, and return its cost and what it printed."""
    if job.remove:
        shutil.rmtree(folder / job.remove, ignore_errors=True)
    environment = os.environ | job.environment | {"PYTHONPATH": str(checkout)}
    environment.pop("MLFLOW_TRACKING_URI", None)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, "-m", "fragbench", *job.arguments.split()]
    with tempfile.TemporaryFile("w+") as screen:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=screen, stderr=screen
        )
        with sampled_memory(process.pid) as samples:
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        screen.seek(0)
        printed = screen.read()
    if process.returncode:
        raise SystemExit(f"fragbench {job.arguments} failed:\n{printed}")
    # Linux's ru_maxrss starts from our own size. macOS has no /proc, and counts in bytes.
    peak = max(samples, default=0) or usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, peak / 1e6), printed


@contextlib.contextmanager
def sampled_memory(process: int) -> Iterator[list[int]]:
    samples: list[int] = []
    ended = threading.Event()

    def sample() -> None:
        while not ended.wait(0.01 if len(samples) < 10 else 0.1):
            samples.append(peak_bytes(process))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        ended.set()
        thread.join()


def peak_bytes(process: int) -> int:
    """Add up the peaks so far of a process and its descendants. Shared libraries count in each."""
    folder = Path("/proc", str(process))
    try:
        own = int((folder / "status").read_text().split("VmHWM:")[1].split()[0]) * 1024
        children = " ".join(path.read_text() for path in folder.glob("task/*/children"))
    except (OSError, IndexError):  # it has just ended
        return 0
    return own + sum(peak_bytes(int(child)) for child in children.split())


def time_job(job: Job, checkouts: list[Path], repeats: int) -> list[Cost]:
    """Return each checkout's medians. They take turns, so that a slow spell falls on both."""
    costs: dict[Path, list[Cost]] = {checkout: [] for checkout in checkouts}
    with tempfile.TemporaryDirectory() as scratch:
        folders = {checkout: Path(tempfile.mkdtemp(dir=scratch)) for checkout in checkouts}
        for checkout, folder in folders.items():
            (folder / "table.csv").write_text(TABLE)
            if not job.environment:
                measure(job.rehearsal, checkout, folder)
        for checkout in checkouts * repeats:
            cost, printed = measure(job, checkout, folders[checkout])
            if job.prints not in printed or "warning:" in printed:
                raise SystemExit(f"{job.name}: not the work to be timed. It printed:\n{printed}")
            costs[checkout].append(cost)
    return [Cost(*map(statistics.median, zip(*own, strict=True))) for own in costs.values()]


def main() -> None:
    names = [job.name for job in JOBS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"default: {', '.join(names)}")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="default: 3")
    parser.add_argument("--beside", type=Path, metavar="DIR", help="another checkout of fragbench")
    parser.add_argument("--outputs", type=Path, default="outputs", metavar="DIR")
    options = parser.parse_args()
    if not set(options.jobs) <= set(names) or options.repeats < 1:
        parser.error(f"choose jobs from {', '.join(names)}, and one repeat or more")
    checkouts = {"this": Path(__file__).resolve().parents[1]}
    if options.beside:
        checkouts["other"] = other = options.beside.resolve()
        if other == checkouts["this"] or not (other / "fragbench" / "__main__.py").is_file():
            parser.error(f"--beside {options.beside}: give the root of another checkout")
    print(f"{'job':<15}{'checkout':<9}{'seconds':>8}{'CPU s':>8}{'peak MB':>9}")
    rows = []
    for job in (each for each in JOBS if each.name in (options.jobs or names)):
        costs = time_job(job, list(checkouts.values()), options.repeats)
        for side, (seconds, cpu, peak) in zip(checkouts, costs, strict=True):
            print(f"{job.name:<15}{side:<9}{seconds:>8.2f}{cpu:>8.2f}{peak:>9.0f}", flush=True)
            figures = round(seconds, 3), round(cpu, 3), round(peak)
            rows.append([job.name, side, f"fragbench {job.arguments}", *figures])
    header = ["job", "checkout", "command", "seconds", "cpu_seconds", "peak_megabytes"]
    write_csv(path := options.outputs / "jobs.csv", header, rows)
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
