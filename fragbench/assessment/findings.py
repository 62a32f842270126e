"""From any curves to the numbers that an engineer reports, and the cautions that go with them."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from fragbench.assessment.checks import Evidence
from fragbench.assessment.equivalent import Limits, equivalent, within
from fragbench.assessment.measures import Measure
from fragbench.core.curve import Curve, NoCurve, Status
from fragbench.models.parametric.lognormal import LognormalCurve
from fragbench.risk.hazard import Hazard
from fragbench.risk.loss import Loss
from fragbench.risk.modelling import ConvolvedCurve, lowered_hclpf
from fragbench.risk.risk import Risk, assess, hclpf
from fragbench.streams import stream

LEVEL = 0.9
POOR_FIT = 0.05  # a p-value below it is reported
_FEW = 5  # failures or survivals
_WIDE = 3.0  # the ratio of a median's limits
_NOTABLE_SHARE = 0.05  # of the annual rate
NOTABLE_CROSSING, _NOTABLE_DIP = 0.005, 0.1
_NOTABLE_STRAY = 0.02  # of a best lognormal, outside the band
_SPAN = -3.0, 3.0  # in β about the median: a curve's whole rise
_BEYOND = 1000.0  # how far outside its data a curve with parameters is followed
_STATUS_NOTES = {
    Status.SEPARATED: "failures and survivals do not overlap, so β comes from the estimator's "
    "assumptions and not from the data. Add results near the median",
    Status.AT_BOUND: "the fit lies at a limit of the estimator's range, so do not rely on it",
    Status.ZERO_DEMAND: "demands of zero were left out of the regression",
    Status.FEW_COLLAPSES: "the collapses do not fix their own curve, so the band is too narrow",
}


@dataclass(frozen=True)
class NamedCurve:
    """The curves of one `group` are its limit states, from the lightest upwards."""

    name: str
    curve: Curve
    method: str = ""
    evidence: Evidence | None = None
    im_range: tuple[float, float] | None = None  # of its own data, if narrower than the whole
    group: str = ""
    reason: str = ""  # why this method, where the data chose it
    doubt: str | None = None  # what speaks against the curve

    def within(self, group: str) -> Self:
        return replace(self, group=group)

    @property
    def title(self) -> str:
        repeats = self.name.startswith(f"{self.group} ")  # as "drift > 0.01" of the demand "drift"
        return (self.name if repeats else f"{self.group} {self.name}").strip()


@dataclass(frozen=True)
class Finding:
    """A free-form curve's median and β are those of its best lognormal.

    The curve and β are as fitted. The HCLPF, the risk and all that is named total also hold the
    modelling dispersion.
    """

    named: NamedCurve
    im_range: tuple[float, float]
    lognormal: bool = False
    median: float | None = None  # None if the curve does not get there
    median_limits: Limits = (None, None)
    beta: float | None = None
    beta_limits: Limits = (None, None)
    hclpf: float | None = None
    risk: Risk | None = None
    dip: float = 0.0  # the most that the curve falls
    misfit: float | None = None  # the largest gap in probability to the lognormal of median and β
    stray: float = 0.0  # the most by which a best lognormal leaves the band
    modelling: float = 0.0  # the modelling dispersion
    convolved: ConvolvedCurve | None = None  # the curve with it

    @property
    def curve(self) -> Curve:
        return self.named.curve

    @property
    def reach(self) -> tuple[float, float]:
        """The IMs between which the curve means something."""
        low, high = self.im_range
        beyond = _BEYOND if isinstance(self.curve, LognormalCurve) else 1.0
        return low / beyond, max(high * beyond, low * 1.001)

    @property
    def free_form(self) -> bool:
        return not isinstance(self.curve, LognormalCurve | NoCurve)

    @property
    def total_beta(self) -> float | None:
        return self.beta and math.hypot(self.beta, self.modelling)

    @property
    def total_beta_limits(self) -> Limits:
        lower, upper = (each and math.hypot(each, self.modelling) for each in self.beta_limits)
        return lower, upper

    @property
    def total_curve(self) -> Curve:
        return self.convolved or self.curve

    @property
    def total_reach(self) -> tuple[float, float]:
        return self.convolved.reach if self.convolved else self.reach

    @property
    def span(self) -> tuple[float, float]:
        """The IMs of the data and, where the total curve can be followed, of its whole rise."""
        ends = [*self.im_range]
        if self.median and self.total_beta:
            ends += [self.median * math.exp(score * self.total_beta) for score in _SPAN]
        return max(min(ends), self.total_reach[0]), min(max(ends), self.total_reach[1])


@dataclass(frozen=True)
class Assessment:
    measure: Measure
    im_range: tuple[float, float]
    findings: list[Finding]
    warnings: list[str]
    modelling: float = 0.0  # the dispersion that was added to every curve
    losses: dict[str, Loss] = field(default_factory=dict)  # of the groups that have loss ratios

    @property
    def groups(self) -> dict[str, list[Finding]]:
        groups = defaultdict(list)
        for finding in self.findings:
            groups[finding.named.group].append(finding)
        return dict(groups)


def assess_curves(
    curves: Sequence[NamedCurve],
    im_range: tuple[float, float],
    measure: Measure,
    hazard: Hazard | None = None,
    modelling: float = 0.0,
) -> Assessment:
    """Assess curves whose data span `im_range`. The hazard must be in the curves' own unit."""
    findings = [_find(each, each.im_range or im_range, modelling) for each in curves]
    return at_site(Assessment(measure, im_range, findings, [], modelling), hazard)


def at_site(assessment: Assessment, hazard: Hazard | None) -> Assessment:
    """Give the same curves their rates under this hazard, and the warnings that then apply."""
    findings = [replace(e, risk=_risk(e, hazard) if hazard else None) for e in assessment.findings]
    cautions = defaultdict(list)
    for finding in findings:
        for caution in _cautions(finding, hazard):
            cautions[caution].append(finding.named.title)
    for group in assessment.groups.values():
        known = (each for each in group if not isinstance(each.curve, NoCurve))
        for lighter, heavier in itertools.pairwise(known):
            if _cross(lighter, heavier):
                caution = "the curve crosses that of the state below, which other tools may refuse"
                cautions[caution].append(heavier.named.title)
    notes = [f"{_listed(titles, len(findings))}: {text}." for text, titles in cautions.items()]
    return replace(assessment, findings=findings, warnings=notes)


def _find(named: NamedCurve, im_range: tuple[float, float], modelling: float) -> Finding:
    finding, curve = Finding(named, im_range, modelling=modelling), named.curve
    if isinstance(curve, NoCurve):
        return finding
    if isinstance(curve, LognormalCurve):
        finding = _with_parameters(finding, curve)
    else:
        finding = _with_best_lognormal(finding)
    capacity, reach = hclpf(curve, *finding.reach), finding.reach
    if not modelling:
        return replace(finding, hclpf=capacity)
    return replace(
        finding,
        hclpf=capacity and lowered_hclpf(curve, capacity, reach, modelling),
        convolved=ConvolvedCurve.of(curve, reach, modelling, stream(0, "modelling")),
    )


def _with_parameters(finding: Finding, curve: LognormalCurve) -> Finding:
    scores, limits = np.linspace(-4, 4, 161), curve.intervals(LEVEL)
    # Another link, or a term for collapses, bends a curve that has these two parameters.
    gaps = curve.probability(curve.median * np.exp(curve.beta * scores)) - ndtr(scores)
    misfit = float(np.abs(gaps).max())
    return replace(
        finding,
        lognormal=misfit < 1e-9,
        median=curve.median,
        median_limits=within(limits.median, finding.reach),
        beta=curve.beta,
        beta_limits=within(limits.beta, (0, 100)),
        misfit=0.0 if misfit < 1e-9 else misfit,
    )


def _with_best_lognormal(finding: Finding) -> Finding:
    curve, im = finding.curve, np.geomspace(*finding.reach, 1000)
    chance, best = curve.probability(im), equivalent(curve, finding.reach, LEVEL)
    dip = float((np.maximum.accumulate(chance) - chance).max())
    finding = replace(finding, **best._asdict(), dip=dip)
    if not (best.median and best.beta):
        return finding
    fitted = ndtr(np.log(im / best.median) / best.beta)
    stray = np.abs(fitted - np.clip(fitted, *curve.band(im, LEVEL))).max()
    return replace(finding, misfit=float(np.abs(fitted - chance).max()), stray=float(stray))


def _risk(finding: Finding, hazard: Hazard) -> Risk | None:
    if isinstance(finding.curve, NoCurve):
        return None
    if not finding.free_form:
        return assess(finding.total_curve, hazard, stream(0, "risk"), LEVEL)
    if (shared := _cut(hazard, finding.reach)) is None:
        return None
    own = assess(finding.curve, shared, stream(0, "risk"), LEVEL)
    if not finding.convolved:
        return own
    total = assess(finding.convolved, hazard, stream(0, "risk"), LEVEL)
    # The convolution smooths the curve's ends, but what lies beyond them stays unknown.
    below, above = max(own.below_table, total.below_table), max(own.above_table, total.above_table)
    return replace(total, below_table=below, above_table=above)


def _cut(hazard: Hazard, reach: tuple[float, float]) -> Hazard | None:
    """Below its data a surrogate returns to even odds, and would make weak motions the risk."""
    im = np.unique(np.clip(hazard.im, *reach))
    rate = np.minimum.accumulate(hazard.exceedance(im))
    return Hazard(im, rate) if len(im) > 1 and rate[0] > 0 else None


def _cautions(finding: Finding, hazard: Hazard | None) -> Iterator[str]:
    status, evidence, median = finding.curve.status, finding.named.evidence, finding.median
    if isinstance(finding.curve, NoCurve):
        yield f"there is no curve yet ({status})"
        return
    if status.degenerate:
        yield _STATUS_NOTES.get(status, f"the fit's status is '{status}', so do not rely on it")
    if finding.named.doubt:
        yield finding.named.doubt
    lower, upper = finding.median_limits
    if median is None:
        yield "the curve does not rise through 50% within the data, so it has no median"
    elif not finding.im_range[0] <= median <= finding.im_range[1]:
        yield "the median lies outside the data, so it rests on the curve's assumed shape"
    if median and not (lower and upper and upper < _WIDE * lower):
        yield f"the data do not fix the median within a factor of {_WIDE:g}"
    if finding.free_form and median:
        yield from _shape_cautions(finding)
    if finding.dip > _NOTABLE_DIP:
        yield f"the curve falls by over {_NOTABLE_DIP:g} as the IM rises, which may be noise"
    if evidence:
        survivals = evidence.cases - evidence.failures
        # Capacities that were all reached have no survivals, and lack nothing.
        if evidence.failures < _FEW or (survivals < _FEW and not evidence.of_capacities):
            yield f"fewer than {_FEW} failures or survivals are too few for a firm curve"
        if evidence.p_value is not None and evidence.p_value < POOR_FIT:
            yield f"the data stray from the curve (p < {POOR_FIT}), which the intervals ignore"
    if hazard and not finding.risk:
        yield "the curve and the hazard share no intensity, so there is no annual rate"
    if hazard and finding.risk:
        low, high = finding.reach
        for share, motions, cut in (
            (finding.risk.below_table, "weaker", low > hazard.im[0]),
            (finding.risk.above_table, "stronger", high < hazard.im[-1]),
        ):
            if share > _NOTABLE_SHARE:
                short = "the results" if cut else "the hazard"
                yield f"the annual rate may be too low. Extend {short} to {motions} motions"


def _shape_cautions(finding: Finding) -> Iterator[str]:
    chance = finding.curve.probability(np.geomspace(*finding.reach, 100))
    if finding.beta is None:
        yield "no lognormal is like the curve, so it has no β"
    elif chance.min() > ndtr(-1) or chance.max() < ndtr(1):
        yield "the curve does not span 16% to 84% within the data, so β rests on part of its rise"
    if finding.stray > _NOTABLE_STRAY:
        yield "the best lognormal leaves the band, so use the curve and not its median and β"


def _cross(lighter: Finding, heavier: Finding) -> bool:
    im = np.geomspace(*heavier.reach, 1000)
    gaps = heavier.curve.probability(im) - lighter.curve.probability(im)
    return bool(gaps.max() > NOTABLE_CROSSING)


def _listed(titles: list[str], count: int) -> str:
    if len(titles) == count > 2:
        return "All curves"
    if len(titles) > 5:
        return f"{', '.join(titles[:4])} and {len(titles) - 4} more"
    return ", ".join(titles)
