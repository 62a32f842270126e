import contextlib
import json
import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fragbench.assessment.hazards import Kind, read_hazard
from fragbench.assessment.measures import Measure
from fragbench.errors import InputError
from tests.assessment.test_fuzzing import damaged
from tests.assessment.test_hazards import ACROSS, SEVERAL_IMS, SEVERAL_SITES, USGS
from tests.shortcuts import write_anew

MEASURE = Measure.named("Sa(0.3) g")
KEYS = "metadata data imt value hazardCurves component values xs ys xvals yvals ylabel vs30"
ANY_JSON = st.recursive(
    st.none() | st.floats() | st.integers() | st.sampled_from(["Total", "SA0P3", ""]),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(KEYS.split()), inner),
    max_leaves=6,
)


@pytest.mark.parametrize("samples", [ACROSS, SEVERAL_IMS, SEVERAL_SITES, USGS])
def test_a_damaged_hazard_raises_only_an_input_error(tmp_path, samples):
    rng, path, read = random.Random(0), tmp_path / "file", 0
    for _ in range(300):
        write_anew(path, damaged(rng.choice(samples).encode(), rng))
        with contextlib.suppress(InputError):
            read += bool(read_hazard(path, MEASURE, rng.choice([None, Kind("chances", 50)])).sites)
    assert 0 < read < 300


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(USGS), ANY_JSON, st.randoms())
def test_any_part_of_a_usgs_answer_may_be_anything(tmp_path, text, other, rng):
    part = answer = json.loads(text)
    key = "response"
    while isinstance(part[key], dict | list) and rng.random() < 0.85:
        part = part[key]
        key = rng.choice(list(part) if isinstance(part, dict) else range(len(part)))
    part[key] = other
    (tmp_path / "file").write_text(json.dumps(answer))
    with contextlib.suppress(InputError):
        assert read_hazard(tmp_path / "file", MEASURE).sites
