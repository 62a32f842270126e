"""What the reproduction asks of a fitted surrogate or of its pool, beyond a cell's usual scores."""

from abc import ABC, abstractmethod
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.stats import skew, spearmanr

from fragbench.analysis.interface import Findings
from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve
from fragbench.core.estimator import Estimator
from fragbench.core.im_range import ImRange, im_limits
from fragbench.core.observations import Observations
from fragbench.errors import InputError
from fragbench.estimators.gp import GaussianProcess
from fragbench.models.gp.curve import SurrogateCurve
from fragbench.models.gp.process import Process
from fragbench.models.gp.training import SurrogateSettings, training_data
from fragbench.numerics.hsic import independence_test
from fragbench.problems.columns import Progress
from fragbench.scoring.surrogate import quantile_bands
from fragbench.settings import Integer, component

POSTERIOR = "posterior/"  # the prefix of the sampled hyperparameters among a cell's details
_KEPT_DRAWS = 1000  # as in the thesis
_WIDTH_POINTS = 24
_PERMUTATIONS = 999


class _OfSurrogate(ABC):
    def unmet_need(self, estimator: Estimator, seen: tuple[str, ...] | None) -> str | None:
        if isinstance(estimator, GaussianProcess):
            return None
        return "the analysis needs a Gaussian process. Use estimator=gp"

    def analyse(
        self,
        curve: Curve,
        observed: Observations,
        rng: np.random.Generator,
        im_range: ImRange | None = None,
        progress: Progress | None = None,
    ) -> Findings:
        if not isinstance(curve, SurrogateCurve):
            return Findings({}, {})
        return self._study(curve, observed, rng, im_range)

    @abstractmethod
    def _study(
        self,
        curve: SurrogateCurve,
        observed: Observations,
        rng: np.random.Generator,
        im_range: ImRange | None,
    ) -> Findings: ...


@component
class Hyperparameters(_OfSurrogate):
    """Scores the fitted σ, σε and lengths."""

    def _study(self, curve: SurrogateCurve, *_: object) -> Findings:
        return Findings(_named(curve.posteriors[0].process, curve.pool.seen), {})


@component
class HyperparameterPosterior(_OfSurrogate):
    """Samples a homoskedastic process's hyperparameters under the jointly robust prior."""

    steps: Annotated[Integer, Field(ge=250, le=100_000)] = 5000  # kept, in each of four chains

    def _study(
        self, curve: SurrogateCurve, observed: Observations, rng: np.random.Generator, *_: object
    ) -> Findings:
        pool = observed.pool
        data = training_data(pool, observed.threshold, observed.ids, observed.demand)
        evidence = SurrogateSettings().evidence(data, pool)
        chains = evidence.sample(self.steps, rng)
        # Chain after chain, so that neighbours are the draws that depend on each other.
        ordered = np.concatenate(chains.samples.swapaxes(0, 1))
        kept = ordered[np.linspace(0, len(ordered) - 1, _KEPT_DRAWS, dtype=int)]
        draws = [_named(evidence.process(each), pool.seen) for each in kept]
        named = {name: np.array([each[name] for each in draws]) for name in draws[0]}
        details = {POSTERIOR + name: values for name, values in named.items()}
        return Findings(chains.diagnostics | _shape(named), details)


@component
class BandWidths(_OfSurrogate):
    """Scores the bi-level band's mean width over `im_range`, and the surrogate's part of it."""

    def _study(
        self,
        curve: SurrogateCurve,
        observed: Observations,
        rng: np.random.Generator,
        im_range: ImRange | None,
    ) -> Findings:
        im = np.linspace(*im_limits(observed.pool, im_range), _WIDTH_POINTS)
        plain, both = (float(np.mean(high - low)) for low, high in quantile_bands(curve, im))
        return Findings({"bi_level_width": both, "surrogate_width": both - plain}, {})


@component
class Screening:
    """Scores each parameter's HSIC p-value against the log demand of the pool's linear runs.

    `p_value` is the thesis's test (8.4.1). `p_value_given_im` first takes out the IM's effect.
    """

    def unmet_need(self, estimator: Estimator, seen: tuple[str, ...] | None) -> str | None:
        return "the screening needs a structure with uncertain parameters" if seen == () else None

    def analyse(
        self,
        curve: Curve,
        observed: Observations,
        rng: np.random.Generator,
        im_range: ImRange | None = None,
        progress: Progress | None = None,
    ) -> Findings:
        pool = observed.pool
        scores: dict[str, float] = {}
        if pool.linear_demand is None:
            raise InputError("analysis: the screening needs a structure with a linear twin.")
        inputs, demand = np.column_stack(list(pool.parameters.values())), np.log(pool.linear_demand)
        residual = demand - np.polynomial.Polynomial.fit(pool.log_im, demand, 2)(pool.log_im)
        for kind, output in (("p_value", demand), ("p_value_given_im", residual)):
            p_values = independence_test(inputs, output, rng, _PERMUTATIONS)[1].tolist()
            scores |= {f"{kind}/{k}": p for k, p in zip(pool.parameters, p_values, strict=True)}
        return Findings(scores, {})


def _shape(draws: dict[str, FloatArray]) -> dict[str, float]:
    """Return what the thesis remarks on in a posterior (5.6.2)."""
    scores = {"noise_skewness": float(skew(draws["noise"]))}
    for name, values in draws.items():
        scores[f"tail/{name}"] = float(np.quantile(values, 0.95) / np.median(values))
        if name != "signal":
            scores[f"correlation/{name}"] = float(spearmanr(draws["signal"], values)[0])
    return scores


def _named(process: Process, parameters: tuple[str, ...]) -> dict[str, float]:
    lengths = zip(("im", *parameters), process.lengths.tolist(), strict=True)
    deviations = {"signal": float(process.variance**0.5), "noise": float(process.noise.floor)}
    return deviations | {f"length/{name}": length for name, length in lengths}
