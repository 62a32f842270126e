"""Run a design around a solver that lives elsewhere.

fragbench campaign init study --records my-records --scale 0.25:8 --im psa --period 0.5 \\
    --threshold slight=0.005 --threshold collapse
fragbench campaign ask study
fragbench campaign tell study study/batch-001/runs.csv
fragbench campaign status study
"""

import argparse
import dataclasses
import json
import shlex
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.cli.assessing import present, present_runs
from fragbench.cli.flags import add_record_options
from fragbench.cli.output_flags import add_output_options
from fragbench.config.own_modules import allow_own_modules
from fragbench.errors import InputError, InputWarning

if TYPE_CHECKING:
    from fragbench.campaign.state import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(title="steps", metavar="STEP", required=True)
    init, ask, tell, add, status = (
        steps.add_parser(
            step.__name__.lstrip("_"),
            help=step.__doc__,
            description=step.__doc__,
            allow_abbrev=False,
        )
        for step in (_init, _ask, _tell, _add, _status)
    )
    for own, step in ((init, _init), (ask, _ask), (tell, _tell), (add, _add), (status, _status)):
        own.set_defaults(step=step, parser=own, config_dir=None)
        own.add_argument("folder", type=Path, metavar="FOLDER", help="the campaign's own")
    for own in (init, ask, status):
        own.add_argument("--config-dir", type=Path, metavar="DIR", help="for a method of your own")

    init.add_argument(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="as for 'run', such as design=stripes seed=1",
    )
    for own in (init, add):
        own.add_argument(
            "--threshold",
            action="append",
            required=True,
            metavar="[NAME=][COLUMN:]VALUE",
            help="a limit state: a demand above VALUE, or 'collapse'; may be repeated",
        )
    init.add_argument(
        "--records",
        metavar="DIR",
        help="a folder or a zip of records; without it, motions are generated",
    )
    add_record_options(init)
    init.add_argument(
        "--scale", metavar="LOW:HIGH", help="let the design scale the records, as in 0.25:8"
    )
    init.add_argument(
        "--pairs", action="store_true", help="a run takes both horizontal components of a record"
    )
    init.add_argument("--im", metavar="NAME", help="pga (the default), pgv, psa, avg_psa, ...")
    init.add_argument("--period", type=float, metavar="T", help="of the first mode, in s")
    init.add_argument(
        "--damping", type=float, metavar="Z", help="of that mode, as a ratio; default: 0.05"
    )
    init.add_argument(
        "--layout",
        choices=["two-columns", "one-column", "at2"],
        default="two-columns",
        help="of the files for your solver",
    )

    ask.add_argument("--count", type=int, metavar="N", help="runs in the batch; default: 4")
    ask.add_argument(
        "--more", action="store_true", help="do not wait for the runs that are still out"
    )
    ask.add_argument("--json", action="store_true", help="one object for each run that is out")

    tell.add_argument(
        "results",
        nargs="+",
        metavar="TABLE|ID=DEMAND",
        help="a table has the column id and one for each demand; "
        "several demands are written 12=drift:0.013,floor_acceleration:4.2",
    )
    tell.add_argument(
        "--correct", action="store_true", help="replace results that were told before"
    )

    add.add_argument(
        "--correct", action="store_true", help="replace the limit state of the same name"
    )

    status.add_argument(
        "--width",
        type=float,
        default=0.2,
        metavar="W",
        help="of the 90%% band, that is enough; default: 0.2",
    )
    add_output_options(status)


def parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    # argparse lets flags and values mix only within one step's own parser.
    return parser.parse_known_args(arguments)[0].parser.parse_intermixed_args(arguments[1:])


def execute(options: argparse.Namespace) -> int:
    allow_own_modules(options.config_dir)
    options.step(options)
    return 0


def _init(options: argparse.Namespace) -> None:
    """Choose the motions, the intensity measure and the method"""
    from fragbench.api.campaign_steps import start
    from fragbench.campaign.setup import Setup

    setup = Setup(**{each.name: getattr(options, each.name) for each in dataclasses.fields(Setup)})
    plan, pool = start(options.folder, setup, partial(print, flush=True))
    kind = "generated motions" if plan.sources is None else "pairs" if plan.pairs else "records"
    if plan.scale:
        kind = f"scalings of {len(plan.sources or ()):,} {kind}"
    print(
        f"{len(pool):,} {kind}, with {plan.im_label} from {pool.im.min():.3g} to "
        f"{pool.im.max():.3g}."
    )
    print(f"{_limit_states(plan)} Method: {plan.design.option} + {plan.estimator.option}.")
    print(f"Next: fragbench campaign ask {shlex.quote(str(options.folder))}")


def _ask(options: argparse.Namespace) -> None:
    """Write the next batch of motions for your solver"""
    from fragbench.api.campaign_steps import ask
    from fragbench.campaign.batches import batch_folder
    from fragbench.motions.writing import LAYOUTS

    folder = options.folder
    state, runs, new, tables = ask(folder, options.count, options.more, options.config_dir)
    if options.json:
        for run in runs:
            print(json.dumps(run))
        return
    if new is None:
        print(
            f"Still out: {_runs(state.pending)}. Tell their results, "
            "or add --more for another batch."
        )
    else:
        if new:
            place = batch_folder(folder, len(state.batches))
            print(f"Wrote {_runs(new)} to {place}, as {LAYOUTS[state.plan.layout].content}.")
            if state.plan.scale:
                print("The files are already scaled: do not apply the factor again.")
        if repeats := len(state.batches[-1].runs) - len(new):
            print(
                f"{repeats} of the draws repeat a motion, "
                f"and need no new run.{'' if new else ' Ask again.'}"
            )
    if tables:
        command = shlex.join(map(str, ["fragbench", "campaign", "tell", folder, *tables]))
        print(f"Fill in {_columns(state.plan.columns)}, then: {command}")


def _tell(options: argparse.Namespace) -> None:
    """Give results, in any order and as they come"""
    from fragbench.api.campaign_steps import tell

    state, effects, blank, notes = tell(options.folder, options.results, options.correct, _warn)
    counts = [f"{count} {effect}" for effect, count in effects.items()]
    print(
        f"Results: {', '.join(counts)}." + (f" Rows with no demand yet: {blank}." if blank else "")
    )
    for note in notes:
        print(note)
    print(f"Still out: {_runs(state.pending)}." if state.pending else "No run is still out.")


def _add(options: argparse.Namespace) -> None:
    """Add limit states, which the runs so far serve too"""
    from fragbench.api.campaign_steps import add

    before, after = add(options.folder, options.threshold, options.correct)
    print("Nothing is new. " * (before == after) + _limit_states(after.plan))
    if new := [column for column in after.plan.columns if column not in before.plan.columns]:
        out = f" Add that for {_runs(after.pending)}, still out." if after.pending else ""
        print(f"From now on a result also needs {_columns(new)}.{out}")


def _status(options: argparse.Namespace) -> None:
    """Show the curves, their bands, and whether more runs are worth their cost"""
    from fragbench.api.campaign_steps import FILES_STEM, REPORT_FILE, describe_runs, status
    from fragbench.assessment.findings import assess_curves
    from fragbench.exports.plain import render_json

    stated = options.imt, options.unit
    now, curves = status(options.folder, options.width, *stated, options.config_dir)
    heading, report = [describe_runs(now), now.advice.text], options.folder / REPORT_FILE
    if now.has_curve:
        present(options, curves, options.folder / FILES_STEM, heading, report)
        return
    if options.export:
        raise InputError(f"--export: there is no curve yet. {now.advice.text}")
    page = present_runs(options, curves.background, report)
    written = [str(page)] if page else []
    if options.json:
        empty = assess_curves(curves.named, curves.im_range, curves.measure)
        empty = dataclasses.replace(empty, warnings=now.warnings)
        print(render_json(empty, {**curves.facts, "written": written}, points=False))
    else:
        print(*heading, *(f"Wrote {each}" for each in written), sep="\n")
    for note in now.warnings:
        _warn(note)


def _warn(note: str) -> None:
    warnings.warn(note, InputWarning, stacklevel=2)


def _limit_states(plan: "Plan") -> str:
    from fragbench.campaign.limit_states import LONE_NAME, meaning, rising

    states = rising(plan.limit_states)
    if [each.name for each in states] == [LONE_NAME]:
        return f"Failure is {meaning(states[0])}."
    return f"Limit states: {', '.join(f'{each.name} ({meaning(each)})' for each in states)}."


def _columns(names: Sequence[str]) -> str:
    return f"the column{'s' * (len(names) > 1)} {', '.join(map(repr, names))}"


def _runs(numbers: Sequence[int]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"runs {numbers[0]} to {numbers[-1]}"
    return f"run{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
