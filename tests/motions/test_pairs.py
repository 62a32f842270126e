import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import resample

from fragbench.errors import InputError
from fragbench.motions.block import Motions
from fragbench.motions.measures import PGA, PGV, PSA, AveragePSA
from fragbench.motions.scaled import Scaled
from fragbench.motions.sources import Recorded
from fragbench.problems.columns import Demand
from fragbench.structures.floor import OnFloor
from fragbench.structures.oscillator import Oscillator

ROTATED = [
    kind(*own, combine="rotd50")
    for kind, own in ((PGA, ()), (PGV, ()), (PSA, (0.3, 0.05)), (AveragePSA, (0.3, 0.05)))
]


def noise(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape or 200)


def pair(first, second, dt=0.01):
    return replace(Motions.stack([first], dt), others=(Motions.stack([second], dt),))


def paired(folder, names, index=None):
    for name in names.split():
        (folder / name).parent.mkdir(exist_ok=True)
        np.savetxt(folder / name, noise(list(name.encode())))
    if index:
        (folder / "index.csv").write_text(index.replace(" ", "\n"))
    return Scaled(str(folder), 0.01, "m/s2", pairs=True)


@pytest.mark.parametrize(
    ("names", "evidence"),
    [
        ("RSN9_A_B090.txt RSN9_A_B360.txt RSN95_A_C-E.txt RSN95_A_C-N.txt", "record number"),
        ("A1801.EW A1801.NS B1801.EW2 B1801.NS2", "K-NET"),
        ("IT.A..HNE.D.1.txt IT.A..HNN.D.1.txt IT.A..HN2.D.2.txt IT.A..HN3.D.2.txt", "code"),
        ("a/1_H1.txt a/1_H2.txt b/1_H1.txt b/1_H2.txt", "H1 and H2"),
    ],
)
def test_a_providers_names_tell_the_pairs(tmp_path, names, evidence):
    source, files = paired(tmp_path, names), names.split()
    assert set(source.record_names) == {" + ".join(files[:2]), " + ".join(files[2:])}
    assert evidence in source.account


def test_an_index_outranks_names_and_each_numbers_its_own_pairs(tmp_path):
    paired(tmp_path / "more", "a.txt b.txt", "file,pair a.txt,1 b.txt,1")
    index = "file,Pair x_H1.txt,1 x_H2.txt,2 y_H1.txt,1 y_H2.txt,2"
    source = paired(tmp_path, "x_H1.txt x_H2.txt y_H1.txt y_H2.txt", index)
    expected = ["more/a.txt + more/b.txt", "x_H1.txt + y_H1.txt", "x_H2.txt + y_H2.txt"]
    assert source.record_names == expected


def test_columns_are_a_pair_only_if_their_headings_name_directions(tmp_path):
    table = np.column_stack([np.arange(200) * 0.01, noise(0, 200, 2)])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,NS,EW", comments="")
    assert paired(tmp_path, "").record_count == 1
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,Kobe,Kern", comments="")
    with pytest.raises(InputError, match="nothing tells"):
        _ = paired(tmp_path, "").record_count


@pytest.mark.parametrize(
    ("names", "index", "words"),
    [
        ("a1.txt a2.txt", None, "a1.txt.*nothing tells.*2 of 2.*column pair"),
        ("a_H1.txt a_H2.txt b_H1.txt", None, "b_H1.txt.*1 of 3"),
        ("a.txt b.txt", "file,pair a.txt,1 b.txt,2", "pair 1 of .*index.csv has no other"),
        ("a.txt b.txt", "file,pair a.txt,N/A b.txt,N/A", "nothing tells"),
        ("a.txt b.txt c.txt", "file,pair a.txt,1 b.txt,1 c.txt,1", "3 components"),
        ("a.txt b.txt", "file,pair,dt a.txt,1,0.01 b.txt,1,0.02", "0.01 and 0.02 s"),
        ("RSN1_A_B090.txt RSN1_A_B270.txt", None, "right angle"),
        ("RSN1_H1.txt RSN1_V.txt", None, "right angle"),
        ("RSN1_H1.txt RSN1_H1.dat", None, "right angle"),
    ],
)
def test_a_doubtful_pair_is_refused(tmp_path, names, index, words):
    with pytest.raises(InputError, match=words):
        _ = paired(tmp_path, names, index).record_count


def test_unscaled_records_are_single_unless_pairs_are_asked_for(tmp_path):
    paired(tmp_path, "a_H1.txt a_H2.txt")
    single, both = (Recorded(str(tmp_path), 0.01, "m/s2", pairs) for pairs in (False, True))
    assert (single.size, both.size) == (2, 1)
    assert single.digest != both.digest
    mean = np.sqrt(PGA()(single.load(np.arange(2), 0)).prod())
    assert PGA()(both.load(np.arange(1), 0)) == pytest.approx(mean)


def test_a_scaled_copy_is_no_second_component(tmp_path):
    np.savetxt(tmp_path / "a_H2.txt", 2 * noise(list(b"a_H1.txt")))
    with pytest.raises(InputError, match="one signal twice"):
        _ = paired(tmp_path, "a_H1.txt").record_count


@pytest.mark.parametrize("structure", [Oscillator(), OnFloor(Oscillator())])
def test_a_structure_with_one_axis_gives_the_larger_response(structure):
    weak, strong = noise(1), 5 * noise(2, 150)
    expected = structure.demand(Motions.stack([strong], 0.01))
    assert (
        Demand(structure)(pair(weak, strong)) == Demand(structure)(pair(strong, weak)) == expected
    )


@pytest.mark.parametrize("measure", ROTATED)
def test_rotd50_of_shaking_along_one_line_is_its_peak_at_45_degrees(measure):
    along = Motions.stack([noise(3)], 0.01)
    expected = replace(measure, combine="geometric_mean")(along) / np.sqrt(2)
    assert measure(pair(0.6 * noise(3), -0.8 * noise(3))) == pytest.approx(expected, rel=1e-3)
    assert "RotD50" in measure.label
    with pytest.raises(InputError, match=r"motions\.pairs=true"):
        measure(along)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(0, 359), st.sampled_from(ROTATED))
def test_rotd50_does_not_depend_on_how_the_sensor_was_turned(seed, degrees, measure):
    x, y = noise(seed, 2, 100)
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turned = pair(cosine * x + sine * y, cosine * y - sine * x)
    assert measure(turned) == pytest.approx(measure(pair(x, y)), rel=1e-9)


def test_a_velocity_that_does_not_start_from_rest_is_not_rotated():
    motions = pair(noise(1), noise(2))
    stated = replace(motions, peaks=np.array([[5.0, 1.0]]))
    with pytest.raises(InputError, match="states a PGV"):
        PGV(combine="rotd50")(stated)


def test_rotd50_matches_pyrotd_on_real_pairs(data, monkeypatch):
    with warnings.catch_warnings(action="ignore"):
        pyrotd = pytest.importorskip("pyrotd")
    monkeypatch.setattr(pyrotd, "processes", 1)
    records = Scaled(str(data / "sets" / "p695"), pairs=True).unscaled
    assert records.size == 22
    for index in (0, 7, 14):
        motions = records.load(np.array([index]), 0)
        # pyRotd works by Fourier transform: without a quiet end, the response wraps around.
        x, y = (np.pad(each, (0, round(40 / motions.dt))) for each in motions.signals(0))
        # It also joins samples by sines, and we by lines. Short periods tell the two apart, so
        # for those both are given the same motion.
        smooth = pair(resample(x, 8 * len(x)), resample(y, 8 * len(y)), motions.dt / 8)
        for period, own in ((0.1, smooth), (0.3, smooth), (1.0, motions), (3.0, motions)):
            theirs = pyrotd.calc_rotated_spec_accels(
                motions.dt, x, y, [1 / period], percentiles=[50], max_freq_ratio=20
            )
            ours = PSA(period, 0.05, combine="rotd50")(own)
            assert ours == pytest.approx(theirs.spec_accel, rel=0.005)
