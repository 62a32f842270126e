"""A user's classes run, go on and are told apart, whatever objects they hold."""

import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragbench import Oscillator
from fragbench.config.components import build_group, forget_components
from fragbench.errors import InputError
from fragbench.keys.fingerprints import fingerprint
from fragbench.motions.sources import Generated
from fragbench.problems.columns import Demand
from tests.docs.pages import ROOT, blocks

SMALL = ["structure=synthetic", "pool.size=500", "pool.test_size=50", "budget=60", "design=random"]
OWN = """
from dataclasses import dataclass, field
from classifier import Classifier
from sklearn.linear_model import LogisticRegression
from fragbench import Random

@dataclass
class Careless:
    model: object = field(default_factory=LogisticRegression)
    fitted: object = None

    def fit(self, observed, rng):
        self.fitted = Classifier(self.model).fit(observed, rng)
        return self.fitted

@dataclass
class Holder:
    held: object

def with_strength(strength):
    return Careless(LogisticRegression(C=strength))

def scaling(factor):
    return Holder(lambda x: factor * x)

class Ladder(Random):
    pass
"""


@pytest.fixture
def own(fragbench, unlogged, undrawn):
    """The files of the manual's examples, and some worse ones."""
    for page in ("adding-a-method.md", "own-structure.md"):
        for block in blocks(ROOT / "docs" / page):
            if block.file:
                block.file.parent.mkdir(parents=True, exist_ok=True)
                block.file.write_text(block.text)
    Path("mine/worse.py").write_text(OWN)
    for name in ("worse", "classifier", "duffing"):
        sys.modules.pop(name, None)
    sys.path.append(str(Path("mine").resolve()))
    return ["run", "-m", "-cd", "mine", *SMALL]


def built(**settings):
    forget_components()
    return build_group({"part": settings}, "part", object)


def test_an_estimator_that_holds_a_scikit_learn_model_runs_and_goes_on(fragbench, own):
    sweep = [*own, "estimator=logistic", "estimator.model.C=0.01,100"]
    sweep += ["estimator._target_=worse.Careless"]
    # One worker takes both shares of a cell, the second after its object has been fitted.
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=1", "split=2"]
    assert "2 done" in fragbench(*sweep, *launcher, "replicates=2").out
    assert "2 reused" in fragbench(*sweep, "replicates=2").out
    assert "2 done" in fragbench(*sweep, "replicates=4").out
    fragbench(*sweep, "replicates=4", "name=unbroken")
    tables = [pd.read_csv(f"outputs/{name}/summary.csv") for name in ("default", "unbroken")]
    resumed, unbroken = (table.query("metric == 'ise' and n == 60") for table in tables)
    pd.testing.assert_frame_equal(resumed, unbroken)
    weak, strong = resumed.sort_values("estimator.model.C").value
    assert strong < weak / 2


def test_an_object_is_known_by_all_that_made_it(own):
    def model(name, **settings):
        return {"_target_": f"sklearn.linear_model.{name}", **settings}

    def holding(held):
        return {"_target_": "worse.Holder", "held": held}

    configs = [
        {"_target_": "worse.Careless"},
        *({"_target_": "worse.with_strength", "strength": each} for each in (1, 2)),
        *({"_target_": "worse.scaling", "factor": each} for each in (1, 2)),
        *(holding(model("Ridge", alpha=each)) for each in (1, 2)),
        *(holding(model("Ridge", alpha=each, _partial_=True)) for each in (1, 2)),
        *(holding(model("Ridge", _args_=[each])) for each in (1, 2)),
        *(holding({"_target_": "pathlib.Path", "_args_": [each]}) for each in "ab"),
        *(
            holding({"_target_": "hydra.utils.get_method", "path": f"math.{f}"})
            for f in ("sin", "cos")
        ),
        holding(model("Lasso", alpha=1)),
    ]
    keys = [fingerprint(built(**config)) for config in configs]
    assert len(set(keys)) == len(configs)
    assert keys == [fingerprint(built(**config)) for config in configs]


def test_hydras_switches_give_what_hydra_gives(own):
    from hydra.utils import instantiate

    fraction = {"_target_": "fractions.Fraction", "_args_": [3], "denominator": 4}
    for extra in ({}, {"_recursive_": False}):
        config = {"_target_": "worse.Holder", "held": [fraction], "_convert_": "all"} | extra
        assert built(**config) == instantiate(config)
    later = {"_target_": "worse.Holder", "held": fraction | {"_partial_": True}}
    assert built(**later).held(denominator=5) == instantiate(later).held(denominator=5)
    with pytest.raises(InputError, match=r"'part\.held\.denominator'"):
        built(_target_="worse.Holder", held=later["held"] | {"denominater": 2})


def test_a_replaced_class_names_its_cell(fragbench, own):
    classes = "design._target_=worse.Ladder,fragbench.Random"
    assert "2 done" in fragbench(*own, classes, "estimator=mle", "replicates=2").out
    assert set(pd.read_csv("outputs/default/summary.csv").design) == {"Ladder", "random"}

    (folder,) = Path().glob("outputs/default/cells/*Ladder*")
    folder.rename(folder.with_name(folder.name.replace("Ladder", "random")))  # as format 1 allows
    assert "2 reused" in fragbench(*own, classes, "estimator=mle", "replicates=2").out
    assert set(pd.read_csv("outputs/default/summary.csv").design) == {"Ladder", "random"}


def test_the_manuals_structure_is_right_when_linear(own):
    from duffing import Duffing

    motions = Generated().load(np.arange(20), 0)
    exact = Oscillator(2.0, 0.05, yield_displacement=10.0).demand(motions)
    np.testing.assert_allclose(Duffing().linear_twin().demand(motions), exact, rtol=0.05)


def test_a_plain_class_is_a_structure_too(fragbench, own):
    source = Path("mine/duffing.py").read_text().replace("@dataclass(frozen=True)\n", "")
    source = source.replace("replace(self, cubic=0.0)", "None")
    source += "\n    def __init__(self, **settings):\n        vars(self).update(settings)\n"
    Path("mine/duffing.py").write_text(source)
    small = ["pool.size=100", "pool.test_size=10", "budget=20", "replicates=1"]
    command = ["run", "-m", "-cd", "mine", "structure=duffing", "threshold=quantile", *small]
    assert "2 done" in fragbench(*command, "structure.cubic=0,500").out
    views = Path().glob("outputs/default/cells/*/problem.json")
    assert len({json.loads(path.read_text())["threshold"] for path in views}) == 2


@pytest.mark.parametrize(("demand", "cause"), [(1.0, "shape ()"), ([1.0, -1.0], "negative")])
def test_a_demand_that_cannot_be_peaks_is_refused(demand, cause):
    class Wrong:
        def demand(self, motions):
            return demand

    with pytest.raises(InputError, match=f"Wrong.demand gave.*{re.escape(cause)}"):
        Demand(Wrong())(Generated().load(np.arange(2), 0))
