"""Running the board: its cells are ordinary ones, with an experiment for each problem."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fragbench.api.computing import compute
from fragbench.api.display import bars
from fragbench.api.running import compose
from fragbench.board.catalogue import BoardProblem
from fragbench.board.entrants import Entrant
from fragbench.config.cell import Cell
from fragbench.config.composition import Point
from fragbench.runner.labels import METHOD_GROUPS
from fragbench.runner.naming import describe_cell, folder_of
from fragbench.runner.sweep import Outcome, Sweep

_CHECKPOINTS = (12, 20, 40, 120)
# In Gauchy's thesis (8.2), a linear run takes 12 s and a nonlinear one 10 minutes.
_TWINS_PER_RUN = 50


@dataclass(frozen=True)
class Settings:
    """How the board is run."""

    outputs: Path
    replicates: int
    budget: int = 120
    quick: bool = False
    workers: int = 1
    data: Path | None = None
    config_dir: Path | None = None
    twin: bool = True  # whether methods also run with the linear twin


@dataclass(frozen=True)
class Entry:
    """One method on one problem."""

    problem: BoardProblem
    entrant: Entrant
    twin_cost: float  # in nonlinear runs: 0 if the linear twin is withheld
    outcome: Outcome


def run_board(
    problems: Sequence[BoardProblem], entrants: Sequence[Entrant], settings: Settings
) -> list[Entry]:
    """Compute what is not yet stored, and return how each entry stands."""
    planned = []
    with bars(("Reading the problems", len(problems))) as (bar,):
        for problem in problems:
            planned += [(problem, *each) for each in _points(problem, entrants, settings)]
            bar.advance()
    launcher = ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={settings.workers}"]
    grid = compose(launcher * (settings.workers > 1), True, settings.config_dir)
    grid = replace(grid, points=[point for *_, point in planned])
    sweep = Sweep(grid)
    compute(grid, sweep.start(), draws_figures=False)
    outcomes, entries = {each.folder: each for each in sweep.outcomes()}, []
    for problem, entrant, twin_cost, point in planned:
        cell = Cell.build(point.config)
        outcome = outcomes[folder_of(cell, describe_cell(cell, point))]
        entries.append(Entry(problem, entrant, twin_cost, outcome))
    return entries


def _points(
    problem: BoardProblem, entrants: Sequence[Entrant], settings: Settings
) -> Iterator[tuple[Entrant, float, Point]]:
    """Every method runs without the twin, and one that can use it runs again with it."""
    base = problem_point(problem, settings)
    recipe = Cell.build(base.config).recipe
    twins = recipe.per_replicate if isinstance(recipe.per_replicate, int) else recipe.pool_size
    has_twin = settings.twin and recipe.outline.linear_demand is not None
    for with_twin in (False, True) if has_twin else (False,):
        for entrant in entrants:
            if entrant.takes_twin or not with_twin:
                point = _with_method(base, entrant.point)
                point.config["pool"]["linear_twin"] = with_twin
                yield entrant, with_twin * twins / _TWINS_PER_RUN, point


def problem_point(problem: BoardProblem, settings: Settings) -> Point:
    """Return the problem's config, with the default method."""
    quick = problem.quick or () if settings.quick else ()
    (point,) = compose([*problem.overrides, *quick], False).points
    # Set here, since Hydra's grammar cannot quote every path.
    point.config.update(
        outputs=str(settings.outputs),
        name=problem.name + "-quick" * settings.quick,
        replicates=settings.replicates,
        budget=settings.budget,
        checkpoints=list(_CHECKPOINTS),
    )
    if problem.path is not None:
        assert settings.data is not None
        group, path = problem.path
        point.config[group]["path"] = str(settings.data / path)
        point.changes[f"{group}.path"] = path
    return point


def _with_method(problem: Point, method: Point) -> Point:
    """Join two points. Composing each pair with Hydra would take longer than the quick board."""

    def own(entries: dict[str, object]) -> dict[str, object]:
        return {k: v for k, v in entries.items() if k.partition(".")[0] in METHOD_GROUPS}

    config = problem.config | own(method.config) | {"batch": method.config["batch"]}
    return Point(
        copy.deepcopy(config),
        problem.choices | {group: method.choices[group] for group in METHOD_GROUPS},
        problem.changes | own(method.changes),
        method.replaced,
    )
