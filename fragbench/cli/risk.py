"""Rates, losses and exports from lognormal curves whose medians and dispersions you know.

Give the damage states from the lightest upwards.

fragbench risk --median 1.2 --beta 0.4 --imt PGA --unit g --hazard site.csv
fragbench risk --median slight=0.3 --median collapse=1.2 --beta 0.5 --loss-ratios 0.1,1
"""

import argparse

from fragbench.cli.assessing import present
from fragbench.cli.flags import add_outputs_option
from fragbench.cli.output_flags import add_output_options
from fragbench.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--median",
        action="append",
        required=True,
        metavar="[NAME=]M",
        help="the intensity at which half reach a damage state; may be repeated",
    )
    parser.add_argument(
        "--beta",
        action="append",
        required=True,
        type=float,
        metavar="B",
        help="the deviation of log capacity: once for all states, or once for each",
    )
    add_outputs_option(parser)
    add_output_options(parser)


def execute(options: argparse.Namespace) -> int:
    from fragbench.api.appraisal import Curves

    curves = Curves.given([_state(each) for each in options.median], options.beta)
    present(options, curves, options.outputs / "risk" / "given", [])
    return 0


def _state(text: str) -> tuple[str, float]:
    name, _, median = text.rpartition("=")
    try:
        return name.strip(), float(median)
    except ValueError:
        raise InputError(
            f"--median {text}: give one number, or NAME=NUMBER. Repeat the flag for each state."
        ) from None
