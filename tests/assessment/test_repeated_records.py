"""A column of records widens the intervals of a table's rows, and moves no estimate."""

import numpy as np
import pandas as pd
import pytest

from fragbench.assessment.fitting import fit_results
from fragbench.assessment.reading import read_results
from fragbench.assessment.roles import Choices

IM = [0.8, 1.0, 1.25]


def scaled_cloud(bend=0.0):
    """Each record keeps to a narrow range of IM, so that the rows are no IDA."""
    rng = np.random.default_rng(0)
    record = np.repeat(np.arange(25), 8)
    im = rng.lognormal(0, 0.5, 25)[record] * rng.lognormal(0, 0.1, 200)
    margin = np.log(im) + rng.normal(0, 0.4, 25)[record] + rng.normal(0, 0.15, 200)
    edp = np.exp(margin + bend * np.maximum(margin - 0.4, 0))
    return pd.DataFrame({"record": [f"GM{each}" for each in record], "sa": im, "edp": edp})


@pytest.fixture
def fit(tmp_path):
    def results_and_curve(frame, estimator=None):
        frame.to_csv(tmp_path / "t.csv", index=False)
        thresholds = (1.0,) if "edp" in frame else ()
        results = read_results(tmp_path / "t.csv", Choices(thresholds=thresholds))
        fitted = fit_results(results, estimator, thresholds)
        return results.for_estimator(estimator), fitted.curves[0]

    return results_and_curve


@pytest.mark.parametrize(
    ("frame", "estimator"),
    [
        *((scaled_cloud(), name) for name in (None, "cloud", "mle", "least_squares", "kernel")),
        (scaled_cloud(bend=5), None),
        (scaled_cloud().eval("failed = edp > 1").drop(columns="edp"), None),
        (scaled_cloud().eval("failed = edp > 1").drop(columns="edp"), "kmeans"),
    ],
)
def test_the_band_widens_and_the_curve_stays(fit, frame, estimator):
    results, shared = fit(frame, estimator)
    _, alone = fit(frame.sort_values("sa").drop(columns="record"), estimator)
    assert results.columns["record"].startswith("record (25 records). The intervals allow")
    assert "not used" not in results.columns
    assert not any("independent" in note for note in results.warnings)
    assert shared.method == alone.method
    assert shared.curve.probability(IM) == pytest.approx(alone.curve.probability(IM), rel=1e-12)
    widths = [np.diff(each.curve.band(IM), axis=0) for each in (shared, alone)]
    assert np.all(widths[0] > 1.2 * widths[1])


def test_an_ida_without_names_has_the_band_of_one_with_them(fit):
    strength = np.random.default_rng(0).lognormal(0, 0.35, 20)
    rows = [
        (f"GM{k}", im / 4, im / 4 / own) for k, own in enumerate(strength) for im in range(1, 11)
    ]
    frame = pd.DataFrame(rows, columns=["record", "sa", "edp"])
    named, bare = (fit(each, "mle")[1].curve for each in (frame, frame.drop(columns="record")))
    assert np.array(bare.band(IM)) == pytest.approx(np.array(named.band(IM)))


def test_a_column_with_a_blank_keeps_its_warning(fit):
    frame = scaled_cloud()
    frame.loc[0, "record"] = ""
    results, _ = fit(frame)
    assert any("take all rows as independent" in note for note in results.warnings)
