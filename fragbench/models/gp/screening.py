"""Choosing a surrogate's inputs from the paid simulations, by HSIC (thesis, 8.4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray
from fragbench.core.observations import Observations
from fragbench.models.gp.curve import SurrogateCurve
from fragbench.models.gp.training import training_data
from fragbench.numerics.hsic import independence_test


def parameter_p_values(observed: Observations, rng: np.random.Generator) -> dict[str, float]:
    """Test each seen parameter against the part of the log demand that the IM leaves unexplained.

    The IM's own effect would drown a parameter's. Taking it out uses no parameter, so the test
    stays exact.
    """
    data = training_data(observed.pool, observed.threshold, observed.ids, observed.demand)
    basis = np.vander(data.points[:, 0], 3)
    residual = data.values - basis @ np.linalg.lstsq(basis, data.values)[0]
    # An exact fit leaves only rounding, which says nothing.
    p_values = independence_test(data.points[:, 1:], residual.round(10), rng)[1]
    return dict(zip(observed.pool.seen, p_values.tolist(), strict=True))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ScreenedCurve(SurrogateCurve):
    """A surrogate whose `pool` shows only the kept parameters. Callers' points have them all."""

    p_values: dict[str, float]  # of every parameter, kept or not
    narrow: SurrogateCurve = field(repr=False)

    @classmethod
    def of(cls, narrow: SurrogateCurve, p_values: dict[str, float]) -> Self:
        diagnostics = dict(narrow.diagnostics)
        for name, p_value in p_values.items():
            diagnostics[f"hsic_p/{name}"] = p_value
            diagnostics[f"screened_out/{name}"] = float(name not in narrow.pool.seen)
        fitted = narrow.pool, narrow.posteriors, narrow.status
        return cls(*fitted, diagnostics, narrow.effects, p_values=p_values, narrow=narrow)

    def conditional(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.narrow.conditional(self._kept(points))

    def log_demand(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.narrow.log_demand(self._kept(points))

    def quantile_curves(
        self, im: ArrayLike, levels: Sequence[tuple[float, float | None]]
    ) -> FloatArray:
        return self.narrow.quantile_curves(im, levels)

    def _kept(self, points: FloatArray) -> FloatArray:
        return points[:, [True, *(name in self.pool.seen for name in self.p_values)]]
