"""A cell: one point of the grid, checked and built."""

import dataclasses
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field

from fragbench.analysis.interface import Analysis
from fragbench.config.components import build_group, build_structure
from fragbench.config.composition import ANALYSIS, GROUPS
from fragbench.config.construction import construct
from fragbench.config.nested import Config
from fragbench.core.design import Design
from fragbench.core.estimator import Estimator
from fragbench.core.im_range import ImRange
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait, Traits, unmet_need
from fragbench.errors import InputError, InputWarning
from fragbench.keys.fingerprints import fingerprint
from fragbench.motions.measures import IntensityMeasure
from fragbench.motions.sources import MotionSource
from fragbench.problems.pushover_features import backbone_of
from fragbench.problems.recipe import Recipe, takes_motions
from fragbench.problems.thresholds import Threshold
from fragbench.settings import Count, Integer, Positive, component

_USUAL_CHECKPOINTS = (20, 40, 60, 80, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000)


@component
class PoolSettings:
    size: Annotated[Integer, Field(ge=2)]
    test_size: Count
    clusters: Annotated[Integer, Field(ge=2, le=1000)] | None = None
    reference_size: Annotated[Integer, Field(ge=1000)] | None = None
    per_replicate: Annotated[Integer, Field(ge=2)] | Literal["all"] | None = None
    linear_twin: bool = True
    pushover: Positive | Annotated[str, Field(min_length=1)] | None = None


@component
class RunSettings:
    """A config's top-level keys, which docs/reference.md explains."""

    outputs: Annotated[str, Field(min_length=1)]
    name: str
    seed: Annotated[Integer, Field(ge=0)]
    replicates: Count
    budget: Count
    checkpoints: tuple[Count, ...] | Count | None
    im_range: ImRange | None
    batch: Count
    split: Count
    pool: PoolSettings

    def __post_init__(self) -> None:
        if not re.fullmatch(r"(?!mlflow\b)\w[\w .+=,()-]{0,79}", self.name):
            raise ValueError(
                f"name={self.name}: it names a folder. Use up to 80 letters, digits, spaces and "
                "dashes, and do not start with 'mlflow'"
            )

    @property
    def sample_sizes(self) -> list[int]:
        """The checkpoints below the budget, then the budget."""
        given = _USUAL_CHECKPOINTS if self.checkpoints is None else self.checkpoints
        sizes = {given} if isinstance(given, int) else set(given)
        return [*sorted(size for size in sizes if size < self.budget), self.budget]


@dataclass(frozen=True, eq=False)
class Cell:
    """One problem and one method, with the settings of their runs."""

    run: RunSettings
    recipe: Recipe
    design: Design
    estimator: Estimator
    analysis: Analysis | None = None

    @classmethod
    def build(cls, config: Config) -> Self:
        """Check every setting and read the input files. Nothing is simulated."""
        own = {key: value for key, value in config.items() if key not in (*GROUPS, ANALYSIS)}
        if isinstance(own.get("pool"), dict):
            own["pool"] = construct(PoolSettings, own["pool"], "pool.")
        run: RunSettings = construct(RunSettings, own)
        structure = build_structure(config)
        shaking = {}
        if takes_motions(structure):
            shaking["motions"] = build_group(config, "motions", MotionSource)
            shaking["im"] = build_group(config, "im", IntensityMeasure)
        recipe = Recipe(
            structure,
            threshold=build_group(config, "threshold", Threshold),
            size=run.pool.size,
            test_size=run.pool.test_size,
            seed=run.seed,
            clusters=run.pool.clusters,
            reference_size=run.pool.reference_size,
            per_replicate=run.pool.per_replicate,
            twin=run.pool.linear_twin,
            **shaking,
        )
        recipe.check()
        if run.budget > recipe.pool_size:
            raise InputError(
                f"budget={run.budget}: the pool has only {recipe.pool_size} candidates. "
                "Lower the budget, or enlarge the pool."
            )
        own_pool = run.pool.per_replicate
        if isinstance(own_pool, int) and recipe.outline.parent is None and run.budget > own_pool:
            raise InputError(
                f"budget={run.budget}: a replicate's pool has only {own_pool} candidates. "
                "Lower the budget, or raise pool.per_replicate."
            )
        design = build_group(config, "design", Design)
        estimator = build_group(config, "estimator", Estimator)
        if Trait.FEATURES in Traits.of(design).selects_on | Traits.of(estimator).sees:
            recipe = dataclasses.replace(recipe, features=True)
        if run.pool.pushover is not None:
            recipe = _with_pushover(recipe, run.pool.pushover)
        analysis = build_group(config, ANALYSIS, Analysis) if config.get(ANALYSIS) else None
        return cls(run, recipe, design, estimator, analysis)

    @property
    def outputs(self) -> Path:
        return Path(self.run.outputs).expanduser().absolute()

    def unmet_need(self, pool: Pool) -> str | None:
        """Return why the cell's parts cannot work together on this pool, or None if they can."""
        if self.analysis and (reason := self.analysis.unmet_need(self.estimator, pool.seen)):
            return reason
        return unmet_need(self.design, self.estimator, pool)

    def key(self, config: Config) -> str:
        """Return the end of the cell's name, which changes with all that decides its numbers."""
        parts = {role: getattr(self, role) for role in ("design", "estimator", ANALYSIS)}
        method = [_identity(part, config[role]) for role, part in parts.items() if part is not None]
        run = self.run
        own = run.sample_sizes, run.seed, run.im_range, run.batch
        return fingerprint(self.recipe.key, method, *own)[:10]


def _with_pushover(recipe: Recipe, given: float | str) -> Recipe:
    if not takes_motions(recipe.structure):
        raise InputError("pool.pushover: this structure takes no motions. Set it to null.")
    if not recipe.features:
        message = "pool.pushover serves only methods that see features, such as multifidelity."
        warnings.warn(message, InputWarning, stacklevel=1)
    recipe = dataclasses.replace(recipe, pushover=backbone_of(given, recipe.structure))
    _ = recipe.outline  # which refuses a structure with no period
    return recipe


def _identity(built: object, settings: Config) -> object:
    # A dataclass knows its settings with their defaults; any other class is known by its config.
    return built if dataclasses.is_dataclass(built) else [type(built), settings]
