"""A steel moment frame of three storeys and two bays, in OpenSeesPy. Copy it, and make it yours.

  python opensees_frame.py           prints its periods
  python opensees_frame.py MOTION    runs a file of time (s) and acceleration (m/s²)

Each member is elastic, between two plastic hinges that lose strength and stiffness. A leaning
column adds the P-Delta of the gravity frames. Joints have no size, and hinges ignore axial force.
The building is made up. Units are N, m, kg and s.
"""

import json
import math
import sys
from collections.abc import Sequence
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError) as error:  # the second, if it lacks a system library
    raise ImportError(
        "OpenSeesPy does not load. Install it with: pip install 'openseespy>=3.7'. "
        "On Debian or Ubuntu it also needs: apt install libblas3 liblapack3"
    ) from error


class Section(NamedTuple):
    area: float  # m²
    inertia: float  # m⁴
    yield_moment: float  # N m


HEIGHTS = [4.2, 3.6, 3.6]  # of the storeys, from the ground up
BAYS = [6.0, 6.0]
MASSES = [110e3, 110e3, 90e3]  # of the floors
COLUMNS = [Section(0.019, 4.6e-4, 560e3)] * 3  # of each storey
BEAMS = [Section(0.011, 4.9e-4, 390e3)] * 2 + [Section(0.009, 3.0e-4, 260e3)]
JOINT_INERTIA = 500.0  # kg m². With none, a joint whose hinges all soften has no equilibrium
YOUNG = 200e9
GRAVITY = 9.81
OWN_WEIGHT = 0.3  # the share of a floor's weight on this frame. The leaning column has the rest
DAMPING = 0.03  # in the first mode and the third

# The hinges follow the modified Ibarra-Medina-Krawinkler law. Rotations are in radians.
PEAK_STRENGTH, RESIDUAL_STRENGTH = 1.1, 0.2  # over the yield moment
TO_PEAK, PEAK_TO_ZERO, AT_FRACTURE = 0.015, 0.07, 0.2
CYCLIC_CAPACITY = 0.6  # the energy that a hinge can absorb, over its yield moment
HINGE_RATIO = 10  # a hinge's stiffness over that of the elastic part
STIFFENING = 1 + 1 / HINGE_RATIO  # of that part, so that the whole member keeps its stiffness

COLLAPSE_DRIFT = 0.10
LONGEST_STEP = 0.005  # s
FREE_VIBRATION = 3.0  # s after the record, in which a leaning frame may still fall


def joint(floor: int, line: int) -> int:
    """Return the node on a floor (0 is the ground) and a column line (0 is the left one)."""
    return 100 * floor + line + 1


def build() -> None:
    """Make the model, and leave it standing under its weight."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.uniaxialMaterial("Elastic", 1, YOUNG)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    lines, leaning = range(len(BAYS) + 1), len(BAYS) + 1
    tags = count(10_000)  # for all but the joints

    def hinge(at: int, stiffness: float, strength: float) -> int:
        """Return a new node that moves with a joint, and turns against it through a spring."""
        tag = next(tags)
        ops.node(tag, *ops.nodeCoord(at))
        ops.equalDOF(at, tag, 1, 2)
        backbone = TO_PEAK, PEAK_TO_ZERO, AT_FRACTURE, strength, PEAK_STRENGTH, RESIDUAL_STRENGTH
        cyclic = [CYCLIC_CAPACITY] * 3 + [1.0] * 5  # then three exponents, and two rates
        ops.uniaxialMaterial("IMKBilin", tag, stiffness, *backbone, *backbone, *cyclic)
        ops.element("zeroLength", tag, at, tag, "-mat", tag, "-dir", 3)
        return tag

    def member(start: int, end: int, section: Section) -> None:
        inertia = STIFFENING * section.inertia
        length = math.dist(ops.nodeCoord(start), ops.nodeCoord(end))
        stiffness = HINGE_RATIO * 6 * YOUNG * inertia / length
        ends = [hinge(at, stiffness, section.yield_moment) for at in (start, end)]
        ops.element("elasticBeamColumn", next(tags), *ends, section.area, YOUNG, inertia, 1)

    for floor in range(len(HEIGHTS) + 1):
        for line in (*lines, leaning):
            ops.node(joint(floor, line), float(sum(BAYS[:line])), float(sum(HEIGHTS[:floor])))
    for line in (*lines, leaning):
        ops.fix(joint(0, line), 1, 1, 1)
    for floor, (mass, column, beam) in enumerate(zip(MASSES, COLUMNS, BEAMS, strict=True), 1):
        for line in lines:
            member(joint(floor - 1, line), joint(floor, line), column)
            ops.mass(joint(floor, line), mass / len(lines), 0.0, JOINT_INERTIA)
            ops.load(joint(floor, line), 0.0, -OWN_WEIGHT * mass * GRAVITY / len(lines), 0.0)
        for left, right in pairwise(lines):
            member(joint(floor, left), joint(floor, right), beam)
        top = joint(floor, leaning)
        ops.element("corotTruss", next(tags), joint(floor - 1, leaning), top, 1.0, 1)
        ops.fix(top, 0, 0, 1)
        ops.equalDOF(joint(floor, lines[-1]), top, 1)
        ops.load(top, 0.0, -(1 - OWN_WEIGHT) * mass * GRAVITY, 0.0)

    set_solver()
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise RuntimeError("The frame does not stand under its own weight.")
    ops.loadConst("-time", 0.0)


def set_solver() -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 30)
    ops.algorithm("KrylovNewton")


def periods() -> list[float]:
    """Return the first three of the model that is built, with P-Delta."""
    return [2 * math.pi / math.sqrt(value) for value in ops.eigen(3)]


def advance(step: float) -> bool:
    """Take one time step, if need be in pieces and by other algorithms. Tell if that worked."""
    end = ops.getTime() + step
    if ops.analyze(1, step) == 0:
        return True
    for algorithm, pieces in (("KrylovNewton", 4), ("Newton", 16), ("NewtonLineSearch", 64)):
        ops.algorithm(algorithm)
        failed = ops.analyze(pieces, (end - ops.getTime()) / pieces)  # earlier pieces are kept
        ops.algorithm("KrylovNewton")
        if not failed:
            return True
    return False


def responses(acceleration: Sequence[float], dt: float) -> dict[str, float] | str:
    """Return the peak storey drift ratio and the peak absolute floor acceleration in m/s².

    A storey that passes COLLAPSE_DRIFT gives "collapse". A step that does not converge before that
    gives "error": it says nothing of the building, so it must not count as a collapse.
    """
    build()
    first, _, third = (2 * math.pi / period for period in periods())
    # Rayleigh damping. The hinges get none, since it would resist their yielding.
    on_stiffness = 2 * DAMPING / (first + third)
    ops.rayleigh(on_stiffness * first * third, 0.0, STIFFENING * on_stiffness, 0.0)
    ops.timeSeries("Path", 2, "-dt", dt, "-values", *map(float, acceleration))
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    set_solver()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    floors = [joint(floor, 0) for floor in range(len(HEIGHTS) + 1)]
    step = dt / math.ceil(dt / LONGEST_STEP)
    drift = floor_acceleration = 0.0
    for _ in range(round((len(acceleration) * dt + FREE_VIBRATION) / step)):
        if not advance(step):
            return "error"
        sways = pairwise(ops.nodeDisp(node, 1) for node in floors)
        for (below, above), height in zip(sways, HEIGHTS, strict=True):
            drift = max(drift, abs(above - below) / height)
        if drift > COLLAPSE_DRIFT:
            return "collapse"
        ground = ops.getLoadFactor(2)  # OpenSees gives accelerations relative to the ground
        for node in floors[1:]:
            floor_acceleration = max(floor_acceleration, abs(ops.nodeAccel(node, 1) + ground))
    return {"drift": drift, "floor_acceleration": floor_acceleration}


if __name__ == "__main__":
    if len(sys.argv) == 1:
        build()
        print("Periods of the frame:", ", ".join(f"{period:.3f} s" for period in periods()))
    else:
        numbers = [float(word) for word in Path(sys.argv[1]).read_text().split()]
        print(json.dumps(responses(numbers[1::2], dt=numbers[2] - numbers[0])))
