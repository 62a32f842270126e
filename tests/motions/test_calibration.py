import numpy as np
import pytest

from fragbench.errors import InputError
from fragbench.motions.calibration import Calibration

FIT = [1.5, 2.0, 3.0, 4.0, 0.8, 8.0, 3.0, 0.3, 0.6]


@pytest.fixture
def saved(tmp_path):
    Calibration(["a, b.AT2"], np.array([FIT])).save(tmp_path / "c.csv", credit="Made up")
    return tmp_path / "c.csv"


def test_a_calibration_reads_back(saved):
    calibration = Calibration.load(saved)
    assert (calibration.names, calibration.fits.tolist()) == (["a, b.AT2"], [FIT])
    assert "# Made up\n" in saved.read_text()


def test_a_calibration_without_corners_stays_in_format_1_and_at_the_fixed_corner(tmp_path):
    Calibration(["a"], np.array([FIT[:8]])).save(tmp_path / "c.csv")
    assert "format 1\n" in (tmp_path / "c.csv").read_text()
    (drawn,) = Calibration.load(tmp_path / "c.csv").draw(1, np.random.default_rng(0))
    assert drawn == pytest.approx([*FIT[:8], 0.2])


def test_a_calibration_survives_a_spreadsheet_with_decimal_commas(saved):
    saved.write_text(saved.read_text().replace(",", ";").replace(".", ","), encoding="utf-16")
    assert Calibration.load(saved).fits.tolist() == [FIT]


def test_one_record_gives_its_own_parameters(saved):
    np.testing.assert_allclose(Calibration.load(saved).draw(2, np.random.default_rng(0)), [FIT] * 2)


def test_draws_are_new_and_keep_the_mean_and_spread_of_log_amplitude():
    calibration, count = Calibration.load(), 20_000
    draws = np.array(calibration.draw(count, np.random.default_rng(0)))
    drawn, fitted = np.log(draws[:, 0]), np.log(calibration.fits[:, 0])
    assert len(np.unique(drawn)) == count
    assert drawn.mean() == pytest.approx(fitted.mean(), abs=4 * fitted.std() / np.sqrt(count))
    assert drawn.std() == pytest.approx(fitted.std(), rel=4 / np.sqrt(2 * count))


def test_draws_from_extreme_fits_are_valid():
    low = [1e-3, 0.021, 0.011, 0.021, 0.41, 0.21, 0.21, 0.021, 0.021]
    high = [1e3, 59, 79, 79, 3.9, 39, 39, 0.98, 4.9]
    draws = np.array(Calibration("ab", np.array([low, high])).draw(2000, np.random.default_rng(0)))
    assert draws.min() > 0
    assert draws[:, 5:7].max() < 50  # Nyquist
    assert draws[:, 7].max() < 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("# fragbench", "# other", "lacks the line"),
        ("format 2", "format 3", "newer release"),
        ("format 2", "format 0", "lacks the line"),
        ("format 2", "format 1", "its format has no column corner_frequency_hz"),
        (",corner_frequency_hz", ",corner", "no line names the columns"),
        (",0.6", ",0", "line 4: corner_frequency_hz is 0. It should lie strictly between"),
        (",damping", ",zeta", "no line names the columns"),
        (",0.3", ",1.3", "line 4: damping is 1.3. It should lie strictly between"),
        (",0.3", ",", "line 4: damping is ''"),
        ('"a, b.AT2",1.5,2,3,4,0.8,8,3,0.3,0.6', "", "it has no row"),
    ],
)
def test_a_bad_calibration_is_explained(saved, old, new, message):
    saved.write_text(saved.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Calibration.load(saved)
