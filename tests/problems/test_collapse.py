"""`threshold=collapse`, and the responses that have no yield point."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from fragbench.errors import InputError, InputWarning
from fragbench.motions.measures import PGA
from fragbench.problems.recipe import Recipe
from fragbench.problems.thresholds import Collapse, Ductility, rule_for
from fragbench.structures.degrading import DegradingFrame, DegradingOscillator
from fragbench.structures.external import External
from fragbench.structures.floor import OnFloor
from fragbench.structures.oscillator import Oscillator
from fragbench.structures.shear_building import ShearBuilding
from fragbench.structures.table import Table
from fragbench.structures.uncertain import Distribution, Uncertain

WEAK = DegradingOscillator(yield_displacement=0.008)


def build(structure):
    return Recipe(structure, threshold=Collapse(), size=128, test_size=64).build()


def uncertain(name):
    return Uncertain(WEAK, {name: Distribution(variation=0.2)})


@dataclass(frozen=True)
class Brittle:
    demand_label, frequencies, damping, yield_demand = "PGA", (5.0,), 0.05, None

    def linear_twin(self):
        return None

    def demand(self, motions):
        return np.where(PGA()(motions) > 3, np.inf, PGA()(motions))


@pytest.mark.parametrize(
    ("structure", "stated"),
    [
        (WEAK, 0.15),
        (OnFloor(WEAK), 0.15),
        (uncertain("damping"), 0.15),
        (replace(WEAK, response="residual_drift"), 0.15),
        (DegradingFrame(2, stiffness=3e7, yield_drift=0.002, ultimate_drift=(0.03, 0.05)), 0.05),
        (ShearBuilding(1, 1.0, 100.0, 1.0, 0.004, 0.0, p_delta=True), 0.4 / 9.80665),
        (uncertain("ultimate_displacement"), None),
        (replace(WEAK, response="floor_acceleration"), None),
        (Brittle(), None),
    ],
)
def test_only_a_collapse_fails(structure, stated):
    problem = build(structure)
    demand = np.append(problem.demand, problem.test_demand)
    assert np.array_equal(demand > problem.threshold, np.isinf(demand))
    standing = problem.demand[np.isfinite(problem.demand)]
    assert problem.threshold == pytest.approx(stated or 3 * standing.max())


def test_a_table_tells_by_its_own_demands(tmp_path):
    rows = [f"{im},{'inf' if im in (14, 17, 19, 20) else im / 100}" for im in range(1, 21)]
    (tmp_path / "runs.csv").write_text("\n".join(["im,demand", *rows]))
    assert build(Table(str(tmp_path / "runs.csv"))).threshold == pytest.approx(3 * 0.18)


@pytest.mark.parametrize(("yielding", "expected"), [(0.004, 0.4), (None, 1e12)])
def test_a_costly_solver_gets_a_threshold_before_any_run(yielding, expected):
    rule = rule_for(Collapse(), External(function="math:hypot", store=None))
    assert not rule.needs_demands
    with pytest.warns(InputWarning, match="threshold=fixed"):
        assert rule.resolve(np.empty(0), yielding) == expected


@pytest.mark.parametrize("structure", [Oscillator(), ShearBuilding(), OnFloor()])
def test_a_structure_that_cannot_collapse_is_refused_before_any_run(structure):
    with pytest.raises(InputError, match="cannot collapse"):
        Recipe(structure, threshold=Collapse()).check()


def test_a_pool_with_no_collapse_is_refused():
    with pytest.raises(InputError, match="none of the pool's 128 candidates collapses"):
        build(DegradingOscillator(20.0))


@pytest.mark.parametrize("kind", [Oscillator, ShearBuilding, DegradingOscillator, DegradingFrame])
@pytest.mark.parametrize("response", ["floor_acceleration", "residual_drift"])
def test_a_ductility_of_another_response_is_refused(kind, response):
    with pytest.raises(InputError, match=f"{response} has no yield point"):
        Recipe(kind(response=response), threshold=Ductility()).check()
