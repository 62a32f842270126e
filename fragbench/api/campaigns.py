"""A campaign as an object. Its state is all in its folder, which the command can go on with."""

import math
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import pandas as pd

from fragbench.api import campaign_steps as steps
from fragbench.api.appraisal import as_site
from fragbench.api.arguments import PathLike, as_number, as_overrides, as_path, rewording, warn
from fragbench.api.display import console
from fragbench.api.fragility import Fragility
from fragbench.api.frames import as_file, as_frame
from fragbench.api.isolation import import_path_kept, isolated
from fragbench.api.loss_ratios import LossRatios
from fragbench.campaign.limit_states import meaning, rising
from fragbench.campaign.setup import Setup
from fragbench.campaign.state import opened
from fragbench.config.own_modules import allow_own_modules
from fragbench.core.limit_state import ONLY_RESPONSE
from fragbench.errors import InputError, suggest
from fragbench.motions.writing import LAYOUTS
from fragbench.risk.hazard import Hazard

Thresholds = float | str | Sequence[float | str] | Mapping[str, float | str]
Demands = Mapping[int, float | str | Mapping[str, float | str]]


@dataclass(frozen=True, repr=False)
class CampaignStatus:
    """Where a campaign stands.

    Attributes
    ----------
    runs
        How many ``"failed"``, ``"survived"``, ended ``"with no result"`` or are ``"still out"``.
        Of several limit states, the first two count the lightest.
    go_on
        Whether more runs are worth their cost.
    advice
        The same in a sentence, with the reason.
    fragility
        A curve for each limit state, or None while the results say nothing of any.
    """

    runs: dict[str, int]
    go_on: bool
    advice: str
    fragility: Fragility | None
    _heading: str = field(default="", compare=False)

    def __repr__(self) -> str:
        curve = "" if self.fragility is None else f"\n\n{self.fragility!r}"
        return f"{self._heading}\n{self.advice}{curve}"


class Campaign:
    """A design around a solver that lives elsewhere, as with ``fragbench campaign``.

    `Campaign.start` makes a new one, and ``Campaign(folder)`` opens one.

    Parameters
    ----------
    folder
        The campaign's own.
    config_dir
        The folder of a method of your own.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     campaign = Campaign.start(folder, "method=mle", "pool.size=64", threshold=0.02)
    ...     batch = campaign.ask(2)
    ...     campaign.tell(batch.assign(demand=[0.011, 0.014]))
    ...     Campaign(folder).status().runs
    {'failed': 0, 'survived': 2, 'with no result': 0, 'still out': 0}
    """

    def __init__(self, folder: PathLike, config_dir: PathLike | None = None) -> None:
        self.folder: Path = as_path("folder", folder).absolute()
        self._config_dir = _optional_path("config_dir", config_dir)
        with rewording(), opened(self.folder) as state:
            self._plan = state.plan

    def __repr__(self) -> str:
        plan = self._plan
        return (
            f"<Campaign in {self.folder}: {plan.design.option} + {plan.estimator.option} on "
            f"{plan.pool_size:,} motions, for {', '.join(map(meaning, rising(plan.limit_states)))}>"
        )

    @classmethod
    def start(
        cls,
        folder: PathLike,
        *overrides: str,
        threshold: Thresholds,
        records: PathLike | None = None,
        dt: float | None = None,
        units: str | None = None,
        im: str | None = None,
        period: float | None = None,
        damping: float | None = None,
        layout: str = "two-columns",
        config_dir: PathLike | None = None,
        scale: tuple[float, float] | None = None,
        pairs: bool = False,
    ) -> Self:
        """Choose the motions, the intensity measure and the method.

        Parameters
        ----------
        folder
            A new or empty one.
        *overrides
            As for `run`, such as ``"design=stripes"`` or ``"seed=1"``.
        threshold
            Failure is a demand above it, in the unit of your demands. For several limit states,
            give a list such as ``["slight=drift:0.005", "collapse"]``, or the same by name, as in
            ``{"slight": 0.005, "ceilings": "floor_acceleration:6"}``.
        records
            A folder or a zip of records. Without it, motions are generated.
        dt, units
            The time step in s, and a unit such as ``"g"``, for records that state none.
        im
            ``"pga"``, which is the default, ``"pgv"``, ``"psa"``, ``"avg_psa"``, ...
        period, damping
            Of the structure's first mode: in s, and as a ratio that is 0.05 by default.
        layout
            Of the files for your solver: ``"two-columns"``, ``"one-column"`` or ``"at2"``.
        config_dir
            The folder of a method of your own.
        scale
            The lowest and the highest factor by which the design may scale a record.
        pairs
            Whether a run takes both horizontal components of a record.
        """
        if layout not in LAYOUTS:
            raise InputError(f"layout={layout!r}: no such layout. {suggest(str(layout), LAYOUTS)}")
        setup = Setup(
            overrides=as_overrides(overrides),
            threshold=_thresholds(threshold),
            records=None if records is None else str(as_path("records", records)),
            dt=_optional_number("dt", dt),
            units=units,
            im=im,
            period=_optional_number("period", period),
            damping=_optional_number("damping", damping),
            config_dir=_optional_path("config_dir", config_dir),
            scale=None if scale is None else _scale(scale),
            pairs=bool(pairs),
            layout=layout,
        )
        with isolated(), rewording():
            allow_own_modules(setup.config_dir)
            steps.start(as_path("folder", folder), setup, console(stderr=True).print)
        return cls(folder, config_dir)

    def ask(self, count: int | None = None, more: bool = False) -> pd.DataFrame:
        """Write the next batch of motions, unless runs are still out.

        Parameters
        ----------
        count
            The draws of the batch, 4 by default. One that repeats a motion needs no new run.
        more
            Do not wait for the runs that are still out.

        Returns
        -------
        DataFrame
            Each run that is out: its ``id``, its motion's ``file``, its ``im`` in SI units, and a
            column for each uncertain parameter. Scaled records and pairs add the ``record``, and
            the ``factor`` that the file already holds or the second component's ``file2``.
        """
        if count is not None and not as_number("count", count).is_integer():
            raise InputError(f"count={count}: give a whole number.")
        with self._step():
            runs = steps.ask(self.folder, count and int(count), more, self._config_dir).runs
        rows = [
            {k: v for k, v in run.items() if k != "parameters"} | run["parameters"] for run in runs
        ]
        return pd.DataFrame(rows, columns=None if rows else ["id", "file", "im"])

    def tell(
        self,
        results: "pd.DataFrame | pd.Series[Any] | Demands | PathLike",
        correct: bool = False,
    ) -> None:
        """Give results, in any order and as they come. If one is wrong, none is stored.

        Parameters
        ----------
        results
            Demands by run id, as in ``{1: 0.013}`` or ``{1: {"drift": 0.013, "pfa": 4.2}}``, or a
            DataFrame or a file with the column ``id`` and one for each demand. A demand is in the
            threshold's unit, or is ``"collapse"`` (or infinite), or ``"error"`` for a run with no
            result. A run whose demand is NaN or None stays out. Further numeric columns are kept
            for `add`.
        correct
            Replace results that were told before.
        """
        doubts: list[str] = []
        with self._step():
            if isinstance(results, str | os.PathLike):
                path = as_path("results", results)
                taken = steps.tell(self.folder, [str(path)], correct, doubts.append)
            else:
                with opened(self.folder) as state:
                    frame = _demands(results, state.plan.columns)
                with as_file(frame) as path:
                    taken = steps.tell(self.folder, [str(path)], correct, doubts.append)
                doubts = [each.replace(str(path), "The table") for each in doubts]
        warn(doubts)
        for note in taken.notes:
            console(stderr=True).print(note, markup=False)

    def add(self, threshold: Thresholds, correct: bool = False) -> None:
        """Add limit states, which the runs so far serve too. Tell their demands first.

        Parameters
        ----------
        threshold
            As for `start`.
        correct
            Replace the limit state of the same name.
        """
        with self._step():
            self._plan = steps.add(self.folder, _thresholds(threshold), correct)[1].plan

    def status(
        self,
        width: float = 0.2,
        *,
        hazard: PathLike | Hazard | None = None,
        hazard_years: float | None = None,
        hazard_rates: bool = False,
        hazard_site: int | str | None = None,
        imt: str | None = None,
        modelling_dispersion: float = 0.0,
        loss_ratios: LossRatios | None = None,
    ) -> CampaignStatus:
        """Fit the curves, and tell whether more runs are worth their cost. Nothing is written.

        Parameters
        ----------
        width
            The mean width of the 90% band that is enough, as a probability.
        hazard, hazard_years, hazard_rates, hazard_site, imt
            As for `fit_table`. A `Hazard` is in the unit of the campaign's IM, which is SI.
        modelling_dispersion
            Added to each β in squares, for rates, losses and exports.
        loss_ratios
            Each limit state's cost as a share of the value, or a pair of that and its coefficient
            of variation. A dict gives such a list for each demand.
        """
        site = as_site(
            hazard,
            hazard_years,
            hazard_rates,
            hazard_site,
            imt,
            None,
            modelling_dispersion,
            loss_ratios,
        )
        with self._step():
            width = as_number("width", width)
            now, curves = steps.status(self.folder, width, site.imt, None, self._config_dir)
            fragility = Fragility(curves, site, steps.FILES_STEM) if now.has_curve else None
        warn(fragility.warnings if fragility else now.warnings)
        heading = steps.describe_runs(now)
        return CampaignStatus(now.counts, now.advice.go_on, now.advice.text, fragility, heading)

    @contextmanager
    def _step(self) -> Iterator[None]:
        with import_path_kept(), rewording():
            allow_own_modules(self._config_dir)
            yield


def _demands(results: object, followed: Sequence[str]) -> pd.DataFrame:
    if isinstance(results, Mapping | pd.Series):
        rows = [{"id": key} | _by_column(key, own, followed) for key, own in results.items()]
        results = pd.DataFrame(rows, [row["id"] for row in rows])
    frame = as_frame("results", results) if isinstance(results, pd.DataFrame) else pd.DataFrame()
    if "id" not in frame or len(frame.columns) < 2:
        raise InputError(
            "results: give demands by run id, as in {1: 0.013}, or a DataFrame with the columns "
            f"id and {', '.join(followed)}."
        )
    return frame.drop(columns="record", errors="ignore")  # runs.csv calls that the source


def _by_column(number: object, given: object, followed: Sequence[str]) -> dict[str, object]:
    if isinstance(given, Mapping):
        return dict(given)
    is_number = isinstance(given, numbers.Real) and math.isfinite(given)
    if is_number and len(followed) > 1 and ONLY_RESPONSE not in followed:
        raise InputError(
            f"results: name each demand of run {number}, as in {{{number}: "
            f"{dict.fromkeys(followed, 0.1)}}}."
        )
    return {ONLY_RESPONSE if ONLY_RESPONSE in followed else followed[0]: given}


def _thresholds(given: object) -> list[str]:
    def text(value: object) -> str:
        return value if isinstance(value, str) else repr(as_number("threshold", value))

    if isinstance(given, Mapping):
        return [f"{name}={text(value)}" for name, value in given.items()]
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [text(each) for each in given]
    return [text(given)]


def _scale(given: object) -> str:
    if isinstance(given, str):
        return given
    if not isinstance(given, Iterable):
        raise InputError(f"scale={given!r}: give the lowest and the highest factor, as (0.25, 8).")
    return ":".join(f"{as_number('scale', each):.12g}" for each in given)


def _optional_path(name: str, given: object) -> Path | None:
    return None if given is None else as_path(name, given).absolute()


def _optional_number(name: str, given: object) -> float | None:
    return None if given is None else as_number(name, given)
