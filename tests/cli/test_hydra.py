"""A Hydra user's habits work, or are refused by name. The tables of docs/hydra.md say which."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from hydra._internal.utils import get_args_parser
from omegaconf import OmegaConf

from fragbench.cli.completion import complete
from fragbench.config.composition import compose_grid
from fragbench.config.options import CONFIG_DIR
from fragbench.config.sources import Sources, hydra_defaults
from fragbench.errors import InputWarning

pytestmark = pytest.mark.usefixtures("unlogged", "undrawn")

SMALL = ["structure=synthetic", "pool.size=500", "pool.test_size=50", "budget=20", "replicates=2"]
JOBLIB = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
PAGE = (Path(__file__).parents[2] / "docs" / "hydra.md").read_text()
WORKS = {
    name: verdict == "yes"
    for names, verdict in re.findall(r"^\| (`.*?`) \| (yes|no) \|", PAGE, re.M)
    for name in re.findall(r"`(.*?)`", names)
}
# A use of each flag and key that works, and a sign of its effect in what is printed.
USES = {
    "--help": ("{}", "usage: fragbench run"),
    "--multirun": ("{} seed=1,2 -c job", "seed: 2"),
    "--cfg": ("{} all", "launcher:"),
    "--resolve": ("+n=33 'budget=${{n}}' -c job {}", "budget: 33"),
    "--package": ("-c job {} pool.size", "100000\n"),
    "--info": ("{} method=sur", "design/sur"),
    "--config-path": ("{} mine -cn own -c job", "budget: 44"),
    "--config-name": ("-cd mine {} own -c job", "budget: 44"),
    "--config-dir": ("{} mine threshold=low -c job", "factor: 1.25"),
    "--shell-completion": ("{} install=bash", "complete "),
    "hydra.mode": ("hydra.mode=MULTIRUN seed=1,2 -c job", "seed: 2"),
    "hydra.sweeper.params": ("-m '+hydra.sweeper.params={seed:\"1,2\"}' -c job", "seed: 2"),
    "hydra.searchpath": ("hydra.searchpath=[file://mine] threshold=low -c job", "factor: 1.25"),
    "hydra.launcher": ("hydra/launcher=joblib hydra.launcher.n_jobs=7 -c hydra", "n_jobs: 7"),
    "hydra.job.name": ("hydra.job.name=abc 'name=${hydra:job.name}' -c job", "name: abc"),
    "hydra.job.env_set": ("+hydra.job.env_set.A=abc 'name=${oc.env:A}' -c job", "name: abc"),
    "hydra.job.env_copy": ("hydra.job.env_copy=[PATH] -c hydra", "PATH: "),
    "hydra.job.config": (
        "hydra.job.config.override_dirname.kv_sep=- seed=3 "
        "hydra.job.config.override_dirname.exclude_keys=[name] "
        "'name=${hydra:job.override_dirname}' -c job",
        "name: seed-3\n",
    ),
    "hydra.env": ("-cd mine hydra/env=site -c hydra", "SITE: here"),
}


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def experiment(text, name="own"):
    write({f"mine/experiment/{name}.yaml": f"# @package _global_\n{text}\n"})
    return ["--config-dir", "mine", f"+experiment={name}"]


def printed(ran):
    assert ran.code == 0, ran.err
    return list(yaml.safe_load_all(ran.out))


def assert_refused(ran, *words):
    assert ran.code == 2 and ran.err.count("\n") == 1, ran
    assert all(word in ran.err for word in words), ran.err
    assert not Path("outputs").exists()


@pytest.fixture
def mine(fragbench):
    write(
        {
            "mine/own.yaml": "defaults: [fragbench, _self_]\nbudget: 44\n",
            "mine/threshold/low.yaml": "defaults: [ductility, _self_]\nfactor: 1.25\n",
            "mine/hydra/env/site.yaml": "# @package hydra\njob: {env_set: {SITE: here}}\n",
        }
    )


def hydras_keys(node, prefix="hydra"):
    for key, value in node.items():
        if isinstance(value, dict) and value and key != "choices":
            yield from hydras_keys(value, f"{prefix}.{key}")
        else:
            yield f"{prefix}.{key}", value


def row_of(key):
    return max((row for row in WORKS if f"{key}.".startswith(f"{row}.")), key=len)


def use(fragbench, capsys, line):
    try:
        ran = fragbench("run", *shlex.split(line))
    except SystemExit as end:  # argparse's way to end --help
        assert end.code == 0
        return capsys.readouterr().out
    assert ran.code == 0, ran.err
    return ran.out


FLAGS = [
    (flag, max(action.option_strings, key=len))
    for action in get_args_parser()._actions
    for flag in action.option_strings
]
KEYS = dict(hydras_keys(OmegaConf.to_container(hydra_defaults())))


@pytest.mark.parametrize(("flag", "long"), FLAGS)
def test_each_of_hydras_flags_works_or_is_refused(fragbench, capsys, mine, flag, long):
    if WORKS[flag]:
        line, sign = USES[long]
        assert sign in use(fragbench, capsys, line.format(flag))
    else:
        assert_refused(fragbench("run", flag), f"error: {flag}: ")


@pytest.mark.parametrize("row", sorted({row_of(k) for k in [*KEYS, "hydra.env"]}))
def test_each_of_hydras_keys_works_or_is_refused(fragbench, capsys, mine, row):
    if WORKS[row]:
        line, sign = USES[row]
        assert sign in use(fragbench, capsys, line)
        return
    for key in (key for key in KEYS if row_of(key) == row):
        assert_refused(fragbench("run", f"{key}=true"), f"error: {key}: ")
        if not key.startswith(("hydra.runtime", "hydra.overrides")) and "config_name" not in key:
            value = {"hydra.callbacks": {"mine": {"_target_": "a.B"}}, "hydra.job.chdir": True}
            if "override_dirname" not in key:  # Hydra writes over these
                config = OmegaConf.create()
                OmegaConf.update(config, key, value.get(key, 7))
                ran = fragbench("run", *experiment(OmegaConf.to_yaml(config)))
                assert_refused(ran, f"error: {key}")
                assert "no such key" not in ran.err


def test_each_option_of_hydras_groups_works_or_is_refused(fragbench):
    catalogue = Sources().catalogue
    for group in catalogue.list_groups("hydra"):
        for option in catalogue.get_group_options(f"hydra/{group}"):
            ran = fragbench("run", f"hydra/{group}={option}", "--cfg", "job")
            if WORKS[f"hydra.{group}"] or option in ("none", "disabled", "basic"):
                assert ran.code == 0, ran.err
            else:
                assert_refused(ran, f"error: hydra/{group}: ")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("hydra/sweeper=optuna", ["Optuna", "fragbench.run"]),
        ("hydra.sweeper.n_trials=3", ["hydra.sweeper.n_trials", "Optuna"]),
        ("-m 'design.defensive=interval(0,1)'", ["range("]),
        ("+hydra.sweeper.parms.seed=1", ["hydra.sweeper.parms"]),
        ("hydra/launcher=joblib +hydra.launcher.require.a=1", ["require"]),
        ("hydra.run.dir=there", ["outputs=FOLDER"]),
        ("hydra.job.chdr=true", ["'hydra.job.chdir'"]),
        ("+hydra.serchpath=[a]", ["'hydra.searchpath'"]),
        ("+hydra.launcher.n_jobs=2", ["hydra/launcher=joblib"]),
        ("hydra/launcher=joblib +hydra.launcher.jobs=2", ["'n_jobs'"]),
        ("hydra.searchpath=[file://absent]", ["absent", "not there"]),
        ("hydra.searchpath=mine", ["give a list"]),
        ("hydra.searchpath=[ftp://mine]", ["file://"]),
        ("hydra.job.env_copy=[NO_SUCH_VARIABLE]", ["NO_SUCH_VARIABLE", "Export"]),
        ("-m seed=1,2 '+hydra.job.env_set.A=${seed}'", ["env_set", "one value"]),
        ("'name=${hydra:job.num}'", ["name: a cell has no hydra.job.num"]),
        ("+n=30", ["${n}"]),
        ("+size=30 'budget=${pool.size}'", ["${size}"]),
        ("n=30 'budget=${n}'", ["+n="]),
        ("+n=30 +budgte=5 'budget=${n}'", ["budgte", "'budget'"]),
        ("+at.a=30 +at.b=5 'budget=${at.a}'", ["at.b"]),
        ("--resolve", ["--cfg job"]),
        ("--cfg job --dry-run", ["--cfg and --dry-run"]),
        ("--cfg job --package desing", ["'design'"]),
        ("-cn own", ["--config-path"]),
        ("-cp mine", ["config.yaml", "--config-name", "own"]),
        ("-cp mine/threshold -cn low", ["lacks", "- fragbench"]),
        ("-sc install=csh", ["bash, zsh or fish"]),
        ("+design._partial_=true", ["design._partial_", "within"]),
        ("+design._convert_=none", ["design._convert_", "all"]),
        ("checkpoints=[5] +checkpoints.3=1", ["checkpoints.3"]),
    ],
)
def test_a_refusal_says_what_to_do_instead(fragbench, mine, line, words):
    write({"mine/threshold/low.yaml": "factor: 1.25\n"})
    assert_refused(fragbench("run", *shlex.split(line)), *words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("budgte: 50", ["budgte", "'budget'"]),
        ("hydra: {launcher: {n_jobs: 2}}", ["hydra.launcher.n_jobs", "override /hydra/launcher"]),
        ("defaults: [override /hydra/job_logging: stdout]", ["hydra/job_logging"]),
        ("defaults: [override /hydra/sweeper: optuna]", ["hydra/sweeper", "Optuna"]),
        ("defaults: [override hydra/launcher: joblib]", ["'override /hydra/launcher'"]),
        ("hydra: {searchpath: [file://mine]}", ["searchpath", "primary config"]),
    ],
)
def test_a_file_is_held_to_the_same_rules(fragbench, text, words):
    assert_refused(fragbench("run", *experiment(text)), *words)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("+hydra.sweeper.params.seed=1", "Add -m"),
        ("-m hydra.mode=RUN", "overrides hydra.mode"),
        ("hydra/launcher=submitit_local hydra.launcher.submitit_folder=a", "no effect"),
        ("-m split=1,2 hydra/launcher=joblib 'hydra.launcher.n_jobs=${split}'", "first one's"),
    ],
)
def test_what_has_no_effect_gets_a_warning(fragbench, line, words):
    ran = fragbench("run", *shlex.split(line), "--cfg", "job")
    assert ran.code == 0 and words in ran.err


@pytest.mark.parametrize("text", ["budget: 30", "defaults: [override /hydra/launcher: joblib]"])
def test_an_experiment_without_its_header_is_told_so(fragbench, text):
    write({"mine/experiment/bare.yaml": text})
    assert_refused(fragbench("run", "-cd", "mine", "+experiment=bare"), "bare", "@package _global_")


def test_values_that_ask_for_the_usual_are_accepted(fragbench):
    usual = ["hydra.job.chdir=false", "hydra.output_subdir=null", "hydra/job_logging=disabled"]
    ran = fragbench("run", *usual, "--cfg", "job")
    assert printed(ran) == printed(fragbench("run", "--cfg", "job")) and not ran.err


def test_a_helper_key_gives_the_cell_of_the_plain_value():
    helped = compose_grid(["+n=30,40", "budget=${n}"], multirun=True).points
    assert helped == compose_grid(["budget=30,40"], multirun=True).points


def test_an_experiment_may_keep_helpers_and_sweep_over_them(fragbench):
    own = experiment(
        "n: 30\nwhich: mle,isal\nbudget: ${n}\nhydra:\n  mode: MULTIRUN\n  sweeper:\n"
        "    params: {method: '${which}', replicates: '${n}'}"
    )
    cells = printed(fragbench("run", *own, "n=25,35", "-c", "job"))
    assert sorted((c["budget"], c["replicates"]) for c in cells) == [(25, 25)] * 2 + [(35, 35)] * 2
    assert {
        cell["budget"] for cell in printed(fragbench("run", *own, "budget=9", "-c", "job"))
    } == {9}


def test_a_sweep_has_one_time_and_each_cell_its_own_choices(fragbench):
    names = "name=${now:%f}-${hydra:runtime.choices.im}", "outputs=${hydra:runtime.cwd}/o"
    cells = printed(fragbench("run", "-m", "im=pga,pgv", "seed=range(5)", *names, "-c", "job"))
    moment = cells[0]["name"].partition("-")[0]
    assert {cell["name"] for cell in cells} == {f"{moment}-pga", f"{moment}-pgv"}
    assert {cell["outputs"] for cell in cells} == {f"{Path.cwd()}/o"}


def test_a_place_in_a_list_can_be_set():
    (point,) = compose_grid(["checkpoints=[5,6]", "checkpoints.1=9"]).points
    assert point.config["checkpoints"] == [5, 9]


def test_a_copy_of_the_built_in_folder_is_a_primary_config(fragbench):
    isal = (CONFIG_DIR / "design/isal.yaml").read_text().replace("0.001", "0.5")
    primary = (CONFIG_DIR / "fragbench.yaml").read_text().replace("budget: 120", "budget: 50")
    write({"conf/config.yaml": primary, "conf/design/isal.yaml": isal})
    (point,) = compose_grid(["im=psa"], config_path=Path("conf")).points
    assert point.config["budget"] == 50
    assert point.changes == {"design.defensive": 0.5}, "so that it is not taken for the paper's"
    with pytest.warns(InputWarning) as caught:
        compose_grid([], config_dir=Path("conf"))
    assert "--config-path conf" in str(caught[0].message)


WITNESS = """
import os
from pathlib import Path
from fragbench import Random

class Witness:
    gives = Random.gives

    def start(self, pool, threshold, rng):
        Path(f"seen-{os.getpid()}").write_text(os.environ["SHOWN"])
        return Random().start(pool, threshold, rng)
"""


@pytest.mark.parametrize("launcher", ["basic", "pair", "submitit_local"])
def test_a_primary_config_runs_with_its_search_path_environment_and_launcher(fragbench, launcher):
    write(
        {
            "conf/config.yaml": "defaults: [fragbench, override design: witness, _self_]\n"
            "cores: 2\nhydra:\n  searchpath: ['file://${oc.env:NO_SUCH_VARIABLE,lab}']\n"
            "  job: {env_set: {SHOWN: 'on ${cores}'}}\n",
            "lab/design/witness.yaml": "_target_: witness.Witness\n",
            "lab/witness.py": WITNESS,
            "lab/hydra/launcher/pair.yaml": "defaults: [joblib]\nn_jobs: ${cores}\n",
        }
    )
    chosen = f"# @package _global_\ndefaults: [override /hydra/launcher: {launcher}]\n"
    write({"lab/experiment/own.yaml": chosen})
    sys.modules.pop("witness", None)
    ran = fragbench("run", "-cp", "conf", "+experiment=own", *SMALL)
    assert ran.code == 0 and "1 done" in ran.out, ran
    (seen,) = Path().glob("seen-*")
    assert seen.read_text() == "on 2" and "SHOWN" not in os.environ
    assert (seen.name == f"seen-{os.getpid()}") == (launcher == "basic")
    assert {path.name for path in Path().iterdir()} == {"conf", "lab", "outputs", seen.name}


def test_a_launchers_settings_follow_the_command_line():
    own = ["hydra.launcher.timeout_min=${budget}", "hydra.launcher.comment=${name}"]
    grid = compose_grid(["hydra/launcher=submitit_slurm", *own, "budget=77", "name=abc"])
    settings = grid.launcher_settings
    assert (settings["timeout_min"], settings["comment"], settings["name"]) == (
        77,
        "abc",
        "fragbench",
    )


def test_a_dry_run_foresees_every_outcome_and_writes_nothing(fragbench):
    sweep = ["run", "-m", *SMALL, "design=random,stripes,isal", "design.initial=linear,passive"]

    def states(*more):
        out = fragbench(*sweep, *more).out
        return sorted(re.findall(r"^(done|reused|stored|to run|skipped) +(\S+?)(:.*)?$", out, re.M))

    before = states("--dry-run")
    assert not list(Path().iterdir())
    assert [each[0] for each in before] == ["skipped"] * 2 + ["to run"] * 2
    assert states() == sorted(
        ("done", c, "") if s == "to run" else (s, c, why) for s, c, why in before
    )
    files = {path: path.stat().st_mtime_ns for path in Path().rglob("*")}
    assert [each[0] for each in states("--dry-run")] == ["skipped"] * 2 + ["stored"] * 2
    assert states("--dry-run", "replicates=5")[-1][2].startswith(": 3 of 5 replicates")
    assert files == {path: path.stat().st_mtime_ns for path in Path().rglob("*")}


def test_a_dry_run_calls_no_solver(fragbench):
    write({"solver.py": "def peak(acceleration, dt):\n    open('called', 'w')\n"})
    own = ["structure=external", "structure.function=solver.py:peak", "threshold.value=1"]
    assert "1 to run" in fragbench("run", *own, "--dry-run").out
    assert [path.name for path in Path().iterdir()] == ["solver.py"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("fragbench rep", ["report", "reproduce"]),
        ("fragbench campaign a", ["add", "ask"]),
        ("fragbench campaign ask study --c", ["--config-dir", "--count"]),
        ("fragbench run --dr", ["--dry-run"]),
        ("fragbench run --cfg h", ["hydra"]),
        ("fragbench run des", ["design.", "design="]),
        (
            "fragbench run -m method=rs,m",
            ["method=rs,mle", "method=rs,msa", "method=rs,multifidelity"],
        ),
        ("fragbench run +experiment=q", ["+experiment=quickstart"]),
        ("fragbench run -m design=random,sur design.cr", ["design.criterion="]),
        ("fragbench run hydra/launcher=joblib hydra.launcher.n_", ["hydra.launcher.n_jobs="]),
        ("fragbench run -cd mine threshold=l", ["threshold=low"]),
        ("fragbench run design=absent bud", []),
        ("fragbench fit ", []),
    ],
)
def test_a_line_is_completed(mine, line, expected):
    assert complete(line) == expected


def test_bash_completes_after_an_equals_sign(fragbench):
    script = fragbench("-sc", "install=bash").out + (
        "COMP_LINE='fragbench run method=is' COMP_POINT=23\n"
        '_fragbench fragbench is =; echo "${COMPREPLY[@]}"'
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ran = subprocess.run(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert ran.stdout == "isal\n", ran


def test_a_campaign_refuses_what_it_could_not_keep(fragbench):
    start = ["campaign", "init", "study", "--threshold", "1"]
    assert_refused(fragbench(*start, "hydra/launcher=joblib"), "hydra/launcher")
    assert_refused(fragbench(*start, "design._target_=fragbench.Random"), "design._target_")
