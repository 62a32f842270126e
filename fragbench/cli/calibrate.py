"""Fit the ground-motion generator to each record of a folder, and draw it beside a simulation.

The result is a small table. Use it with: fragbench run motions.calibration=TABLE
"""

import argparse
import re
from pathlib import Path

from fragbench.cli.flags import add_outputs_option, add_record_options, check_outputs

_POOR_FIT = 0.15  # a gap in cumulative energy, as a share of the total
_FEW_RECORDS = 10
_MANY_LOW_CORNERS = 0.1  # as a share of the records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="or a zip")
    add_record_options(parser)
    add_outputs_option(parser)


def execute(options: argparse.Namespace) -> int:
    import warnings

    import numpy as np

    from fragbench.api.display import bars
    from fragbench.errors import InputWarning
    from fragbench.keys.fingerprints import fingerprint
    from fragbench.motions.calibration import Calibration
    from fragbench.motions.fitting import LOWEST, fit_record
    from fragbench.motions.folders import read_files
    from fragbench.motions.selection import account, ground_motions
    from fragbench.report.calibration import draw_fit
    from fragbench.streams import stream

    check_outputs(options.outputs)
    folder = read_files(options.folder, options.dt, options.units)
    records = ground_motions(folder)
    print(account(folder, records))
    with bars(("Fitting", len(records)), ("Drawing", len(records))) as (fitted, drawn):
        fits = []
        for record in records:
            fits.append(fit_record(record))
            fitted.advance()
        names = [record.name for record in records]
        table = np.array([fit.parameters for fit in fits])
        # Named by its records, so that it never replaces the calibration of other ones.
        key = fingerprint([(record.dt, record.acceleration) for record in records], version=1)[:6]
        stem = re.sub(r"\W+", "_", options.folder.resolve().name, flags=re.ASCII)[:60]
        target = options.outputs / "calibrations" / f"{stem}-{key}"
        Calibration(names, table).save(target / "calibration.csv")
        for number, (record, fit) in enumerate(zip(records, fits, strict=True), 1):
            figure = target / f"{number:03}-{record.path.name[:50]}.png"
            draw_fit(record, fit, stream(0, "calibration figure", number), figure)
            drawn.advance()
    if poor := [
        name for name, fit in zip(names, fits, strict=True) if fit.energy_error > _POOR_FIT
    ]:
        message = (
            f"One burst of shaking describes these poorly: {', '.join(poor)}. See their figures."
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    lowest = LOWEST.corner_frequency
    low = sum(fit.parameters.corner_frequency < 1.01 * lowest for fit in fits)
    if low > _MANY_LOW_CORNERS * len(records):
        message = (
            f"The high-pass corner is at its limit of {lowest:g} Hz for {low} of the records, so "
            "the generated ground displacement may be too large. For im=pgd, use the records."
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    if len(records) < _FEW_RECORDS:
        message = f"With under {_FEW_RECORDS} records, the generated motions will vary too little."
        warnings.warn(message, InputWarning, stacklevel=1)
    print(f"Fitted {len(records)} records. Each has a figure in {target}")
    print(f"Use them with: motions.calibration={target / 'calibration.csv'}")
    return 0
