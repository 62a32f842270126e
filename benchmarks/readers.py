"""Load the exports with OpenQuake's and pelicun's own readers, and print the largest gaps.

The readers run in an environment of their own, with only what they import:

    python -m venv ../readers
    ../readers/bin/pip install pelicun h5py psutil toml decorator shapely pyproj h3 numba \\
        pyzmq requests alpha_shapes fiona
    ../readers/bin/pip install --no-deps openquake.engine
    python -m benchmarks.readers ../readers/bin/python
"""

import contextlib
import io
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

GRAVITY = 9.80665
ENDINGS = {"json": ".json", "openquake": ".xml", "pelicun": ".csv", "vulnerability": ".xml"}


def write_cases(folder: Path) -> list[dict]:
    """Export curves of each kind. Each case names its files, and the factor to an IM in SI."""
    from fragbench.cli.main import main

    rng = np.random.default_rng(0)
    im = rng.lognormal(0, 0.8, 300)
    demand = im * rng.lognormal(0, 0.4, 300)
    state = np.digitize(demand, [0.5, 1, 2])
    tables = {
        "outcomes": ("PGA (g),failed", im, 1 * (demand > 1)),
        "capacities": ("collapse_pgv_m_s", demand),
        "states": ("Sa(0.3) [m/s2],ds,class", 5 * im, state, np.tile(["A-L", "R&D <b>"], 150)),
        "numbered": ("PGA (g),ds,class", im, state, np.tile(["01", "2"], 150)),
        "collapses": ("PGA (cm/s2),drift", 500 * im, np.where(demand > 3, np.inf, demand)),
        "cloud": ("PGA (g),drift", im, demand),
    }
    for name, (header, *columns) in tables.items():
        rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
        (folder / f"{name}.csv").write_text("\n".join([header, *rows]))
    three, added = "--loss-ratios=0.05:0.5,0.4:0.3,1", "--modelling-dispersion=0.3"
    runs = [
        ("outcomes", GRAVITY, "--loss-ratios=1"),
        ("capacities", 1, "--loss-ratios=0.6:0.2"),
        ("states", 1, three),
        ("numbered", GRAVITY, three, added),
        ("collapses", 0.01, "--loss-ratios=0,1", "--threshold=1", "--threshold=2"),
        ("collapses", 0.01, "--loss-ratios=0.2,1", "--threshold=1", "--threshold=2", added),
        ("cloud", GRAVITY, "--loss-ratios=0.5", "--threshold=1", "--estimator=gp"),
        ("outcomes", GRAVITY, "--loss-ratios=1", "--estimator=kernel"),
    ]
    cases = []
    for number, (name, to_si, ratios, *flags) in enumerate(runs):
        files = {form: [f"{folder}/{number}-{form}{end}"] for form, end in ENDINGS.items()}
        exports = [f"--export={form}={path}" for form, (path,) in files.items()]
        command = ["fit", f"{folder}/{name}.csv", f"--outputs={folder}", ratios, *flags, *exports]
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            assert main(command) == 0
        cases.append({"name": " ".join([name, *flags]), "to_si": to_si, **files})
    return [*cases, *(write_demands(folder, im, demand, each) for each in (0.0, 0.3))]


def write_demands(folder: Path, im: np.ndarray, demand: np.ndarray, modelling: float) -> dict:
    """Export free-form curves as a campaign has them: on two demands, and with hostile names."""
    from fragbench import Observations, method
    from fragbench.api.appraisal import Appraisal, Curves, Site
    from fragbench.assessment.findings import NamedCurve
    from fragbench.assessment.measures import Measure

    scales = {
        "drift <b>&'#\"": {"</limitStates> a,b": 0.4, "轻微": 0.8, "倒塌": 1.3, "=1+1": 2.0},
        "NA": {"1 g": 0.6, "x" * 100: 1.5},
    }
    estimator, rng = method("multifidelity")[1], np.random.default_rng(0)
    named = [
        NamedCurve(name, estimator.fit(Observations.of_table(im, demand, limit), rng), group=group)
        for group, states in scales.items()
        for name, limit in states.items()
    ]
    curves = Curves(named, (im.min(), im.max()), Measure.named("Sa(1.0) (g)"), [], {}, [])
    ratios = [f"{next(iter(scales))}=0.02:1,0.1:0.5,0.5:0.3,1", "NA=0.1,0.3"]
    site = Site(modelling_dispersion=modelling, loss_ratios=ratios)
    case = {"name": f"two demands, multifidelity, modelling {modelling}", "to_si": GRAVITY}
    for form, export in Appraisal(curves, site, "frame").exports(list(ENDINGS))[0].items():
        files = export.files(folder / f"demands-{modelling}-{form}{ENDINGS[form]}")
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
        case[form] = list(map(str, files))
    return case


def load_openquake(path: str) -> Iterator[tuple]:
    """Yield each function of a model, with the model and the size of its IM's unit in SI."""
    import openquake.risklib.read_nrml as reader
    from openquake.hazardlib import imt, nrml

    reader.update_validators()
    model = nrml.to_python(path)
    for (name, _), function in model.items():
        yield function, model, 0.01 if imt.from_string(name).string == "PGV" else GRAVITY


def read_openquake(path: str) -> list:
    """Return each curve as a function of the IM in SI units."""
    return [
        lambda im, function=function, unit=unit: function(im / unit)
        for functions, model, unit in load_openquake(path)
        for function in functions.build(model.limitStates)
    ]


def read_vulnerability(path: str) -> list:
    """Return each loss ratio's mean and deviation, as a function of the IM in SI units."""
    import pandas as pd
    from openquake.risklib.scientific import MultiEventRNG

    def moments(function, im: np.ndarray) -> np.ndarray:
        motions = pd.DataFrame({"eid": 0, "sid": 0, "im": im})
        mean, cov = function.interpolate(motions, "im")[["mean", "cov"]].to_numpy().T
        # This fails unless there is a beta law at every IM.
        assert np.isfinite(MultiEventRNG(0, [0]).beta(motions.eid.to_numpy(), mean, cov)).all()
        return np.array([mean, mean * cov])

    curves = []
    for function, _, unit in load_openquake(path):
        function.init()
        moments(function, np.geomspace(function.imls[0], function.imls[-1], 20_000))
        curves.append(lambda im, function=function, unit=unit: moments(function, im / unit))
    return curves


def read_pelicun(path: str) -> list:
    """Return the law of each capacity that pelicun builds for a damage calculation."""
    import pandas as pd
    from pelicun.assessment import Assessment
    from pelicun.model.demand_model import _get_required_demand_type

    ids = pd.read_csv(path, dtype=str, keep_default_na=False).ID.tolist()
    study = Assessment({"PrintLog": False, "Seed": 0})
    place = {"Units": "ea", "Location": "0", "Direction": "1", "Theta_0": 1}
    study.asset.load_cmp_model({"marginals": pd.DataFrame(place, index=ids)})
    study.asset.generate_cmp_sample(1)
    study.damage.load_model_parameters([path], set(ids))
    model = study.damage.ds_model
    groups = pd.MultiIndex.from_tuples(
        [(each, "0", "1", "0") for each in ids], names=["cmp", "loc", "dir", "uid"]
    )
    blocks = pd.DataFrame({"Blocks": 1}, index=groups)
    # This fails unless pelicun knows the demand's type.
    _get_required_demand_type(model.damage_params, blocks, {}, study.options.edp_to_demand_type)
    return [law.cdf for law in model._create_dmg_RVs(blocks)[0].RV.values()]


def largest_gaps(case: dict, form: str, read, own: list[dict], *keys: str) -> np.ndarray:
    """Compare all curves in a format's files with our own points, for each of these columns."""
    theirs = [curve for path in case[form] for curve in read(path)]
    gaps = [
        np.abs(curve(case["to_si"] * np.array(points["im"])) - [points[key] for key in keys])
        for curve, points in zip(theirs, (each["points"] for each in own), strict=True)
    ]
    return np.max(gaps, axis=(0, 2))


def compare(cases: list[dict]) -> None:
    heads = "OpenQuake", "pelicun", "mean loss", "deviation"
    print(f"{'Largest gap':68}{'curves':>7}" + "".join(f"{head:>11}" for head in heads))
    for case in cases:
        own = json.loads(Path(case["json"][0]).read_text())
        curves, losses = own["curves"], own["losses"]
        gaps = [
            *largest_gaps(case, "openquake", read_openquake, curves, "probability"),
            *largest_gaps(case, "pelicun", read_pelicun, curves, "probability"),
            *largest_gaps(case, "vulnerability", read_vulnerability, losses, "mean", "deviation"),
        ]
        print(f"{case['name']:68}{len(curves):7}" + "".join(f"{gap:11.1e}" for gap in gaps))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with tempfile.TemporaryDirectory() as scratch:
            listed = json.dumps(write_cases(Path(scratch)))
            subprocess.run([sys.argv[1], "-P", __file__], input=listed, text=True, check=True)
    else:
        compare(json.load(sys.stdin))
