"""Fitting each sample of a user's table, and refusing where no curve would mean anything."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NoReturn, cast

import numpy as np
import yaml

from fragbench.arrays import FloatArray
from fragbench.assessment import checks
from fragbench.assessment.cloud_choice import CENSORED, choose, disagreement
from fragbench.assessment.evidence import of_capacities, of_shares
from fragbench.assessment.findings import NamedCurve
from fragbench.assessment.reading import Results
from fragbench.assessment.roles import Kind
from fragbench.assessment.samples import Capacities, Cloud, Counts, Sample, Shares
from fragbench.config.options import CONFIG_DIR, build_option
from fragbench.core.curve import Curve, HasDispersion, Status
from fragbench.core.estimator import FitsCounts
from fragbench.core.observations import Observations
from fragbench.core.traits import Trait, Traits, memory_of
from fragbench.errors import InputError, suggest
from fragbench.models.parametric.capacities import fit_capacities
from fragbench.models.parametric.dependence import allow_for_records
from fragbench.models.parametric.lognormal import BETA_RANGE, Domain, LognormalCurve
from fragbench.models.parametric.ordered import fit_ordered
from fragbench.models.parametric.outcomes import Outcomes
from fragbench.models.parametric.shares import fit_shares
from fragbench.streams import stream

# The defaults. Separated outcomes have no likeliest curve, but they do have a posterior.
_LIKELIHOOD, _FOR_CLOUDS, _FOR_SEPARATED = "mle", "cloud", "jeffreys"
_JOINT = f"{_LIKELIHOOD}, one β for all states"
_TABLE_FITS = {_JOINT: "ordered", CENSORED: "censored"}  # those that are no estimator
_RESAMPLES = 2000  # one fit can afford more than a benchmark's thousands of fits
_EXTRAPOLATION = 100.0  # a median this many times beyond the data is not believed
_MOST_ROWS, _MOST_BYTES = 1_000_000, 500_000_000
_NO_LINE = (Status.TOO_FEW, Status.ONE_IM, Status.CONSTANT_DEMAND, Status.FALLING)
_CAUSES = {
    Status.NO_FAILURE: "nothing failed. Add results at higher intensities",
    Status.ONLY_FAILURES: "everything failed. Add results at lower intensities",
    Status.ONE_IM: "all results are at one intensity. Add results at others",
    Status.FALLING: "failures do not rise with intensity. Check that the column counts failures "
    "and not survivals",
    Status.AT_BOUND: "failures hardly rise with intensity, or the median lies far beyond the data. "
    "Check the columns, or add results over a wider range",
    Status.TOO_FEW: "there are too few distinct results. Add more",
    Status.CONSTANT_DEMAND: "all demands are equal. Check the column",
    Status.SEPARATED: "the states do not overlap in intensity, so β is unknown. Add results "
    f"between them, or use --estimator {_FOR_SEPARATED}",
    Status.COLLAPSES: f"this estimator cannot model collapses. Use --estimator {_FOR_CLOUDS}",
}


@dataclass(frozen=True)
class Fitted:
    curves: list[NamedCurve]
    im_range: tuple[float, float]
    warnings: list[str]
    methods: list[str]  # as a report knows them


class _NoCurveError(Exception):
    """Its message is the cause and the remedy."""


# A curve's name, and the work that gives it or a family of them.
_Task = tuple[str, Callable[[], list[NamedCurve]]]


def fit_results(
    results: Results, estimator: str | None = None, thresholds: tuple[float, ...] = ()
) -> Fitted:
    """Fit every class and state. One that has no curve is a warning, unless none has."""
    results = results.for_estimator(estimator)
    name = estimator or (_FOR_CLOUDS if results.kind is Kind.CLOUD else _LIKELIHOOD)
    fitter = _Fitter(name, results.kind, chosen=estimator is not None)
    curves, refusals, methods = [], [], []
    for group, sample in results.samples:
        tasks: Iterable[_Task]
        if isinstance(sample, Capacities):
            tasks = [(sample.name, partial(_of_capacities, sample))]
        elif isinstance(sample, Shares):
            if name != _LIKELIHOOD:
                raise InputError(f"--estimator {name}: it needs counts. Add --total.")
            tasks = [(sample.name, partial(_of_shares, sample))]
        elif isinstance(sample, Cloud):
            tasks = fitter.of_cloud(sample, thresholds, results.place)
        else:
            tasks = fitter.of_counts(sample)
        for state, task in tasks:
            try:
                curves += (own := [each.within(group) for each in task()])
                methods += [method for each in own for method in _methods(sample, each)]
            except _NoCurveError as cause:
                whose = " ".join(filter(None, (group, state)))
                level = f"{sample.im.max(initial=0):.3g} {results.measure.unit or ''}".strip()
                why = str(cause).replace("at one intensity", f"at one intensity, {level}")
                refusals.append(f"curve for {whose!r}: {why}." if whose else f"curve: {why}.")
    if not curves:
        raise InputError(f"{results.place}: no {refusals[0]}")
    spans = np.array([each.im_range for each in curves])
    notes = [*results.warnings, *(f"No {refusal}" for refusal in refusals)]
    return Fitted(curves, (float(spans.min()), float(spans.max())), notes, methods)


def limit_name(cloud: Cloud, threshold: float) -> str:
    return f"{cloud.name} > {threshold:g}"


def _methods(sample: Sample, named: NamedCurve) -> list[str]:
    if isinstance(sample, Capacities):
        return ["capacities"] if sample.above is None else ["crossings", "capacities"]
    if isinstance(sample, Shares):
        return ["shares"]
    return [_TABLE_FITS.get(named.method, f"estimator={named.method}")]


class _Fitter:
    def __init__(self, name: str, kind: Kind, chosen: bool) -> None:
        self._name, self._chosen, self._estimator = name, chosen, _build(name)
        traits = Traits.of(self._estimator)
        self._reads_demands = traits.reads_demands
        if needs := set(traits.needs) - {Trait.WEIGHTS, Trait.INDEPENDENT}:
            cause = f"it needs {needs.pop().value}, which a table does not give"
        elif kind is Kind.CAPACITIES and name != _LIKELIHOOD:
            cause = "capacities are fitted by maximum likelihood only"
        elif self._reads_demands and kind is not Kind.CLOUD:
            cause = f"it needs demands and a --threshold, but the table is read as {kind}"
        else:
            return
        raise InputError(f"--estimator {name}: {cause}. Leave the flag out.")

    def of_cloud(self, cloud: Cloud, thresholds: tuple[float, ...], place: str) -> Iterator[_Task]:
        finite = cloud.demand[cloud.demand < math.inf]
        span = f"from {finite.min():.4g} to {finite.max():.4g}" if len(finite) else "to collapse"
        if not thresholds:
            raise InputError(
                f"{place}: {cloud.name} is a demand, which runs {span}. Give the value at which "
                "the structure fails, with --threshold."
            )
        for threshold in sorted(set(thresholds)):
            name = limit_name(cloud, threshold)
            work = partial(self._of_threshold, cloud, threshold, name, span)
            yield name, partial(self._by_record, work, cloud, threshold)

    def of_counts(self, counts: Counts) -> Iterator[_Task]:
        seen = counts.counts.sum(axis=0) > 0
        # A state has a curve of its own if some cases are in it, and some below it.
        states = [k for k in range(1, len(seen)) if seen[k] and seen[:k].any()]
        jointly = len(states) > 1 and self._name == _LIKELIHOOD
        if jointly:
            yield "", partial(_of_states, counts, states)
        for state, name in enumerate(counts.names, 1):
            if state in states and jointly:
                continue
            if state not in states and seen[:state].any() and seen[state:].any():
                yield name, partial(_refuse, "no case is in that very state")
            else:
                work = partial(self._of_outcomes, counts, state, name)
                yield name, partial(self._by_record, work, counts.runs, 1.0)

    def _by_record(
        self, work: Callable[[], list[NamedCurve]], runs: Cloud | None, threshold: float
    ) -> list[NamedCurve]:
        """Allow for shared records once the curve is chosen, so that they move no estimate."""
        if runs is None or runs.parent is None:
            return work()

        def observe(independent: bool) -> Observations:
            observed = Observations.of_table(runs.im, runs.demand, threshold, independent)
            return replace(observed, pool=replace(observed.pool, parent=runs.parent))

        (named,) = work()
        of_demands = self._reads_demands and named.method == self._name
        if isinstance(named.curve, LognormalCurve) and not of_demands:
            return [replace(named, curve=allow_for_records(named.curve, observe(False)))]
        return [replace(named, curve=_fit(self._estimator, observe))]

    def _of_outcomes(self, counts: Counts, state: int, name: str) -> list[NamedCurve]:
        im, failures, totals = counts.im, counts.reaching(state), counts.totals
        if not len(im):
            _refuse("every total is zero")
        outcomes, domain = Outcomes.grouped(im, failures, totals), _domain(im)
        status, method, estimator = outcomes.status, self._name, self._estimator
        if status is Status.SEPARATED and not self._chosen:
            method, estimator = _FOR_SEPARATED, _build(_FOR_SEPARATED)
        elif status not in (Status.OK, Status.SEPARATED):
            _refuse(status)
        if status is Status.OK:
            log_median, log_beta = outcomes.maximise(domain)
            if log_median in domain[:2] or log_beta == domain.highest_log_beta:
                _refuse(Status.AT_BOUND)
        if isinstance(estimator, FitsCounts):
            rng = stream(0, "fit")
            curve = estimator.fit_counts(im, failures, totals, rng, domain, independent=False)
        elif totals.sum() > _MOST_ROWS:
            _refuse(f"{method} takes at most {_MOST_ROWS:,} cases. Use --estimator {_LIKELIHOOD}")
        else:
            curve = _fit(estimator, partial(Observations.of_counts, im, failures, totals))
        evidence = checks.of_outcomes(curve, im, failures, totals, _parameters(curve, 2))
        return [_named(name, curve, method, im, evidence)]

    def _of_threshold(
        self, cloud: Cloud, threshold: float, name: str, span: str
    ) -> list[NamedCurve]:
        failed = cloud.demand > threshold
        counts = Counts.gathered(cloud.im, np.column_stack([~failed, failed]) * 1.0, [name])
        if failed.all() or not failed.any():
            outcome = "everything" if failed.any() else "nothing"
            _refuse(f"{outcome} failed, as the demands run {span}. Check --threshold and its unit")
        if not self._reads_demands:
            return self._of_outcomes(counts, 1, name)
        curve = _fit(
            self._estimator, partial(Observations.of_table, cloud.im, cloud.demand, threshold)
        )
        try:
            outcomes = self._outcomes_alone(counts, name)
        except _NoCurveError:
            outcomes = None
        own = cast(LognormalCurve | None, outcomes and outcomes.curve)
        method, reason, doubt = self._name, "", None
        if curve.status in _NO_LINE and outcomes and not self._chosen:
            return [replace(outcomes, reason="no rising line passes through the demands")]
        if curve.status is Status.FALLING:
            _refuse("demands do not rise with intensity. Check the columns")
        if isinstance(curve, LognormalCurve) and curve.status not in _NO_LINE:
            if self._chosen:
                fault = disagreement(curve, own, cloud.im, failed)
                doubt = fault and f"{fault}. Leave out --estimator for a fit that agrees with them"
            else:
                with np.errstate(divide="ignore"):
                    choice = choose(cloud.im, np.log(cloud.demand / threshold), curve, own)
                if outcomes and choice.curve is own:
                    return [replace(outcomes, reason=choice.reason)]
                method = method if choice.curve is curve else CENSORED
                curve, reason, doubt = choice.curve, choice.reason, choice.doubt
        # The line was not fitted to these outcomes, and takes about one degree from them.
        arguments = counts.im, counts.reaching(1), counts.totals, _parameters(curve, 1)
        named = _named(name, curve, method, cloud.im, checks.of_outcomes(curve, *arguments))
        return [replace(named, reason=reason, doubt=doubt)]

    def _outcomes_alone(self, counts: Counts, name: str) -> NamedCurve:
        return _Fitter(_LIKELIHOOD, Kind.COUNTS, chosen=False)._of_outcomes(counts, 1, name)[0]


@cache
def _build(name: str) -> Any:
    files = {path.stem: path for path in (CONFIG_DIR / "estimator").glob("*.yaml")}
    if name not in files:
        raise InputError(f"--estimator {name}: there is no such estimator. {suggest(name, files)}")
    settings = yaml.safe_load(files[name].read_bytes())
    del settings["_target_"]
    if "resamples" in settings:
        settings["resamples"] = _RESAMPLES
    return build_option("estimator", name, settings)


def _fit(estimator: Any, observe: Callable[[bool], Observations]) -> Curve:
    # A table's IMs were chosen and not drawn, which calls for likelihood bands where there are any.
    observed = observe(bool(Traits.of(estimator).needs))
    if memory_of(estimator, len(observed)) > _MOST_BYTES:
        _refuse(f"{len(observed):,} rows are too many for this estimator. Leave out --estimator")
    return estimator.fit(observed, stream(0, "fit"))


def _of_states(counts: Counts, states: list[int]) -> list[NamedCurve]:
    curves = fit_ordered(np.log(counts.im), counts.counts[:, counts.counts.any(axis=0)])
    if isinstance(curves, Status):
        _refuse(curves)
    named = []
    for state, curve in zip(states, curves, strict=True):
        # Each curve has a median of its own, and only a share in β.
        evidence = checks.of_outcomes(curve, counts.im, counts.reaching(state), counts.totals, 1)
        named.append(_named(counts.names[state - 1], curve, _JOINT, counts.im, evidence))
    return named


def _of_capacities(sample: Capacities) -> list[NamedCurve]:
    curve = fit_capacities(sample.im, sample.reached, sample.above)
    if isinstance(curve, Status):
        _refuse(curve)
    if curve.beta > BETA_RANGE[1]:
        _refuse(f"the capacities scatter by β = {curve.beta:.2g}. Check that they share one unit")
    method = _LIKELIHOOD + ("" if sample.above is None else ", on each record's first crossing")
    return [_named(sample.name, curve, method, sample.im, of_capacities(sample))]


def _of_shares(sample: Shares) -> list[NamedCurve]:
    curve = fit_shares(sample.im, sample.share)
    if isinstance(curve, Status):
        _refuse(curve)
    return [_named(sample.name, curve, _LIKELIHOOD, sample.im, of_shares(sample))]


def _named(
    name: str, curve: Curve, method: str, im: FloatArray, evidence: checks.Evidence
) -> NamedCurve:
    if curve.status in _CAUSES.keys() - {Status.SEPARATED, Status.AT_BOUND}:
        _refuse(curve.status)
    lowest, highest = float(im.min()), float(im.max())
    if isinstance(curve, HasDispersion) and not (
        lowest / _EXTRAPOLATION < curve.median < highest * _EXTRAPOLATION
        and curve.beta <= BETA_RANGE[1]
    ):
        _refuse(Status.AT_BOUND)
    return NamedCurve(name, curve, method, evidence, (lowest, highest))


def _domain(im: FloatArray) -> Domain:
    ends = float(im.min()) / _EXTRAPOLATION, float(im.max()) * _EXTRAPOLATION, *BETA_RANGE
    return Domain(*map(math.log, ends))


def _parameters(curve: Curve, count: int) -> int | None:
    return count if isinstance(curve, HasDispersion) else None


def _refuse(cause: Status | str) -> NoReturn:
    raise _NoCurveError(_CAUSES[cause] if isinstance(cause, Status) else cause)
