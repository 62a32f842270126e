"""Writing a study's page: where it may go, and what the site adds to it."""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.assessment.background import Background, Input
from fragbench.errors import InputError
from fragbench.report.study import is_study_page, write_study
from fragbench.risk.hazard import Hazard

if TYPE_CHECKING:
    from fragbench.api.appraisal import Appraisal, Curves, Site


def write_report(path: Path, curves: "Curves", site: "Site", appraisal: "Appraisal") -> None:
    check_report(path)
    background = with_site(curves.background(), site, appraisal)
    write_study(path, background, appraisal.assessment, appraisal.sites)


def check_report(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML page. Name a file that ends in .html.")
    if os.path.lexists(path) and not is_study_page(path):
        raise InputError(
            f"{path}: it is not a study's report from fragbench, so it is kept. Move it, or name "
            "another file for the report."
        )


def with_site(background: Background, site: "Site", appraisal: "Appraisal") -> Background:
    """Add the hazard to the inputs, and all else that the user gave to the settings."""
    settings, inputs = dict(background.settings), list(background.inputs())
    if reading := appraisal.facts["hazard"]:
        settings["Hazard"] = reading
    for each in fields(site):
        value = getattr(site, each.name)
        if isinstance(value, Path):
            inputs.append(Input.of(value))
        elif value and not isinstance(value, Hazard):
            listed = (
                value if isinstance(value, list | tuple) else ["yes" if value is True else value]
            )
            settings[f"--{each.name.replace('_', '-')}"] = " ".join(map(str, listed))
    title = background.title or appraisal.title
    return replace(background, title=title, settings=settings, inputs=lambda: inputs)
