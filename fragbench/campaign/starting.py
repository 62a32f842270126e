"""Starting a campaign. Its folder gets all that it needs, so that it can be moved or archived."""

from pathlib import Path

from fragbench.campaign import state as stored
from fragbench.campaign.state import Choice, Plan, State
from fragbench.config.cell import Cell
from fragbench.config.composition import Point
from fragbench.config.options import build_option
from fragbench.core.pool import Pool
from fragbench.core.traits import unmet_need
from fragbench.errors import InputError
from fragbench.files import write_atomically
from fragbench.keys.fingerprints import describe
from fragbench.motions.sources import Generated, Recorded
from fragbench.motions.writing import motion_text
from fragbench.problems.columns import Progress
from fragbench.settings import component
from fragbench.structures.external import External

_UNFINISHED = ".starting"  # marks a folder that an interrupted start may fill again


@component
class Elsewhere(External):
    """A solver that fragbench never runs. Its pool is that of `structure=external`."""

    def __post_init__(self) -> None:
        if self.function or self.command or self.reference:
            raise ValueError("a campaign runs no solver. For that, use 'fragbench run'")
        if self.response is not None:
            raise ValueError("a campaign is told one demand for each run. Leave out response")


def start(
    folder: Path,
    point: Point,
    layout: str,
    config_dir: Path | None,
    progress: Progress | None = None,
) -> tuple[Plan, Pool]:
    _check_free(folder)
    for group in point.replaced.keys() & {"design", "estimator", "im"}:
        raise InputError(
            f"{group}._target_: a campaign keeps its {group} by the option's name. Put the class "
            "in a YAML file of its own, and give --config-dir."
        )
    structure = point.config["structure"] | {"_target_": f"{__name__}.{Elsewhere.__name__}"}
    # A campaign has no budget: it goes on for as long as it is worth it.
    cell = Cell.build(point.config | {"structure": structure, "budget": 1})
    _check_motions(cell.recipe.motions)
    problem = cell.recipe.build_open(progress=progress)
    if len(problem.pool) < 3:
        raise InputError(
            f"The pool has {len(problem.pool)} motions, too few for a curve. Add some."
        )
    if reason := unmet_need(cell.design, cell.estimator, problem.pool):
        raise InputError(f"This method cannot work: {reason}. Choose another.")

    def choice(group: str) -> Choice:
        settings = {key: value for key, value in point.config[group].items() if key != "_target_"}
        return Choice(point.choices[group], settings)

    # A stored plan can name fewer classes than a config. Refuse it before any run is paid for.
    build_option("estimator", point.choices["estimator"], choice("estimator").settings, config_dir)
    measure = {k: v for k, v in describe(cell.recipe.measure).items() if k != "_target_"}
    write_atomically(folder / _UNFINISHED, "")
    sources = _keep_motions(folder, cell)
    stored.save_pool(folder, problem.pool)
    plan = Plan(
        problem.threshold,
        cell.run.seed,
        cell.run.batch,
        choice("design"),
        choice("estimator"),
        Choice(point.choices["im"], measure),
        problem.im_label,
        layout,
        len(problem.pool),
        sources,
        list(problem.pool.seen),
    )
    stored.save(folder, State(plan))
    (folder / _UNFINISHED).unlink()
    return plan, problem.pool


def _check_free(folder: Path) -> None:
    if (folder / stored.STATE_FILE).exists():
        raise InputError(
            f"{folder}: it already holds a campaign. Go on with it, or choose another folder."
        )
    is_used = folder.is_file() or any(folder.glob("[!.]*"))
    if is_used and not (folder / _UNFINISHED).exists():
        raise InputError(f"{folder}: it is not an empty folder. Choose a new one.")


def _check_motions(source: object) -> None:
    if not isinstance(source, Generated | Recorded) or getattr(source, "pairs", False):
        raise InputError(
            "motions: a campaign takes generated motions or a folder of records, unscaled and one "
            "component a run. For scaled records or pairs, use 'fragbench run structure=external'."
        )


def _keep_motions(folder: Path, cell: Cell) -> list[str] | None:
    """Copy the calibration or the records. Return the records' names."""
    source = cell.recipe.motions
    if isinstance(source, Generated):
        source.save_calibration(folder / stored.CALIBRATION_FILE)
        return None
    assert isinstance(source, Recorded)
    records = [source.records[index] for index in cell.recipe.sample.ids]
    for candidate, record in enumerate(records):
        text = motion_text(record.acceleration, record.dt)
        if record.peaks:
            text = f"{stored.PEAKS_LINE} {record.peaks[0]!r} {record.peaks[1]!r}\n{text}"
        write_atomically(folder / stored.RECORDS_FOLDER / f"{candidate}.txt", text)
    return [record.name for record in records]
