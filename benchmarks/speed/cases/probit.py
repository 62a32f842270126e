"""The probit fit and its bootstrap against statsmodels and pyFragility."""

import math
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np
from scipy.special import ndtr

from benchmarks.speed.case import Case, Gap, HotLoop, Peer, relative_gap
from benchmarks.timing import Work
from fragbench.arrays import FloatArray, IntArray
from fragbench.core.observations import Observations
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.models.parametric import likelihood

_POINTS, _RESAMPLES = 120, 200
_FLOPS_A_ROW = 50
_LOOPS = [HotLoop("Probit: a row of the likelihood", likelihood._expand_by_table, 20)]

_RNG = np.random.default_rng(0)
_IM = 1.5 * np.exp(0.6 * _RNG.standard_normal(_POINTS))
_FAILED = 1.0 * (_RNG.random(_POINTS) < ndtr(np.log(_IM / 2) / 0.4))
_OBSERVED = Observations.of_table(_IM, _FAILED, 0.5)
_ESTIMATOR = MaximumLikelihood(resamples=_RESAMPLES)


def fit() -> Case:
    ours = partial(_ESTIMATOR.target, _OBSERVED)

    def peers() -> list[Peer]:
        from pyFragility import fit_field_data

        probit = _statsmodels()
        runs = {
            "statsmodels": lambda: _median_and_beta(probit(slice(None), None)),
            "pyFragility": lambda: _median_and_beta(fit_field_data(_IM, _FAILED).params),
        }
        return [
            Peer(name, run, [Gap("median and β, relative", relative_gap(ours(), run()), 1e-6)])
            for name, run in runs.items()
        ]

    return Case(ours, peers, partial(_flops, ours), _LOOPS)


def bootstrap() -> Case:
    def ours() -> FloatArray:
        return _ESTIMATOR.fit(_OBSERVED, np.random.default_rng(1)).resampled

    def peers() -> list[Peer]:
        from pyFragility import fit_field_data

        probit = _statsmodels()

        def with_statsmodels() -> FloatArray:
            start = probit(slice(None), None)
            picks = np.random.default_rng(1).integers(_POINTS, size=(_RESAMPLES, _POINTS))
            return np.array([_median_and_beta(probit(rows, start)) for rows in picks])

        def with_pyfragility() -> FloatArray:
            lines = fit_field_data(_IM, _FAILED).bootstrap(n_boot=_RESAMPLES).params
            return np.array([_median_and_beta(line) for line in lines])

        each = Gap("every resample, relative", relative_gap(ours(), with_statsmodels()), 1e-6)
        # It draws its own resamples. The ratio's Monte Carlo error is about 1 / √resamples.
        gap = relative_gap(ours().std(axis=0), with_pyfragility().std(axis=0))
        errors = Gap("standard errors, relative", gap, 4 / _RESAMPLES**0.5)
        return [
            Peer("statsmodels", with_statsmodels, [each]),
            Peer("pyFragility", with_pyfragility, [errors]),
        ]

    return Case(ours, peers, partial(_flops, ours), _LOOPS)


def _statsmodels() -> Callable[[IntArray | slice, FloatArray | None], FloatArray]:
    from statsmodels.api import Probit, add_constant

    regressors = add_constant(np.log(_IM))

    def probit(rows: IntArray | slice, start: FloatArray | None) -> FloatArray:
        """Use its fastest method, stop where ours stops, and skip the checks and the covariance."""
        model = Probit(_FAILED[rows], regressors[rows], check_rank=False, hasconst=True)
        return model.fit(start, method="newton", tol=1e-5, disp=0, skip_hessian=True).params

    return probit


def _median_and_beta(line: FloatArray) -> tuple[float, float]:
    return math.exp(-line[0] / line[1]), 1 / line[1]


def _flops(work: Work) -> float:
    """Count the rows that the likelihood reads, by running its callers as plain Python."""
    sizes, expand = [], likelihood.expand

    def counted(rows: likelihood.Rows, link: int, line: likelihood.Line) -> likelihood.Terms:
        sizes.append(len(rows[0]))
        return expand(rows, link, line)

    callers = "refit", "_maximise", "_discriminant", "_newton", "_best_on_edge"
    plain = {name: getattr(likelihood, name).py_func for name in callers}
    with patch.multiple(likelihood, expand=counted, **plain):
        work()
    return _FLOPS_A_ROW * sum(sizes)
