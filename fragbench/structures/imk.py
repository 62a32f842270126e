"""The Ibarra-Medina-Krawinkler law (2005), peak-oriented or pinched, the same in both directions.

Its rules are those of OpenSees's IMKPeakOriented and IMKPinching. The force follows one straight
branch for many steps, which takes no choice and so runs side by side. Only a lane that leaves its
branch goes through the rules, alone.
"""

import math
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from fragbench.arrays import FloatArray
from fragbench.motions.block import LANES
from fragbench.structures.materials import Material

# The branch: a line with P-Δ in its slope, its ends, and the way it must be followed (0 for both).
_INTERCEPT, _SLOPE, _LOW, _HIGH, _HEADING = range(0, 5 * LANES, LANES)
_STIFFNESS, _P_DELTA, _SOFTENING, _RESIDUAL, _ULTIMATE = range(5 * LANES, 10 * LANES, LANES)
_ENERGY_S, _ENERGY_C, _ENERGY_A, _ENERGY_K, _EXPONENT = range(10 * LANES, 15 * LANES, LANES)
_PINCHED, _KAPPA_F, _KAPPA_D, _UNLOADING = range(15 * LANES, 19 * LANES, LANES)
# Each side has these rows, with deformations and forces counted positive towards that side. The
# cap is where the softening line meets the force's axis. The turn is the latest reversal.
_STRENGTH, _HARDENING, _CAP, _PEAK_U, _PEAK_F, _TURN_U, _TURN_F = range(0, 7 * LANES, LANES)
_POSITIVE, _NEGATIVE = 19 * LANES, 26 * LANES
_BRANCH, _SIDE, _TANGENT, _PINCH_U, _PINCH_F = range(33 * LANES, 38 * LANES, LANES)
# The work done up to the latest switch, the work up to the latest excursion, and that switch.
_WORK, _WORK_BEFORE, _SWITCH_U, _SWITCH_F = range(38 * LANES, 42 * LANES, LANES)

# Branches, in the order in which a growing deformation meets them.
_ELASTIC, _UNLOAD, _TO_PINCH, _TO_TURN, _TO_PEAK, _HARDEN, _SOFTEN, _FLAT, _FAILED = range(9)


class Springs(NamedTuple):
    """OpenSees's parameters, each with a value for every spring, in units of force and length."""

    stiffness: FloatArray  # Ke
    strength: FloatArray  # Fy
    plastic: FloatArray  # Up
    post_capping: FloatArray  # Upc
    ultimate: FloatArray  # Uu
    capping_strength: FloatArray  # Fmax / Fy
    residual_strength: FloatArray  # Fres / Fy
    lambda_s: FloatArray
    lambda_c: FloatArray
    lambda_a: FloatArray
    lambda_k: FloatArray
    exponent: FloatArray  # c
    pinched: FloatArray  # 1 or 0
    kappa_f: FloatArray
    kappa_d: FloatArray
    p_delta: FloatArray  # the stiffness that the weight takes away

    def constants(self) -> tuple[FloatArray, ...]:
        """Return the law's rows, as far as they do not start at zero."""
        zero, yielding = np.zeros_like(self.strength), self.strength / self.stiffness
        highest = self.capping_strength * self.strength
        hardening, softening = (highest - self.strength) / self.plastic, highest / self.post_capping
        cap = highest + softening * (yielding + self.plastic)
        lambdas = self.lambda_s, self.lambda_c, self.lambda_a, self.lambda_k
        residual = self.residual_strength * self.strength
        return (
            *(zero, self.stiffness - self.p_delta, -yielding, yielding, zero),
            *(self.stiffness, self.p_delta, softening, residual, self.ultimate),
            *(each * self.strength for each in lambdas),
            *(self.exponent, self.pinched, self.kappa_f, self.kappa_d, self.stiffness),
            *(self.strength, hardening, cap, yielding, self.strength, yielding, self.strength) * 2,
            *(zero + _ELASTIC, zero + 1, self.stiffness),
        )


@register_jitable(forceinline=True)
def _along_branch(work: FloatArray, at: int, deformation: float, increment: float) -> float:
    return work[at + _INTERCEPT] + work[at + _SLOPE] * deformation


@register_jitable(forceinline=True)
def _leaves_branch(work: FloatArray, at: int, deformation: float, increment: float) -> bool:
    beyond = (deformation < work[at + _LOW]) | (deformation > work[at + _HIGH])
    return beyond | (work[at + _HEADING] * increment < 0)


@register_jitable(forceinline=True, error_model="numpy")
def _switch_branch(work: FloatArray, at: int, deformation: float, increment: float) -> float:
    """Find the branch that this step ends on, and return the force there."""
    branch, side = int(work[at + _BRANCH]), work[at + _SIDE]
    before = deformation - increment
    force_before = work[at + _INTERCEPT] + work[at + _TANGENT] * before
    work[at + _WORK] += (force_before + work[at + _SWITCH_F]) * (before - work[at + _SWITCH_U]) / 2
    if branch == _ELASTIC:
        branch, side = _HARDEN, math.copysign(1.0, deformation)
    own = at + (_POSITIVE if side > 0 else _NEGATIVE)
    intact = abs(deformation) < work[at + _ULTIMATE]
    if branch != _UNLOAD and side * increment < 0:
        branch = _UNLOAD
        intact &= _reverse(work, at, own, side * before, side * force_before)
    # The point that a reloading branch starts from.
    start_u, start_f = work[own + _TURN_U], work[own + _TURN_F]
    if branch == _UNLOAD:
        unloaded = start_u - start_f / work[at + _UNLOADING]
        if side * deformation < unloaded:
            side, own = -side, at + (_NEGATIVE if side > 0 else _POSITIVE)
            start_u, start_f = -unloaded, 0.0
            intact &= _deteriorate(work, at, own)
            branch = _begin_excursion(work, at, own, start_u)
        elif side * deformation > start_u:
            branch = _TO_PINCH if _pinch_lies_ahead(work, at, own) else _TO_PEAK
    branch = _enter(work, at, own, branch, side, side * deformation, start_u, start_f)
    if not intact or (branch == _FLAT and work[at + _RESIDUAL] == 0):
        branch = _FAILED
        _set_line(work, at, 1.0, 0.0, 0.0, 0.0, -np.inf, np.inf)
    work[at + _BRANCH], work[at + _SIDE] = branch, side
    work[at + _HEADING] = side if _UNLOAD < branch < _FAILED else 0.0
    force = work[at + _INTERCEPT] + work[at + _TANGENT] * deformation
    work[at + _WORK] += (force + force_before) * increment / 2
    work[at + _SWITCH_U], work[at + _SWITCH_F] = deformation, force
    return _along_branch(work, at, deformation, increment)


@register_jitable(forceinline=True, error_model="numpy")
def _loss(work: FloatArray, at: int, capacity: float, spent: float, total: float) -> float:
    """Return Rahnama and Krawinkler's β for the energy `spent` in an excursion: 1 at the most."""
    if capacity == 0 or spent <= 0:
        return 0.0
    if spent >= capacity - total:
        return 1.0
    share, exponent = spent / (capacity - total), work[at + _EXPONENT]
    return share if exponent == 1 else share**exponent


@register_jitable(forceinline=True, error_model="numpy")
def _reverse(work: FloatArray, at: int, own: int, deformation: float, force: float) -> bool:
    """Note a reversal, and soften the unloading. Tell whether any stiffness is left."""
    work[own + _TURN_U], work[own + _TURN_F] = deformation, force
    if deformation > work[own + _PEAK_U]:
        work[own + _PEAK_U], work[own + _PEAK_F] = deformation, force
    total = work[at + _WORK] - force * force / (2 * work[at + _UNLOADING])
    loss = _loss(work, at, work[at + _ENERGY_K], total - work[at + _WORK_BEFORE], total)
    work[at + _UNLOADING] *= 1 - loss
    return loss < 1


@register_jitable(forceinline=True, error_model="numpy")
def _deteriorate(work: FloatArray, at: int, own: int) -> bool:
    """Shrink the backbone of the side that comes next. Tell whether any strength is left."""
    total = work[at + _WORK]
    spent, work[at + _WORK_BEFORE] = total - work[at + _WORK_BEFORE], total
    of_strength = _loss(work, at, work[at + _ENERGY_S], spent, total)
    of_cap = _loss(work, at, work[at + _ENERGY_C], spent, total)
    of_reloading = _loss(work, at, work[at + _ENERGY_A], spent, total)
    work[own + _STRENGTH] *= 1 - of_strength
    work[own + _HARDENING] *= 1 - of_strength
    work[own + _CAP] *= 1 - of_cap
    work[own + _PEAK_U] *= 1 + of_reloading
    peak = work[own + _PEAK_U]
    hardened = _hardening_intercept(work, at, own) + work[own + _HARDENING] * peak
    softened = work[own + _CAP] - work[at + _SOFTENING] * peak
    work[own + _PEAK_F] = max(min(hardened, softened), work[at + _RESIDUAL])
    return max(of_strength, of_cap, of_reloading) < 1 and work[own + _PEAK_F] > 0


@register_jitable(forceinline=True, error_model="numpy")
def _hardening_intercept(work: FloatArray, at: int, own: int) -> float:
    return work[own + _STRENGTH] * (1 - work[own + _HARDENING] / work[at + _STIFFNESS])


@register_jitable(forceinline=True, error_model="numpy")
def _begin_excursion(work: FloatArray, at: int, own: int, start: float) -> int:
    """Choose what to aim at from the deformation at which the force is zero."""
    if work[at + _PINCHED]:
        peak_u, peak_f = work[own + _PEAK_U], work[own + _PEAK_F]
        pinch = (1 - work[at + _KAPPA_D]) * (peak_u - peak_f / work[at + _UNLOADING])
        work[at + _PINCH_U] = pinch
        work[at + _PINCH_F] = work[at + _KAPPA_F] * peak_f * (pinch - start) / (peak_u - start)
        if start < pinch:
            return _TO_PINCH
    return _TO_TURN if _turn_lies_ahead(work, own, start, 0.0) else _TO_PEAK


@register_jitable(forceinline=True, error_model="numpy")
def _turn_lies_ahead(work: FloatArray, own: int, start_u: float, start_f: float) -> bool:
    """Tell whether the way through the latest reversal is stiffer than the way to the peak."""
    turn_u, turn_f, peak_f = work[own + _TURN_U], work[own + _TURN_F], work[own + _PEAK_F]
    if not (start_u < turn_u and start_f < turn_f < peak_f):
        return False
    direct = (peak_f - start_f) / (work[own + _PEAK_U] - start_u)
    return (turn_f - start_f) / (turn_u - start_u) > direct


@register_jitable(forceinline=True, error_model="numpy")
def _pinch_lies_ahead(work: FloatArray, at: int, own: int) -> bool:
    """Tell whether a reloading that comes back to its reversal is still pinched."""
    turn_u, turn_f = work[own + _TURN_U], work[own + _TURN_F]
    pinch_u, pinch_f = work[at + _PINCH_U], work[at + _PINCH_F]
    peak_u, peak_f = work[own + _PEAK_U], work[own + _PEAK_F]
    if not (turn_u < pinch_u < peak_u and turn_f < pinch_f < peak_f):
        return False
    return (pinch_f - turn_f) / (pinch_u - turn_u) < (peak_f - turn_f) / (peak_u - turn_u)


@register_jitable(forceinline=True, error_model="numpy")
def _enter(
    work: FloatArray,
    at: int,
    own: int,
    branch: int,
    side: float,
    deformation: float,
    start_u: float,
    start_f: float,
) -> int:
    """Pass every branch that ends short of the deformation. Take the next, and return it."""
    if branch == _UNLOAD:
        slope = work[at + _UNLOADING]
        _set_line(work, at, side, start_u, start_f, slope, start_u - start_f / slope, start_u)
        return branch
    if branch == _TO_PINCH and deformation > work[at + _PINCH_U]:
        start_u, start_f = work[at + _PINCH_U], work[at + _PINCH_F]
        branch = _TO_TURN if _turn_lies_ahead(work, own, start_u, start_f) else _TO_PEAK
    if branch == _TO_TURN and deformation > work[own + _TURN_U]:
        branch, start_u, start_f = _TO_PEAK, work[own + _TURN_U], work[own + _TURN_F]
    if branch == _TO_PEAK and deformation > work[own + _PEAK_U]:
        branch = _HARDEN
    if branch < _HARDEN:
        aim = own + (_TURN_U if branch == _TO_TURN else _PEAK_U)
        aim = at + _PINCH_U if branch == _TO_PINCH else aim
        slope = (work[aim + LANES] - start_f) / (work[aim] - start_u)
        end = min(work[aim], work[at + _ULTIMATE])
        _set_line(work, at, side, start_u, start_f, slope, -np.inf, end)
        return branch
    force, slope = _hardening_intercept(work, at, own), work[own + _HARDENING]
    end = (work[own + _CAP] - force) / (slope + work[at + _SOFTENING])
    branch = _HARDEN
    if deformation > end:
        branch, force, slope = _SOFTEN, work[own + _CAP], -work[at + _SOFTENING]
        end = (work[at + _RESIDUAL] - force) / slope
        if deformation > end:
            branch, force, slope, end = _FLAT, work[at + _RESIDUAL], 0.0, np.inf
    _set_line(work, at, side, 0.0, force, slope, -np.inf, min(end, work[at + _ULTIMATE]))
    return branch


@register_jitable(forceinline=True)
def _set_line(
    work: FloatArray,
    at: int,
    side: float,
    deformation: float,
    force: float,
    slope: float,
    start: float,
    end: float,
) -> None:
    """Follow the line through a point, between two deformations, all counted towards `side`."""
    work[at + _INTERCEPT] = side * (force - slope * deformation)
    work[at + _TANGENT], work[at + _SLOPE] = slope, slope - work[at + _P_DELTA]
    work[at + _LOW], work[at + _HIGH] = (start, end) if side > 0 else (-end, -start)


@register_jitable(forceinline=True, error_model="numpy")
def _at_rest(work: FloatArray, at: int, deformation: float) -> float:
    unloading = work[at + _UNLOADING]
    if work[at + _BRANCH] == _FAILED or unloading <= work[at + _P_DELTA]:
        return np.inf
    offset = (unloading - work[at + _TANGENT]) * deformation - work[at + _INTERCEPT]
    return offset / (unloading - work[at + _P_DELTA])


IMK = Material(
    _along_branch,
    rows=42,
    at_rest=_at_rest,
    leaves_branch=_leaves_branch,
    switch_branch=_switch_branch,
    digest=zlib.crc32(Path(__file__).read_bytes()),
)
