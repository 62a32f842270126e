import io
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fragbench import Fragility
from fragbench.api.appraisal import Curves, Site
from fragbench.assessment.findings import NamedCurve
from fragbench.assessment.given import GivenCurve
from fragbench.assessment.measures import Measure
from fragbench.core.curve import NoCurve, Status
from fragbench.errors import InputError, InputWarning
from fragbench.models.tabulated import TabulatedCurve

IM = np.geomspace(0.02, 30, 5000)


def of_scales(scales, **site):
    named = [
        NamedCurve(name, GivenCurve(1.0 + place, 0.4, Status.OK, None), group=group)
        for group, states in scales.items()
        for place, name in enumerate(states)
    ]
    return of_curves(named, **site)


def of_curves(named, **site):
    curves = Curves(named, (0.05, 20), Measure.named("PGA (g)"), [], {}, [])
    return Fragility(curves, Site(**site), "frame")


def columns(text, *tags):
    root = ElementTree.fromstring(text.encode())
    return [np.array(root.find(f".//{{*}}{tag}").text.split(), float) for tag in tags]


def test_each_set_of_states_gets_its_own_openquake_model(tmp_path):
    fragility = of_scales({"drift": ["a", "b"], "../Floor": ["c"], "other": ["a", "b"]})
    with pytest.raises(InputError, match="several files"):
        fragility.export("openquake")
    with pytest.warns(InputWarning, match="there are 2 files"):
        fragility.export("openquake", tmp_path / "m.xml")
    found = {
        path.name: [
            each.get("id") or each.text
            for each in ElementTree.parse(path).iter()
            if each.tag.endswith(("limitStates", "Function"))
        ]
        for path in tmp_path.iterdir()
    }
    assert found == {"m.xml": ["a b", "drift", "other"], "m-floor.xml": ["c", "../Floor"]}


@pytest.mark.parametrize("groups", [["01", "2"], ["1e3"], ["True"], ["NA", "C.NA", "7"]])
def test_pelicuns_names_are_read_back_as_text(groups):
    text = of_scales({group: ["a"] for group in groups}).export("pelicun")
    ids = pd.read_csv(io.StringIO(text)).ID
    assert ids.tolist() == [line.split(",")[0] for line in text.splitlines()[1:]] and ids.is_unique


def test_every_export_holds_the_modelling_dispersion():
    fragility, law = of_scales({"": ["a"]}, modelling_dispersion=0.3), stats.lognorm(0.5)
    root = ElementTree.fromstring(fragility.export("openquake").encode())
    assert float(root.find(".//{*}params").get("stddev")) == pytest.approx(law.std())
    assert "modelling dispersion of 0.3" in root.find(".//{*}description").text
    assert pd.read_csv(io.StringIO(fragility.export("pelicun")))["LS1-Theta_1"][0] == 0.5
    table = pd.read_csv(io.StringIO(fragility.export("csv")))
    assert table.probability.tolist() == pytest.approx(law.cdf(table["im (g)"]), abs=3e-5)
    whole = json.loads(fragility.export("json"))
    assert [whole[key] for key in ("beta", "modelling_beta", "total_beta")] == [0.4, 0.3, 0.5]
    assert set(table.modelling_beta) == {0.3}


def test_a_free_form_export_holds_it_too():
    probits = np.log(IM) / 0.4
    curve = TabulatedCurve(np.log(IM), probits, probits[None], Status.OK)
    text = of_curves([NamedCurve("a", curve)], modelling_dispersion=0.3).export("openquake")
    found = np.interp(IM, *columns(text, "imls", "poes"))
    assert found == pytest.approx(stats.lognorm(0.5).cdf(IM), abs=3e-4)


@pytest.mark.parametrize("ratios", [(0.1, 0.6), (0.0, 1.0), (1.0, 1.0)])
def test_the_vulnerability_is_a_beta_law_at_every_intensity(ratios):
    given = Fragility.of_lognormals([100, 200], 0.4, imt="PGA", unit="cm/s2", loss_ratios=ratios)
    im, *table = columns(given.export("vulnerability"), "imls", "meanLRs", "covLRs")
    mean, cov = (np.interp(IM / 9.80665, im, each, left=0) for each in table)
    light, heavy = (stats.lognorm(0.4, scale=median).cdf(IM) for median in (1, 2))
    expected, squares = (np.power(ratios, n) @ [light - heavy, heavy] for n in (1, 2))
    assert mean == pytest.approx(expected, abs=2.1e-4)
    assert mean * cov == pytest.approx(np.sqrt(np.maximum(squares - expected**2, 0)), abs=0.01)
    scattered = cov > 0
    assert (cov[scattered] ** 2 < 1 / mean[scattered] - 1).all()


def test_a_demand_with_no_ratios_is_not_left_out_in_silence():
    fragility = of_scales({"drift": ["a", "b"], "floor": ["c"]}, loss_ratios=["drift=0.1,0.5"])
    with pytest.warns(InputWarning, match="leaves out 'floor'"):
        fragility.export("vulnerability")


def test_a_state_with_no_curve_is_named_and_has_no_points():
    fragility = of_curves([NamedCurve("collapse", NoCurve(Status.NO_FAILURE))])
    with pytest.raises(InputError, match="no curve yet for collapse"):
        fragility.export("pelicun", Path("unwritten.csv"))
    assert len(fragility.export("csv").splitlines()) == 1
