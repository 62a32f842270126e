"""A sweep: its distinct cells, the jobs that they still need, and how each ended."""

import itertools
from dataclasses import dataclass
from pathlib import Path

from fragbench.config.cell import Cell
from fragbench.config.components import forget_components
from fragbench.config.composition import Grid
from fragbench.config.limits import check_launcher, check_memory, memory_of_a_job
from fragbench.errors import InputError
from fragbench.files import why_not_writable
from fragbench.runner.execution import Job
from fragbench.runner.naming import describe_cell, folder_of
from fragbench.runner.origin import Origin, write_origin
from fragbench.runner.store import CellFolder, Description, Fault, ProblemView
from fragbench.structures.parts import solver_of


@dataclass(frozen=True)
class Outcome:
    """How a cell of a sweep stands."""

    folder: CellFolder
    state: str  # done, reused, skipped or failed; beforehand: stored, to run or skipped
    reason: str = ""


class Sweep:
    def __init__(self, grid: Grid) -> None:
        """Check every cell. Nothing is written or simulated yet."""
        forget_components()
        check_launcher(grid)
        memory = memory_of_a_job(grid)
        self._cells: dict[CellFolder, tuple[Cell, Description]] = {}
        for point in grid.points:
            cell = Cell.build(point.config)
            check_memory(cell, memory)
            if cause := why_not_writable(cell.outputs / cell.run.name):
                raise InputError(f"outputs={cell.run.outputs}: {cause}. Choose another folder.")
            description = describe_cell(cell, point)
            folder = folder_of(cell, description)
            # Points can coincide, as when a structure ignores an axis.
            known = self._cells.get(folder)
            if known is None or known[1].replicates < description.replicates:
                self._cells[folder] = cell, description
        self._reused: set[CellFolder] = set()

    @property
    def experiments(self) -> list[Path]:
        return list(dict.fromkeys(folder.experiment for folder in self._cells))

    def preview(self) -> list[Outcome]:
        """Tell what `start` would find. Nothing is written or simulated."""
        return [_preview(folder, *own) for folder, own in self._cells.items()]

    def start(self, origin: Origin | None = None) -> list[Job]:
        """Register the cells and return the jobs left, those of one problem together."""
        by_problem: dict[str, list[list[Job]]] = {}
        for folder, (cell, description) in self._cells.items():
            anew = _starts_anew(folder, cell)
            if anew or folder.read(Description) != description:
                folder.write(description)  # which outdates the cell's figures and table
            folder.clear_fault()
            _supersede(folder, description)
            if anew:
                folder.discard_replicates()
            gaps = folder.missing(range(description.replicates))
            if not gaps and folder.read(ProblemView) is not None:
                self._reused.add(folder)
            else:
                if origin is not None:
                    write_origin(folder, origin)
                jobs = [Job(cell, folder, part) for part in _shares(gaps, cell.run.split)]
                by_problem.setdefault(description.problem_key, []).append(jobs)
        return [job for cells in by_problem.values() for job in _staggered(cells)]

    def outcomes(self) -> list[Outcome]:
        return [self._outcome(folder, wanted) for folder, (_, wanted) in self._cells.items()]

    def _outcome(self, folder: CellFolder, description: Description) -> Outcome:
        if fault := folder.read(Fault):
            return Outcome(
                folder, "skipped" if fault.state == "skipped" else "failed", fault.reason
            )
        if folder.missing(range(description.replicates), verify=False):
            return Outcome(folder, "failed", "its job did not end. Run the command again to go on")
        return Outcome(folder, "reused" if folder in self._reused else "done")


def _starts_anew(folder: CellFolder, cell: Cell) -> bool:
    # A solver's stored results make the replay free, but for the runs that are retried.
    solver = solver_of(cell.recipe.structure)
    return folder.lost_details or (solver is not None and solver.retry)


def _preview(folder: CellFolder, cell: Cell, description: Description) -> Outcome:
    if reason := cell.unmet_need(cell.recipe.outline):
        return Outcome(folder, "skipped", reason)
    wanted = range(description.replicates)
    lacking = sum(map(len, [wanted] if _starts_anew(folder, cell) else folder.missing(wanted)))
    if not lacking and folder.read(ProblemView) is not None:
        return Outcome(folder, "stored")
    reason = f"{lacking} of {len(wanted)} replicates, of {cell.run.budget} simulations each"
    if (fault := folder.read(Fault)) and fault.state == "failed":
        reason += f". Its last run failed: {fault.reason}"
    return Outcome(folder, "to run", reason)


def _supersede(folder: CellFolder, current: Description) -> None:
    """Set aside the cells that had these very settings, but an earlier input file or release."""

    def settings(cell: Description) -> object:
        return cell.settings | {"replicates": None}

    for path in folder.path.parent.glob(f"{current.name.rpartition('-')[0]}-*"):
        other = CellFolder(path)
        if (
            other != folder
            and (old := other.read(Description))
            and settings(old) == settings(current)
        ):
            reason = f"an input file or the numerics changed, and {current.name} took its place"
            other.write(Fault("superseded", reason))


def _staggered(cells: list[list[Job]]) -> list[Job]:
    """Let two cells take turns, or on a first run every worker would compile the same kernels."""
    pairs = (itertools.zip_longest(*cells[first : first + 2]) for first in range(0, len(cells), 2))
    return [job for turns in pairs for turn in turns for job in turn if job is not None]


def _shares(gaps: list[range], count: int) -> list[range]:
    """Cut the replicates into at most `count` runs, with about as many missing ones in each."""
    missing = list(itertools.chain.from_iterable(gaps))
    if not missing:
        return [range(0)]
    count = min(count, len(missing))
    starts = [missing[part * len(missing) // count] for part in range(count)]
    return [range(*ends) for ends in itertools.pairwise([*starts, missing[-1] + 1])]
