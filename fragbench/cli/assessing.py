"""How a command shows its curves, draws them and exports them."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.cli.flags import PICTURES
from fragbench.cli.output_flags import ENDINGS
from fragbench.errors import InputError, suggest

if TYPE_CHECKING:
    from fragbench.api.fragility import Curves


def present(
    options: argparse.Namespace, curves: "Curves", stem: Path, heading: Sequence[str]
) -> None:
    """Act on the flags. A file with no path of its own is `stem` with an ending."""
    from fragbench.api.fragility import Appraisal, Site, check_targets
    from fragbench.exports.plain import render_json
    from fragbench.files import write_atomically
    from fragbench.report.fragility import draw_fragility

    site = Site(**{each.name: getattr(options, each.name) for each in fields(Site)})
    figure, targets = _targets(options, stem)
    check_targets([figure, *(path for _, path in targets)], curves, site)
    appraisal = Appraisal(curves, site, stem.name)
    # Every export is made before any is written, so that a refusal leaves nothing behind.
    made, assessment = appraisal.exports([form for form, _ in targets])
    exports = {path: made[form] for form, path in sorted(targets, key=lambda e: e[0] == "json")}

    draw_fragility(assessment, stem.name, figure)
    for path, export in exports.items():
        write_atomically(path, export.text)
    if options.json:
        written = [str(path) for path in (figure, *exports)]
        print(render_json(assessment, appraisal.facts | {"written": written}, points=False))
    else:
        lines = [*heading, *([f"Read {appraisal.facts['hazard']}"] if site.hazard else [])]
        lines += ["", appraisal.text(), "", f"Wrote {figure}"]
        for path, export in exports.items():
            lines.append(f"Wrote {path}" + (f": {export.remark}" if export.remark else ""))
        print(_printable("\n".join(lines).lstrip("\n")))
    sys.stdout.flush()
    for note in assessment.warnings:
        print(_printable(f"warning: {note}"), file=sys.stderr)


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
