"""An assessment as a few lines of plain text."""

import math
from collections.abc import Mapping

import numpy as np
from rich.cells import cell_len, set_cell_size

from fragbench.assessment.equivalent import Limits
from fragbench.assessment.findings import LEVEL, Assessment, Finding
from fragbench.assessment.given import GIVEN
from fragbench.core.curve import NoCurve
from fragbench.risk.loss import Loss

Table = list[dict[str, str]]
_LOSS_ROWS = 6


def describe(assessment: Assessment, sites: Mapping[str, Assessment] | None = None) -> str:
    """Tabulate the curves and, where a hazard has several `sites`, their rates at each."""
    blocks = [*map(_aligned, tables(assessment, sites)), footnotes(assessment)]
    return "\n\n".join("\n".join(lines) for lines in blocks)


def tables(assessment: Assessment, sites: Mapping[str, Assessment] | None = None) -> list[Table]:
    """Return those that apply of: curves, dispersions, rates, vulnerability and annual losses."""
    findings, unit = assessment.findings, assessment.measure.unit
    suffix, places = f" ({unit})" if unit else "", (sites or {"": assessment}).items()
    every = [
        [_row(finding, suffix) for finding in findings],
        [_dispersions(finding) for finding in findings if finding.modelling],
        [_rates(site, each) for site, own in places for each in own.findings if each.risk],
        [row for each in assessment.losses.items() for row in _vulnerability(*each, suffix)],
        [
            {"site": site, "damage scale": group, "average annual loss": _percent(*loss.annual)}
            for site, own in places
            for group, loss in own.losses.items()
            if loss.annual
        ],
    ]
    return [_without_empty_columns(rows) for rows in every if rows]


def footnotes(assessment: Assessment) -> list[str]:
    findings = assessment.findings
    methods = "; ".join(dict.fromkeys(each.named.method for each in findings if each.named.method))
    intervals = f"In brackets: {LEVEL:.0%} intervals, which take your model as exact."
    if assessment.modelling:
        intervals = f"In brackets: {LEVEL:.0%} intervals, of sampling error alone."
    lines = [f"Estimator: {methods}. " * bool(methods) + intervals]
    if methods == GIVEN:
        lines = ["The medians and dispersions are taken as exact."]
    lines += [f"{e.named.title}: {e.named.reason}." for e in findings if e.named.reason]
    lines.append("HCLPF: 95% confidence of at most 5% failure.")
    if any(e.named.evidence and e.named.evidence.p_value is not None for e in findings):
        lines[-1] += " Fit: a p below 0.05 speaks against the curve."
    if bent := [each for each in findings if _bent(each)]:
        ways = {
            True: "those of the best lognormal",
            False: "read off the curve at 16%, 50% and 84%",
        }
        own = ", or else ".join(ways[key] for key in sorted({e.free_form for e in bent})[::-1])
        lines.append(f"* Free in form: median and β are {own}.")
        if any(each.misfit for each in bent):
            lines[-1] += " Misfit: the largest gap in probability."
    if assessment.modelling:
        lines.append("The HCLPF, rates, losses and exports hold the modelling dispersion.")
    if assessment.losses:
        lines.append("Losses are shares of the value. Scatter: the deviation of one event's loss.")
    return lines


def _bent(finding: Finding) -> bool:
    return not (finding.lognormal or isinstance(finding.curve, NoCurve))


def _without_empty_columns(rows: Table) -> Table:
    heads = [head for head in rows[0] if any(row[head] for row in rows)]
    return [{head: row[head] for head in heads} for row in rows]


def _aligned(rows: Table) -> list[str]:
    """A Chinese letter is two cells wide."""
    rows = [{head: head for head in rows[0]}, *rows]
    widths = {head: max(cell_len(row[head]) for row in rows) for head in rows[0]}
    return ["  ".join(set_cell_size(row[h], widths[h]) for h in row).rstrip() for row in rows]


def _row(finding: Finding, suffix: str) -> dict[str, str]:
    evidence = finding.named.evidence
    p_value = evidence.p_value if evidence else None
    tested = "" if p_value is None else "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    return {
        "curve": finding.named.title + " *" * _bent(finding),
        "failed": f"{evidence.failures:,} of {evidence.cases:,}" if evidence else "",
        f"median{suffix}": estimate_text(finding.median, finding.median_limits),
        "β": estimate_text(finding.beta, finding.beta_limits),
        "misfit": f"{finding.misfit:.3f}" if finding.misfit else "",
        f"HCLPF{suffix}": number_text(finding.hclpf),
        "fit": tested or ("untested" if evidence else ""),
    }


def _dispersions(finding: Finding) -> dict[str, str]:
    return {
        "curve": finding.named.title,
        "β record-to-record": number_text(finding.beta),
        "β modelling": number_text(finding.modelling),
        "β total": estimate_text(finding.total_beta, finding.total_beta_limits),
    }


def _rates(site: str, finding: Finding) -> dict[str, str]:
    return {
        "site": site,
        "curve": finding.named.title,
        "failures a year": rate_text(finding),
        "chance in 50 years": _percent(*finding.risk.in_50_years) if finding.risk else "",
    }


def _vulnerability(group: str, loss: Loss, suffix: str) -> Table:
    """Show a few round IMs along the curve's rise."""
    risen = np.maximum.accumulate(loss.mean)
    low, high = loss.im[np.searchsorted(risen, np.array([0.01, 0.9]) * risen[-1])]
    im = np.array([float(f"{each:.2g}") for each in np.geomspace(low, high, _LOSS_ROWS)])
    im, curve = np.unique(np.clip(im, *loss.im[[0, -1]])), loss.vulnerability
    return [
        {
            "damage scale": group,
            f"IM{suffix}": number_text(level),
            "mean loss": _percent(mean, lower, upper),
            "scatter": _percent(deviation),
        }
        for level, deviation, mean, lower, upper in zip(
            im, curve.deviation(im), curve.mean(im), *curve.band(im, LEVEL), strict=True
        )
    ]


def _percent(share: float, *limits: float) -> str:
    text = f"{number_text(100 * share)}%"
    if not limits or _exact(*limits):
        return text
    return f"{text} ({' to '.join(number_text(100 * each) for each in limits)})"


def _exact(lower: float, upper: float) -> bool:
    """Tell the limits of a given curve, which are not worth printing."""
    return math.isclose(lower, upper, rel_tol=1e-9)


def rate_text(finding: Finding) -> str:
    if not (risk := finding.risk):
        return ""
    limits = "" if _exact(risk.lower, risk.upper) else f" ({risk.lower:.1e} to {risk.upper:.1e})"
    return f"{risk.rate:.2e}{limits}".replace("e-0", "e-")


def estimate_text(value: float | None, limits: Limits) -> str:
    lower, upper = limits
    if value is None or lower == upper:
        return number_text(value)
    if lower is None or upper is None:
        return (
            f"{number_text(value)} ({'below' if upper else 'above'} {number_text(lower or upper)})"
        )
    return f"{number_text(value)} ({number_text(lower)} to {number_text(upper)})"


def number_text(value: float | None) -> str:
    if value is None:
        return "unknown"
    return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:#.3g}".rstrip(".")
