"""From a fragility curve to the numbers of a safety study (Gauchy's thesis, 2.2.2)."""

import math
from dataclasses import dataclass

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, HasSamples
from fragbench.risk.hazard import Hazard

_SAMPLES = 2000
_BAND_LEVELS = 50
_SEARCH_POINTS = 400
_NARROWINGS, _NARROWING_POINTS = 7, 17


@dataclass(frozen=True)
class Risk:
    """Annual failure rates. The last two fields are shares of `rate`."""

    rate: float  # of the fitted curve
    mean: float  # over the curve's uncertainty
    lower: float
    upper: float
    below_table: float  # ψ H at the lowest IM. Unless it is small, weaker motions matter too
    above_table: float  # the most that motions above the highest IM could add

    @property
    def in_50_years(self) -> tuple[float, float, float]:
        """The chance of at least one failure in 50 years of Poisson events, and its limits."""
        chance, lower, upper = (-math.expm1(-50 * e) for e in (self.rate, self.lower, self.upper))
        return chance, lower, upper


def whole_curves(curve: Curve, im: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
    """Return `count` samples, a row each, or else the limits of bands at evenly spread levels."""
    if isinstance(curve, HasSamples) and callable(curve.samples):
        return curve.samples(im, count, rng)
    levels = (np.arange(_BAND_LEVELS) + 0.5) / _BAND_LEVELS
    return np.concatenate([curve.band(im, each) for each in levels])


def assess(curve: Curve, hazard: Hazard, rng: np.random.Generator, level: float = 0.9) -> Risk:
    """Carry the curve's uncertainty through to the annual rate, λ = ∫ ψ |dH| (thesis, 2.2).

    A curve with no `samples` has its band's limits taken for whole curves, as if its errors at
    all IMs moved together. That widens the interval where they do not.

    Parameters
    ----------
    curve
        The fragility curve, in the unit of `hazard.im`.
    hazard
        The site's annual rates of exceedance.
    rng
        The stream that draws whole curves.
    level
        The probability of the rate's interval.

    Examples
    --------
    >>> from fragbench import Capacity
    >>> site = Hazard([0.1, 10.0], [1e-2, 1e-6])
    >>> risk = assess(Capacity(1.0, 0.4), site, np.random.default_rng(0))
    >>> f"{risk.rate:.1e} a year"
    '1.4e-04 a year'
    """
    if not 0 < level < 1:
        raise ValueError("The level must lie between 0 and 1.")
    im, masses = hazard.quadrature()
    rates = whole_curves(curve, im, _SAMPLES, rng) @ masses
    if isinstance(curve, HasSamples) and callable(curve.samples):
        lower, upper = np.quantile(rates, [(1 - level) / 2, (1 + level) / 2])
    else:
        lower, upper = np.array(curve.band(im, level)) @ masses
    fitted = curve.probability(im)
    rate = float(fitted @ masses)
    outside = fitted[0] * hazard.rate[0], (1 - fitted[-1]) * hazard.rate[-1]
    below, above = (float(each) / rate if rate else math.inf if each else 0.0 for each in outside)
    return Risk(rate, float(rates.mean()), float(lower), float(upper), below, above)


def hclpf(
    curve: Curve,
    lowest: float,
    highest: float,
    probability: float = 0.05,
    confidence: float = 0.95,
) -> float | None:
    """Return the IM of high confidence of a low probability of failure.

    It is where the band's upper limit first rises through `probability`, or None if it does not
    do so between these two IMs.
    """
    if not (0 < lowest < highest and 0 < probability < 1 and 0.5 < confidence < 1):
        raise ValueError("HCLPF needs rising IMs, a probability, and a confidence above 0.5.")

    def excess(log_im: FloatArray) -> FloatArray:
        return curve.band(np.exp(log_im), 2 * confidence - 1)[1] - probability

    grid = np.linspace(math.log(lowest), math.log(highest), _SEARCH_POINTS)
    above = excess(grid) > 0
    if not len(rises := np.flatnonzero(~above[:-1] & above[1:])):
        return None
    low, high = grid[rises[0] : rises[0] + 2]
    # On finer and finer grids: SciPy's root finders take longer to load than a small fit runs.
    for _ in range(_NARROWINGS):
        grid = np.linspace(low, high, _NARROWING_POINTS)
        first = 1 + np.argmax(np.append(excess(grid[1:-1]) > 0, True))
        low, high = grid[first - 1 : first + 1]
    return math.exp((low + high) / 2)
