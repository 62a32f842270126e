"""Writing a study's page: where it may go, and what the site adds to it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from fragbench.assessment.background import Background, Input
from fragbench.errors import InputError
from fragbench.report.study import is_study_page, write_study
from fragbench.risk.hazard import Hazard

if TYPE_CHECKING:
    from fragbench.api.appraisal import Appraisal, Curves, Site


@dataclass(frozen=True)
class StudyPage:
    """All that the page shows. Runs that give no curve yet have a background alone."""

    background: Background
    appraisal: "Appraisal | None" = None

    @classmethod
    def of(cls, curves: "Curves", site: "Site", appraisal: "Appraisal") -> Self:
        return cls(_with_site(curves.background(), site, appraisal), appraisal)

    def write(self, path: Path, command: str | None = None, warnings: Sequence[str] = ()) -> None:
        """Add the command that asked for the page, and the warnings that its exports gave."""
        commands = [*self.background.commands, *([command] if command else [])]
        background = replace(self.background, commands=commands)
        if self.appraisal is None:
            write_study(path, background)
            return
        own = self.appraisal.assessment
        notes = list(dict.fromkeys([*own.warnings, *warnings]))
        write_study(path, background, replace(own, warnings=notes), self.appraisal.sites)


def check_report(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML page. Name a file that ends in .html.")
    if os.path.lexists(path) and not is_study_page(path):
        raise InputError(
            f"{path}: it is not a study's report from fragbench, so it is kept. Move it, or name "
            "another file for the report."
        )


def _with_site(background: Background, site: "Site", appraisal: "Appraisal") -> Background:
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
