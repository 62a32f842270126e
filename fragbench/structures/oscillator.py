"""The bilinear oscillator with kinematic hardening."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, replace
from typing import Annotated, Any, Self

import numpy as np
from numba.core.codegen import get_host_cpu_features
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.keys.fingerprints import added_setting
from fragbench.motions.block import LANES, Motions
from fragbench.numerics.compiling import clear, inner, kernel
from fragbench.settings import DampingRatio, Number, Positive, component
from fragbench.structures import storey_kernel
from fragbench.structures.history import History
from fragbench.structures.interface import Parameters
from fragbench.structures.materials import BILINEAR, SOURCE_DIGEST, elastic_stretch
from fragbench.structures.responses import (
    OSCILLATOR_LABELS,
    OscillatorResponse,
    quiet_samples,
    shake,
)
from fragbench.structures.shear_building import ShearBuilding
from fragbench.structures.time_steps import substep_counts

# Sub-steps taken in registers between two visits to a lane's state in memory. Four spill out of
# the 16 registers of AVX2. The peaks are the same with either.
_UNROLLED = 2 if "-avx512f" in get_host_cpu_features() else 4
_LOWEST_FREQUENCY, _HIGHEST_FREQUENCY = 0.01, 200  # Hz


class _BilinearSpring:
    """What follows from the spring's yield and hardening, however its stiffness is set."""

    yield_displacement: float
    response: Any

    @property
    def response_names(self) -> tuple[str, ...]:
        """Those that a pool caches together. The others would slow a pool of displacements."""
        return (self.response,) if self.response == "displacement" else tuple(OSCILLATOR_LABELS)

    @property
    def demand_label(self) -> str:
        return OSCILLATOR_LABELS[self.response]

    @property
    def yield_demand(self) -> float | None:
        return self.yield_displacement if self.response == "displacement" else None

    def linear_twin(self) -> Self | None:
        """Return it kept elastic. That leaves no residual drift, so there is then no twin."""
        if self.response == "residual_drift":
            return None
        return replace(self, hardening=1.0)  # type: ignore[type-var]

    def demand(self, motions: Motions, parameters: Parameters | None = None) -> FloatArray:
        """Return the picked response. `parameters` gives settings a value for each motion."""
        return self.responses(motions, parameters)[self.response]

    def responses(
        self, motions: Motions, parameters: Parameters | None = None
    ) -> Mapping[str, FloatArray]:
        """Return the three responses to each motion."""
        own = vars(self) | {name: np.asarray(each) for name, each in (parameters or {}).items()}
        columns = self._omega(own), own["damping"], own["yield_displacement"], own["hardening"]
        properties = np.empty((len(motions), len(columns)))
        for index, column in enumerate(columns):
            properties[:, index] = column
        return _Responses(motions, properties)

    def _omega(self, settings: dict[str, Any]) -> float | FloatArray:
        raise NotImplementedError


@component
class Oscillator(_BilinearSpring):
    """A unit mass on a bilinear spring, with constant viscous damping (Gauchy's thesis, 2.4).

    By default the demand is the peak displacement relative to the ground, over the motion's
    duration.

    Parameters
    ----------
    frequency
        Of small vibrations, in Hz.
    damping
        The ratio to critical damping.
    yield_displacement
        In m.
    hardening
        The stiffness past yield over the elastic one.
    response
        `displacement` (m), `floor_acceleration` (m/s²) or `residual_drift` (m).

    Examples
    --------
    A load that comes at once moves an undamped, elastic spring twice as far as a slow one.

    >>> sudden = Motions.stack([np.ones(200)], dt=0.01)
    >>> peak = Oscillator(frequency=1, damping=0, yield_displacement=1).demand(sudden)
    >>> (peak * (2 * math.pi) ** 2).round(2).tolist()
    [2.0]
    """

    frequency: Annotated[Number, Field(ge=_LOWEST_FREQUENCY, le=_HIGHEST_FREQUENCY)] = 5.0  # Hz
    damping: DampingRatio = 0.02
    yield_displacement: Positive = 0.005  # m
    hardening: Annotated[Number, Field(ge=0, le=1)] = 0.2  # post-yield over elastic stiffness
    _: KW_ONLY  # a subclass's own settings keep their places
    response: OscillatorResponse = added_setting("displacement")

    @property
    def frequencies(self) -> tuple[float, ...]:
        return (self.frequency,)

    def history(self, motions: Motions) -> History:
        """The fast kernel keeps no history, but a building of one storey is the same model."""
        height, stiffness = 10 * self.yield_displacement, (2 * math.pi * self.frequency) ** 2
        response: Any = "drift" if self.response == "displacement" else self.response
        shape = height, 0.1, self.hardening, self.damping
        drift = ShearBuilding(1, 1.0, stiffness, *shape, response=response).history(motions)
        moved, labels = height * drift.deformation, ("Displacement (m)", "Force over mass (m/s²)")
        shown = drift.response if drift.response_label else moved
        return History(drift.time, shown, moved, drift.force, *labels, drift.response_label)

    def _omega(self, settings: dict[str, Any]) -> float | FloatArray:
        return 2 * math.pi * settings["frequency"]


@component
class SpringMass(_BilinearSpring):
    """The same oscillator, set by its mass and stiffness (Gauchy's thesis, Table 5.2)."""

    mass: Positive = 300.0  # kg
    stiffness: Positive = 2.7e5  # N/m
    damping: DampingRatio = 0.015
    yield_displacement: Positive = 0.005  # m
    hardening: Annotated[Number, Field(ge=0, le=1)] = 2e-4
    _: KW_ONLY
    response: OscillatorResponse = added_setting("displacement")

    def __post_init__(self) -> None:
        if not _LOWEST_FREQUENCY <= self.frequencies[0] <= _HIGHEST_FREQUENCY:
            raise ValueError(
                f"mass and stiffness give {self.frequencies[0]:.3g} Hz. "
                f"Keep it between {_LOWEST_FREQUENCY} and {_HIGHEST_FREQUENCY}"
            )

    @property
    def frequencies(self) -> tuple[float, ...]:
        return (math.sqrt(self.stiffness / self.mass) / (2 * math.pi),)

    def history(self, motions: Motions) -> History:
        shape = self.damping, self.yield_displacement, self.hardening
        return Oscillator(self.frequencies[0], *shape, response=self.response).history(motions)

    def _omega(self, settings: dict[str, Any]) -> float | FloatArray:
        return np.sqrt(settings["stiffness"] / settings["mass"])


class _Responses(Mapping[str, FloatArray]):
    """Each is computed when it is first read, so a displacement costs only the fast kernel."""

    def __init__(self, motions: Motions, properties: FloatArray) -> None:
        self._inputs = motions, properties
        self._known: dict[str, FloatArray] = {}

    def __getitem__(self, name: str) -> FloatArray:
        if name not in self._known:
            fast = name == "displacement"
            self._known |= {name: _peaks(*self._inputs)} if fast else _others(*self._inputs)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(OSCILLATOR_LABELS)

    def __len__(self) -> int:
        return len(OSCILLATOR_LABELS)


def _others(motions: Motions, properties: FloatArray) -> dict[str, FloatArray]:
    """Return what the fast kernel has no room for, from a building of one storey."""

    def table(lanes: IntArray, step: float) -> FloatArray:
        omega, damping, limit, hardening = properties[lanes].T[:, :, None]
        springs = hardening * omega**2, (1 - hardening) * omega**2, limit
        mass, drag = np.ones_like(omega), 2 * damping * omega
        return storey_kernel.coefficients(mass, drag, 0 * drag, springs, step)

    omega, can_yield = properties[:, 0], properties[:, 3] < 1
    quiet = can_yield * quiet_samples(2 * math.pi / omega, motions.dt)
    results = shake(BILINEAR, motions, substep_counts(motions.dt, omega), quiet, table)[:, 0]
    return {
        "floor_acceleration": results[:, storey_kernel.PEAK_ACCELERATION],
        "residual_drift": results[:, storey_kernel.DRIFT_AT_REST],
    }


def _peaks(motions: Motions, properties: FloatArray) -> FloatArray:
    # Each lane gets its own sub-step, so that its peak does not depend on its neighbours.
    counts, peaks = substep_counts(motions.dt, properties[:, 0]), np.empty(len(motions))
    for count in set(counts.tolist()):
        lanes = counts == count
        shaking = motions.acceleration if lanes.all() else motions.acceleration.compress(lanes, 1)
        peaks[lanes] = peak_displacements(
            shaking, motions.lengths[lanes], motions.dt, count, properties[lanes]
        )
    return peaks


_FAST = {"contract", "nnan", "nsz"}
_inlined = inner(fastmath=_FAST, forceinline=True)
_Five = tuple[float, float, float, float, float]

# Rows of the kernel's workspace. One flat array with fixed offsets lets the compiler see that rows
# cannot overlap, which it needs in order to vectorise without checks.
_POSITION, _INCREMENT, _ELASTIC, _PEAK, _GROUND, _RISE = range(0, 6 * LANES, LANES)
_RETAINED, _LINEAR, _HYSTERETIC, _YIELD, _LOAD = range(6 * LANES, 11 * LANES, LANES)


def _kernel(digest: int) -> Callable[..., FloatArray]:
    """Integrate by central differences. `properties` has a row (ω, ζ, yield, hardening) a motion.

    It keeps the bilinear material in registers. Any other runs as a building of one storey.
    """

    @kernel(fastmath=_FAST)
    def peak_displacements(
        acceleration: FloatArray,
        lengths: IntArray,
        dt: float,
        substeps: int,
        properties: FloatArray,
    ) -> FloatArray:
        _ = digest
        step, share = dt / substeps, 1.0 / substeps
        peaks, room = np.empty(len(lengths)), np.empty(11 * LANES + 8)
        for first in range(0, len(lengths), LANES):
            length, result = lengths[first : first + LANES], peaks[first : first + LANES]
            # Start on a cache line: a vector that straddles two is slow to store and read back.
            work = room[(-np.int64(room.ctypes.data) & 63) // 8 :]
            clear(work)
            clear(result)
            longest = 0
            for lane in range(len(length)):
                own = properties[first + lane]
                omega, damping, yield_displacement, hardening = own[0], own[1], own[2], own[3]
                longest = length[lane] if length[lane] > longest else longest
                drag = damping * omega * step
                load = step * step / (1 + drag)
                work[_RETAINED + lane] = (1 - drag) / (1 + drag)
                work[_LOAD + lane] = load
                work[_LINEAR + lane] = load * omega * omega * hardening
                work[_HYSTERETIC + lane] = load * omega * omega * (1 - hardening)
                work[_YIELD + lane] = yield_displacement
                # The increment before time zero that makes the initial velocity zero.
                work[_INCREMENT + lane] = acceleration[0, first + lane] * step * step / 2
            next_end = 2
            for sample in range(1, longest):
                before, after = acceleration[sample - 1, first:], acceleration[sample, first:]
                for lane in range(len(length)):
                    work[_GROUND + lane] = work[_LOAD + lane] * before[lane]
                    work[_RISE + lane] = work[_LOAD + lane] * share * (after[lane] - before[lane])
                for _ in range(substeps // _UNROLLED):
                    _advance(work)
                if sample + 1 == next_end:
                    # A motion's peak is read as it ends: free vibration does not count.
                    next_end = len(acceleration)
                    for lane in range(len(length)):
                        if length[lane] > sample:
                            result[lane] = work[_PEAK + lane]
                        if length[lane] > sample + 1:
                            next_end = min(next_end, length[lane])
        return peaks

    return peak_displacements


peak_displacements = _kernel(SOURCE_DIGEST)


@_inlined
def _advance(work: FloatArray) -> None:
    # Each step waits for the one before, so two lanes take turns.
    for lane in range(LANES // 2):
        other = lane + LANES // 2
        state, other_state = _read(work, _POSITION + lane), _read(work, _POSITION + other)
        spring, other_spring = _read(work, _RISE + lane), _read(work, _RISE + other)
        for _ in range(_UNROLLED):
            state, other_state = _step(state, spring), _step(other_state, other_spring)
        _write(work, lane, state)
        _write(work, other, other_state)


@_inlined
def _read(work: FloatArray, first: int) -> _Five:
    """Return a lane's entries in five rows: its state from `_POSITION`, its spring from `_RISE`."""
    second, third, fourth = first + LANES, first + 2 * LANES, first + 3 * LANES
    return work[first], work[second], work[third], work[fourth], work[first + 4 * LANES]


@_inlined
def _step(state: _Five, spring: _Five) -> _Five:
    position, increment, elastic, peak, ground = state
    rise, retained, linear, hysteretic, limit = spring
    increment = retained * increment - ground - linear * position - hysteretic * elastic
    position += increment
    elastic = elastic_stretch(elastic, increment, limit)
    return position, increment, elastic, max(peak, abs(position)), ground + rise


@_inlined
def _write(work: FloatArray, lane: int, state: _Five) -> None:
    work[_POSITION + lane], work[_INCREMENT + lane], work[_ELASTIC + lane] = state[:3]
    work[_PEAK + lane], work[_GROUND + lane] = state[3:]
