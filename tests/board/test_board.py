"""The leaderboard's problems, its command and its standings."""

import numpy as np
import pandas as pd
import pytest

from fragbench.board.catalogue import SETS, all_problems, select
from fragbench.board.entrants import entrants
from fragbench.board.running import Settings, problem_point
from fragbench.board.standings import standings
from fragbench.config.cell import Cell

MINE = """
from dataclasses import dataclass
from fragbench import Draws

@dataclass
class First:
    def start(self, pool, threshold, rng):
        self.next = 0
        return self

    def ask(self, count=1):
        self.next += count
        return Draws(range(self.next - count, self.next))

    def tell(self, draws, demand):
        pass
"""


def test_half_of_the_problems_are_new_in_kind():
    problems = all_problems()
    assert len({each.name for each in problems}) == len(problems) >= 60
    assert sum(each.original for each in problems) == 30 <= len(problems) / 2


def test_the_sets_share_no_structure_and_no_motions():
    development, held_out = (select([], (name,), quick=False) for name in SETS)
    for fact in ("structure", "motions", "path"):
        shared = {getattr(p, fact) for p in development} & {getattr(p, fact) for p in held_out}
        assert shared <= {"table", None}
    assert not any(each.quick is not None for each in held_out)


def test_every_source_of_problems_can_be_read(data, tmp_path):
    last = {(each.structure, each.motions): each for each in all_problems()}
    for problem in last.values():
        if problem.motions == "ngaw2" and problem.structure != "degrading_frame_8":
            continue  # reading 800 records once is enough
        recipe = Cell.build(problem_point(problem, Settings(tmp_path, 1, data=data)).config).recipe
        assert recipe.per_replicate is not None
        assert problem.motions != "table" or len(recipe.outline.features) > 8


def test_methods_are_grouped_by_what_they_see():
    found = entrants(["mle", "isal+jeffreys", "sur", "regression"])
    assert [(each.sees, each.takes_twin) for each in found] == [
        ("outcomes", False),
        ("outcomes", True),
        ("demands", False),
        ("features", True),
    ]


def test_a_method_of_your_own_joins_the_quick_board(fragbench, tmp_path):
    (tmp_path / "conf" / "design").mkdir(parents=True)
    (tmp_path / "conf" / "board_first.py").write_text(MINE)
    (tmp_path / "conf" / "design" / "first.yaml").write_text("_target_: board_first.First\n")
    command = "leaderboard", "--quick", "--workers=1", "--replicates=2", "--budget=40"
    command += "--config-dir=conf", "--methods=first+mle,isal,ida", "*5hz*pga*", "wood*"
    result = fragbench(*command)
    assert result.code == 0
    assert "1 of 2 problems need --data" in result.out
    assert "skipped ida on 1 of 1 problems" in result.out
    scores = pd.read_csv(tmp_path / "outputs" / "board" / "development-quick.csv")
    last = scores[scores.n == 40]
    assert list(zip(last.method, last.twin_cost, strict=True)) == [
        ("first+mle", 0),
        ("isal", 0),
        ("isal", 2000 / 50),
    ]
    assert last.ise.nunique() == 3
    assert (last.reference_error < last.ise).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["wood_4-drift*"], "another --set"),
        (["wood_2_small*"], "Give their folder by --data"),
        (["wood_2_small*", "--data=."], "it has no simulations/woodframe"),
        (["--quick", "--set=held-out"], "development problems only"),
        (["--replicates=0"], "give one or more"),
        (["--methods=isall"], "isal"),
    ],
)
def test_a_wrong_request_is_refused(fragbench, tmp_path, arguments, message):
    result = fragbench("leaderboard", *arguments)
    assert (result.code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.err


def test_standings_take_each_error_over_the_problem_s_least():
    rows = [
        ("a", "plain", 0, 4.0, 30),
        ("a", "twinned", 0, 8.0, np.inf),
        ("a", "twinned", 200, 1.0, 12),
        ("b", "plain", 0, 90.0, np.inf),
        ("b", "twinned", 0, 10.0, 50),
    ]
    scores = pd.DataFrame(rows, columns=["problem", "method", "twin_cost", "ise", "runs_for_rate"])
    scores = scores.assign(n=20, sees="outcomes", band_coverage=0.9, runs_for_median=np.nan)
    without, with_twin = (standings(scores, twin, 20).set_index("method") for twin in (False, True))
    assert without.ratio.to_dict() == pytest.approx({"twinned": 2**0.5, "plain": 3})
    assert with_twin.ratio.to_dict() == pytest.approx({"twinned": 1, "plain": 6})
    assert with_twin.loc["twinned", ["wins", "twin_cost", "runs_for_rate"]].tolist() == [2, 200, 50]
