"""A structure whose parameters are random: each candidate has its own."""

import inspect
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pydantic

from fragbench.arrays import FloatArray, IntArray
from fragbench.errors import suggest
from fragbench.motions.block import Motions
from fragbench.settings import Number, Positive, component
from fragbench.streams import stream
from fragbench.structures.history import History, history_of
from fragbench.structures.interface import Parameters
from fragbench.structures.parts import (
    innermost,
    picked_response,
    responses_of,
    settings_of,
    with_values,
)

_TAIL = 1e-9  # draws stay within the quantiles this far from either end
# Values are drawn for this many consecutive candidates at once. Changing it changes every value.
_PAGE = 1024
_BY_VARIATION = ("uniform", "norm", "lognorm")


@component
class Distribution:
    """One of SciPy's, by its own `arguments`, or by a coefficient of `variation` about a mean."""

    distribution: str = "uniform"
    variation: Positive | None = None
    arguments: dict[str, Number] | None = None

    def __post_init__(self) -> None:
        if (self.variation is None) == (self.arguments is None):
            raise ValueError(
                "give either variation or SciPy's arguments, and set the other to null"
            )
        if self.variation is not None and self.distribution not in _BY_VARIATION:
            raise ValueError(f"variation suits {', '.join(_BY_VARIATION)}: give arguments instead")

    def frozen(self, mean: float | None) -> Any:
        from scipy import stats  # slow to import, and most runs do not need it

        family = getattr(stats, self.distribution, None)
        if not isinstance(family, stats.rv_continuous):
            names = [k for k, v in vars(stats).items() if isinstance(v, stats.rv_continuous)]
            hint = suggest(self.distribution, names)
            raise ValueError(f"SciPy has no distribution '{self.distribution}'. {hint}")
        try:
            law = family(**(self._around(mean) if self.arguments is None else self.arguments))
        except TypeError:
            law = None
        if law is None or not math.isfinite(law.mean()):
            names = [*filter(None, [family.shapes]), "loc, scale"]
            raise ValueError(
                f"{self.distribution} needs valid {', '.join(names)}, and a finite mean"
            )
        return law

    def _around(self, mean: float | None) -> dict[str, float]:
        assert self.variation is not None
        if not isinstance(mean, int | float) or mean <= 0:
            raise ValueError("variation needs the structure to have one positive value there")
        deviation, inflation = self.variation * mean, 1 + self.variation**2
        return {
            "uniform": {"loc": mean - math.sqrt(3) * deviation, "scale": math.sqrt(12) * deviation},
            "norm": {"loc": mean, "scale": deviation},
            "lognorm": {"s": math.sqrt(math.log(inflation)), "scale": mean / math.sqrt(inflation)},
        }[self.distribution]


@component
class Uncertain:
    """Any structure, with independent random values for some of its settings.

    Its frequencies and its yield point are those at the mean values.
    """

    structure: Any
    uncertain: dict[str, Distribution]
    surrogate_inputs: tuple[str, ...] | None = None  # the parameters that a surrogate sees; all

    def __post_init__(self) -> None:
        for name in self.seen:
            if name not in self.uncertain:
                hint = suggest(name, self.uncertain)
                raise ValueError(f"surrogate_inputs has '{name}', which is not uncertain. {hint}")
        for name, law in self.laws.items():
            for extreme in law.ppf([_TAIL, 1 - _TAIL]).tolist():
                try:
                    with_values(self.structure, {name: extreme})
                except pydantic.ValidationError:
                    raise ValueError(
                        f"uncertain.{name} can reach {extreme:.4g}, which the structure refuses. "
                        "Narrow it, or take a bounded distribution"
                    ) from None

    @property
    def seen(self) -> tuple[str, ...]:
        names = self.uncertain if self.surrogate_inputs is None else self.surrogate_inputs
        return tuple(dict.fromkeys(names))

    @cached_property
    def laws(self) -> dict[str, Any]:
        settings, laws = settings_of(self.structure), {}
        for name, distribution in self.uncertain.items():
            try:
                if name not in settings:
                    raise ValueError(
                        f"the structure has no such setting. {suggest(name, settings)}"
                    )
                laws[name] = distribution.frozen(settings[name])
            except ValueError as error:
                raise ValueError(f"uncertain.{name}: {error}") from None
        return laws

    @property
    def extremes(self) -> list[Any]:
        """The structure with each uncertain setting, in turn, at either end of its range."""
        return [
            with_values(self.structure, {name: extreme})
            for name, law in self.laws.items()
            for extreme in law.ppf([_TAIL, 1 - _TAIL]).tolist()
        ]

    @cached_property
    def nominal(self) -> Any:
        own = {
            k: float(law.mean())
            for k, law in self.laws.items()
            if self.uncertain[k].arguments is not None
        }
        return with_values(self.structure, own)

    @property
    def demand_label(self) -> str:
        return self.nominal.demand_label

    @property
    def frequencies(self) -> tuple[float, ...]:
        return self.nominal.frequencies

    @property
    def damping(self) -> float:
        return self.nominal.damping

    @property
    def yield_demand(self) -> float | None:
        return self.nominal.yield_demand

    def linear_twin(self) -> Self | None:
        return self._twin

    @cached_property
    def _twin(self) -> Self | None:
        """Each new one checks its ranges on the structure, which can be slow."""
        if (twin := self.nominal.linear_twin()) is None:
            return None
        # What the twin changes to stay elastic must stay as the twin has it.
        before, after = settings_of(self.nominal), settings_of(twin)
        kept = {k: law for k, law in self.uncertain.items() if k in after and after[k] == before[k]}
        return type(self)(twin, kept)

    def history(self, motions: Motions) -> History:
        return history_of(self.nominal, motions)

    def draw(self, ids: IntArray, seed: int) -> dict[str, FloatArray]:
        """Return the candidates' values. Each depends only on the seed, its name and the id."""
        pages, places = np.unique(ids // _PAGE, return_inverse=True)
        values = {}
        for name, law in self.laws.items():
            uniform = np.array(
                [stream(seed, "parameter", name, page).random(_PAGE) for page in pages]
            )
            values[name] = law.ppf(np.clip(uniform[places, ids % _PAGE], _TAIL, 1 - _TAIL))
        return values

    def demand(self, motions: Motions, parameters: Parameters | None = None) -> FloatArray:
        return self.responses(motions, parameters)[picked_response(self)]

    def responses(
        self, motions: Motions, parameters: Parameters | None = None
    ) -> Mapping[str, FloatArray]:
        arguments = inspect.signature(innermost(self.nominal).demand).parameters
        if not parameters or "parameters" in arguments:
            return responses_of(self.nominal, motions, parameters)
        # A structure that knows nothing of lanes is rebuilt for each motion.
        lanes = []
        for lane in range(len(motions)):
            own = with_values(self.nominal, {k: float(v[lane]) for k, v in parameters.items()})
            lanes.append(responses_of(own, motions.alone(lane)))
        return {name: np.array([each[name][0] for each in lanes], float) for name in lanes[0]}
