"""Compiled work on the likelihood of counted failures and survivals.

A line (pivot, height, slope) gives the score height + slope × (log IM − pivot). The loss, which is
minus the log-likelihood, is convex in height and slope under every link. Points and domains are
those of `descent`.
"""

import math

import numpy as np
from scipy.special import log_ndtr

from fragbench.arrays import BoolArray, FloatArray
from fragbench.models.parametric.descent import Limits, Point
from fragbench.models.parametric.links import CLOGLOG, LOGIT, PROBIT
from fragbench.numerics.compiling import inner, kernel, lean_kernel
from fragbench.numerics.taylor import LIMIT, NODES, TERMS, WIDTH, evaluate
from fragbench.numerics.vectors import fma, load, total, where_below, zeros

Rows = tuple[FloatArray, BoolArray, FloatArray]  # log IM, outcome, count
Line = tuple[float, float, float]
Terms = tuple[float, float, float, float, float, float]

_ACCURACY = 1e-14  # the share of the loss that rows beyond the table may add without being read
_LOSS_AT_LIMIT = -log_ndtr(LIMIT)
_CERTAIN = 38.6  # the probit beyond which the loss is below the smallest float
_LOG_DENSITY_PEAK = -math.log(2 * math.pi) / 2
_FINAL_STEP = 1e-5  # in scores; it leaves an error of about its square
_MAX_STEPS = 100
_HALVINGS = 50
# Kernels can read plain numbers only.
_PROBIT, _LOGIT, _LOGIT_SCALE = PROBIT.code, LOGIT.code, LOGIT.deviation
_CLOGLOG, _CLOGLOG_SCALE, _CLOGLOG_SHIFT = CLOGLOG.code, CLOGLOG.deviation, CLOGLOG.median


def _taylor_table() -> FloatArray:
    """Expand −log Φ about each node. Its slope s obeys s′ = s (s − z), which gives every term."""
    slope = [-np.exp(_LOG_DENSITY_PEAK - NODES**2 / 2 - log_ndtr(NODES))]
    for order in range(TERMS - 2):
        square = sum(slope[k] * slope[order - k] for k in range(order + 1))
        shifted = NODES * slope[order] + (slope[order - 1] if order else 0)
        slope.append((square - shifted) / (order + 1))
    return np.column_stack([-log_ndtr(NODES), *(term / (k + 1) for k, term in enumerate(slope))])


_TAYLOR = _taylor_table()


@inner
def _expand_by_table(rows: Rows, line: Line) -> tuple[Terms, bool]:
    """Return the probit's `expand` over the rows within the table, and whether the rest matter."""
    log_im, failed, counts = rows
    value = first = second = first_first = cross = second_second = left_out = zeros(WIDTH)
    for at in range(0, len(log_im), WIDTH):
        count = load(counts, at, WIDTH)
        sign, offset = fma(load(failed, at, WIDTH), 2, -1), load(log_im, at, WIDTH) - line[0]
        margin = sign * fma(line[2], offset, line[1])
        kept = where_below(margin * margin, LIMIT * LIMIT, count, 0)
        left_out = fma(count - kept, where_below(margin, 0, 1, _LOSS_AT_LIMIT), left_out)
        margin = where_below(margin * margin, LIMIT * LIMIT, margin, 0)
        own, slope = evaluate(_TAYLOR, margin)
        slope, curvature = kept * slope * sign, kept * slope * (slope - margin)
        value = fma(kept, own, value)
        first += slope
        second = fma(slope, offset, second)
        first_first += curvature
        cross += curvature * offset
        second_second = fma(curvature * offset, offset, second_second)
    return (
        (
            total(value),
            total(first),
            total(second),
            total(first_first),
            total(cross),
            total(second_second),
        ),
        total(left_out) > _ACCURACY * total(value),
    )


@inner
def _probit_tail(margin: float) -> tuple[float, float, float]:
    """Return −log Φ(margin) and its two derivatives, beyond the table."""
    if not margin < _CERTAIN:
        return 0.0, 0.0, 0.0
    if margin < 0:
        hazard = -margin
        for depth in range(16, 0, -1):  # Laplace's continued fraction
            hazard = depth / hazard - margin
        value = margin * margin / 2 + math.log(hazard) - _LOG_DENSITY_PEAK
    else:
        value = math.erfc(margin * math.sqrt(0.5)) / 2
        hazard = math.exp(_LOG_DENSITY_PEAK - margin * margin / 2)
    return value, -hazard, hazard * (hazard + margin)


@inner
def _logit_loss(margin: float) -> tuple[float, float, float]:
    """Return the loss and its two derivatives under the logit link."""
    scale = _LOGIT_SCALE
    odds = math.exp(-scale * abs(margin))
    miss = (odds if margin > 0 else 1.0) / (1 + odds)
    value = math.log1p(odds) + scale * max(-margin, 0.0)
    return value, -scale * miss, scale * scale * odds / (1 + odds) ** 2


@inner
def _cloglog_loss(margin: float, failed: bool) -> tuple[float, float, float]:
    """As `_logit_loss`, under the complementary log-log link, which is not symmetric."""
    scale = _CLOGLOG_SCALE
    log_rate = _CLOGLOG_SHIFT + scale * (margin if failed else -margin)
    rate = math.exp(min(log_rate, 300.0))
    if not failed:
        return rate, -scale * rate, scale * scale * rate
    if log_rate < -30:
        return -log_rate, -scale, 0.0
    hit = -math.expm1(-rate)
    hazard = rate * math.exp(-rate) / hit
    return -math.log(hit), -scale * hazard, scale * scale * hazard * (hazard + rate - 1)


@lean_kernel
def expand(rows: Rows, link: int, line: Line) -> Terms:
    """Return the loss, its gradient in (height, slope), and the Hessian's upper triangle."""
    log_im, failed, counts = rows
    terms, tabulated = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), link == _PROBIT
    if tabulated:
        terms, lacks_tails = _expand_by_table(rows, line)
        if not lacks_tails:
            return terms
    value, first, second, first_first, cross, second_second = terms
    for i in range(len(log_im)):
        sign, offset = 2.0 * failed[i] - 1, log_im[i] - line[0]
        margin = sign * fma(line[2], offset, line[1])
        if tabulated and margin * margin < LIMIT * LIMIT:
            continue
        if link == _LOGIT:
            own, slope, curvature = _logit_loss(margin)
        elif link == _CLOGLOG:
            own, slope, curvature = _cloglog_loss(margin, failed[i])
        else:
            own, slope, curvature = _probit_tail(margin)
        slope, curvature = counts[i] * sign * slope, counts[i] * curvature
        value += counts[i] * own
        first += slope
        second += slope * offset
        first_first += curvature
        cross += curvature * offset
        second_second += curvature * offset * offset
    return value, first, second, first_first, cross, second_second


@inner(inline="always")
def _newton(rows: Rows, link: int, line: Line) -> Line:
    """Return the line of least loss, by Newton's method with step halving."""
    terms = expand(rows, link, line)
    for _ in range(_MAX_STEPS):
        value, first, second, first_first, cross, second_second = terms
        determinant = first_first * second_second - cross * cross
        if not determinant > 0:
            break
        height_step = (cross * second - second_second * first) / determinant
        slope_step = (cross * first - first_first * second) / determinant
        for _ in range(_HALVINGS):
            trial = line[0], line[1] + height_step, line[2] + slope_step
            if max(abs(height_step), abs(slope_step / trial[2])) < _FINAL_STEP:
                return trial
            terms = expand(rows, link, trial)
            if terms[0] <= value:
                break
            height_step, slope_step = height_step / 2, slope_step / 2
        line = trial
    return line[0], 0.0, 0.0  # no curve at all, which sends the search to the edges


@inner(inline="always")
def _best_on_edge(rows: Rows, link: int, domain: Limits, edge: int) -> tuple[Point, float]:
    """Hold the limit `domain[edge]`, and bisect on the other coordinate."""
    held, holds_median = domain[edge], edge < 2
    ends = (domain[2], domain[3]) if holds_median else (domain[0], domain[1])
    low, high = ends
    for halving in range(_HALVINGS + 1):
        free = (low + high) / 2
        if halving == _HALVINGS and (low == ends[0] or high == ends[1]):
            free = low if low == ends[0] else high  # on the corner exactly
        point = (held, free) if holds_median else (free, held)
        terms = expand(rows, link, (point[0], 0.0, math.exp(-point[1])))
        # Raising either coordinate lowers its counterpart, the slope or the height.
        low, high = (free, high) if terms[2 if holds_median else 1] > 0 else (low, free)
    return point, terms[0]


@inner
def _discriminant(rows: Rows) -> Line:
    """Return the line of linear discriminant analysis. Its slope has the sign of the best one."""
    log_im, failed, counts = rows
    count = failures = moment = failure_moment = square = 0.0
    for i in range(len(log_im)):
        offset = log_im[i] - log_im[0]
        count, failures = count + counts[i], failures + counts[i] * failed[i]
        moment += counts[i] * offset
        failure_moment += counts[i] * failed[i] * offset
        square += counts[i] * offset * offset
    survivals = count - failures
    failing, surviving = failure_moment / failures, (moment - failure_moment) / survivals
    variance = (square - failures * failing * failing - survivals * surviving * surviving) / count
    height, slope = math.log(failures / survivals), (failing - surviving) / variance
    return log_im[0] + (failing + surviving) / 2, height / _LOGIT_SCALE, slope / _LOGIT_SCALE


def maximise(rows: Rows, link: int, domain: Limits, start: Point | None = None) -> Point:
    """Fit by maximum likelihood. Data that a step explains get the steepest curve allowed."""
    return _maximise(rows, link, domain, start or (math.nan, math.nan))


@lean_kernel
def _maximise(rows: Rows, link: int, domain: Limits, start: Point) -> Point:
    log_im, failed, _ = rows
    top_survival, lowest_failure = -np.inf, np.inf
    for i in range(len(log_im)):
        lowest_failure = min(lowest_failure, log_im[i] if failed[i] else np.inf)
        top_survival = max(top_survival, -np.inf if failed[i] else log_im[i])
    if lowest_failure == np.inf:
        return domain[1], domain[2]
    if top_survival < lowest_failure:
        return min(max((top_survival + lowest_failure) / 2, domain[0]), domain[1]), domain[2]
    is_step, line = top_survival == lowest_failure, _discriminant(rows)
    if line[2] > 0 and not is_step:
        line = line if math.isnan(start[0]) else (start[0], 0.0, math.exp(-start[1]))
        for _ in range(2):  # a steep start can saturate every row: then go on from a flat line
            pivot, height, slope = line = _newton(rows, link, line)
            if slope != 0:
                break
        if slope > 0:
            point = pivot - height / slope, -math.log(slope)
            if domain[0] <= point[0] <= domain[1] and domain[2] <= point[1] <= domain[3]:
                return point
    # The domain is convex in height and slope, so its best point is now on an edge.
    best, lowest = (domain[0], domain[3]), np.inf
    for edge in range(2, 3) if is_step else range(4):
        point, value = _best_on_edge(rows, link, domain, edge)
        if value < lowest:
            best, lowest = point, value
    return best


@kernel
def refit(
    log_im: FloatArray,
    failed: BoolArray,
    counts: FloatArray,
    link: int,
    domain: Limits,
    start: Point,
) -> FloatArray:
    """Return a point for each row of counts, which may hold zeros."""
    points = np.empty((len(counts), 2))
    kept = np.empty(len(log_im)), np.empty(len(log_im), np.bool_), np.empty(len(log_im))
    for row in range(len(counts)):
        size = 0
        for i in range(len(log_im)):
            kept[0][size], kept[1][size], kept[2][size] = log_im[i], failed[i], counts[row, i]
            size += counts[row, i] > 0
        rows = kept[0][:size], kept[1][:size], kept[2][:size]
        points[row, 0], points[row, 1] = _maximise(rows, link, domain, start)
    return points


@kernel
def line_search(
    rows: Rows, link: int, line: Line, steps: FloatArray, radii: FloatArray, slopes: Point
) -> FloatArray:
    """Follow each step in (height, slope) until the deviance is its radius squared.

    Return the (height, slope) reached. A ray also ends where its slope leaves `slopes`.
    """
    least, ends = expand(rows, link, line)[0], np.empty((len(steps), 2))
    for ray in range(len(steps)):
        height_step, slope_step = steps[ray, 0], steps[ray, 1]
        longest = (
            ((slopes[1] if slope_step > 0 else slopes[0]) - line[2]) / slope_step
            if slope_step
            else np.inf
        )
        low, high, length = 0.0, np.inf, max(min(radii[ray], longest), 0.0)
        for _ in range(_MAX_STEPS):
            terms = expand(
                rows, link, (line[0], line[1] + length * height_step, line[2] + length * slope_step)
            )
            root = math.sqrt(max(2 * (terms[0] - least), 0.0))
            if abs(root - radii[ray]) < 1e-7 or (root < radii[ray] and length >= longest):
                break
            low, high = (length, high) if root < radii[ray] else (low, length)
            # Newton's method on the deviance's root, which is nearly linear along a ray.
            newton_length = length + (radii[ray] - root) * root / (
                height_step * terms[1] + slope_step * terms[2]
            )
            if not low < newton_length < high or root > 10 * radii[ray]:
                newton_length = min(2 * length, (low + high) / 2)
            length = min(newton_length, longest)
        ends[ray, 0], ends[ray, 1] = line[1] + length * height_step, line[2] + length * slope_step
    return ends
