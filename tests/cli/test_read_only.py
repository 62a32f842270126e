"""An install, a home and outputs that cannot be written, as real processes."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TABLE = "im,failures,total\n0.2,0,40\n0.4,4,40\n0.6,13,40\n0.9,27,40\n1.3,37,40\n"
SMALL = ["structure=synthetic", "pool.size=500", "pool.test_size=50", "budget=20", "replicates=2"]
PLACES = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


def heed_permissions():
    """Root ignores permission bits only through this capability. Another user could not read us."""
    if os.geteuid() == 0 and sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


@pytest.fixture(scope="module")
def locked(tmp_path_factory, require):
    """A read-only folder with the package as a wheel lays it out, and a home."""
    folder = tmp_path_factory.mktemp("locked")
    kernels = shutil.ignore_patterns("*.nbi", "*.nbc")  # pip compiles the bytecode, and not these
    shutil.copytree(ROOT / "fragbench", folder / "fragbench", ignore=kernels)
    shutil.copytree(ROOT / "conf", folder / "fragbench" / "conf")
    (folder / "home").mkdir()
    folders = [folder, *filter(Path.is_dir, folder.rglob("*"))]
    for each in folders:
        each.chmod(0o555)
    probe = ["mkdir", folder / "probe"]
    refused = subprocess.run(probe, preexec_fn=heed_permissions, capture_output=True).returncode
    require(refused, "no process here heeds permission bits")
    yield folder
    for each in folders:
        each.chmod(0o755)


@pytest.fixture
def python(locked, tmp_path):
    (tmp_path / "scratch").mkdir()
    (tmp_path / "table.csv").write_text(TABLE)

    def run(*arguments, home=locked / "home"):
        environment = {key: value for key, value in os.environ.items() if key not in PLACES}
        environment |= {"PYTHONPATH": locked, "HOME": home, "TMPDIR": tmp_path / "scratch"}
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            preexec_fn=heed_permissions,
            capture_output=True,
            text=True,
        )

    return run


SHAKE = """
import numba, numpy as np
from fragbench.designs.isal import sampling_ratio
sampling_ratio(np.full(2, 0.5), np.full(2, 0.5), 0.1)
print(sampling_ratio.stats.cache_path, len(sampling_ratio.stats.cache_hits))
"""


def test_commands_work_with_a_read_only_install_and_home(python, tmp_path):
    ran = python("-m", "fragbench", "fit", "table.csv")
    assert ran.returncode == 0 and "Wrote" in ran.stdout, ran.stderr
    assert "warning" not in ran.stderr.lower() and "MPLCONFIGDIR" not in ran.stderr
    assert list(tmp_path.glob("scratch/*/matplotlib/fontlist*"))
    workers = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    ran = python("-m", "fragbench", "run", *SMALL, "method=mle", *workers)
    assert ran.returncode == 0 and "1 done" in ran.stdout and "MLflow:" in ran.stdout, ran.stderr


def test_python_keeps_its_compiled_code_with_no_home(python, locked, tmp_path):
    for hits in "01":
        ran = python("-c", SHAKE, home=locked / "absent")
        assert ran.stdout.startswith(str(tmp_path / "scratch")), ran.stderr
        assert ran.stdout.split()[-1] == hits


def test_a_home_that_takes_the_caches_gets_them(python, tmp_path):
    ran = python("-c", SHAKE, home=tmp_path / "home")
    assert ran.stdout.startswith(str(tmp_path / "home")), ran.stderr
    assert not list((tmp_path / "scratch").iterdir())


def test_a_cache_that_others_can_write_to_is_not_used(python, tmp_path):
    shared = tmp_path / "scratch" / f"fragbench-cache-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    ran = python("-c", SHAKE)
    assert ran.returncode == 0, ran.stderr
    assert list((tmp_path / "scratch").rglob("*")) == [shared]


def test_read_only_outputs_are_refused_before_any_work(python, locked):
    ran = python("-m", "fragbench", "run", f"outputs='{locked}/results'")
    assert ran.returncode == 2 and ran.stderr.count("\n") == 1
    assert "outputs=" in ran.stderr and f"may not write in {locked}" in ran.stderr


def test_with_nowhere_to_write_the_remedy_is_named(python, locked):
    script = (
        f"import sys, tempfile; tempfile._candidate_tempdir_list = lambda: [{str(locked)!r}];"
        "from fragbench.cli.main import main; sys.exit(main(['fit', 'table.csv']))"
    )
    ran = python("-c", script)
    assert ran.returncode == 2 and ran.stderr.count("\n") == 1 and "TMPDIR" in ran.stderr
