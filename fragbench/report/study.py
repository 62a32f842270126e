"""A study's report: one HTML page, for a campaign or a table, that can be printed and signed."""

import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from fragbench import __version__
from fragbench.assessment.background import Background
from fragbench.assessment.findings import Assessment, Finding
from fragbench.report import study_charts as charts
from fragbench.report.findings import footnotes, tables
from fragbench.report.fragility import key_to, look
from fragbench.report.methods import describe_methods
from fragbench.report.rendering import render
from fragbench.risk.loss import Loss

_MARK, _HEAD = b'<meta name="generator" content="fragbench study">', 512  # bytes that hold it
_LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn")
_WORDS = ("curve", "site", "damage scale")  # the heads of columns that hold names
_MOST_WIDE = 2  # charts of a kind. More stand two abreast


def is_study_page(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK in file.read(_HEAD)


def write_study(
    path: Path,
    background: Background,
    assessment: Assessment | None = None,
    sites: Mapping[str, Assessment] | None = None,
) -> None:
    """With no assessment, the page shows the runs alone."""
    method, sources = describe_methods(background.methods)
    versions = {"fragbench": __version__, "Python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in _LIBRARIES}
    render(
        "study.html",
        path,
        background=background,
        summaries=tables(assessment, sites) if assessment else [],
        words=_WORDS,
        footnotes=footnotes(assessment) if assessment else [],
        warnings=assessment.warnings if assessment else background.warnings,
        checks=_checks(assessment.findings) if assessment else [],
        key=" ".join(key_to(assessment, background.outcomes)) if assessment else "",
        ratios=_ratios(assessment.losses) if assessment else "",
        inputs=background.inputs(),
        method=method,
        sources=sources,
        versions=", ".join(f"{name} {number}" for name, number in versions.items()),
        **_charts(background, assessment),
    )


def _checks(findings: Sequence[Finding]) -> list[dict[str, str]]:
    """Give a row to each curve that was fitted to data."""
    return [
        {
            "curve": each.named.title,
            "estimator": each.named.method,
            "status": each.curve.status.value,
            "IMs covered": "{:.3g} to {:.3g}".format(*each.im_range),
            "test of fit": evidence.test or "none",
        }
        for each in findings
        if (evidence := each.named.evidence)
    ]


def _ratios(losses: Mapping[str, Loss]) -> str:
    """List the loss ratios, once where all groups share them."""
    texts = {
        group: ", ".join(
            f"{each.ratio.mean:g} for {each.name}"
            + f" (CoV {each.ratio.cov:g})" * bool(each.ratio.cov)
            for each in loss.vulnerability.states
        )
        for group, loss in losses.items()
    }
    if len(shared := set(texts.values())) == 1:
        return f"{shared.pop()}."
    return " ".join(f"{group}: {text}." for group, text in texts.items())


def _charts(background: Background, assessment: Assessment | None) -> dict[str, Any]:
    groups, losses = (assessment.groups, assessment.losses) if assessment else ({}, {})
    im = assessment.measure.label if assessment else background.im_label
    spectra, narrowing, scaling = background.spectra(), background.narrowing(), background.scaling
    demands = []
    for own in background.demands:
        # A campaign's curves are grouped by their demand, and a table's by their class.
        findings = groups.get(own.group) or groups.get(own.name, [])
        colours = {each.named.name: look(index)[0] for index, each in enumerate(findings)}
        demands.append(charts.demands_chart(own, im, colours, len(background.demands) == 1))
    return {
        "curves": [
            charts.curves_chart(group, own, background.outcomes, im, len(groups) <= _MOST_WIDE)
            for group, own in groups.items()
        ],
        "losses": [
            charts.loss_chart(group, own, groups[group], im, len(losses) == 1)
            for group, own in losses.items()
        ],
        "demands": demands,
        "motions": ([charts.spectra_chart(spectra, not scaling)] if spectra else [])
        + ([charts.scaling_chart(scaling, im)] if scaling else []),
        "motions_remark": spectra.remark if spectra else "",
        "narrowing": [charts.narrowing_chart(narrowing)] if narrowing else [],
    }
