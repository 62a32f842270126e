"""The flags with which a command is asked for rates, losses, exports and figures."""

import argparse

from fragbench.cli.flags import PICTURES, user_path

ENDINGS = {
    "openquake": ".xml",
    "pelicun": "-pelicun.csv",
    "csv": "-curves.csv",
    "json": ".json",
    "vulnerability": "-vulnerability.xml",
}


def add_output_options(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("what to give")
    flags.add_argument(
        "--hazard",
        type=user_path,
        metavar="FILE",
        help="for the annual failure rate: a table of IMs and their exceedance, OpenQuake's CSV "
        "or the USGS's JSON",
    )
    flags.add_argument(
        "--hazard-years",
        type=float,
        metavar="N",
        help="its values are chances of exceedance in N years, if it does not say",
    )
    flags.add_argument(
        "--hazard-rates", action="store_true", help="its values are annual rates, likewise"
    )
    flags.add_argument(
        "--hazard-site", metavar="N|NAME", help="one of its sites; default: a rate for each"
    )
    flags.add_argument(
        "--modelling-dispersion",
        type=float,
        default=0.0,
        metavar="B",
        help="added to each β in squares, for rates, losses and exports",
    )
    flags.add_argument(
        "--loss-ratios",
        action="append",
        default=[],
        metavar="[NAME=]R1,R2,...",
        help="each damage state's cost as a share of the value, or R:COV with its scatter; NAME "
        "is a class or a demand",
    )
    flags.add_argument(
        "--export",
        action="append",
        default=[],
        metavar="FORMAT[=FILE]",
        help=f"{', '.join(ENDINGS)}; may be repeated",
    )
    flags.add_argument(
        "--imt",
        metavar="TYPE",
        help="the intensity's type, if its name omits it: PGA, 'SA(0.3)', ...",
    )
    flags.add_argument("--unit", help="the intensity's unit, likewise: g, m/s2, cm/s, ...")
    flags.add_argument("--figure", type=user_path, metavar="FILE", help=", ".join(PICTURES))
    flags.add_argument(
        "--report", type=user_path, metavar="FILE", help="the HTML page, if it is to go elsewhere"
    )
    flags.add_argument("--json", action="store_true", help="print one object instead of text")
