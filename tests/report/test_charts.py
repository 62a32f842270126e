import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragbench.report.charts import Axis


@pytest.mark.parametrize(
    ("axis", "expected"),
    [
        (Axis("", 0, 1), [0, 0.2, 0.4, 0.6, 0.8, 1]),
        (Axis("", 0, 61.8), [0, 20, 40, 60]),
        (Axis("", 0.03, 4, log=True), [0.05, 0.1, 0.2, 0.5, 1, 2]),
        (Axis("", 2e-5, 0.3, log=True), [1e-4, 1e-3, 0.01, 0.1]),
    ],
)
def test_ticks_are_round(axis, expected):
    assert axis.ticks() == pytest.approx(expected)


@given(st.floats(-30, 30), st.floats(0.05, 40), st.booleans())
def test_any_axis_has_a_few_rising_ticks(lowest, decades, log):
    axis = Axis("", 10**lowest, 10 ** (lowest + decades), log)
    ticks = axis.ticks()
    assert 2 <= len(ticks) <= 8
    assert (np.diff(ticks) > 0).all()
    assert axis.low <= ticks[0] < ticks[-1] <= axis.high * 1.000001
