"""The board's methods, and what each is shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from fragbench.api.running import compose
from fragbench.config.components import build_group
from fragbench.config.composition import Point
from fragbench.core.design import Design
from fragbench.core.estimator import Estimator
from fragbench.core.traits import Trait, Traits

USUAL = (
    *("rs", "mle", "isal", "stripes+jeffreys", "isal+jeffreys"),
    *("reference_prior", "msa", "ida", "pe", "sur", "regression", "svm", "multifidelity"),
)
# Each group is shown all that those before it are.
GROUPS = ("outcomes", "demands", "features")


@dataclass(frozen=True)
class Entrant:
    """A design and an estimator, under the name of a method or as DESIGN+ESTIMATOR."""

    name: str
    point: Point
    sees: str  # one of the GROUPS
    takes_twin: bool

    @classmethod
    def named(cls, name: str, config_dir: Path | None) -> Self:
        design, paired, estimator = name.partition("+")
        choice = [f"design={design}", f"estimator={estimator}"] if paired else [f"method={name}"]
        (point,) = compose(choice, False, config_dir).points
        traits = [
            Traits.of(build_group(point.config, group, kind))
            for group, kind in (("design", Design), ("estimator", Estimator))
        ]
        used = frozenset().union(*(t.needs | t.selects_on | t.sees | t.may_use for t in traits))
        level = 2 if Trait.FEATURES in used else any(each.reads_demands for each in traits)
        return cls(name, point, GROUPS[level], bool(used & {Trait.FEATURES, Trait.LINEAR_TWIN}))


def entrants(names: Sequence[str], config_dir: Path | None = None) -> list[Entrant]:
    return [Entrant.named(name, config_dir) for name in dict.fromkeys(names)]
