"""IDA on the 44 components of FEMA P695, against a plain loop in OpenSeesPy."""

import pytest

from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.runner.replicates import Trial

# PSA in m/s² at the scale factors that `python -m benchmarks.degrading --capacities` finds with
# OpenSeesPy 3.7.1: their geometric mean, and the deviation of their logs.
OPENSEES = {"degrading_oscillator": (5.224, 0.2986), "degrading_frame": (5.980, 0.2786)}


@pytest.mark.parametrize("structure", OPENSEES)
def test_ida_finds_the_collapse_median_and_dispersion(structure, data):
    overrides = ["method=ida", "motions=scaled", "motions.path=given", "pool.size=4400", "im=psa"]
    (point,) = compose_grid([*overrides, f"structure={structure}", "threshold=collapse"]).points
    point.config["motions"]["path"] = str(data / "sets" / "p695")
    cell = Cell.build(point.config)
    (run,) = Trial(cell.recipe.build(), cell.design, cell.estimator, [300]).replicates(0, 1)
    found = run.scores[0]["median"], run.scores[0]["beta"]
    assert found == pytest.approx(OPENSEES[structure], rel=0.03)
