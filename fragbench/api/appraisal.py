"""Curves at a site: what the commands, the report and `Fragility` all start from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from fragbench.api.arguments import PathLike, as_number, as_path
from fragbench.api.loss_ratios import LossRatios, as_requests
from fragbench.assessment.background import Background
from fragbench.assessment.findings import Assessment, NamedCurve, assess_curves, at_site
from fragbench.assessment.given import given_curves
from fragbench.assessment.hazards import RATES, Kind, SiteHazards, read_hazard
from fragbench.assessment.losses import with_losses
from fragbench.assessment.measures import Measure
from fragbench.errors import InputError
from fragbench.exports import openquake, pelicun, plain, vulnerability
from fragbench.exports.common import Export
from fragbench.report.findings import describe
from fragbench.risk.hazard import Hazard

RENDERERS = {
    "openquake": openquake.render,
    "pelicun": pelicun.render,
    "csv": plain.render_csv,
    "vulnerability": vulnerability.render,
}
_MOST_DISPERSION = 2.0


@dataclass(frozen=True)
class Curves:
    """A table's or a campaign's curves, before any hazard is applied."""

    named: Sequence[NamedCurve]
    im_range: tuple[float, float]
    measure: Measure
    warnings: Sequence[str]
    facts: Mapping[str, Any]  # they join the JSON object
    inputs: Sequence[Path]  # no export may overwrite them
    background: Callable[[], Background] = Background  # gathers what only the report shows

    @classmethod
    def given(cls, medians: Sequence[tuple[str, float]], betas: Sequence[float]) -> Self:
        """Return lognormal curves that rest on no data. A median comes with its state's name."""
        named = given_curves(medians, betas)
        ends = [end for each in named for end in each.im_range or ()]
        return cls(named, (min(ends), max(ends)), Measure("IM"), [], {}, [])


@dataclass(frozen=True)
class Site:
    """What the user adds to the curves. Each field is named as its flag."""

    hazard: Path | Hazard | None = None
    hazard_years: float | None = None
    hazard_rates: bool = False
    hazard_site: str | None = None
    imt: str | None = None
    unit: str | None = None
    modelling_dispersion: float = 0.0
    loss_ratios: Sequence[str] = ()  # each as [NAME=]R1,R2:COV,...

    def __post_init__(self) -> None:
        if not 0 <= self.modelling_dispersion <= _MOST_DISPERSION:
            raise InputError(
                f"--modelling-dispersion {self.modelling_dispersion:g}: give a deviation of log "
                f"capacity from 0 to {_MOST_DISPERSION:g}, such as 0.3."
            )

    def read(self, measure: Measure) -> SiteHazards | None:
        years, rates, site = self.hazard_years, self.hazard_rates, self.hazard_site
        if not isinstance(self.hazard, Path):
            for flag, value in {"years": years, "rates": rates or None, "site": site}.items():
                if value is not None:
                    raise InputError(f"--hazard-{flag} describes a hazard file. Add --hazard FILE.")
            return None if self.hazard is None else SiteHazards({"": self.hazard}, "a Hazard", [])
        if years is not None and not 1e-3 <= years <= 1e9:
            raise InputError(
                f"--hazard-years {years:g}: give the years of the chances, such as 50."
            )
        if years and rates:
            raise InputError("--hazard-years and --hazard-rates contradict each other. Give one.")
        kind = Kind("chances", years) if years else RATES if rates else None
        return read_hazard(self.hazard, measure, kind, site)


def as_site(
    hazard: PathLike | Hazard | None,
    years: float | None,
    rates: bool,
    site: int | str | None,
    imt: str | None,
    unit: str | None,
    modelling_dispersion: float = 0.0,
    loss_ratios: LossRatios | None = None,
) -> Site:
    return Site(
        hazard if isinstance(hazard, Hazard | None) else as_path("hazard", hazard),
        None if years is None else as_number("hazard_years", years),
        rates,
        None if site is None else str(site),
        None if imt is None else str(imt),
        None if unit is None else str(unit),
        as_number("modelling_dispersion", modelling_dispersion),
        as_requests(loss_ratios),
    )


class Appraisal:
    """Curves at a site: all that the commands print and write, and that `Fragility` offers."""

    def __init__(self, curves: Curves, site: Site, title: str) -> None:
        measure = curves.measure.stated(site.imt, site.unit)
        hazards, ratios = site.read(measure), site.loss_ratios
        own = assess_curves(curves.named, curves.im_range, measure, None, site.modelling_dispersion)
        sites = {
            name: with_losses(at_site(own, hazard), ratios, hazard)
            for name, hazard in (hazards.sites if hazards else {}).items()
        }
        # Of several sites none is the main one, so the curves themselves then carry no rate.
        own = sites.popitem()[1] if len(sites) == 1 else with_losses(own, ratios)
        notes = [*curves.warnings, *curves.measure.overridden(measure)]
        notes += hazards.warnings if hazards else ()
        notes += [note for each in (own, *sites.values()) for note in each.warnings]
        self.assessment: Assessment = replace(own, warnings=list(dict.fromkeys(notes)))
        self.title, self.sites = title, sites
        self.facts = {**curves.facts, "hazard": hazards.reading if hazards else None}
        self.facts |= {"sites": plain.describe_sites(sites)} if sites else {}
        self.facts |= {"site_losses": plain.describe_site_losses(sites)} if sites and ratios else {}

    def text(self) -> str:
        return describe(self.assessment, self.sites)

    def exports(self, forms: Sequence[str]) -> tuple[dict[str, Export], Assessment]:
        """Make each format's text. Also return the assessment with the warnings that they add."""
        made = {f: RENDERERS[f](self.assessment, self.title) for f in forms if f != "json"}
        notes = [*self.assessment.warnings, *(n for each in made.values() for n in each.warnings)]
        assessment = replace(self.assessment, warnings=list(dict.fromkeys(notes)))
        if "json" in forms:
            made["json"] = Export(plain.render_json(assessment, self.facts, points=True) + "\n")
        return made, assessment


def check_targets(targets: Sequence[Path], curves: Curves, site: Site) -> None:
    taken = {path.resolve() for path in (*curves.inputs, site.hazard) if isinstance(path, Path)}
    for path in targets:
        if path.resolve() in taken or path.is_dir():
            raise InputError(
                f"{path}: it is an input, a folder or another output. Name a new file."
            )
        taken.add(path.resolve())
