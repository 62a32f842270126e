from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragbench.errors import InputError, InputWarning
from fragbench.structures.table import Table


def read(tmp_path, text, **settings):
    (tmp_path / "runs.csv").write_text(text)
    return Table(str(tmp_path / "runs.csv"), **settings).simulations


def test_columns_are_taken_for_what_they_are(tmp_path):
    text = (
        "My runs\nRun ID;PGA (g);Drift;Mass;Site;Storeys\n1;0,5;0,01;3;a;2\n2;1,5;Collapse;-4;b;2\n"
    )
    rows = read(tmp_path, text, im="PGA (g)", demand="drift")
    assert (rows.im.tolist(), rows.demand.tolist()) == ([0.5, 1.5], [0.01, np.inf])
    assert {name: values.tolist() for name, values in rows.parameters.items()} == {"mass": [3, -4]}


def test_usual_names_need_no_setting(tmp_path):
    rows = read(tmp_path, "ln_pga,Max drift,Sa(T1) [g]\n0,0.01,0.5\n1,0.02,1.5\n")
    assert (rows.im.tolist(), rows.demand.tolist()) == ([0.5, 1.5], [0.01, 0.02])
    assert rows.labels == ("Sa(T1) [g]", "Max drift")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,drift\n1,2\n2,3\n", "no column has a usual name for the im. Set structure.im"),
        ("pga,pgv,drift\n1,2,3\n2,3,4\n", "structure.im to one of pga, pgv"),
        ("im,demand\n1,2\n", "fewer than two"),
        ("im,demand\n1,2\n0,3\n", "line 3: im is 0"),
        ("im,demand\n1,2\n2,\n", "line 3: demand"),
        ("im,demand\n1,2\n2,-3\n", "absolute value"),
        ("im,demand,mass\n1,2,1\n2,3,2\n3,3,n/a\n", "line 4: mass"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


def test_methods_are_benchmarked_on_a_table_with_collapses(fragbench, unlogged, undrawn):
    im, mass, scatter = np.exp(
        np.random.default_rng(0).standard_normal((3, 400)) * [[0.8], [0.2], [0.3]]
    )
    table = pd.DataFrame(
        {"im": im, "mass": mass, "demand": np.where(im > 5, np.inf, im * mass * scatter)}
    )
    table.to_csv("runs.csv", index=False)
    command = [
        "run",
        "-m",
        "structure=table",
        "structure.path=runs.csv",
        "budget=30",
        "replicates=3",
    ]
    command += ["method=mle,isal,sur", "design.integration_points=300"]
    assert "3 done" in fragbench(*command).out
    summary = pd.read_csv("outputs/default/summary.csv")
    assert summary.query("metric == 'ise' and n == 30").value.between(0, 0.05).all()
    assert Path("outputs/default/report.html").read_text().count("The surrogate of") == 1
    assert "collapses" in fragbench(*command, "threshold.level=0.999").out
    table.iloc[1:].to_csv("runs.csv", index=False)
    assert "1 done" in fragbench(*command[:-2], "method=mle").out


SCALED = """record,factor,Sa(T1),drift,residual,sa_1s,sa_2s,pga
a,1,0.5,0.01,0.001,0.4,0.2,0.3
a,2,1.0,0.03,0.002,0.8,0.4,0.6
b,0.5,0.5,0.01,0,0.6,0.1,0.2
b,1,1.0,0.02,0.001,1.2,0.2,0.4
b,1.5,1.5,0.05,0.01,1.8,0.3,0.6
c,1,0.5,0.04,0.02,0.5,0.5,0.5
"""
NAMED = {"im": "Sa(T1)", "demand": "drift", "parameters": ()}


def test_features_records_and_factors_reach_the_pool(tmp_path):
    settings = {"features": ("pga", "sa*"), "record": "record", "scale": "factor"}
    pool = read(tmp_path, SCALED, **NAMED, **settings).pool
    assert list(pool.features) == ["pga", "sa_1s", "sa_2s"]
    assert pool.features["sa_2s"].tolist() == [0.2, 0.4, 0.1, 0.2, 0.3, 0.5]
    assert (pool.parent.tolist(), pool.scale[2]) == ([0, 0, 1, 1, 1, 2], 0.5)


def test_another_response_is_not_taken_for_a_parameter_beside_features(tmp_path):
    with pytest.warns(InputWarning, match="not used: factor, residual, pga"):
        rows = read(tmp_path, SCALED, im="Sa(T1)", demand="drift", features=("sa_*",))
    assert not rows.parameters


def test_an_ida_s_missing_steps_are_collapses(tmp_path):
    settings = NAMED | {"features": ("pga",), "record": "record", "scale": "factor", "ida": True}
    rows = read(tmp_path, SCALED, **settings)
    added = np.column_stack([rows.parent, rows.im, rows.features["pga"], rows.scale])[6:]
    np.testing.assert_allclose(added, [[0, 1.5, 0.9, 3], [2, 1, 1, 2], [2, 1.5, 1.5, 3]])
    assert np.isinf(rows.demand).tolist() == [False] * 6 + [True] * 3
    assert read(tmp_path, SCALED, **settings, highest_im=1.0).im.tolist().count(1.0) == 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"features": ("dri*",)}, "drift is the demand"),
        ({"features": ("residual",)}, "residual is 0. A feature must be positive"),
        ({"features": ("pgv*",)}, "no column like 'pgv\\*'"),
        ({"features": ("pgaa",)}, "Did you mean.*pga"),
        ({"ida": True}, "Name its column with structure.record"),
        ({"ida": True, "record": "record", "im": "sa_1s"}, "share no steps"),
        ({"highest_im": 0.1}, "fewer than two rows"),
    ],
)
def test_wrong_features_and_records_are_refused(tmp_path, settings, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, SCALED, **NAMED | settings)
