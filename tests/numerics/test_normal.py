import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragbench.numerics.normal import ndtr_in_place


def exact(probit):
    return math.erfc(-probit / math.sqrt(2)) / 2


@given(st.floats(allow_nan=False))
def test_any_probit_gives_a_probability_near_the_true_one(probit):
    (found,) = ndtr_in_place(np.array([probit]))
    assert 0 <= found <= 1
    assert found == pytest.approx(exact(probit), rel=0, abs=1e-13)


def test_the_lower_tail_keeps_its_digits():
    probits = np.linspace(-15, 9, 9973)
    expected = [exact(each) for each in probits]
    np.testing.assert_allclose(ndtr_in_place(probits), expected, rtol=1e-8)


def test_nan_stays_and_a_view_that_would_be_copied_is_refused():
    assert np.isnan(ndtr_in_place(np.array([[np.nan]]))).all()
    with pytest.raises(ValueError, match="contiguous"):
        ndtr_in_place(np.zeros((2, 3)).T)
