import pytest
import yaml

import fragbench
from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.config.options import CONFIG_DIR

RIVALS = ("ida", "msa", "reference_prior", "regression", "svm")


def test_a_method_is_what_its_config_builds():
    names = sorted(path.stem for path in CONFIG_DIR.glob("method/*.yaml"))
    grid = compose_grid([f"method={','.join(names)}", "structure=synthetic"], multirun=True)
    for name, point in zip(names, grid.points, strict=True):
        cell = Cell.build(point.config)
        assert fragbench.method(name) == (cell.design, cell.estimator)
    with pytest.raises(fragbench.InputError, match="Did you mean 'isal'"):
        fragbench.method("is-al")


def test_every_design_and_estimator_is_offered_by_its_name():
    for path in (*CONFIG_DIR.glob("design/*.yaml"), *CONFIG_DIR.glob("estimator/*.yaml")):
        module, _, name = yaml.safe_load(path.read_text())["_target_"].rpartition(".")
        if path.stem in RIVALS:  # only through their method
            assert name in [type(part).__name__ for part in fragbench.method(path.stem)]
        else:
            assert getattr(fragbench, name).__module__ == module
