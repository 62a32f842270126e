"""An assessment as a few lines of plain text."""

from collections.abc import Mapping

from rich.cells import cell_len, set_cell_size

from fragbench.assessment.equivalent import Limits
from fragbench.assessment.findings import LEVEL, Assessment, Finding


def describe(assessment: Assessment, sites: Mapping[str, Assessment] | None = None) -> str:
    """Tabulate the curves and, where a hazard has several `sites`, their rates at each."""
    findings, unit = assessment.findings, assessment.measure.unit
    suffix = f" ({unit})" if unit else ""
    rows = [_row(finding, suffix) for finding in findings]
    lines = _table(rows)
    if sites:
        lines += ["", *_table(_site_rows(sites))]
    methods = "; ".join(dict.fromkeys(each.named.method for each in findings if each.named.method))
    lines += ["", f"Estimator: {methods}. " * bool(methods)]
    lines[-1] += f"In brackets: {LEVEL:.0%} intervals, which take your model as exact."
    lines += [f"{e.named.title}: {e.named.reason}." for e in findings if e.named.reason]
    lines.append("HCLPF: 95% confidence of at most 5% failure.")
    if any(row["fit"] for row in rows):
        lines[-1] += " Fit: a p below 0.05 speaks against the curve."
    if not all(each.lognormal for each in findings):
        lines.append("* Not lognormal: median and β are read off the curve at 16%, 50% and 84%.")
    return "\n".join(lines)


def _table(rows: list[dict[str, str]]) -> list[str]:
    """Align the columns that hold anything. A Chinese letter is two cells wide."""
    heads = [head for head in rows[0] if any(row[head] for row in rows)]
    rows = [{head: head for head in heads}, *rows]
    widths = {head: max(cell_len(row[head]) for row in rows) for head in heads}
    return ["  ".join(set_cell_size(row[h], widths[h]) for h in heads).rstrip() for row in rows]


def _site_rows(sites: Mapping[str, Assessment]) -> list[dict[str, str]]:
    return [
        {"site": site, "curve": finding.named.title, "failures a year": rate_text(finding)}
        for site, own in sites.items()
        for finding in own.findings
    ]


def rate_text(finding: Finding) -> str:
    if not (risk := finding.risk):
        return ""
    return f"{risk.rate:.2e} ({risk.lower:.1e} to {risk.upper:.1e})".replace("e-0", "e-")


def _row(finding: Finding, suffix: str) -> dict[str, str]:
    evidence = finding.named.evidence
    p_value = evidence.p_value if evidence else None
    tested = "" if p_value is None else "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    return {
        "curve": finding.named.title + ("" if finding.lognormal else " *"),
        "failed": f"{evidence.failures:,} of {evidence.cases:,}" if evidence else "",
        f"median{suffix}": estimate_text(finding.median, finding.median_limits),
        "β": estimate_text(finding.beta, finding.beta_limits),
        f"HCLPF{suffix}": number_text(finding.hclpf),
        "fit": tested or ("untested" if evidence else ""),
        "failures a year": rate_text(finding),
    }


def estimate_text(value: float | None, limits: Limits) -> str:
    lower, upper = limits
    if value is None or limits == (None, None):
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
