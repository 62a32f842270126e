"""IDA is recognised, and each record gives one capacity."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from fragbench.assessment.fitting import fit_results
from fragbench.assessment.reading import read_results
from fragbench.assessment.roles import Choices, Kind
from fragbench.errors import InputError
from fragbench.models.parametric.capacities import fit_capacities

STRENGTH = np.random.default_rng(0).lognormal(0, 0.35, 20)  # the IM at which the demand is 1
LEVELS = np.arange(1, 21) / 5


def ida(stop=np.inf, levels=LEVELS):
    rows = [(f"GM{k}", im, im / own) for k, own in enumerate(STRENGTH, 1) for im in levels]
    return pd.DataFrame(rows, columns=["record", "sa", "edp"]).query(f"edp < {min(stop, 1e9)}")


@pytest.fixture
def read(tmp_path):
    def results(frame, threshold=1.0, **flags):
        frame.to_csv(tmp_path / "t.csv", index=False)
        thresholds = (threshold,) if threshold else ()
        return read_results(tmp_path / "t.csv", Choices(thresholds=thresholds, **flags))

    return results


def only(results):
    ((_, sample),) = results.samples
    return sample


@pytest.mark.parametrize(
    "frame",
    [
        ida(),
        ida(stop=2),
        ida(stop=2).sample(frac=1, random_state=0),
        ida(stop=2).rename(columns={"record": "Terremoto"}),
        ida(stop=2).drop(columns="record"),
        ida(stop=2).assign(record=lambda t: t.record.mask(t.record.duplicated())),
        ida(levels=[0, *LEVELS]),
        ida().assign(edp=lambda t: t.edp.where(t.edp < 2)),
        ida().assign(edp=lambda t: t.edp.where(t.edp < 2, np.inf)),
    ],
    ids=["stripes", "stops", "shuffled", "any name", "no name", "merged", "origin", "NaN", "inf"],
)
def test_each_record_gives_its_first_crossing(read, frame):
    results = read(frame)
    assert results.kind is Kind.IDA
    assert only(results).im == pytest.approx(np.sort(STRENGTH))
    (named,) = fit_results(results).curves
    assert named.evidence.cases == 20
    logs = np.log(STRENGTH)
    assert (named.curve.median, named.curve.beta) == pytest.approx(
        (np.exp(logs.mean()), logs.std())
    )


def test_records_that_were_scaled_to_another_measure_are_recognised(read):
    ratio = np.random.default_rng(1).lognormal(0, 0.3, 20)
    frame = ida().assign(sa=lambda t: t.sa * np.repeat(ratio, len(LEVELS)))
    assert only(read(frame)).im == pytest.approx(np.sort(STRENGTH * ratio))


def test_a_curve_that_weaves_back_keeps_its_first_crossing(read):
    frame = pd.DataFrame({"gm": [*"aaaabbbb"], "sa": [1, 2, 3, 4] * 2})
    frame["edp"] = [0.5, 1.5, 0.8, 2, 0.2, 0.4, 0.6, 1.4]
    assert only(read(frame)).im == pytest.approx([1.5, 3.5])


def test_a_record_that_stops_has_collapsed_by_its_next_step(read):
    results = read(ida(stop=2), threshold=5)
    # The strongest ends at the table's highest IM, which may be as far as the analysis went.
    sample, weak = only(results), np.sort(2 * STRENGTH)[:-1]
    assert np.all((sample.above[sample.reached] < weak) & (weak < sample.im[sample.reached]))
    assert "taken to collapse by their next step. If they did not" in results.warnings[0]


def test_a_record_that_reaches_the_last_stripe_is_censored(read):
    results = read(ida(levels=LEVELS[:5]))
    assert only(results).reached.sum() == np.sum(STRENGTH < 1)
    assert results.warnings == []


@pytest.mark.parametrize("marked", [False, True])
def test_a_record_that_stops_with_no_sign_of_collapse_is_censored(read, marked):
    frame = ida(stop=3).query(f"record != 'GM1' or sa < {0.9 if marked else 0.3}")
    results = read(frame.assign(collapsed=0) if marked else frame)
    assert only(results).reached.sum() == 19
    assert "1 of 20 records stop early" in results.warnings[0]


def test_a_run_that_is_missing_at_a_low_demand_is_no_collapse(read):
    results = read(ida().assign(edp=lambda t: t.edp.mask(t.index == 1)))
    assert only(results).im == pytest.approx(np.sort(STRENGTH))
    assert "left out: 1 of 400" in results.warnings[0]


def test_outcomes_that_stop_at_collapse_bracket_the_capacities(read):
    frame = ida().assign(collapsed=lambda t: (t.edp > 1) * 1).drop(columns="edp")
    sample = only(read(frame[frame.groupby("record").collapsed.cumsum() < 2], threshold=None))
    assert sample.im == pytest.approx(np.ceil(np.sort(STRENGTH) * 5) / 5)
    assert sample.above == pytest.approx(sample.im - 0.2)


def test_unfinished_runs_are_pointed_out_and_can_count_as_collapses(read):
    frame = ida().assign(converged=lambda t: t.edp < 0.8)
    assert "--failures converged counts them" in read(frame).warnings[0]
    assert only(read(frame, failures="converged")).im.mean() < STRENGTH.mean()


def test_components_are_curves_of_their_own_and_not_independent(read):
    results = read(pd.concat([ida().assign(direction="x"), ida().assign(direction="y")]))
    assert len(only(results).im) == 40
    assert "--by direction" in results.warnings[-1]


def other_tables():
    rng = np.random.default_rng(0)
    im, stripes = rng.lognormal(0, 0.7, 120), np.repeat(LEVELS[2:8], 20)
    for record, sa in (
        (np.arange(120) // 2, im),  # two components
        (np.arange(120) // 2, np.repeat(im[:60], 2)),  # with one IM
        (np.arange(120) % 20 + np.arange(120) // 20 * 5, stripes),  # records that partly recur
        (np.arange(120) % 20, stripes),  # different records, numbered anew in each stripe
    ):
        yield pd.DataFrame({"record": record, "sa": sa, "edp": sa * rng.lognormal(0, 0.3, 120)})
    yield pd.DataFrame({"earthquake": np.arange(120) // 8, "sa": im, "edp": im**1.1})


@pytest.mark.parametrize("frame", [*other_tables()])
def test_clouds_and_stripes_of_different_records_are_no_ida(read, frame):
    assert len(only(results := read(frame)).demand) == 120
    assert results.kind is Kind.CLOUD


@pytest.mark.parametrize("estimator", ["cloud", "mle"])
def test_a_chosen_estimator_fits_the_rows_and_says_so(read, estimator):
    fitted = fit_results(read(ida()), estimator, (1.0,))
    assert fitted.curves[0].evidence.cases == 400
    assert any("--estimator fits its rows" in note for note in fitted.warnings)


def test_a_threshold_in_another_unit_does_not_pass(read):
    ratios = ida(stop=2).assign(drift=lambda t: t.edp / 50).drop(columns="edp")
    with pytest.raises(InputError, match=r"nothing failed.*its unit"):
        fit_results(read(ratios, threshold=2))
    per_cent = ida().rename(columns={"edp": "drift (%)"})
    with pytest.raises(InputError, match=r"everything failed.*its unit"):
        fit_results(read(per_cent, threshold=0.02))
    assert "means 0.1%. For 10%, write 10" in read(per_cent, threshold=0.1).warnings[0]


@given(st.integers(0, 1000), st.sampled_from([0.1, 0.3, 0.5]))
def test_bracketed_capacities_get_their_likeliest_curve(seed, step):
    true = np.random.default_rng(seed).lognormal(0, 0.5, 30)
    exact = np.arange(30) < seed % 10
    lower = np.minimum(np.where(exact, true, true // step * step), 1.5)
    reached = true < 1.5
    upper = np.where(reached & ~exact, lower + step, lower)

    def loss(point):
        law = stats.lognorm(np.exp(point[1]), scale=np.exp(point[0]))
        chance = np.where(reached, law.cdf(upper) - law.cdf(lower), law.sf(lower))
        return -np.log(np.where(exact & reached, law.pdf(upper), chance)).sum()

    curve = fit_capacities(upper, reached, lower)
    assert optimize.approx_fprime(np.log([curve.median, curve.beta]), loss) == pytest.approx(
        0, abs=1e-3
    )


@pytest.mark.parametrize("name", ["rc_ida_RC_3S_Dr10", "rc_ida_RCW_10S_15DL"])
def test_real_ida_gives_the_moments_of_its_crossings(data, name):
    path = data / f"simulations/{name}.csv"
    logs = []
    for _, curve in pd.read_csv(path).groupby("record"):
        last = np.argmax(curve.drift > 0.02) + 2
        steps = (np.append(0, curve[key])[last - 2 : last] for key in ("drift", "sa_t1_g"))
        logs.append(np.log(np.interp(0.02, *steps)))
    (named,) = fit_results(read_results(path, Choices(im="sa_t1_g", thresholds=(0.02,)))).curves
    assert named.curve.median == pytest.approx(np.exp(np.mean(logs)))


@pytest.mark.parametrize("im", ["sa_stripe_g", "sa_t1_g"])
def test_real_stripes_whose_records_recur_are_no_ida(data, im):
    choices = Choices(im=im, demand="drift", thresholds=(0.02,))
    assert read_results(data / "simulations/steel_msa_smrf_3_iv.csv", choices).kind is Kind.CLOUD


def test_buildings_with_steps_of_their_own_are_not_one_zigzag(read):
    strong = ida().assign(sa=lambda t: 2.13 * t.sa, height=9)
    results = read(pd.concat([ida().assign(height=6), strong]))
    assert only(results).im == pytest.approx(np.sort([*STRENGTH, *(2.13 * STRENGTH)]))
    assert "--by height" in results.warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "warning"),
    [
        ({}, {}, "Several curves share their record"),
        ({}, {"sa": lambda t: t.sa + 0.1, "edp": lambda t: t.edp / 2}, "edp falls in"),
        ({"T1": 1}, {"T1": 2, "record": lambda t: t.record + "b"}, "differ in T1"),
        ({"storey": 1}, {"storey": 2}, "its own median is lower"),
    ],
)
def test_pooled_structures_get_a_warning(read, first, second, warning):
    results = read(pd.concat([ida().assign(**first), ida().assign(**second)]))
    assert warning in " ".join(results.warnings)


@pytest.mark.parametrize("mark", [999, 1e10, 0])
def test_a_number_that_stands_for_collapse_brackets_the_capacity(read, mark):
    frame = ida().assign(drift=lambda t: (t.edp / 50).where(t.edp < 1, mark)).drop(columns="edp")
    results = read(frame, 0.02)
    sample = only(results)
    assert sample.above == pytest.approx(np.floor(5 * np.sort(STRENGTH)) / 5)
    assert np.all((np.sort(STRENGTH) <= sample.im + 1e-9) & sample.reached)
    assert "per cent" not in " ".join(results.warnings)


@pytest.mark.parametrize(
    ("column", "good", "bad"),
    [
        ("status", "Converged", "Not converged"),
        ("status", "ok", "failed"),
        ("nonconverged", 0, 1),
        ("failed", 0, 1),
        ("1-ERROR-1-1", 0, 1),
    ],
)
def test_unfinished_runs_are_reported_and_can_count_as_collapses(read, column, good, bad):
    frame = ida()
    frame[column] = np.where(frame.edp > 1, bad, good)
    frame["edp"] = frame.edp.where(frame.edp <= 1, 0.99)
    assert f"--failures {column} counts" in " ".join(read(frame).warnings)
    sample = only(read(frame, failures=column))
    assert sample.im == pytest.approx(np.ceil(5 * np.sort(STRENGTH)) / 5)


def test_hunt_and_fill_needs_no_names(read):
    results = read(ida(levels=[*LEVELS[::2], *LEVELS[:0:-2]]).drop(columns="record"))
    assert only(results).im == pytest.approx(np.sort(STRENGTH))
