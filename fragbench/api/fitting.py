"""Fitting a table of results. Heavy libraries load late, so that a bad table is refused at once."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fragbench.api.arguments import PathLike, as_number, as_path, rewording, warn
from fragbench.assessment.background import Input
from fragbench.assessment.reading import read_results
from fragbench.assessment.roles import Choices
from fragbench.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from fragbench.api.appraisal import Curves
    from fragbench.api.fragility import Fragility
    from fragbench.api.loss_ratios import LossRatios
    from fragbench.risk.hazard import Hazard


def fit_table(
    table: "PathLike | Sequence[PathLike] | pd.DataFrame | Mapping[str, Any]",
    *,
    threshold: float | Iterable[float] | None = None,
    estimator: str | None = None,
    im: str | None = None,
    failures: str | None = None,
    total: str | int | None = None,
    demand: str | None = None,
    capacity: str | None = None,
    states: str | Sequence[str] | None = None,
    by: str | None = None,
    only: str | None = None,
    sheet: str | None = None,
    hazard: "PathLike | Hazard | None" = None,
    hazard_years: float | None = None,
    hazard_rates: bool = False,
    hazard_site: int | str | None = None,
    imt: str | None = None,
    unit: str | None = None,
    modelling_dispersion: float = 0.0,
    loss_ratios: "LossRatios | None" = None,
) -> "Fragility":
    """Fit curves to a table of results, as ``fragbench fit`` does. Nothing is written.

    Parameters
    ----------
    table
        A CSV, TSV or xlsx file, a folder, a list of files, a DataFrame, or columns by name.
    threshold
        Failure is a demand above it, in the demand's unit. Several give a curve each.
    estimator
        An option of the group ``estimator``. By default ``mle``, or for demands the best that
        holds.
    im, failures, demand, capacity
        The names of these columns, where they are not the usual ones.
    total
        The column of the cases that a row counts, or their number.
    states
        The column of each row's damage state, or those of counts from no damage upwards.
    by
        The column of classes to fit apart. ``"none"`` pools them.
    only
        The one class to fit.
    sheet
        The sheet of a workbook that has several tables.
    hazard
        For the annual failure rate: a file, or a `Hazard` in the unit of the table's IM.
    hazard_years
        The file's values are chances of exceedance in that many years, if it does not say.
    hazard_rates
        The file's values are annual rates, likewise.
    hazard_site
        One of the file's sites, by name or by number from 1. By default each gets a rate.
    imt, unit
        The IM's type, such as ``"SA(0.3)"``, and its unit, such as ``"g"``, if its name omits them.
    modelling_dispersion
        Added to each β in squares, for rates, losses and exports.
    loss_ratios
        Each damage state's cost as a share of the value, or a pair of that and its coefficient of
        variation. A dict gives such a list for each class or demand.

    Raises
    ------
    InputError
        If the table cannot be read, or gives no curve.

    Examples
    --------
    >>> stripes = {"PGA (g)": [0.4, 0.8, 1.2, 1.6], "collapses": [3, 12, 26, 35]}
    >>> fit_table(stripes, total=40).summary[["median", "beta"]].round(2)
       median  beta
    0    0.96  0.53
    """
    from fragbench.api.appraisal import as_site
    from fragbench.api.fragility import Fragility

    site = as_site(
        hazard,
        hazard_years,
        hazard_rates,
        hazard_site,
        imt,
        unit,
        modelling_dispersion,
        loss_ratios,
    )
    if isinstance(threshold, str) or not isinstance(threshold, Iterable):
        threshold = [] if threshold is None else [threshold]
    if isinstance(states, Iterable) and not isinstance(states, str):
        states = ",".join(map(str, states))
    names = {"im": im, "failures": failures, "total": total, "demand": demand, "by": by}
    names |= {"capacity": capacity, "states": states, "only": only, "sheet": sheet}
    texts: dict[str, Any] = {k: _as_name(k, v) for k, v in names.items()}
    choices = Choices(thresholds=tuple(as_number("threshold", e) for e in threshold), **texts)
    with rewording(), ExitStack() as stack:
        if is_frame := not isinstance(table, str | os.PathLike | list | tuple):
            from fragbench.api.frames import as_file, as_frame

            paths = [stack.enter_context(as_file(as_frame("table", table)))]
        else:
            listed = table if isinstance(table, list | tuple) else [table]
            paths = [as_path("table", each) for each in listed]
        if not paths:
            raise InputError("table: the list is empty. Name a file.")
        curves = fit_files(paths, choices, _as_name("estimator", estimator))
        if is_frame:  # its file is about to go
            notes = [note.replace(str(paths[0]), "The table") for note in curves.warnings]
            facts = {"table": curves.facts["table"] | {"file": None}}
            whole, inputs = curves.background, [Input.of(paths[0], "The table, as CSV")]
            curves = replace(curves, warnings=notes, facts=facts)
            curves = replace(curves, background=lambda: replace(whole(), inputs=inputs.copy))
        fragility = Fragility(curves, site, title_of(paths[0]))
    warn(fragility.warnings)
    return fragility


def fit_files(paths: Sequence[Path], choices: Choices, estimator: str | None) -> "Curves":
    for threshold in choices.thresholds:
        if not 0 < threshold < math.inf:
            raise InputError(f"--threshold {threshold:g}: give a positive demand.")
    results = read_results(paths[0], choices, paths[1:]).for_estimator(estimator)

    from fragbench.api.appraisal import Curves
    from fragbench.assessment.fitting import fit_results
    from fragbench.assessment.table_background import table_background

    fitted = fit_results(results, estimator, choices.thresholds)
    table = {"file": results.place, "kind": results.kind, "rows": results.row_count}
    facts = {"table": table | {"columns": results.columns}}
    inputs = [Input.of(path) for path in results.paths]  # now, as they were read
    background = partial(table_background, results, choices, estimator, fitted.methods, inputs)
    found = fitted.curves, fitted.im_range, results.measure, fitted.warnings
    return Curves(*found, facts, results.paths, background)


def title_of(table: Path) -> str:
    return table.stem or table.resolve().name or "results"


def _as_name(argument: str, given: object) -> str | None:
    if isinstance(given, Iterable) and not isinstance(given, str):
        raise InputError(f"{argument}: give a name, and not a {type(given).__name__}.")
    return None if given is None else str(given)
