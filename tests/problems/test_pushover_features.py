import numpy as np
import pytest
from scipy.stats import spearmanr

from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.errors import InputError, InputWarning
from fragbench.motions.block import GRAVITY
from fragbench.problems.pushover_features import Backbone, backbone_of
from fragbench.structures.degrading import DegradingOscillator

CURVE = "displacement,shear_over_weight\n0,0\n20,0.2\n80,0.24\n180,0.12\n"


def read(tmp_path, text):
    (tmp_path / "push.csv").write_text(text)
    return backbone_of(str(tmp_path / "push.csv"), None)


def recipe(*overrides):
    return Cell.build(compose_grid(["method=multifidelity", *overrides]).points[0].config).recipe


def test_three_lines_are_found_again(tmp_path):
    found = read(tmp_path, CURVE)
    assert list(vars(found).values()) == pytest.approx([0.2 * GRAVITY, 1.2, 3, 10, 9])


def test_the_unit_of_length_the_direction_and_the_first_row_do_not_matter(tmp_path):
    other = "shear_over_weight;displacement\n-0,2;-0,02\n-0,24;-0,08\n-0,12;-0,18\n"
    assert vars(read(tmp_path, other)) == pytest.approx(vars(read(tmp_path, CURVE)))


def test_an_oscillator_is_rebuilt_from_its_own_curve():
    own = DegradingOscillator(stability=0.0, residual_strength=0.0, ultimate_displacement=0.1)
    rebuilt = Backbone.through(*own.pushover()).oscillator(1 / own.frequency, own.damping, 1.0)
    np.testing.assert_allclose(rebuilt.pushover(), own.pushover(), atol=1e-9)


@pytest.mark.parametrize("rows", ["0,0\n1,0.3\n", "0,0\n1,0.3\n1,0\n", "1,0.3\n2,0.3\n9,0.3\n"])
def test_a_brittle_or_flat_curve_still_gives_an_oscillator(tmp_path, rows):
    oscillator = read(tmp_path, CURVE.splitlines()[0] + "\n" + rows).oscillator(1.0, 0.05, 1.0)
    assert oscillator.pushover().acceleration.max() == pytest.approx(0.3 * GRAVITY, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CURVE.replace("0.24", "2400"), "Divide the base shear"),
        (CURVE.replace("80,0.24", "10,0.24"), "one push in one direction"),
        (CURVE.replace("shear_over_weight", "kN"), "names the columns"),
        ("displacement,shear_over_weight\n0,0\n1,0\n", "holds no curve"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_they_follow_a_frame_s_drift_better_than_any_linear_feature():
    small = "pool.size=400", "pool.test_size=1", "threshold=quantile", "threshold.level=0.8"
    problem = recipe("structure=degrading_frame", "pool.pushover=own", *small).build()
    yields = problem.demand > problem.threshold
    ranks = {
        name: spearmanr(own[yields], problem.demand[yields]).statistic
        for name, own in problem.pool.features.items()
    }
    assert max(ranks, key=ranks.get).startswith("pushover")


def test_a_setting_that_cannot_serve_is_not_passed_over():
    with pytest.raises(InputError, match="only the degrading structures"):
        recipe("pool.pushover=own")
    with pytest.raises(InputError, match="takes no motions"):
        recipe("structure=synthetic", "pool.pushover=0.2")
    with pytest.warns(InputWarning, match="only methods that see features"):
        recipe("estimator=mle", "design=random", "pool.pushover=0.2")
    assert len({recipe(f"pool.pushover={each}").key for each in ("null", 0.2, 0.3)}) == 3
