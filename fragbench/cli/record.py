"""Print each channel's intensity measures and, with --structure, the peak response to it.

fragbench record RSN730.AT2 --period 0.5
fragbench record motion.txt --dt 0.01 --units g --structure oscillator --set frequency=2
"""

import argparse
import itertools
import json
import re
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.cli.flags import PICTURES, add_record_options, user_path
from fragbench.errors import InputError, InputWarning

if TYPE_CHECKING:
    from fragbench.motions.measures import IntensityMeasure
    from fragbench.motions.records import Record
    from fragbench.structures.interface import Structure

_PERIOD, _DAMPING = 0.2, 0.05  # of PSA, where neither a flag nor a structure gives them
# JSON has no word for the infinite demand of a collapse, but this number reads as one.
_NOT_FINITE = {"Infinity": "1e999", "NaN": "null"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_record_options(parser)
    parser.add_argument(
        "--period", type=float, metavar="T", help="of PSA, in s (the structure's own, or 0.2)"
    )
    parser.add_argument(
        "--damping",
        type=float,
        metavar="Z",
        help="of PSA, as a ratio (the structure's own, or 0.05)",
    )
    parser.add_argument("--structure", metavar="NAME", help="such as oscillator")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a setting of the structure"
    )
    parser.add_argument(
        "--plot",
        type=user_path,
        metavar="PICTURE",
        help="draw the response and its loop: .png, .pdf or .svg",
    )
    parser.add_argument("--json", action="store_true", help="one object a channel, in SI units")


def execute(options: argparse.Namespace) -> int:
    from fragbench.motions.reading import read_records

    structure = _structure(options.structure, options.set)
    measures = _measures(options, structure)
    if options.plot and not (structure and options.plot.suffix.lower() in PICTURES):
        raise InputError(
            f"--plot needs --structure, and a file that ends in {', '.join(PICTURES)}."
        )
    status, numbers = 0, itertools.count(1)
    for path in options.files:
        try:
            for record in read_records(path, options.dt, options.units):
                _print(record, measures, structure, options.json)
                if options.plot:
                    _plot(record, structure, options.plot, next(numbers))
        except InputError as error:  # one bad file does not hide the others
            print(f"error: {error}", file=sys.stderr)
            status = 2
    return status


def _structure(name: str | None, settings: list[str]) -> "Structure | None":
    if name is None:
        if settings:
            raise InputError("--set changes a structure. Name one with --structure.")
        return None
    from fragbench.config.components import build_structure
    from fragbench.config.composition import compose_grid
    from fragbench.config.own_modules import allow_own_modules
    from fragbench.problems.recipe import takes_motions

    allow_own_modules()
    overrides = [re.sub(r"^(\+*)(structure\.)?", r"\1structure.", each) for each in settings]
    grid = compose_grid([f"structure={name}", "threshold=quantile", *overrides], multirun=True)
    if len(grid.points) > 1:
        raise InputError("--structure and --set take one value each. Put a list in brackets.")
    config = grid.points[0].config
    if "store" in config["structure"]:  # one look at a record leaves no files behind
        config["structure"]["store"] = None
    structure = build_structure(config)
    if not takes_motions(structure):
        raise InputError(f"--structure {name}: it takes no motion. Choose one such as oscillator.")
    return structure


def _measures(
    options: argparse.Namespace, structure: "Structure | None"
) -> dict[str, "IntensityMeasure"]:
    from fragbench.config.construction import construct
    from fragbench.motions import measures
    from fragbench.structures.parts import tuned

    spectral = {"period": options.period, "damping": options.damping}

    def spectrum(kind: type) -> "IntensityMeasure":
        measure = construct(kind, spectral, "--")
        knows_period = structure is not None and len(structure.frequencies) > 0
        return tuned(measure, structure) if knows_period else measure.tuned_to(_PERIOD, _DAMPING)

    return {
        "pga": measures.PGA(),
        "pgv": measures.PGV(),
        "pgd": measures.PGD(),
        "energy": measures.Energy(),
        "arias": measures.Arias(),
        "cav": measures.CAV(),
        "psa": spectrum(measures.PSA),
        "avg_psa": spectrum(measures.AveragePSA),
    }


def _print(
    record: "Record",
    measures: dict[str, "IntensityMeasure"],
    structure: "Structure | None",
    as_json: bool,
) -> None:
    motions = record.motions
    values = {name: float(measure(motions)[0]) for name, measure in measures.items()}
    demand = float(structure.demand(motions)[0]) if structure else None
    name = f"{record.path} ({record.channel})" if record.channel else record.path
    if as_json:
        if record.location:
            message = f"{name}: its sensor is not on the ground's surface: {record.location}."
            warnings.warn(message, InputWarning, stacklevel=1)
        head = {"file": str(record.path), "dt": record.dt, "npts": len(record.acceleration)}
        sensor = {"channel": record.channel, "vertical": record.vertical}
        response = {"demand": demand, "frequencies": structure.frequencies} if structure else {}
        print(_json_object(head | values | response | sensor))
        return
    rows = {measures[name].label: f"{value:.4g}" for name, value in values.items()}
    if structure:
        rows["Frequencies (Hz)"] = ", ".join(f"{each:.4g}" for each in structure.frequencies)
        rows[structure.demand_label] = f"{demand:.4g}".replace("inf", "collapse").replace(
            "nan", "no result"
        )
    facts = [f"{len(record.acceleration):,} points at {record.dt:g} s"]
    if record.vertical:
        facts.append("vertical")
    if record.location:
        facts.append(f"not on the ground's surface: {record.location}")
    print(f"{name}: {', '.join(facts)}")
    for label, text in rows.items():
        print(f"  {label:<{max(map(len, rows))}}  {text}")


def _json_object(fields: dict[str, object]) -> str:
    """Write it member by member, since `json` has no hook for the spelling of a number."""
    texts = {name: json.dumps(value) for name, value in fields.items()}
    members = (f'"{name}": {_NOT_FINITE.get(text, text)}' for name, text in texts.items())
    return f"{{{', '.join(members)}}}"


def _plot(record: "Record", structure: object, path: Path, number: int) -> None:
    from fragbench.report.response import draw_response
    from fragbench.structures.history import history_of

    target = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
    draw_response(record, history_of(structure, record.motions), target)
    print(f"Drew {target}", file=sys.stderr)
