"""What the rest of fragbench asks of a structure."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.motions.block import Motions

# Values of some of a structure's own settings, one for each motion.
Parameters = Mapping[str, FloatArray]


@runtime_checkable
class Structure(Protocol):
    """Turns motions into demands. Write one as a dataclass: its fields key the cache."""

    @property
    def demand_label(self) -> str:
        """The demand's name and unit."""

    @property
    def frequencies(self) -> tuple[float, ...]:
        """The elastic natural frequencies in Hz, lowest first."""

    @property
    def damping(self) -> float:
        """The damping ratio of the first mode."""

    @property
    def yield_demand(self) -> float | None:
        """The demand at first yield, which a ductility multiplies."""

    def linear_twin(self) -> "Structure | None":
        """Return the same structure kept elastic, whose response is deemed free."""

    def demand(self, motions: Motions) -> FloatArray:
        """Return the peak response to each motion: infinite for a collapse.

        A structure that can vary its settings lane by lane also takes `parameters`.
        """


@runtime_checkable
class SeveralResponses(Protocol):
    """A structure whose one pass gives several responses. Its field `response` is the demand."""

    response: str

    @property
    def response_names(self) -> tuple[str, ...]:
        """Those that a pool caches together, `response` among them."""

    def responses(
        self, motions: Motions, parameters: Parameters | None = None
    ) -> Mapping[str, FloatArray]:
        """Return each of them for each motion. None may depend on `response`."""


@runtime_checkable
class CanCollapse(Protocol):
    """A structure that says whether it can collapse, and how far it gets while it stands."""

    @property
    def can_collapse(self) -> bool: ...

    @property
    def collapse_demand(self) -> float | None:
        """The demand that only a collapse exceeds, or None if the response has no such bound."""


@runtime_checkable
class Carrier(Protocol):
    """A part that holds a structure and passes its responses on, as a floor does."""

    structure: Any

    def responses(
        self, motions: Motions, parameters: Parameters | None = None
    ) -> Mapping[str, FloatArray]: ...


@runtime_checkable
class StandsOnFloor(Protocol):
    """A structure that a floor shakes, and not the ground."""

    floor: Any


@runtime_checkable
class HasParameters(Protocol):
    """A structure that keeps the values that can vary in one dictionary, as a solver does."""

    parameters: dict[str, float]


@runtime_checkable
class CostlySolver(Protocol):
    """A structure that is too slow to simulate for the whole pool, unless `reference` is set."""

    parameters: dict[str, float]
    reference: bool
    retry: bool
    incidental: tuple[str, ...]  # the settings that are left out of a cell's name


@runtime_checkable
class KnownCase(Protocol):
    """Gives IMs and demands directly, with no motions, and knows its own fragility curve."""

    @property
    def demand_label(self) -> str: ...

    @property
    def im_label(self) -> str: ...

    @property
    def yield_demand(self) -> float | None: ...

    def sample(self, size: int, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return independent IMs and their demands."""

    def fragility(self, im: FloatArray, threshold: float) -> FloatArray: ...
