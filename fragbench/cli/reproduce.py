"""Rerun the papers' experiments, and set our tables and figures beside their claims.

  fragbench reproduce --quick
  fragbench reproduce isal-table-1 thesis-figure-7.1

An ID may also be a whole source, such as 'isal'. A second run computes only what is missing.
"""

import argparse
import sys

from fragbench.cli.flags import add_outputs_option, check_outputs
from fragbench.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="default: all")
    parser.add_argument("--list", action="store_true", help="print the ids, and stop")
    parser.add_argument("--quick", action="store_true", help="run them small")
    add_outputs_option(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="default: one for each core")


def execute(options: argparse.Namespace) -> int:
    from joblib import cpu_count

    from fragbench.api.display import bars
    from fragbench.reproduce import page
    from fragbench.reproduce.catalogue import select
    from fragbench.reproduce.running import make_items, run_experiments

    items = select(options.ids)
    if options.list:
        print("\n".join(f"{item.id:<22}{item.title}" for item in items))
        return 0
    if (workers := cpu_count() if options.workers is None else options.workers) < 1:
        raise InputError(f"--workers {workers}: give one or more.")
    check_outputs(options.outputs)
    folder = options.outputs.absolute() / "reproduce"
    experiments = list(dict.fromkeys(each for item in items for each in item.experiments))
    print(f"Experiments to check or run: {len(experiments)}", file=sys.stderr, flush=True)
    results, faults = run_experiments(experiments, folder, options.quick, workers)
    with bars(("Tables and figures", len(items))) as (bar,):
        for fault in make_items(items, results, folder, options.quick, workers):
            faults += [fault] if fault else []
            bar.advance()
    for fault in faults:
        print(f"failed  {fault}", file=sys.stderr)
    counts = page.gather(folder)
    tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()) or "none"
    print(f"Verdicts{' of a quick run, which mean little' * options.quick}: {tally}")
    print(f"Report:   {folder / 'report.html'}\nVerdicts: {folder / 'verdicts.csv'}")
    return int(bool(faults))
