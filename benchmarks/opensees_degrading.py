"""The degrading oscillator and frame in plain OpenSeesPy, and a record's collapse capacity.

Only the settings come from fragbench. P-Δ is a spring of negative stiffness beside each storey.
"""

import math
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops

from fragbench.arrays import FloatArray
from fragbench.motions.block import GRAVITY
from fragbench.structures.degrading import DegradingFrame, DegradingOscillator

Degrading = DegradingOscillator | DegradingFrame

_STEPS_A_CALL = 400  # between two looks for a collapse
_FIRST_SCALE, _SCALE_RATIO, _LAST_SCALE, _PRECISION = 0.4, 1.25, 1000.0, 1.005


class Storey(NamedTuple):
    mass: float
    stiffness: float
    p_delta: float
    gauge: float  # m: the length that the settings' deformations are over
    ultimate: float  # m
    material: tuple[str | float, ...]  # OpenSees's name, then its arguments


def storeys_of(structure: Degrading) -> list[Storey]:
    if isinstance(structure, DegradingFrame):
        count, measure = structure.storeys, "drift"
        mass, stiffness, gauge = (
            np.full(count, each) for each in (structure.mass, structure.stiffness, structure.height)
        )
        p_delta = structure.p_delta * GRAVITY * np.cumsum(mass[::-1])[::-1] / gauge
    else:
        count, measure, mass, gauge = 1, "displacement", np.ones(1), np.ones(1)
        stiffness = mass * (2 * math.pi * structure.frequency) ** 2
        p_delta = structure.stability * stiffness
    yielding, plastic, post_capping, ultimate = (
        gauge * getattr(structure, f"{stem}_{measure}")
        for stem in ("yield", "plastic", "post_capping", "ultimate")
    )
    ratios = structure.capping_strength, structure.residual_strength
    side = [plastic, post_capping, ultimate, stiffness * yielding, *ratios]
    lambdas = [gauge * getattr(structure, f"lambda_{mode}") for mode in "scak"]
    # OpenSees divides by the energy left, so a capacity of 0 does not quite switch the loss off.
    lambdas = [np.where(each > 0, each, 1e12) for each in lambdas]
    arguments = [stiffness, *side, *side, *lambdas, *[structure.exponent] * 4, 1.0, 1.0]
    name = "IMKPeakOriented"
    if structure.hysteresis == "pinched":
        name, arguments = "IMKPinching", [*arguments, structure.kappa_f, structure.kappa_d]
    rows = np.column_stack([np.full(count, each) for each in arguments]).tolist()
    facts = np.column_stack([mass, stiffness, p_delta, gauge, ultimate]).tolist()
    return [Storey(*own, (name, *row)) for own, row in zip(facts, rows, strict=True)]


def force_path(structure: Degrading, deformations: Iterable[float]) -> FloatArray:
    """Return the force in the lowest storey's material, without P-Δ, at each deformation in m."""
    name, *arguments = storeys_of(structure)[0].material
    ops.wipe()
    ops.uniaxialMaterial(name, 1, *arguments)
    ops.testUniaxialMaterial(1)
    forces = []
    for deformation in deformations:
        ops.setStrain(float(deformation))
        forces.append(ops.getStress())
    return np.array(forces)


def responses(
    structure: Degrading,
    ground: FloatArray,
    dt: float,
    step: float,
    explicit: bool = False,
    free_periods: float = 10,
) -> tuple[float, float, float]:
    """Return the peak drift, the peak floor acceleration and the drift after free vibration.

    It steps by average acceleration, or by central differences, which is OpenSees's fastest.
    """
    storeys, period = _build(structure, ground, dt, explicit)
    floors, gauge = range(1, len(storeys) + 1), np.array([each.gauge for each in storeys])
    with tempfile.TemporaryDirectory() as folder:
        drifts, shakes = Path(folder) / "drifts.txt", Path(folder) / "shakes.txt"
        to_file = "-precision", 10, "-file"
        ops.recorder("EnvelopeElement", *to_file, str(drifts), "-ele", *floors, "deformation")
        absolute = "-timeSeries", 1, "-node", *floors, "-dof", 1, "accel"
        ops.recorder("EnvelopeNode", *to_file, str(shakes), *absolute)
        stands = _stands(storeys, (len(ground) - 1) * dt, step)
        ops.remove("recorders")  # an envelope is written when its recorder closes
        if not (stands and _stands(storeys, free_periods * period, step)):
            return math.inf, math.inf, math.inf
        # A storey's element has two materials, and gives its deformation for each.
        drift = np.loadtxt(drifts, ndmin=2)[-1, ::2] / gauge
        shake = np.loadtxt(shakes, ndmin=2)[-1]
    left = np.abs(np.diff([ops.nodeDisp(node, 1) for node in (0, *floors)])) / gauge
    return float(drift.max()), float(shake.max()), float(left.max())


def pushover(frame: DegradingFrame, reach: float, steps: int) -> tuple[FloatArray, FloatArray]:
    """Push the lowest floor to `reach` m by first-mode forces. Return the equivalent oscillator."""
    storeys, _ = _build(frame, np.zeros(2), 1.0, explicit=False)
    ops.remove("loadPattern", 1)
    ops.wipeAnalysis()
    ops.eigen("-fullGenLapack", 1)
    floors, mass = range(1, len(storeys) + 1), np.array([each.mass for each in storeys])
    shape = np.abs([ops.nodeEigenvector(floor, 1, 1) for floor in floors])
    pattern = mass * shape
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for floor, force in zip(floors, pattern * pattern.sum() / (pattern @ shape), strict=True):
        ops.load(floor, force)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-10, 200)
    ops.algorithm("ModifiedNewton", "-initial")
    ops.integrator("DisplacementControl", 1, 1, reach / steps)
    ops.analysis("Static")
    curve = []
    for _ in range(steps):
        if ops.analyze(1):
            raise RuntimeError("OpenSees's pushover did not converge.")
        moved = pattern @ [ops.nodeDisp(floor, 1) for floor in floors] / pattern.sum()
        curve.append((moved, ops.getLoadFactor(2)))
    displacement, acceleration = np.transpose(curve)
    return displacement, acceleration


def collapses(structure: Degrading, ground: FloatArray, dt: float, step: float) -> bool:
    """Tell whether it falls under the motion, or in the ten periods after it."""
    storeys, period = _build(structure, ground, dt, explicit=True)
    return not _stands(storeys, (len(ground) - 1) * dt + 10 * period, step)


def collapse_capacity(
    structure: Degrading, ground: FloatArray, dt: float, longest_step: float = 0.005
) -> float:
    """Return the factor on a record, in m/s², at which OpenSees's model first collapses."""
    step = dt / math.ceil(dt / longest_step - 1e-9)
    return lowest_scale(lambda scale: collapses(structure, scale * ground, dt, step))


def lowest_scale(falls: Callable[[float], bool]) -> float:
    """Raise the scale by a quarter at a time until a collapse, then halve the gap to 0.5%."""
    low, high = _FIRST_SCALE / 100, _FIRST_SCALE
    while not falls(high):
        if high > _LAST_SCALE:
            return math.inf
        low, high = high, high * _SCALE_RATIO
    while high > low * _PRECISION:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if falls(middle) else (middle, high)
    return math.sqrt(low * high)


def _build(
    structure: Degrading, ground: FloatArray, dt: float, explicit: bool
) -> tuple[list[Storey], float]:
    """Make the model and its analysis. Also return the first period, with P-Δ."""
    storeys = storeys_of(structure)
    bare = _omega(storeys, [each.stiffness for each in storeys])
    lag = 2 * structure.damping / (bare[0] + bare[:2][-1])
    drag = lag * bare[0] * bare[:2][-1]
    if isinstance(structure, DegradingOscillator):
        drag, lag = 2 * structure.damping * bare[0], 0.0
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for floor, storey in enumerate(storeys, 1):
        ops.node(floor, 0.0, "-mass", storey.mass)
        ops.uniaxialMaterial(storey.material[0], 2 * floor, *storey.material[1:])
        ops.uniaxialMaterial("Elastic", 2 * floor + 1, -storey.p_delta, lag * storey.stiffness)
        springs = "-mat", 2 * floor, 2 * floor + 1, "-dir", 1, 1
        ops.element("zeroLength", floor, floor - 1, floor, *springs)
    ops.rayleigh(drag, 0.0, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *ground.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    if explicit:
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("NewmarkExplicit", 0.5)
    else:
        ops.test("NormDispIncr", 1e-9, 30)
        ops.algorithm("Newton")
        ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    loaded = _omega(storeys, [each.stiffness - each.p_delta for each in storeys])
    return storeys, 2 * math.pi / loaded[0]


def _omega(storeys: list[Storey], stiffness: list[float]) -> FloatArray:
    above = np.array(stiffness[1:])
    matrix = np.diag(stiffness + np.append(above, 0)) - np.diag(above, 1) - np.diag(above, -1)
    root = np.sqrt([each.mass for each in storeys])
    return np.sqrt(np.linalg.eigvalsh(matrix / np.outer(root, root)))


def _stands(storeys: list[Storey], duration: float, step: float) -> bool:
    """Step on. An IMK material that has failed, at Uu or for want of strength, has no force."""
    steps = round(duration / step)
    for done in range(0, steps, _STEPS_A_CALL):
        stuck = ops.analyze(min(steps - done, _STEPS_A_CALL), step)
        for floor in range(1, len(storeys) + 1):
            (force,) = ops.eleResponse(floor, "material", "1", "stress")
            if force == 0 and ops.nodeDisp(floor, 1) != ops.nodeDisp(floor - 1, 1):
                return False
        if stuck:
            raise RuntimeError(f"OpenSees did not converge at {ops.getTime():g} s.")
    return True
