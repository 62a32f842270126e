"""Hysteresis laws: small functions that the kernels inline.

A law works on one lane of a flat workspace. Its constants and then its state lie in rows from
`at`, each `LANES` after the last. The state starts at zero.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from numba.extending import register_jitable

from fragbench.arrays import FloatArray
from fragbench.motions.block import LANES

# numba's cache misses an edit to a callee in another file, but it does see a closure's values.
# So a kernel that uses a law closes over this.
SOURCE_DIGEST = zlib.crc32(Path(__file__).read_bytes())


@register_jitable(forceinline=True)
def _unstrained(work: FloatArray, at: int, deformation: float) -> float:
    return 0.0


@register_jitable(forceinline=True)
def _never(work: FloatArray, at: int, deformation: float, increment: float) -> bool:
    return False


class Material(NamedTuple):
    """A hysteresis law, as a kernel takes it. An elastic one needs only the first two fields."""

    # (workspace, at, deformation, its latest increment) -> force. It also advances the state.
    force: Callable[[FloatArray, int, float, float], float]
    rows: int  # of constants and state together
    # (workspace, at, deformation) -> the deformation once unloaded, or infinity after a failure.
    at_rest: Callable[[FloatArray, int, float], float] = _unstrained
    # A law with many rules keeps them out of `force`, which must vectorise. In the few lanes that
    # leave their branch, `switch_branch` gives the force instead.
    leaves_branch: Callable[[FloatArray, int, float, float], bool] = _never
    switch_branch: Callable[[FloatArray, int, float, float], float] = _never
    digest: int = 0  # of the law's source, if that is another file


@register_jitable(inline="always")
def elastic_stretch(stretch: float, increment: float, limit: float) -> float:
    """Advance an elastic-perfectly-plastic spring, which yields at a stretch of `limit`."""
    return min(max(stretch + increment, -limit), limit)


# LLVM must do the inlining: after numba's own, a loop over lanes is no longer vectorised.
@register_jitable(forceinline=True)
def _bilinear(work: FloatArray, at: int, deformation: float, increment: float) -> float:
    """A linear spring beside an elastic-perfectly-plastic one: kinematic hardening with no branch.

    The constants are the two stiffnesses and the deformation at yield.
    """
    stretch = elastic_stretch(work[at + 3 * LANES], increment, work[at + 2 * LANES])
    work[at + 3 * LANES] = stretch
    return work[at] * deformation + work[at + LANES] * stretch


@register_jitable(forceinline=True)
def _bilinear_at_rest(work: FloatArray, at: int, deformation: float) -> float:
    slip = deformation - work[at + 3 * LANES]
    return slip * work[at + LANES] / (work[at] + work[at + LANES])


BILINEAR = Material(_bilinear, rows=4, at_rest=_bilinear_at_rest)
