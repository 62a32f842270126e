"""fragbench's own formats: the curves as a CSV table, and all the numbers as JSON."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fragbench.assessment.findings import LEVEL, Assessment, Finding
from fragbench.core.curve import NoCurve
from fragbench.exports.common import Export, added_dispersion
from fragbench.files import as_spreadsheet_text
from fragbench.risk.loss import Loss
from fragbench.risk.risk import Risk

FORMAT_VERSION = 1
LOSS_COLUMNS = "im", "mean", "deviation", "lower", "upper"
_POINTS = 100


def render_csv(assessment: Assessment, name: str) -> Export:
    text, measure = io.StringIO(), assessment.measure
    table = csv.writer(text, lineterminator="\n")
    im = f"im ({measure.unit})" if measure.unit else "im"
    added = {"modelling_beta": assessment.modelling} if assessment.modelling else {}
    heads = ["class", "curve", im, "probability", "lower_90", "upper_90", "extrapolated"]
    table.writerow([*heads, *added])
    for finding in assessment.findings:
        names = [as_spreadsheet_text(each) for each in (finding.named.group, finding.named.name)]
        low, high = finding.im_range
        for row in zip(*_points(finding).values(), strict=True):
            outside = int(not low <= row[0] <= high)
            table.writerow([*names, *(f"{value:.8g}" for value in row), outside, *added.values()])
    return Export(text.getvalue(), "".join(added_dispersion(assessment)))


def render_json(assessment: Assessment, more: Mapping[str, Any], points: bool) -> str:
    """Write one object. Its top level repeats the first curve, which is often the only one."""
    measure, curves = assessment.measure, [_describe(each) for each in assessment.findings]
    whole = {"format": "fragbench fragility", "version": FORMAT_VERSION, **curves[0]}
    whole |= {
        "level": LEVEL,
        "im": {"name": measure.name, "type": measure.imt, "unit": measure.unit},
    }
    if points:
        for curve, finding in zip(curves, assessment.findings, strict=True):
            curve["points"] = _points(finding)
    losses = [_describe_loss(*each, points) for each in assessment.losses.items()]
    whole |= {"curves": curves, "warnings": assessment.warnings, **more, "losses": losses}
    return json.dumps(_finite(whole), allow_nan=False)


def describe_sites(sites: Mapping[str, Assessment]) -> list[dict[str, Any]]:
    """List each curve's annual rate at each site."""
    return [
        {"site": site, **{key: curve[key] for key in ("class", "name", "annual")}}
        for site, own in sites.items()
        for curve in map(_describe, own.findings)
    ]


def describe_site_losses(sites: Mapping[str, Assessment]) -> list[dict[str, Any]]:
    """List each class's average annual loss at each site."""
    return [
        {"site": site, "class": group or None, "annual": loss.annual and loss.annual._asdict()}
        for site, own in sites.items()
        for group, loss in own.losses.items()
    ]


def loss_points(loss: Loss) -> dict[str, list[float]]:
    return {key: getattr(loss, key).tolist() for key in LOSS_COLUMNS}


def _describe_loss(group: str, loss: Loss, points: bool) -> dict[str, Any]:
    states = loss.vulnerability.states
    return {
        "class": group or None,
        "states": [state.name for state in states],
        "ratios": [state.ratio.mean for state in states],
        "covs": [state.ratio.cov for state in states],
        "annual": loss.annual and loss.annual._asdict(),
    } | ({"points": loss_points(loss)} if points else {})


def _points(finding: Finding) -> dict[str, list[float]]:
    curve = finding.total_curve
    im = np.geomspace(*finding.span, 0 if isinstance(curve, NoCurve) else _POINTS)
    columns = im, curve.probability(im), *curve.band(im, LEVEL)
    names = "im", "probability", "lower", "upper"
    return {name: column.tolist() for name, column in zip(names, columns, strict=True)}


def _describe(finding: Finding) -> dict[str, Any]:
    named, evidence = finding.named, finding.named.evidence
    tested = evidence and evidence.test
    return {
        "class": named.group or None,
        "name": named.name,
        "status": str(finding.curve.status),
        "method": named.method,
        "reason": named.reason or None,
        "lognormal": finding.lognormal,
        "median": finding.median,
        "median_interval": finding.median_limits,
        "beta": finding.beta,
        "beta_interval": finding.beta_limits,
        "hclpf": finding.hclpf,
        "im_range": finding.im_range,
        "cases": evidence and evidence.cases,
        "failures": evidence and evidence.failures,
        "check": {"test": tested, "p_value": evidence.p_value} if evidence and tested else None,
        "annual": finding.risk and _annual(finding.risk),
        "misfit": finding.misfit,
        "modelling_beta": finding.modelling,
        "total_beta": finding.total_beta,
        "total_beta_interval": finding.total_beta_limits,
    }


def _annual(risk: Risk) -> dict[str, Any]:
    chance, *limits = risk.in_50_years
    return dataclasses.asdict(risk) | {"in_50_years": chance, "in_50_years_interval": limits}


def _finite(value: Any) -> Any:
    """JSON has no word for infinity."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
