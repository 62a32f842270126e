import dataclasses
import pkgutil

import pytest
import yaml

from fragbench.config.composition import GROUPS, compose_grid
from fragbench.config.options import CONFIG_DIR
from fragbench.errors import InputError, InputWarning
from fragbench.runner.sweep import Sweep


def names(*arguments, outputs):
    sweep = Sweep(compose_grid([*arguments, f"outputs={outputs}"], multirun=True))
    return list(dict.fromkeys(job.folder.path.name for job in sweep.start()))


def test_a_sweep_is_the_product_of_its_axes():
    grid = compose_grid(["method=rs,mle,isal", "im=pga,psa", "threshold.factor=1.5,2"], True)
    seen = {
        (
            p.choices["design"],
            p.choices["estimator"],
            p.choices["im"],
            p.config["threshold"]["factor"],
        )
        for p in grid.points
    }
    methods = [("random", "least_squares"), ("random", "mle"), ("isal", "least_squares")]
    assert seen == {(*m, im, f) for m in methods for im in ("pga", "psa") for f in (1.5, 2)}
    assert len(grid.points) == 12


def test_a_method_can_be_half_overridden():
    (point,) = compose_grid(["method=isal", "estimator=mle"]).points
    assert (point.choices["design"], point.choices["estimator"]) == ("isal", "mle")


def test_the_command_line_overrides_an_experiments_axis_and_values():
    (point,) = compose_grid(["+experiment=quickstart", "method=mle", "replicates=7"]).points
    assert (point.choices["estimator"], point.config["replicates"]) == ("mle", 7)
    assert point.config["name"] == "quickstart"


def test_a_key_that_one_design_lacks_does_not_end_the_sweep(tmp_path):
    cells = names("method=rs,isal", "design.defensive=0.1,0.01", outputs=tmp_path)
    assert len(cells) == 3
    assert sum("isal+defensive=0.1-" in name for name in cells) == 1


def test_a_cell_is_named_by_its_resolved_settings_alone(tmp_path):
    plain = names("method=rs", outputs=tmp_path / "a")
    roundabout = ["method=isal", "design=random", "threshold.factor=2", "replicates=3", "name=x"]
    assert names(*roundabout, "split=2", outputs=tmp_path / "b") == plain
    changes = ["seed=1", "budget=100", "checkpoints=[50]", "pool.size=999", "pool.test_size=99"]
    changes += ["structure.damping=0.0200001", "im=pgv", "estimator.penalty=0.1"]
    keys = {names("method=rs", change, outputs=tmp_path)[0][-10:] for change in changes}
    assert len(keys | {plain[0][-10:]}) == len(changes) + 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["budgte=50"], ["budgte", "'budget'"]),
        (["+budgte=50"], ["budgte", "'budget'"]),
        (["methd=rs"], ["'method'"]),
        (["method=isla"], ["method=isla", "'isal'"]),
        (["+experiment=quikstart"], ["'quickstart'"]),
        (["structure.frequncy=3"], ["'structure.frequency'"]),
        (["+structure.frequncy=3"], ["'structure.frequency'"]),
        (["+pool.sise=3"], ["'pool.size'"]),
        (["structure.damping=1.5"], ["structure.damping=1.5", "less than 1"]),
        (["structure.frequency=nan"], ["structure.frequency"]),
        (["design.initial=warm"], ["design.initial=warm", "'passive'"]),
        (["budget=0"], ["budget=0"]),
        (["budget=1.5"], ["budget=1.5", "integer"]),
        (["replicates=true"], ["replicates"]),
        (["checkpoints=[10,-1]"], ["checkpoints"]),
        (["pool.size=50"], ["budget=120", "50 candidates"]),
        (["pool=3"], ["pool"]),
        (["name=../up"], ["name=../up"]),
        (["threshold=fixed"], ["threshold.value"]),
        (["motions=records"], ["motions.path"]),
        (["motions=records", "motions.path=/no/such/folder"], ["/no/such/folder"]),
        (["method=rs,mle"], ["-m"]),
        (["budget"], ["KEY=VALUE"]),
        (["seed=${nothing}"], ["seed"]),
        (["~design"], ["design"]),
        (["structure=null"], ["structure", "oscillator"]),
        (["analysis=null"], ["~analysis"]),
        (["quickstart"], ["+experiment=quickstart"]),
        (["method=rs,", "mle"], ["method=rs,", "no spaces"]),
        (["checkpoints=20,40"], ["checkpoints", "brackets"]),
        (["motions.path=here"], ["motions.path", "motions=records"]),
        (["hydra.launcher.n_jobs=2"], ["hydra/launcher=joblib"]),
        (["hydra/launcher=joblib", "hydra.launcher.njobs=2"], ["njobs", "'n_jobs'"]),
        (["hydra/launcher=joblib", "hydra.launcher.n_jobs=two"], ["n_jobs", "default is -1"]),
        (["hydra/launcher=joblib", "hydra.launcher.n_jobs=0"], ["n_jobs=0", "one or more"]),
        (["design._target_=nowhere.Design"], ["design._target_", "nowhere"]),
        (["design=random", "design._target_=fractions.Fraction"], ["not a Design", "start"]),
    ],
)
def test_a_bad_setting_is_named_with_its_remedy(arguments, words):
    with pytest.raises(InputError) as caught:
        Sweep(compose_grid(arguments))
    assert all(word in str(caught.value) for word in words), caught.value


def test_a_plus_before_a_group_is_forgiven():
    (point,) = compose_grid(["+design=sur", "+analysis=sensitivity"]).points
    assert (point.choices["design"], point.choices["analysis"]) == ("sur", "sensitivity")


@pytest.mark.parametrize("choice", ["hydra/launcher=basic", "~hydra/launcher"])
def test_the_demo_can_do_without_its_launcher(choice):
    assert compose_grid(["+experiment=quickstart"]).launcher == "joblib"
    assert compose_grid(["+experiment=quickstart", choice]).launcher == "basic"


@pytest.mark.parametrize(
    ("fixed", "group"), [("design=random", "estimator"), ("estimator=mle", "design")]
)
def test_the_grid_takes_every_design_and_every_estimator(fixed, group):
    grid = compose_grid(["+experiment=grid", fixed])
    taken = sorted(point.choices[group] for point in grid.points)
    assert taken == sorted(path.stem for path in CONFIG_DIR.glob(f"{group}/*.yaml"))
    assert Sweep(grid).experiments


def test_slurm_is_refused_where_there_is_none(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="sbatch"):
        Sweep(compose_grid(["hydra/launcher=submitit_slurm"]))


def test_a_shadowed_config_is_reported(tmp_path):
    (tmp_path / "design").mkdir()
    (tmp_path / "design" / "isal.yaml").write_text("_target_: mine.Design\n")
    with pytest.warns(InputWarning, match="isal.yaml is ignored"):
        compose_grid([], config_dir=tmp_path)


def test_broken_yaml_names_its_file(tmp_path):
    (tmp_path / "design").mkdir()
    (tmp_path / "design" / "mine.yaml").write_text("a: [1\n")
    with pytest.raises(InputError, match=r"mine\.yaml"):
        compose_grid(["design=mine"], config_dir=tmp_path)


@pytest.mark.parametrize(
    "path",
    [p for g in GROUPS for p in sorted((CONFIG_DIR / g).rglob("*.yaml"))],
    ids=lambda p: p.stem,
)
def test_a_config_lists_every_setting_of_its_class(path):
    content = yaml.safe_load(path.read_text())
    settings = content if "_target_" in content else content[path.relative_to(CONFIG_DIR).parts[0]]
    fields = dataclasses.fields(pkgutil.resolve_name(settings.pop("_target_")))
    own = {field.name for field in fields} - {"elastic", "im_points"}  # for our own code alone
    assert own <= set(settings) <= own | {"uncertain", "surrogate_inputs", "floor"}


def test_an_option_may_lie_in_a_subfolder():
    assert len(compose_grid(["+experiment=_reproduce/isal_synthetic"]).points) == 3
    with pytest.raises(InputError, match="_reproduce/isal_synthetic"):
        compose_grid(["+experiment=_reproduce/isal_syntetic"])
