"""How a command shows its curves, draws them and exports them."""

import argparse
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.cli.flags import PICTURES
from fragbench.cli.output_flags import ENDINGS
from fragbench.errors import InputError, suggest

if TYPE_CHECKING:
    from fragbench.api.appraisal import Curves
    from fragbench.assessment.background import Background
    from fragbench.report.painter import Painter


def present(
    options: argparse.Namespace,
    curves: "Curves",
    stem: Path,
    heading: Sequence[str],
    report: Path | None = None,
    painter: "Painter | None" = None,
) -> None:
    """Act on the flags. A file with no path of its own is `stem` with an ending.

    Unless `report` gives its usual place, the page lies beside the figure.
    """
    from fragbench.api.appraisal import Appraisal, Site, check_targets
    from fragbench.api.reporting import StudyPage
    from fragbench.exports.plain import render_json
    from fragbench.files import write_atomically
    from fragbench.report.fragility import draw_fragility, sketch

    site = Site(**{each.name: getattr(options, each.name) for each in fields(Site)})
    figure, targets = _targets(options, stem)
    check_targets([figure, *(path for _, path in targets)], curves, site)
    appraisal = Appraisal(curves, site, stem.name)
    # Every export is made before any is written, so that a refusal leaves nothing behind.
    made, assessment = appraisal.exports([form for form, _ in targets])
    targets.sort(key=lambda target: target[0] == "json")
    exports = [each for form, path in targets for each in made[form].files(path).items()]
    remarks = {path: f": {made[form].remark}" for form, path in targets if made[form].remark}
    written = [figure, *(path for path, _ in exports)]
    check_targets(written, curves, site)
    if page := _page(options, report or figure.with_suffix(".html")):
        # A page of ours is no input, though a campaign's folder may hold it.
        check_targets([*written, page], replace(curves, inputs=()), site)
        written.append(page)

    study = StudyPage.of(curves, site, appraisal)
    outcomes = study.background.outcomes
    draw = partial(draw_fragility, assessment, stem.name, figure, outcomes)
    if painter:
        painter.start(sketch(assessment, stem.name, outcomes), figure)
    else:
        draw()
    for path, text in exports:
        write_atomically(path, text)
    if page:
        study.write(page, _command(options), assessment.warnings)
    if painter and not painter.has_drawn():
        draw()
    if options.json:
        facts = appraisal.facts | {"written": list(map(str, written))}
        print(render_json(assessment, facts, points=False))
    else:
        lines = [*heading, *([f"Read {appraisal.facts['hazard']}"] if site.hazard else [])]
        lines += ["", appraisal.text(), ""]
        lines += [f"Wrote {path}{remarks.get(path, '')}" for path in written]
        print(_printable("\n".join(lines).lstrip("\n")))
    sys.stdout.flush()
    for note in assessment.warnings:
        print(_printable(f"warning: {note}"), file=sys.stderr)


def present_runs(
    options: argparse.Namespace, background: Callable[[], "Background"], report: Path
) -> Path | None:
    """Write the page of runs that give no curve yet, and return its place."""
    from fragbench.api.reporting import StudyPage

    if page := _page(options, report):
        StudyPage(background()).write(page, _command(options))
    return page


def _page(options: argparse.Namespace, usual: Path) -> Path | None:
    """A file in the way of a page that nobody asked for does not stop the command."""
    from fragbench.api.reporting import check_report

    try:
        check_report(options.report or usual)
    except InputError as refusal:
        if options.report:
            raise
        print(_printable(f"warning: no report was written. {refusal}"), file=sys.stderr)
        return None
    return options.report or usual


def _command(options: argparse.Namespace) -> str:
    return shlex.join(["fragbench", *options.arguments])


def _targets(options: argparse.Namespace, stem: Path) -> tuple[Path, list[tuple[str, Path]]]:
    figure = options.figure or Path(f"{stem}.png")
    if figure.suffix.lower() not in PICTURES:
        raise InputError(f"--figure {figure}: give a file that ends in {', '.join(PICTURES)}.")
    targets = []
    for request in dict.fromkeys(options.export):
        form, _, file = request.partition("=")
        if (form := form.lower()) not in ENDINGS:
            raise InputError(
                f"--export {request}: write FORMAT or FORMAT=FILE. {suggest(form, ENDINGS)}"
            )
        targets.append((form, Path(file or f"{stem}{ENDINGS[form]}").expanduser()))
    return figure, targets


def _printable(text: str) -> str:
    """Keep a cell's control characters away from the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
