"""An assessment's vulnerability curves and average annual losses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.assessment.findings import LEVEL, NOTABLE_CROSSING, Assessment, Finding
from fragbench.assessment.loss_ratios import match_ratios
from fragbench.core.curve import NoCurve
from fragbench.risk.hazard import Hazard
from fragbench.risk.loss import AnnualLoss, DamageState, Loss, Vulnerability, uncrossed

_POINTS = 100
_NOTABLE_CHANGE = 0.01  # of the annual loss


def with_losses(
    assessment: Assessment, requests: Sequence[str], hazard: Hazard | None = None
) -> Assessment:
    """Add a loss for each class or demand that has ratios. `hazard` is the assessment's own."""
    groups, losses, notes = assessment.groups, {}, []
    scales = {name: [each.named.name for each in group] for name, group in groups.items()}
    for name, ratios in match_ratios(requests, scales).items():
        group, prefix = groups[name], f"{name}: " if name else "Loss: "
        if lacking := [each.named.name for each in group if isinstance(each.curve, NoCurve)]:
            notes.append(f"{prefix}a loss needs a curve for every state: {', '.join(lacking)}.")
            continue
        vulnerability = Vulnerability(
            [
                DamageState(each.named.name, each.total_curve, each.total_reach, ratio)
                for each, ratio in zip(group, ratios, strict=True)
            ]
        )
        spans = np.array([each.span for each in group])
        im = np.geomspace(spans.min(), spans.max(), _POINTS)
        columns = (
            vulnerability.mean(im),
            vulnerability.deviation(im),
            *vulnerability.band(im, LEVEL),
        )
        annual = _annual(vulnerability, group, hazard) if hazard else None
        losses[name] = Loss(vulnerability, im, *columns, annual)
        if _crossing_matters(vulnerability, im, hazard):
            notes.append(
                f"{prefix}curves cross, which would give a state a negative chance. For the loss, "
                "the lighter state's curve was raised to the heavier one's."
            )
    return replace(assessment, losses=losses, warnings=[*assessment.warnings, *notes])


def _annual(
    vulnerability: Vulnerability, group: Sequence[Finding], hazard: Hazard
) -> AnnualLoss | None:
    """The loss is a weighted sum of the states' rates, and so are its limits."""
    risks = [each.risk for each in group if each.risk]
    if len(risks) < len(group):
        return None
    im, masses = hazard.quadrature()
    ratio = float(vulnerability.mean(im) @ masses)
    rates = np.array([(each.rate, each.lower, each.upper) for each in risks])
    summed, lower, upper = (vulnerability.increments @ rates).tolist()
    # What uncrossing the curves adds to the loss, it adds to the limits.
    return AnnualLoss(ratio, max(ratio + (lower - summed), 0.0), ratio + (upper - summed))


def _crossing_matters(vulnerability: Vulnerability, im: FloatArray, hazard: Hazard | None) -> bool:
    own = vulnerability.exceedances(im)
    if (uncrossed(own) - own).max() > NOTABLE_CROSSING:
        return True
    if hazard is None:
        return False
    # Weak motions are so frequent that a crossing too slight to see can count.
    im, masses = hazard.quadrature()
    own = vulnerability.exceedances(im)
    before, after = vulnerability.increments @ np.array([own, uncrossed(own)]) @ masses
    return bool(after > (1 + _NOTABLE_CHANGE) * before)
