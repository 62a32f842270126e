"""A normal approximation of the regression's posterior, which is quick to ask and to update."""

from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.models.multifidelity.regression import Regression


class Forecast(NamedTuple):
    """The candidates' rows, and their margins' means and variances, noise included."""

    rows: FloatArray
    margin: FloatArray
    variance: FloatArray


class Belief:
    """What a design knows. A run with no result in the fit is taken to return its prediction."""

    def __init__(self, regression: Regression, awaited: IntArray) -> None:
        sweeps, runs, self._basis = regression.sweeps, regression.runs, regression.basis
        self._mean = sweeps.coefficients.mean(axis=0)
        self._noise = float(np.median(regression.total_noise)) ** 2
        # A censored run tells at most what a probit does, 2 / π, and less when it was sure.
        scores = (runs.rows @ self._mean) ** 2 / self._noise
        weights = np.where(runs.censoring, 2 / np.pi * np.exp(-np.minimum(scores / 8, 3)), 1)
        rows = np.vstack([runs.rows * np.sqrt(weights)[:, None], self._basis.rows(awaited)])
        prior = np.diag(1 / np.median(sweeps.variances, axis=0))
        self.covariance = np.linalg.inv(rows.T @ rows / self._noise + prior)

    def predict(self, ids: IntArray) -> Forecast:
        rows = self._basis.rows(ids)
        variance = np.einsum("ji,ij->i", self.covariance.T @ rows.T, rows)
        return Forecast(rows, rows @ self._mean, np.maximum(variance, 0) + self._noise)

    def expect(self, row: FloatArray) -> None:
        """Allow for a run that has been asked for, so that the next goes elsewhere."""
        shared = self.covariance @ row
        self.covariance -= np.outer(shared, shared) / (row @ shared + self._noise)
