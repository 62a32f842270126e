"""Fitted curves with their numbers, figure and exports: what a table or a campaign ends in."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Self

from fragbench.api.appraisal import RENDERERS, Appraisal, Curves, Site, as_site, check_targets
from fragbench.api.arguments import PathLike, as_number, as_path, reworded, rewording, warn
from fragbench.api.loss_ratios import LossRatios
from fragbench.core.curve import Curve
from fragbench.errors import InputError, suggest
from fragbench.exports import plain
from fragbench.files import write_atomically
from fragbench.risk.hazard import Hazard

if TYPE_CHECKING:
    import pandas as pd

    from fragbench.report.style import Figure

_NUMBERS = ("median", "median_lower", "median_upper", "beta", "beta_lower", "beta_upper", "hclpf")
_RATES = ("annual_rate", "annual_lower", "annual_upper")
_ADDED = ("misfit", "modelling_beta", "total_beta")
_LOSSES = ("annual_loss", "annual_lower", "annual_upper")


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
        from fragbench.api.reporting import StudyPage, check_report

        with rewording():
            check_report(place := as_path("path", path))
            StudyPage.of(*self._given, self._appraisal).write(place)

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
        if format not in (forms := [*RENDERERS, "json"]):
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


def _as_numbers(name: str, given: object) -> list[float]:
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [as_number(name, each) for each in several]
