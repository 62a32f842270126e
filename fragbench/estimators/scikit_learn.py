"""Any scikit-learn classifier or regressor as an estimator (docs/estimators.md)."""

import warnings
from contextlib import suppress
from dataclasses import field, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.curve import NoCurve, Status, diagnose
from fragbench.core.observations import Observations, log_margin
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.errors import InputError
from fragbench.models.learners.building import checked_model
from fragbench.models.learners.curve import Tabulation
from fragbench.models.learners.probabilities import Classification, Regression
from fragbench.models.parametric.dependence import LineEffects, outcome_scores
from fragbench.models.tabulated import TabulatedCurve
from fragbench.numerics.design_effect import SharedRecords
from fragbench.settings import Integer, component

_FEWEST_RUNS, _FEWEST_REFITS = 3, 20
_TRIAL_SIZE = 500
_Learner = Classification | Regression


def _usable(model: Any) -> Any:
    """Refuse a wrong model before any run is paid for. It is kept as given, since that keys it."""
    checked_model(model)
    return model


@component
class ScikitLearn:
    """Fits a scikit-learn classifier to the failures, or a regressor to the log demands.

    The inputs are logged, and standardised over the pool. Scores without probabilities get Platt's
    scaling. A regressor gets normal scatter from its out-of-fold residuals, and a logistic term for
    collapses and zero demands. docs/estimators.md has the equations and the measured coverage.

    Parameters
    ----------
    model
        An unfitted classifier, regressor or pipeline, of which copies are fitted. Or a mapping
        whose ``_target_`` names one of scikit-learn's own. None is logistic regression with a weak
        penalty (C = 100).
    inputs
        ``"im"``, or ``"features"`` for the pool's features and uncertain parameters too. The curve
        is then the mean of the predicted probabilities over the pool's candidates at each IM.
    refits
        Bootstrap samples for the band, each a further fit: at least 20, or 0 for no band.

    Examples
    --------
    >>> from sklearn.linear_model import LinearRegression
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = ScikitLearn(LinearRegression(), refits=20).fit(observed, rng)
    >>> curve.probability([0.5, 1.0, 2.0]).round(1)
    array([0. , 0.5, 1. ])
    """

    model: Annotated[Any, AfterValidator(_usable)] = field(default=None, hash=False)
    inputs: Literal["im", "features"] = "im"
    refits: Annotated[Integer, Field(ge=0, le=10_000)] = 60

    def __post_init__(self) -> None:
        if 0 < self.refits < _FEWEST_REFITS:
            raise ValueError(f"refits={self.refits}: give at least {_FEWEST_REFITS}, or 0")

    @property
    def sees(self) -> frozenset[Trait]:
        return frozenset({Trait.FEATURES, Trait.PARAMETERS} if self.inputs == "features" else ())

    @property
    def reads_demands(self) -> bool:
        from sklearn.base import is_regressor

        return bool(is_regressor(self._model))

    def fit(self, observed: Observations, rng: np.random.Generator) -> TabulatedCurve | NoCurve:
        """Return the curve. A sample that the model refuses gets the status `TOO_FEW`."""
        # A simulation run twice would lie in two folds, and pass for a good prediction.
        ids, first = np.unique(observed.ids, return_index=True)
        log_im = observed.log_im[first]
        margin = log_margin(observed.demand[first], observed.threshold)
        if len(ids) < _FEWEST_RUNS:
            return NoCurve(Status.TOO_FEW)
        if np.ptp(log_im) == 0:
            return NoCurve(Status.ONE_IM)
        status, finite = diagnose(log_im, margin > 0), margin[np.isfinite(margin)]
        if self.reads_demands and len(finite) < _FEWEST_RUNS:
            return NoCurve(Status.TOO_FEW)
        if self.reads_demands and np.ptp(finite) == 0:
            return NoCurve(Status.CONSTANT_DEMAND)
        table = Tabulation.of(observed.pool, self.inputs == "features")
        try:
            learner, chances = self._learn(table.inputs[ids], margin, table.queries, rng)
        except Exception:  # a model may raise anything
            self._check_on_sound_data(table.inputs.shape[1])
            return NoCurve(Status.TOO_FEW)
        if status is Status.FALLING or (status is Status.SEPARATED and self.reads_demands):
            status = Status.OK  # the curve decides: features or demands can show what outcomes hide
        # A classifier's resamples would be degenerate too, and agree as if they were certain.
        refits = self.refits if status is Status.OK or self.reads_demands else 0
        resampled = _bootstrap(learner, refits, table.queries, rng)
        probits = table.probits(np.array([chances, *resampled]), rng)
        at_runs = np.interp(log_im, table.log_im, probits[0])
        faults = {
            status: status is not Status.OK,
            Status.FALLING: (at_runs - at_runs[0]) @ (log_im - log_im.mean()) <= 0,
            Status.NO_COVARIANCE: refits > 0 and not resampled,
            Status.REPEATS: len(ids) < len(observed),
        }
        status = next((fault for fault, found in faults.items() if found), Status.OK)
        curve = TabulatedCurve(table.log_im, probits[0], probits[1:], status)
        return _allow_for_records(curve, learner, observed.pool, ids)

    @cached_property
    def _model(self) -> Any:
        return checked_model(self.model)

    def _learn(
        self, points: FloatArray, margin: FloatArray, at: FloatArray, rng: np.random.Generator
    ) -> tuple[_Learner, FloatArray]:
        learner: _Learner = Classification(self._model, points, margin)
        if self.reads_demands:
            learner = Regression.of(self._model, points, margin, rng)
        return learner, _predict(learner, np.arange(len(margin)), at, rng)

    def _check_on_sound_data(self, columns: int) -> None:
        """Tell a wrong model from a poor sample: a status must not hide a mistake in a config."""
        rng = np.random.default_rng(0)
        points = rng.standard_normal((_TRIAL_SIZE, columns))
        try:
            self._learn(points, points[:, 0] + rng.standard_normal(_TRIAL_SIZE), points, rng)
        except Exception as error:
            raise InputError(
                f"estimator.model: {type(self._model).__name__} fails even on sound data "
                f"({type(error).__name__}: {error}). Check its settings."
            ) from None


def _allow_for_records(
    curve: TabulatedCurve, learner: _Learner, pool: Pool, ids: IntArray
) -> TabulatedCurve:
    """Stretch the resampled curves by the design effect of a probit fit, or of a regression."""
    if (records := SharedRecords.among(pool.parent, ids)) is None:
        return curve
    log_im, finite = pool.log_im[ids], np.isfinite(learner.margin)
    effect: FloatArray | float = 1.0
    if isinstance(learner, Regression):
        line = LineEffects.of(pool.parent, ids[finite], log_im[finite], learner.residuals[finite])
        if line:
            alone, added = line.variances(curve.log_im, curve.probits)
            effect = 1 + added / alone
    if isinstance(learner, Classification) or not finite.all():
        at_runs = np.interp(log_im, curve.log_im, curve.probits)
        scores = outcome_scores(log_im, learner.margin > 0, at_runs)
        effect = np.maximum(effect, records.effect(scores))
    gaps = np.sqrt(effect) * (curve.resampled - curve.probits)
    return replace(curve, resampled=curve.probits + gaps)


def _predict(
    learner: _Learner, rows: IntArray, at: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return probabilities, or raise if the model gives none."""
    with np.errstate(all="ignore"):
        chances = learner.predict(rows, at, rng)
    if np.isnan(chances).any():
        raise ValueError("it predicts NaN")
    return np.clip(chances, 0, 1, dtype=float)


def _bootstrap(
    learner: _Learner, count: int, at: FloatArray, rng: np.random.Generator
) -> list[FloatArray]:
    """Return each resample's probabilities, or none if the model refuses most resamples."""
    from sklearn import config_context

    size, found = len(learner.margin), []
    # The fit to the whole sample has checked the settings, and has given any warning.
    with warnings.catch_warnings(action="ignore"), config_context(skip_parameter_validation=True):
        for _ in range(count):
            with suppress(Exception):
                found.append(_predict(learner, rng.integers(size, size=size), at, rng))
    return found if 2 * len(found) >= count else []
