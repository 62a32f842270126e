"""What the structures that run in the storeys' kernel have in common."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import Discriminator, Field, Tag

from fragbench.arrays import FloatArray, IntArray
from fragbench.errors import InputError
from fragbench.motions.block import GRAVITY, Motions
from fragbench.settings import Number, Positive
from fragbench.structures import storey_kernel
from fragbench.structures.history import History
from fragbench.structures.interface import Parameters
from fragbench.structures.responses import FRAME_LABELS, quiet_samples, shake
from fragbench.structures.time_steps import substep_count
from fragbench.structures.variants import variants

# The first mode is stepped as finely as an oscillator. The last adds little to a drift, so its
# phase step may be this many times as long.
_LAST_MODE_SLACK = 5
# Steps shrink with the highest frequency. Past this one a wrong unit is the likely cause.
_MAX_FREQUENCY = 1000.0  # Hz


def _form(value: object) -> str:
    return "list" if isinstance(value, Iterable) and not isinstance(value, str) else "number"


_Value = TypeVar("_Value")
# Told apart by form, so that a bad value gets one message and not one for each alternative.
ByStorey = Annotated[
    Annotated[_Value, Tag("number")] | Annotated[tuple[_Value, ...], Tag("list")],
    Discriminator(_form),
]
Drift = Annotated[Positive, Field(lt=1)]
Share = Annotated[Number, Field(ge=0, le=1)]


class Storeys:
    """From a subclass's coefficients to its three responses and its history."""

    # Settings, constants or properties of the subclass.
    response: Any
    elastic: bool
    material: Any
    frequencies: Any
    _collapse_drift: Any  # m, for each storey
    _gauge: Any  # what each storey's drift in m is divided by

    _labels = FRAME_LABELS
    # Whether a fall in the free vibration also counts for the peaks, which were read before it.
    _late_collapse = True

    @property
    def response_names(self) -> tuple[str, ...]:
        return tuple(self._labels)

    @property
    def demand_label(self) -> str:
        return self._labels[self.response]

    def linear_twin(self) -> Self | None:
        """Return it kept elastic. That leaves no residual drift, so there is then no twin."""
        if self.response == "residual_drift":
            return None
        return replace(self, elastic=True)  # type: ignore[type-var]

    def demand(self, motions: Motions, parameters: Parameters | None = None) -> FloatArray:
        """Return the picked response. `parameters` gives settings a value for each motion."""
        return self.responses(motions, parameters)[self.response]

    def responses(
        self, motions: Motions, parameters: Parameters | None = None
    ) -> Mapping[str, FloatArray]:
        """Return the three responses to each motion, infinite for a collapse."""
        # Without parameters, one structure stands for every lane.
        kinds = variants(self, parameters, len(motions)) if parameters else [self]
        kind = np.arange(len(motions)) % len(kinds)

        def table(lanes: IntArray, step: float) -> FloatArray:
            needed, places = np.unique(kind[lanes], return_inverse=True)
            return np.array([kinds[each]._coefficients(step) for each in needed])[places]

        substeps = np.array([each._substeps(motions.dt) for each in kinds])[kind]
        quiet = np.array([each._quiet(motions.dt) for each in kinds])[kind]
        results = shake(self.material, motions, substeps, quiet, table)
        peak, acceleration, furthest, rest = np.moveaxis(results, -1, 0)
        limit = np.array([each._collapse_drift for each in kinds])
        gauge = np.array([each._gauge for each in kinds])
        fell = ~((furthest <= limit) & (rest <= limit)).all(axis=1)
        shaken_down = fell if self._late_collapse else (peak > limit).any(axis=1)
        columns = (
            np.where(shaken_down, np.inf, (peak / gauge).max(axis=1)),
            np.where(shaken_down, np.inf, acceleration.max(axis=1)),
            np.where(fell, np.inf, (rest / gauge).max(axis=1)),
        )
        return dict(zip(self._labels, columns, strict=True))

    def history(self, motions: Motions) -> History:
        """Follow the storey that gives the demand, or the first to collapse until it does."""
        first, residual = motions.alone(0), self.response == "residual_drift"
        substeps, quiet = self._substeps(first.dt), self._quiet(first.dt)
        table = self._coefficients(first.dt / substeps)[None]
        shaken = (first.lengths[0] - 1) * substeps + 1
        trace = np.zeros((shaken + quiet * substeps, table.shape[1], 3))
        shaking = first.acceleration, first.lengths, np.array([quiet]), first.dt
        (results,) = storey_kernel.run(self.material, *shaking, substeps, table, trace)
        trace[-1, :, 2] = trace[-2, :, 2]  # the last step has no second difference
        watched = trace if residual or self._late_collapse else trace[:shaken]
        if len(collapses := np.argwhere(np.abs(watched[:, :, 0]) > self._collapse_drift)):
            last, storey = collapses[0]
            trace = trace[: last + 1]
        else:
            peak, acceleration, _, rest = results.T
            sizes = peak / self._gauge, acceleration, rest / self._gauge
            storey = np.argmax(sizes[self.response_names.index(self.response)])
            trace = trace if residual else trace[:shaken]
        drift, force, floor = trace[:, storey].T
        drift, time = drift / self._gauge[storey], np.arange(len(trace)) * first.dt / substeps
        labels = self._loop_labels(int(storey))
        if self.response == "floor_acceleration":
            return History(time, floor, drift, force, *labels, "Absolute acceleration (m/s²)")
        return History(time, drift, drift, force, *labels)

    def _quiet(self, dt: float) -> int:
        return 0 if self.elastic else int(quiet_samples(1 / np.array(self.frequencies[0]), dt))

    def _loop_labels(self, storey: int) -> tuple[str, str]:
        return f"Storey {storey + 1} drift ratio (no unit)", f"Storey {storey + 1} shear (N)"

    def _substeps(self, dt: float) -> int:
        raise NotImplementedError

    def _coefficients(self, step: float) -> FloatArray:
        raise NotImplementedError


class Frame(Storeys):
    """Rigid floors with Rayleigh damping and P-Δ, whatever the storeys are made of."""

    storeys: int
    mass: Any
    stiffness: Any
    height: Any
    yield_drift: Any
    damping: float
    p_delta: bool
    _springs: Any  # the material's constants, each with a value a storey
    _by_storey: tuple[str, ...]  # the settings that may be lists

    def __post_init__(self) -> None:
        for name in self._by_storey:
            value = getattr(self, name)
            if isinstance(value, tuple) and len(value) != self.storeys:
                raise InputError(
                    f"{name} lists {len(value)} values for {self.storeys} storeys. "
                    "Give one a storey, or one number for all, or change storeys."
                )
        buckled = np.flatnonzero(self._softening >= self._each(self.stiffness))
        if len(buckled):
            raise InputError(
                f"storey {buckled[0] + 1} buckles under the building's weight. "
                f"Its stiffness must exceed {self._softening[buckled[0]]:.3g} N/m."
            )
        if (highest := self._bare_omega[-1] / (2 * math.pi)) > _MAX_FREQUENCY:
            raise InputError(
                f"the highest mode, at {highest:.3g} Hz, is above {_MAX_FREQUENCY:g} Hz. "
                "Give mass in kg and stiffness in N/m."
            )

    @cached_property
    def frequencies(self) -> tuple[float, ...]:
        omega = self._omega(self._each(self.stiffness) - self._softening)
        return tuple((omega / (2 * math.pi)).tolist())

    @property
    def yield_demand(self) -> float | None:
        return float(np.min(self.yield_drift)) if self.response == "drift" else None

    @property
    def _gauge(self) -> FloatArray:
        return self._each(self.height)

    def _each(self, value: float | tuple[float, ...]) -> FloatArray:
        return np.full(self.storeys, value)

    def _omega(self, stiffness: FloatArray) -> FloatArray:
        # Singular values, unlike eigenvalues, cannot round to below zero for a very soft storey.
        return np.linalg.svd(self._root(stiffness), compute_uv=False)[::-1]

    def _root(self, stiffness: FloatArray) -> FloatArray:
        """Return the matrix whose square is the stiffness matrix, scaled by the masses."""
        drifts = np.eye(self.storeys) - np.eye(self.storeys, k=-1)
        return np.sqrt(stiffness)[:, None] * drifts / np.sqrt(self._each(self.mass))

    @cached_property
    def _bare_omega(self) -> FloatArray:
        """The circular frequencies without P-Δ."""
        return self._omega(self._each(self.stiffness))

    @cached_property
    def _softening(self) -> FloatArray:
        """The stiffness that P-Δ takes from each storey: the weight above over the height."""
        weight = GRAVITY * np.cumsum(self._each(self.mass)[::-1])[::-1]
        return self.p_delta * weight / self._each(self.height)

    def _substeps(self, dt: float) -> int:
        return substep_count(dt, max(self._bare_omega[0], self._bare_omega[-1] / _LAST_MODE_SLACK))

    def _coefficients(self, step: float) -> FloatArray:
        first, second = self._bare_omega[0], self._bare_omega[:2][-1]
        lag = 2 * self.damping / (first + second)
        mass = self._each(self.mass)
        drag, dashpot = lag * first * second * mass, lag * self._each(self.stiffness)
        return storey_kernel.coefficients(mass, drag, dashpot, self._springs, step)
