"""What every design in conf/design must do. A new YAML file is held to it too."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
from numpy.random import default_rng

from fragbench.config.components import build_group
from fragbench.config.composition import compose_grid
from fragbench.core.design import Design, Draws
from fragbench.core.pool import Pool
from fragbench.core.study import Study
from fragbench.core.traits import Trait, Traits
from fragbench.errors import InputError

NAMES = sorted(path.stem for path in (Path(__file__).parents[2] / "conf/design").glob("*.yaml"))
THRESHOLD = 1.5
BATCHES = (1, 2, 7, 11, 1, 4)  # they pass every design's random start

RNG = default_rng(0)
IM = RNG.lognormal(0, 0.6, 300)
CHEAP, MASS = IM * RNG.lognormal(0, 0.3, 300), RNG.lognormal(0, 0.1, 300)
DEMAND = CHEAP * MASS * RNG.lognormal(0, 0.1, 300)


@pytest.fixture(scope="module", params=NAMES)
def config(request):
    (point,) = compose_grid([f"design={request.param}"]).points
    return point.config


@pytest.fixture(scope="module")
def design(config):
    return build_group(config, "design", Design)


@pytest.fixture(scope="module")
def weighs(design):
    """A design that gives weights draws with replacement. The others use no candidate twice."""
    return Trait.WEIGHTS in Traits.of(design).gives


def start(design, pool=None, seed=0):
    pool = pool or Pool(IM)
    if Trait.SCALINGS in Traits.of(design).needs and pool.scale is None:
        pool = dataclasses.replace(pool, parent=np.arange(len(pool)) % 9, scale=pool.im)
    return Study(design, pool, THRESHOLD, default_rng(seed))


def ask(study, count, size=IM.size):
    draws = study.ask(count)
    assert draws.ids.shape == (count,) and draws.ids.dtype == np.int64
    assert np.all((draws.ids >= 0) & (draws.ids < size))
    return draws


def run(study, demand=DEMAND, batches=BATCHES):
    asked = []
    for count in batches:
        asked.append(ask(study, count, len(demand)))
        study.tell(asked[-1], demand[asked[-1].ids])
    return asked


def part(draws, rows):
    return Draws(draws.ids[rows], None if draws.weights is None else draws.weights[rows])


def check(observed, weighs):
    if weighs:
        for weights in (observed.weights, observed.current_weights):
            assert weights.shape == observed.ids.shape and np.all(np.isfinite(np.log(weights)))
    else:
        # An audit weighs only some of its draws, which no estimator may take for all.
        assert observed.weights is None or not observed.weights.all()
        assert len(set(observed.ids)) == len(observed)


def test_its_config_lists_every_setting(config, design):
    fields = {field.name for field in dataclasses.fields(design)}
    assert set(config["design"]) == fields | {"_target_"}


def test_the_seed_alone_decides_the_draws(design, weighs):
    first, again, other = studies = [start(design, seed=seed) for seed in (0, 0, 1)]
    for count in BATCHES:  # by turns, so that state which runs share would show
        for study in studies:
            run(study, batches=[count])
    check(first.observed, weighs)
    assert np.array_equal(first.observed.ids, again.observed.ids)
    assert not np.array_equal(first.observed.ids, other.observed.ids)


def test_it_changes_neither_the_pool_nor_what_it_is_told(design, weighs):
    columns = [each.copy() for each in (IM, CHEAP, MASS, IM * MASS)]
    im, twin, mass, feature = columns
    pool = Pool(im, twin, {"mass": mass}, ("mass",), {"any name": feature}, np.arange(300) % 9, im)
    shared = [pool.log_im, *vars(pool.bins).values()]
    before = [each.copy() for each in columns + shared]
    study = start(design, pool)
    for count in (10, 10, 2):
        draws = ask(study, count)
        ids, demand = draws.ids.copy(), DEMAND[draws.ids]
        study.tell(draws, demand)
        assert np.array_equal(draws.ids, ids) and np.array_equal(demand, DEMAND[ids])
    assert all(map(np.array_equal, columns + shared, before))
    check(study.observed, weighs)


def test_its_weights_are_as_declared(design, weighs):
    study = start(design)
    assert all(draws.weights is not None and draws.weights.all() for draws in run(study)) == weighs
    if weighs:
        draws = ask(study, 200_000)
        # p / q turns a mean over the draws into one over the pool.
        for values in (np.ones(len(IM)), IM):
            terms = draws.weights * values[draws.ids]
            assert abs(terms.mean() - values.mean()) <= 4 * terms.std() / len(terms) ** 0.5


def test_independent_draws_ignore_the_results(design):
    if Trait.INDEPENDENT in Traits.of(design).gives:
        one, other = start(design), start(design)
        run(one), run(other, 1 / DEMAND)
        assert np.array_equal(one.observed.ids, other.observed.ids)


def test_results_may_come_late_out_of_order_or_never(design, weighs):
    study = start(design)
    first, second, third = (ask(study, count) for count in (12, 12, 3))
    for draws in (part(second, slice(None, None, -1)), part(first, slice(2, None))):
        study.tell(draws, DEMAND[draws.ids])
    fourth = ask(study, 3)
    for draws in (fourth, part(first, slice(1)), third):
        study.tell(draws, DEMAND[draws.ids])
    run(study, batches=[2])
    check(study.observed, weighs)
    assert weighs or first.ids[1] not in study.observed.ids  # it is still out


def test_asking_for_none_or_telling_none_changes_nothing(design):
    plain, other = start(design), start(design)
    run(plain, batches=[21, 2]), run(other, batches=[0, 21, 0, 2])
    assert np.array_equal(plain.observed.ids, other.observed.ids)


@pytest.mark.parametrize(
    "demand",
    [
        np.where(DEMAND > 2, np.inf, np.where(DEMAND < 0.7, 0, DEMAND)),
        np.where(DEMAND > THRESHOLD, np.inf, 0),
        np.full(len(IM), np.inf),
        np.zeros(len(IM)),
        np.full(len(IM), THRESHOLD),
        1 / DEMAND,
        IM,
    ],
    ids=["some of each", "outcomes alone", "collapses", "zeros", "constant", "falling", "exact"],
)
def test_any_demands_leave_it_working(design, weighs, demand):
    study = start(design)
    run(study, demand, [4, 17, 2])
    check(study.observed, weighs)


@pytest.mark.parametrize(
    "im",
    [IM[:1], IM[:2], IM[:13], np.full(13, 2.0), np.resize([1.0, 2.0], 13)],
    ids=["one", "two", "thirteen", "one IM", "two IMs"],
)
def test_a_tiny_pool_is_used_up_and_then_refused(design, weighs, im):
    study = start(design, Pool(im))
    run(study, im * MASS[: len(im)], [1] * len(im))
    check(study.observed, weighs)
    if weighs:
        run(study, im * MASS[: len(im)], [20, 2])
    else:
        with pytest.raises(InputError, match="only 0 candidates left"):
            study.ask()


def test_a_refused_batch_takes_no_candidate(design, weighs):
    if not weighs:
        study = start(design, Pool(IM[:5]))
        pending = ask(study, 2, 5)
        with pytest.raises(InputError, match="only 3 candidates left"):
            study.ask(4)
        assert sorted([*pending.ids, *ask(study, 3, 5).ids]) == [0, 1, 2, 3, 4]


def test_a_replay_goes_on_as_the_run_itself_does(design):
    original, replay = start(design), start(design)
    for draws in run(original):
        replay.ask_again(draws)
        replay.tell(draws, DEMAND[draws.ids])
    assert np.array_equal(ask(original, 3).ids, ask(replay, 3).ids)


def test_a_replay_keeps_recorded_draws_that_it_would_not_make_now(design, weighs):
    pool, demand = Pool(IM[:30]), DEMAND[:30]
    *told, pending = run(start(design, pool), demand)
    replay = start(design, pool, seed=1)
    for draws in told:
        replay.ask_again(draws)
        replay.tell(draws, demand[draws.ids])
    replay.ask_again(pending)
    run(replay, demand, [30 - sum(BATCHES)])
    replay.tell(pending, demand[pending.ids])
    check(replay.observed, weighs)
