"""Bringing an experiment's views up to date: summary, report and MLflow."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from fragbench.api.display import bars, console
from fragbench.report.exports import cell_files, write_summary
from fragbench.report.leaderboard import leaderboard
from fragbench.report.page import write_report
from fragbench.report.standings import Ranking, rank
from fragbench.report.terminal import print_leaderboard, print_ranking
from fragbench.runner.results import Experiment, find_gap, read_experiment, read_result
from fragbench.runner.store import CellFolder, Description
from fragbench.runner.tracking import TrackingError, destination, synchronise


@dataclass(frozen=True)
class Published:
    experiment: Experiment
    rankings: list[Ranking]
    places: dict[str, object]
    tracking_fault: str | None

    def print_rankings(self, only: Collection[CellFolder] | None = None) -> None:
        """Print each problem's table, or those of the problems that hold one of some cells."""
        shown = [
            ranking
            for ranking in self.rankings
            if only is None or any(row.result.folder in only for row in ranking.standings)
        ]
        for ranking in shown:
            print_ranking(console(), ranking)
        if entries := leaderboard(shown):
            print_leaderboard(console(), entries)

    def print_places(self) -> None:
        print()
        for what, where in self.places.items():
            print(f"{what + ':':<9}{where}")
        if self.tracking_fault:
            console(stderr=True).print(f"warning: {self.tracking_fault}")


def publish(path: Path) -> Published:
    # Of several runs that end at once, the last to get here sees the cells of all.
    with FileLock(path / ".lock"):
        experiment = read_experiment(path)
        count = sum(map(len, experiment.problems))
        rankings = [rank(problem) for problem in experiment.problems]
        places: dict[str, object] = {"Summary": write_summary(experiment)}
        with bars(("Drawing", count), ("Logging to MLflow", count)) as (drawn, logged):
            places["Report"] = write_report(experiment, rankings, drawn.advance)
            try:
                deleted = synchronise(experiment, cell_files, logged.advance)
            except TrackingError as error:
                return Published(experiment, rankings, places, str(error))
    note = f" ({deleted} of {count} runs were deleted there, and stay so)" if deleted else ""
    places["MLflow"] = destination(path.parent) + note
    return Published(experiment, rankings, places, None)


def prepare_files(folder: CellFolder) -> None:
    """Draw a finished cell while others still run, so that drawing runs in parallel too."""
    cell = folder.read(Description)
    if cell is not None and find_gap(folder, cell) is None:
        cell_files(read_result(folder, cell))
