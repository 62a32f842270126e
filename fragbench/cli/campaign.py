"""Run a design around a solver that lives elsewhere.

fragbench campaign init study --threshold 0.02 --records my-records --im psa --period 0.5
fragbench campaign ask study
fragbench campaign tell study study/batch-001/runs.csv
fragbench campaign status study
"""

import argparse
import dataclasses
import json
import shlex
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fragbench.cli.assessing import present
from fragbench.cli.flags import add_record_options
from fragbench.cli.output_flags import add_output_options
from fragbench.config.own_modules import allow_own_modules
from fragbench.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(title="steps", metavar="STEP", required=True)
    init, ask, tell, status = (
        steps.add_parser(
            step.__name__.lstrip("_"),
            help=step.__doc__,
            description=step.__doc__,
            allow_abbrev=False,
        )
        for step in (_init, _ask, _tell, _status)
    )
    for own, step in ((init, _init), (ask, _ask), (tell, _tell), (status, _status)):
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
    init.add_argument(
        "--threshold", type=float, required=True, metavar="C", help="failure is a demand above it"
    )
    init.add_argument(
        "--records",
        metavar="DIR",
        help="a folder or a zip of records; without it, motions are generated",
    )
    add_record_options(init)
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
        help="a table has the columns id and demand",
    )
    tell.add_argument(
        "--correct", action="store_true", help="replace results that were told before"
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
    plan, pool = start(options.folder, setup, options.layout, partial(print, flush=True))
    kind = "generated motions" if plan.sources is None else "records"
    print(
        f"{len(pool):,} {kind}, with {plan.im_label} from {pool.im.min():.3g} to "
        f"{pool.im.max():.3g}."
    )
    print(
        f"Failure is a demand above {plan.threshold:g}. Method: "
        f"{plan.design.option} + {plan.estimator.option}."
    )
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
        if repeats := len(state.batches[-1].runs) - len(new):
            print(
                f"{repeats} of the draws repeat a motion, "
                f"and need no new run.{'' if new else ' Ask again.'}"
            )
    if tables:
        command = shlex.join(map(str, ["fragbench", "campaign", "tell", folder, *tables]))
        print(f"Fill in the column 'demand', then: {command}")


def _tell(options: argparse.Namespace) -> None:
    """Give results, in any order and as they come"""
    from fragbench.api.campaign_steps import tell

    state, effects, blank = tell(options.folder, options.results, options.correct)
    counts = [f"{count} {effect}" for effect, count in effects.items()]
    print(
        f"Results: {', '.join(counts)}." + (f" Rows with no demand yet: {blank}." if blank else "")
    )
    print(f"Still out: {_runs(state.pending)}." if state.pending else "No run is still out.")


def _status(options: argparse.Namespace) -> None:
    """Show the curve, its band, and whether more runs are worth their cost"""
    from fragbench.api.campaign_steps import FILES_STEM, facts_of, status

    stated = options.imt, options.unit
    now, curves = status(options.folder, options.width, *stated, options.config_dir)
    heading = [
        "Runs: " + ", ".join(f"{count} {what}" for what, count in now.counts.items()) + ".",
        now.advice.text,
    ]
    if curves is not None:
        present(options, curves, options.folder / FILES_STEM, heading)
    elif options.export:
        raise InputError(f"--export: there is no curve yet. {now.advice.text}")
    elif options.json:
        print(json.dumps({"median": None, "beta": None, "status": now.status, **facts_of(now)}))
    else:
        print(*heading, sep="\n")


def _runs(numbers: Sequence[int]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"runs {numbers[0]} to {numbers[-1]}"
    return f"run{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
