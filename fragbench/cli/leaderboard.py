"""Rank methods on the leaderboard's problems, each replicate with a pool of its own.

  fragbench leaderboard --quick
  fragbench leaderboard --data DIR --methods isal,mine --config-dir my_conf '*collapse*'

Problems on real records and on other people's simulations need --data.
A second run computes only what is missing.
"""

import argparse
import sys

from fragbench.cli.flags import add_outputs_option, check_outputs, user_path
from fragbench.errors import InputError

_REPLICATES, _QUICK_REPLICATES = 100, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problems", nargs="*", metavar="PROBLEM", help="a name, where * is any text; default: all")
    add("--list", action="store_true", help="print the problems' names, and stop")
    add("--quick", action="store_true", help="a few problems, run small")
    add("--set", choices=("development", "held-out", "all"), default="development")
    add("--data", type=user_path, metavar="DIR", help="the folder of real records and tables")
    add("--methods", metavar="A,B", help="methods, or DESIGN+ESTIMATOR; default: all of ours")
    add("--config-dir", type=user_path, metavar="DIR", help="a folder of your own methods")
    add("--no-twin", action="store_true", help="leave out the ranking with the linear twin")
    add("--replicates", type=int, metavar="N", help=f"default: {_REPLICATES}")
    add("--budget", type=int, default=120, metavar="N", help="default: 120")
    add("--workers", type=int, metavar="N", help="default: one for each core")
    add_outputs_option(parser)


def execute(options: argparse.Namespace) -> int:
    from fragbench.board.catalogue import SETS, select

    sets = SETS if options.set == "all" else (options.set,)
    problems = select(options.problems, sets, options.quick)
    if options.list:
        for each in problems:
            print(f"{each.name:<62}{each.set}{', needs --data' * bool(each.path)}")
        return 0

    from joblib import cpu_count

    from fragbench.api.display import console
    from fragbench.board.entrants import USUAL, entrants
    from fragbench.board.running import Settings, run_board
    from fragbench.board.scores import score_table
    from fragbench.board.standings import standings
    from fragbench.files import write_atomically
    from fragbench.report.board import print_standings

    for flag in ("replicates", "budget", "workers"):
        if (count := getattr(options, flag)) is not None and count < 1:
            raise InputError(f"--{flag} {count}: give one or more.")
    check_outputs(options.outputs)
    settings = Settings(
        options.outputs.absolute() / "board",
        options.replicates or (_QUICK_REPLICATES if options.quick else _REPLICATES),
        options.budget,
        options.quick,
        options.workers or cpu_count(),
        options.data and options.data.absolute(),
        options.config_dir,
        not options.no_twin,
    )
    runnable = [each for each in problems if not each.path or options.data]
    for _, path in {each.path for each in runnable if each.path}:
        if not (options.data / path).exists():
            raise InputError(f"--data {options.data}: it has no {path}. See docs/leaderboard.md.")
    if not runnable:
        raise InputError("These problems need real records or tables. Give their folder by --data.")
    if left_out := len(problems) - len(runnable):
        print(f"{left_out} of {len(problems)} problems need --data, and are left out.")
    names = USUAL if options.methods is None else options.methods.replace(" ", "").split(",")
    entries = run_board(runnable, entrants(names, options.config_dir), settings)
    skipped: dict[tuple[str, str], set[str]] = {}
    for entry in entries:
        name, outcome = entry.entrant.name, entry.outcome
        if outcome.state == "skipped":
            skipped.setdefault((name, outcome.reason), set()).add(entry.problem.name)
        elif outcome.state == "failed":
            print(f"failed  {name} on {entry.problem.name}: {outcome.reason}", file=sys.stderr)
    for (name, reason), where in skipped.items():
        print(f"skipped {name} on {len(where)} of {len(runnable)} problems: {reason}")
    if len(scores := score_table(entries)):
        table = settings.outputs / f"{options.set}{'-quick' * options.quick}.csv"
        write_atomically(table, scores.to_csv(index=False, float_format="%.3g"))
        titles = {False: "Without the linear twin", True: "With it (+ its cost in runs)"}
        for twin in (False, True) if scores.twin_cost.any() else (False,):
            ranked = standings(scores, twin, settings.budget)
            print_standings(console(), titles[twin], ranked, settings.budget)
        print(f"Errors are ise over each problem's least.\nEach problem's scores: {table}")
    return int(any(each.outcome.state == "failed" for each in entries))
