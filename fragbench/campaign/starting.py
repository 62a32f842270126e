"""Starting a campaign. Its folder gets all that it needs, so that it can be moved or archived."""

import warnings
from dataclasses import replace
from pathlib import Path

from fragbench.campaign import state as stored
from fragbench.campaign.batches import own_columns
from fragbench.campaign.limit_states import check_columns, read_limit_states
from fragbench.campaign.motions import keep_motions
from fragbench.campaign.scaling import default_pool_size, doubts_of_range
from fragbench.campaign.setup import Setup, compose_point
from fragbench.campaign.state import Choice, Plan, State
from fragbench.config.cell import Cell
from fragbench.config.components import build_group, forget_components
from fragbench.config.composition import Point
from fragbench.config.nested import Config
from fragbench.config.options import build_option
from fragbench.core.design import AimsAtSeveral
from fragbench.core.pool import Pool
from fragbench.core.traits import unmet_need
from fragbench.errors import InputError, InputWarning
from fragbench.files import write_atomically
from fragbench.keys.fingerprints import describe
from fragbench.motions.scaled import Scaled
from fragbench.motions.sources import Generated, MotionSource, Recorded
from fragbench.problems.columns import Progress
from fragbench.settings import component
from fragbench.structures.external import External
from fragbench.tables import column_key

_UNFINISHED = ".starting"  # marks a folder that an interrupted start may fill again


@component
class Elsewhere(External):
    """A solver that fragbench never runs. Its pool is that of `structure=external`."""

    def __post_init__(self) -> None:
        if self.function or self.command or self.reference:
            raise ValueError("a campaign runs no solver. For that, use 'fragbench run'")
        if self.response is not None:
            raise ValueError("name a demand in --threshold, as in drift:0.02. Leave out response")


def start(folder: Path, setup: Setup, progress: Progress | None = None) -> tuple[Plan, Pool, Point]:
    states, config_dir = read_limit_states(setup.threshold), setup.config_dir
    point = compose_point(setup, states)
    _check_free(folder)
    for group in point.replaced.keys() & {"design", "estimator", "im"}:
        raise InputError(
            f"{group}._target_: a campaign keeps its {group} by the option's name. Put the class "
            "in a YAML file of its own, and give --config-dir."
        )
    forget_components()  # their files may have changed since this process last read them
    cell = _build_cell(point, setup)
    source = cell.recipe.motions
    if not isinstance(source, Generated | Recorded | Scaled):
        raise InputError(
            "motions: a campaign takes generated motions or a folder of records. For a source of "
            "your own, use 'fragbench run structure=external'."
        )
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
    modes = cell.recipe.structure.frequencies  # type: ignore[union-attr]
    plan = Plan(
        states,
        cell.run.seed,
        cell.run.batch,
        choice("design"),
        choice("estimator"),
        Choice(point.choices["im"], measure),
        problem.im_label,
        setup.layout,
        len(problem.pool),
        seen=list(problem.pool.seen),
        scale=source.scale if isinstance(source, Scaled) else None,
        pairs=not isinstance(source, Generated) and source.pairs,
        period=setup.period or (1 / modes[0] if modes else None),
        commands=[setup.words],
    )
    _check_names(plan, problem.pool)
    write_atomically(folder / _UNFINISHED, "")
    plan = replace(plan, sources=keep_motions(folder, cell.recipe.sample))
    stored.save_pool(folder, problem.pool)
    stored.save(folder, State(plan))
    (folder / _UNFINISHED).unlink()
    notes = doubts_of_range(plan.scale, problem.pool) if plan.scale else []
    if len(states) > 1 and not isinstance(cell.design, AimsAtSeveral):
        notes.append(
            f"The design {plan.design.option} aims only at the limit state that you gave first, "
            f"{states[0].name}. The default design serves them all."
        )
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return plan, problem.pool, point


def _build_cell(point: Point, setup: Setup) -> Cell:
    structure = point.config["structure"] | {"_target_": f"{__name__}.{Elsewhere.__name__}"}
    # A campaign has no budget: it goes on for as long as it is worth it.
    config: Config = point.config | {"structure": structure, "budget": 1}
    source = build_group(config, "motions", MotionSource)
    if isinstance(source, Scaled) and "pool.size" not in setup.keys:
        config["pool"] = config["pool"] | {"size": default_pool_size(source.record_count)}
    return Cell.build(config)


def _check_names(plan: Plan, pool: Pool) -> None:
    check_columns(plan.limit_states, [*map(column_key, own_columns(plan, pool))])
    added = ["record"] * bool(plan.scale or plan.pairs) + ["file2"] * plan.pairs
    for name in pool.parameters.keys() & {*added, *["factor"] * bool(plan.scale)}:
        raise InputError(f"structure.parameters.{name}: each run has a {name} already. Rename it.")


def _check_free(folder: Path) -> None:
    if (folder / stored.STATE_FILE).exists():
        raise InputError(
            f"{folder}: it already holds a campaign. Go on with it, or choose another folder."
        )
    is_used = folder.is_file() or any(folder.glob("[!.]*"))
    if is_used and not (folder / _UNFINISHED).exists():
        raise InputError(f"{folder}: it is not an empty folder. Choose a new one.")
