"""What designs and estimators need and give, and whether they can work together."""

from dataclasses import dataclass
from enum import Enum
from typing import Protocol, Self, runtime_checkable

from fragbench.core.pool import Pool


class Trait(Enum):
    """What a pool or a design gives, and a design or an estimator may need.

    A class lists them in its attributes `needs`, `gives`, `selects_on` or `sees`.

    Examples
    --------
    >>> from fragbench import Random
    >>> Trait.INDEPENDENT in Random.gives
    True
    """

    LINEAR_TWIN = "the response of a linear twin"
    WEIGHTS = "importance weights"
    PARAMETERS = "the structure's uncertain parameters"
    FEATURES = "the motions' linear responses"
    INDEPENDENT = "independent draws from the pool"
    SCALINGS = "records at several scale factors (motions=scaled)"


@dataclass(frozen=True)
class Traits:
    """What a design or an estimator declares, in optional attributes of these names."""

    needs: frozenset[Trait]
    gives: frozenset[Trait]  # of a design
    selects_on: frozenset[Trait]  # what steers a design, besides the IM and past results
    sees: frozenset[Trait]  # what an estimator models
    may_use: frozenset[Trait]  # what it takes from a pool that has it, and can do without
    reads_demands: bool  # an estimator that makes no sense of failures and survivals alone

    @classmethod
    def of(cls, part: object) -> Self:
        declarations = (
            frozenset([declared] if isinstance(declared, Trait) else declared)
            for name in ("needs", "gives", "selects_on", "sees", "may_use")
            for declared in [getattr(part, name, ())]
        )
        needs, gives, selects_on, sees, may_use = declarations
        return cls(needs, gives, selects_on, sees, may_use, getattr(part, "reads_demands", False))


@runtime_checkable
class StatesMemory(Protocol):
    """A design or an estimator whose memory grows quickly with the sample."""

    def memory(self, count: int) -> float:
        """Return the bytes that `count` simulations take."""


def memory_of(part: object, count: int) -> float:
    # A user's class may have a setting of that name.
    return part.memory(count) if isinstance(part, StatesMemory) and callable(part.memory) else 0


def unmet_need(design: object, estimator: object, pool: Pool) -> str | None:
    """Return why the three cannot work together, or None if they can."""
    chooser, fitter = Traits.of(design), Traits.of(estimator)
    columns = {Trait.LINEAR_TWIN: pool.linear_demand, Trait.SCALINGS: pool.scale}
    given = chooser.gives | {trait for trait, column in columns.items() if column is not None}
    for role, part in (("design", chooser), ("estimator", fitter)):
        if unmet := sorted(trait.value for trait in part.needs - given):
            return f"the {role} needs {' and '.join(unmet)}, which this cell does not have"
    selected_on = set(chooser.selects_on)
    if not pool.seen:
        selected_on.discard(Trait.PARAMETERS)
    if not pool.features and pool.linear_demand is None:
        selected_on.discard(Trait.FEATURES)
    if unseen := sorted(trait.value for trait in selected_on - fitter.sees):
        return f"the design selects on {' and '.join(unseen)}, which the estimator does not see"
    return None
