"""Fitted curves with their numbers, figure and exports: what a table or a campaign ends in."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fragbench.api.arguments import PathLike, as_number, as_path, reworded, rewording, warn
from fragbench.api.loss_ratios import LossRatios, as_requests
from fragbench.assessment.background import Background
from fragbench.assessment.findings import Assessment, NamedCurve, assess_curves, at_site
from fragbench.assessment.given import given_curves
from fragbench.assessment.hazards import RATES, Kind, SiteHazards, read_hazard
from fragbench.assessment.losses import with_losses
from fragbench.assessment.measures import Measure
from fragbench.core.curve import Curve
from fragbench.errors import InputError, suggest
from fragbench.exports import openquake, pelicun, plain, vulnerability
from fragbench.exports.common import Export
from fragbench.files import write_atomically
from fragbench.report.findings import describe
from fragbench.risk.hazard import Hazard

if TYPE_CHECKING:
    import pandas as pd

    from fragbench.report.style import Figure

_RENDERERS = {
    "openquake": openquake.render,
    "pelicun": pelicun.render,
    "csv": plain.render_csv,
    "vulnerability": vulnerability.render,
}
_NUMBERS = ("median", "median_lower", "median_upper", "beta", "beta_lower", "beta_upper", "hclpf")
_MOST_DISPERSION = 2.0
_RATES = ("annual_rate", "annual_lower", "annual_upper")
_ADDED = ("misfit", "modelling_beta", "total_beta")
_LOSSES = ("annual_loss", "annual_lower", "annual_upper")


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


def _as_numbers(name: str, given: object) -> list[float]:
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [as_number(name, each) for each in several]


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
        made = {f: _RENDERERS[f](self.assessment, self.title) for f in forms if f != "json"}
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


class Fragility:
    """The curves of `fit_table`, or of a campaign's status.

    Attributes
    ----------
    curves
        Each fitted curve by its class and name, in the order of `summary`. Its IM is in the unit
        of the table or the campaign.
    warnings
        What speaks against the curves. Each was also given as a Python warning.

    Examples
    --------
    >>> from fragbench import fit_table
    >>> stripes = {"PGA (g)": [0.4, 0.8, 1.2, 1.6], "collapses": [3, 12, 26, 35]}
    >>> fragility = fit_table(stripes, total=40)
    >>> fragility.export("csv").splitlines()[0]
    'class,curve,im (g),probability,lower_90,upper_90,extrapolated'
    """

    def __init__(self, curves: Curves, site: Site, title: str) -> None:
        self._given, self._appraisal = (curves, site), Appraisal(curves, site, title)
        self.curves: dict[str, Curve] = {each.title: each.curve for each in curves.named}
        self.warnings: list[str] = [reworded(e) for e in self._appraisal.assessment.warnings]

    @classmethod
    def of_lognormals(
        cls,
        median: float | Iterable[float] | Mapping[str, float],
        beta: float | Iterable[float],
        *,
        hazard: PathLike | Hazard | None = None,
        hazard_years: float | None = None,
        hazard_rates: bool = False,
        hazard_site: int | str | None = None,
        imt: str | None = None,
        unit: str | None = None,
        modelling_dispersion: float = 0.0,
        loss_ratios: LossRatios | None = None,
    ) -> Self:
        """Take curves that you know already, as ``fragbench risk`` does.

        Parameters
        ----------
        median
            Each damage state's, in the IM's unit, from the lightest upwards. A dict names them.
        beta
            The deviation of log capacity: one for all states, or one for each.
        hazard, hazard_years, hazard_rates, hazard_site, imt, unit
            As for `fit_table`.
        modelling_dispersion, loss_ratios
            Likewise.

        Examples
        --------
        >>> site = Hazard([0.01, 100.0], [1.0, 1e-8])
        >>> given = Fragility.of_lognormals([0.5, 1.0], 0.4, hazard=site, loss_ratios=[0.2, 1])
        >>> f"{given.annual_losses.annual_loss[0]:.1e} of the value a year"
        '2.2e-04 of the value a year'
        """
        values = median.values() if isinstance(median, Mapping) else median
        medians, betas = _as_numbers("median", values), _as_numbers("beta", beta)
        names = map(str, median) if isinstance(median, Mapping) else [""] * len(medians)
        reading = hazard, hazard_years, hazard_rates, hazard_site, imt, unit
        with rewording():
            site = as_site(*reading, modelling_dispersion, loss_ratios)
            curves = Curves.given(list(zip(names, medians, strict=True)), betas)
            fragility = cls(curves, site, "given")
        warn(fragility.warnings)
        return fragility

    def __repr__(self) -> str:
        return self._appraisal.text()

    @property
    def summary(self) -> "pd.DataFrame":
        """A row for each curve, and for each ``site`` if the hazard has several.

        The median and the HCLPF are in the IM's unit, rates are per year, and the limits are those
        of 90% intervals. A number that the data do not give is NaN.
        """
        import pandas as pd

        rows = []
        for site, own in (self._appraisal.sites or {"": self._appraisal.assessment}).items():
            for each in json.loads(plain.render_json(own, {}, points=False))["curves"]:
                numbers = each["median"], *each["median_interval"], each["beta"]
                numbers += *each["beta_interval"], each["hclpf"]
                rates = ((each["annual"] or {}).get(key) for key in ("rate", "lower", "upper"))
                rows.append(
                    ({"site": site} if self._appraisal.sites else {})
                    | {key: each[key] for key in ("class", "name", "status", "method")}
                    | dict(zip((*_NUMBERS, *_RATES), (*numbers, *rates), strict=True))
                    | {key: each[key] for key in _ADDED}
                    | {"in_50_years": (each["annual"] or {}).get("in_50_years")}
                )
        numeric = *_NUMBERS, *_RATES, *_ADDED, "in_50_years"
        return pd.DataFrame(rows).astype(dict.fromkeys(numeric, float))

    @property
    def vulnerability(self) -> "pd.DataFrame":
        """The loss ratio along the IM, for each class that has ``loss_ratios``.

        ``lower`` and ``upper`` are the 90% band of its ``mean``, and ``deviation`` is its scatter.
        """
        import pandas as pd

        rows = [
            (group or None, *row)
            for group, loss in self._appraisal.assessment.losses.items()
            for row in zip(*plain.loss_points(loss).values(), strict=True)
        ]
        return pd.DataFrame(rows, columns=["class", *plain.LOSS_COLUMNS])

    @property
    def annual_losses(self) -> "pd.DataFrame":
        """The average annual loss of each class at each site, as a share of the value."""
        import pandas as pd

        rows = [
            (site or None, group or None, *loss.annual)
            for site, own in (self._appraisal.sites or {"": self._appraisal.assessment}).items()
            for group, loss in own.losses.items()
            if loss.annual
        ]
        return pd.DataFrame(rows, columns=["site", "class", *_LOSSES])

    def figure(self) -> "Figure":
        """Draw each curve with its band and its data, in a panel for each class."""
        from fragbench.report.fragility import draw_fragility

        outcomes = self._given[0].background().outcomes
        return draw_fragility(self._appraisal.assessment, self._appraisal.title, outcomes=outcomes)

    def report(self, path: PathLike) -> None:
        """Write the HTML page that `fit` and `campaign status` write."""
        from fragbench.api.reporting import write_report

        with rewording():
            write_report(as_path("path", path), *self._given, self._appraisal)

    def export(self, format: str, path: PathLike | None = None) -> str:
        """Return the curves as the text of another tool's file.

        Parameters
        ----------
        format
            ``"openquake"``, ``"vulnerability"``, ``"pelicun"``, ``"csv"`` or ``"json"``. The first
            three need the IM's type and unit, from its name or from ``imt`` and ``unit``.
        path
            A file to write the text to as well. OpenQuake needs a model for each set of limit
            states: the first is returned, and any others are written beside it.
        """
        if format not in (forms := [*_RENDERERS, "json"]):
            raise InputError(f"There is no format {format!r}. {suggest(str(format), forms)}")
        with rewording():
            export = self._appraisal.exports([format])[0][format]
        if path is not None:
            files = export.files(as_path("path", path))
            check_targets(list(files), *self._given)
            for target, text in files.items():
                write_atomically(target, text)
        elif export.others:
            raise InputError(
                f"export({format!r}): the limit states differ, so this takes several files. "
                "Give a path."
            )
        warn(export.warnings)
        return export.text
