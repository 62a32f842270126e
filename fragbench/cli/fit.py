"""Fit a fragility curve to your own results, in a CSV, TSV or xlsx table.

The table holds outcomes, stripe counts, shares, demands, IDA curves, capacities or damage states.
Columns with usual names need no flag.

fragbench fit stripes.csv --hazard site.csv
fragbench fit cloud.xlsx --im "Sa (g)" --demand drift --threshold 0.02
fragbench fit Sa0.35.csv Sa0.70.csv Sa1.05.csv --demand IDR --threshold 0.02
fragbench fit survey.csv --export openquake --imt 'SA(0.3)' --unit g
"""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from fragbench.cli.assessing import present
from fragbench.cli.flags import add_outputs_option
from fragbench.cli.output_flags import add_output_options
from fragbench.report.painter import Painter, hired_painter

_COLUMNS = {
    "--im": "the intensity",
    "--failures": "failures: counts, shares, or 1 and 0",
    "--demand": "the peak response; 'collapse' or 'inf' marks a collapse",
    "--capacity": "the intensity at which each failed; >2.5 if it did not",
    "--states": "each row's damage state, or counts as A,B,C from no damage upwards",
    "--by": "classes to fit apart; 'none' pools them",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a file or a folder")
    parser.add_argument(
        "more",
        type=Path,
        nargs="*",
        metavar="MORE",
        help="further stripes or records, or the intensities of a matrix",
    )
    parser.add_argument(
        "--threshold",
        action="append",
        default=[],
        type=float,
        metavar="C",
        help="failure is a demand above it; may be repeated",
    )
    parser.add_argument(
        "--estimator", metavar="NAME", help="default: mle, or for demands the best that holds"
    )
    add_outputs_option(parser)
    flags = parser.add_argument_group("what to read")
    for flag, meaning in _COLUMNS.items():
        flags.add_argument(flag, metavar="COLUMN", help=meaning)
    flags.add_argument("--total", metavar="COLUMN|N", help="the cases that a row counts")
    flags.add_argument("--only", metavar="CLASS", help="fit this class alone")
    flags.add_argument("--sheet", metavar="NAME", help="of a workbook with several tables")
    add_output_options(parser)


def execute(options: argparse.Namespace) -> int:
    with hired_painter() as painter:
        _fit(options, painter)
    return 0


def _fit(options: argparse.Namespace, painter: Painter | None) -> None:
    from fragbench.api.fitting import fit_files, title_of
    from fragbench.assessment.roles import Choices

    given: dict[str, Any] = vars(options) | {"thresholds": tuple(options.threshold)}
    choices = Choices(**{each.name: given[each.name] for each in fields(Choices)})
    curves = fit_files([options.table, *options.more], choices, options.estimator)
    table = curves.facts["table"]
    width = max(map(len, table["columns"]))
    heading = [f"Read {table['file']}: {table['rows']:,} rows, taken as {table['kind']}"]
    heading += [f"  {role:<{width}}  {name}" for role, name in table["columns"].items()]
    stem = options.outputs / "fit" / title_of(options.table)
    present(options, curves, stem, heading, painter=painter)
