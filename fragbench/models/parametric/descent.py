"""Compiled minimisation of a lognormal curve's squared loss over its domain.

Points are (log median, log β), and a domain is a plain tuple in the order of `Domain`. These
kernels stay in one file because numba's cache does not see an edit to a callee in another.
"""

import math

import numpy as np
from scipy.special import eval_hermitenorm, factorial, ndtr

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.numerics.compiling import clear, inner, kernel, lean_kernel
from fragbench.numerics.taylor import LIMIT, NODES, TERMS, WIDTH, evaluate
from fragbench.numerics.vectors import fma, load, total, where_below, zeros

Point = tuple[float, float]
Limits = tuple[float, ...]

# Beyond this probit a probability is 0 or 1 to within 1e-15.
_SATURATED = 8.0
_ROOT_HALF = math.sqrt(0.5)
_DENSITY_PEAK = 1 / math.sqrt(2 * math.pi)
# A Newton step this short leaves an error of about its square.
_FINAL_STEP = 1e-4
# Nearer to a bound than this, clipping would spoil every step but a final one, and stall a descent.
_NEAR_BOUND = 3 * _FINAL_STEP
_MAX_STEPS = 100
# A scanned row is polished if its best loss is within this share of the best polished one.
_PROMISING = 0.03
# The scan only picks where descents start, so it can saturate early and interpolate a table.
_SCAN_SATURATED = 4.5
_TABLE_DENSITY = 256  # entries for each unit of the probit
_SCAN_TABLE = ndtr(_SCAN_SATURATED - np.arange(10 * _TABLE_DENSITY) / _TABLE_DENSITY) ** 2


def _taylor_table() -> FloatArray:
    """Expand Φ(−z) about each node. Its derivatives are Hermite's polynomials times the density."""
    orders, density = np.arange(1, TERMS), _DENSITY_PEAK * np.exp(-(NODES**2) / 2)
    terms = eval_hermitenorm(orders - 1, NODES[:, None]) * (-1) ** orders / factorial(orders)
    return np.ascontiguousarray(np.column_stack([ndtr(-NODES), density[:, None] * terms]))


_MISS = _taylor_table()


@inner
def _expand(
    log_im: FloatArray,
    failed: BoolArray,
    weights: FloatArray,
    penalty: float,
    point: Point,
) -> tuple[float, float, float, float, float, float]:
    """Return the value, gradient and Hessian in (log median / β, log β), which are well scaled."""
    sharpness = math.exp(-point[1])
    value = first = second = first_first = cross = second_second = zeros(WIDTH)
    for at in range(0, len(log_im), WIDTH):
        sign = fma(load(failed, at, WIDTH), 2, -1)
        # Φ(margin) is the chance of what was observed, and the loss is the square of the miss.
        margin = sign * (load(log_im, at, WIDTH) - point[0]) * sharpness
        weight = where_below(margin, _SATURATED, load(weights, at, WIDTH), 0)
        miss, fall = evaluate(_MISS, where_below(margin * margin, LIMIT * LIMIT, margin, -LIMIT))
        scale = where_below(-LIMIT, margin, 2 * weight * fall, 0)
        slope, curvature = scale * miss, scale * (fall - miss * margin)
        mixed = fma(curvature, margin, slope)
        value = fma(weight * miss, miss, value)
        first = fma(sign, slope, first)
        second = fma(slope, margin, second)
        first_first += curvature
        cross = fma(sign, mixed, cross)
        second_second = fma(margin, mixed, second_second)
    penalised = penalty * sharpness
    return (
        total(value) + penalised,
        -total(first),
        -total(second) - penalised,
        total(first_first),
        total(cross),
        total(second_second) + penalised,
    )


@inner
def _newton_step(
    terms: tuple[float, float, float, float, float, float], point: Point, domain: Limits
) -> Point:
    """Return a projected Newton step of limited length, in the coordinates of `_expand`."""
    _, first, second, first_first, cross, second_second = terms
    # How far each coordinate can go downhill before it meets a bound.
    room_along = ((domain[0] if first > 0 else domain[1]) - point[0]) * math.exp(-point[1])
    room_across = (domain[2] if second > 0 else domain[3]) - point[1]
    held_along, held_across = abs(room_along) < _NEAR_BOUND, abs(room_across) < _NEAR_BOUND
    if held_along:
        first, cross, first_first = 0.0, 0.0, abs(second_second)
    if held_across:
        second, cross, second_second = 0.0, 0.0, abs(first_first)
    middle, radius = (
        (first_first + second_second) / 2,
        math.hypot((first_first - second_second) / 2, cross),
    )
    # Where the loss is not convex, lift the Hessian until the step points downhill.
    lift = max(0.0, 2 * (radius - middle)) + 1e-12 * (abs(middle) + radius) + 1e-100
    first_first, second_second = first_first + lift, second_second + lift
    determinant = first_first * second_second - cross * cross
    along = (cross * second - second_second * first) / determinant
    across = (cross * first - first_first * second) / determinant
    shorten = max(1.0, abs(along) / 3, abs(across))
    # A held coordinate overshoots, so that clipping puts it on its bound exactly.
    return (
        2 * room_along if held_along else along / shorten,
        2 * room_across if held_across else across / shorten,
    )


@lean_kernel(inline="always")
def descend(
    log_im: FloatArray,
    failed: BoolArray,
    weights: FloatArray,
    penalty: float,
    domain: Limits,
    point: Point,
) -> tuple[Point, float]:
    """Return the local minimum of Σ weight × loss + penalty / β below `point`, and its value."""
    terms = _expand(log_im, failed, weights, penalty, point)
    for _ in range(_MAX_STEPS):
        along, across = _newton_step(terms, point, domain)
        while True:
            trial = (
                min(max(point[0] + along * math.exp(point[1]), domain[0]), domain[1]),
                min(max(point[1] + across, domain[2]), domain[3]),
            )
            if not max(abs(along), abs(across)) > _FINAL_STEP:
                return trial, terms[0]
            trial_terms = _expand(log_im, failed, weights, penalty, trial)
            if trial_terms[0] < terms[0]:
                break
            along, across = along / 3, across / 3
        point, terms = trial, trial_terms
    return point, terms[0]


@lean_kernel
def add_to_scan(
    scan: FloatArray,
    nodes: FloatArray,
    rows: IntArray,
    log_im: FloatArray,
    failed: BoolArray,
    weights: FloatArray,
) -> None:
    """Add observations' squared losses to each node's total.

    `nodes` is (log median, 1 / β), and the medians rise along each row of equal β.
    """
    for row in range(len(rows) - 1):
        totals, medians = scan[rows[row] : rows[row + 1]], nodes[0, rows[row] : rows[row + 1]]
        sharpness = nodes[1, rows[row]]
        for i in range(len(log_im)):
            first = _count_below(medians, log_im[i] - _SCAN_SATURATED / sharpness)
            stop = _count_below(medians, log_im[i] + _SCAN_SATURATED / sharpness)
            wholly_wrong = totals[stop:] if failed[i] else totals[:first]
            weight = weights[i]
            for node in range(len(wholly_wrong)):
                wholly_wrong[node] += weight
            scale = sharpness if failed[i] else -sharpness
            for node in range(first, stop):
                position = ((log_im[i] - medians[node]) * scale + _SCAN_SATURATED) * _TABLE_DENSITY
                entry = int(position)
                low, high = _SCAN_TABLE[entry], _SCAN_TABLE[entry + 1]
                totals[node] += weight * (low + (position - entry) * (high - low))


@inner
def _count_below(rising: FloatArray, value: float) -> int:
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rising[middle] < value else (low, middle)
    return low


@inner
def _lowest(values: FloatArray) -> int:
    """Return the argmin, without the test for NaN that slows NumPy's."""
    best, lowest = 0, np.inf
    for index in range(len(values)):
        if values[index] < lowest:
            best, lowest = index, values[index]
    return best


@kernel
def minimise_squares(
    scan: FloatArray,
    nodes: FloatArray,
    rows: IntArray,
    log_im: FloatArray,
    failed: BoolArray,
    weights: FloatArray,
    penalty: float,
    domain: Limits,
) -> Point:
    """Descend from the best scanned node of every promising row of equal β, and keep the lowest."""
    starts, values = np.empty(len(rows) - 1, np.int64), np.empty(len(rows) - 1)
    for row in range(len(starts)):
        starts[row] = node = rows[row] + _lowest(scan[rows[row] : rows[row + 1]])
        values[row] = scan[node] + penalty * nodes[1, node]
    best, lowest = (0.0, 0.0), np.inf
    for _ in range(len(starts)):
        chosen = _lowest(values)
        if values[chosen] > lowest * (1 + _PROMISING):
            break
        values[chosen] = np.inf
        start = (nodes[0, starts[chosen]], -math.log(nodes[1, starts[chosen]]))
        point, value = descend(log_im, failed, weights, penalty, domain, start)
        if value < lowest:
            best, lowest = point, value
    return best


@kernel
def leave_one_out_errors(
    nodes: FloatArray,
    rows: IntArray,
    log_im: FloatArray,
    failed: BoolArray,
    weights: FloatArray,
    penalties: FloatArray,
    domain: Limits,
) -> FloatArray:
    """Return the weighted squared error of predicting each observation from the others."""
    whole, errors = np.empty(nodes.shape[1]), np.empty(len(penalties))
    clear(whole)
    clear(errors)
    add_to_scan(whole, nodes, rows, log_im, failed, weights)
    for i in range(len(log_im)):
        scan, others = whole.copy(), weights.copy()
        others[i] = -weights[i]
        add_to_scan(scan, nodes, rows, log_im[i : i + 1], failed[i : i + 1], others[i : i + 1])
        others[i] = 0.0
        for k in range(len(penalties)):
            point = minimise_squares(
                scan, nodes, rows, log_im, failed, others, penalties[k], domain
            )
            probit = (log_im[i] - point[0]) * math.exp(-point[1])
            miss = math.erfc((probit if failed[i] else -probit) * _ROOT_HALF) / 2
            errors[k] += weights[i] * miss * miss
    return errors
