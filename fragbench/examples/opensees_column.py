"""A mass on a column that sways along two axes, in OpenSeesPy: both components, three responses.

  structure.function=fragbench.examples.opensees_column.responses
  structure.response=displacement  motions.pairs=true

It needs pip install 'fragbench[opensees]', and Debian's libblas3 and liblapack3.
"""

import math
from typing import Any

import numpy as np

_LONGEST_STEP = 0.002  # s
_FREE_CYCLES = 20  # after the shaking, for the mass to come to rest


def responses(
    acceleration: Any,
    dt: float,
    acceleration2: Any,
    frequency: float = 2.0,
    damping: float = 0.05,
    yield_displacement: float = 0.02,
    hardening: float = 0.03,
    collapse_displacement: float = 0.3,
) -> dict[str, float] | float:
    """Return resultants in m and m/s², infinity for a collapse, or NaN if a step fails."""
    import openseespy.opensees as ops

    omega = 2 * math.pi * frequency
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, "-mass", 1.0, 1.0)
    ops.fix(1, 1, 1)
    ops.uniaxialMaterial("Steel01", 1, omega**2 * yield_displacement, omega**2, hardening)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 1, "-dir", 1, 2)
    ops.rayleigh(2 * damping * omega, 0.0, 0.0, 0.0)
    for axis, ground in enumerate((acceleration, acceleration2), 1):
        ops.timeSeries("Path", axis, "-dt", dt, "-values", *map(float, ground))
        ops.pattern("UniformExcitation", axis, axis, "-accel", axis)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    step, duration = dt / math.ceil(dt / _LONGEST_STEP), (len(acceleration) - 1) * dt
    sway = peak = floor = 0.0
    for _ in range(round((duration + _FREE_CYCLES / frequency) / step)):
        if ops.analyze(1, step) != 0:
            return math.nan
        if (sway := math.hypot(*ops.nodeDisp(2))) > collapse_displacement:
            return math.inf
        absolute = np.add(ops.nodeAccel(2), [ops.getLoadFactor(1), ops.getLoadFactor(2)])
        peak, floor = max(peak, sway), max(floor, math.hypot(*absolute))
    return {"displacement": peak, "floor_acceleration": floor, "residual_displacement": sway}
