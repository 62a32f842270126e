"""Run one cell or a sweep, then refresh summary.csv, report.html and MLflow.

  fragbench run +experiment=quickstart
  fragbench run structure=synthetic method=mle replicates=500
  fragbench run -m method=rs,mle,isal im=pga,psa threshold.factor=1.5,2

The same command again computes only what is missing. For completion with Tab:

  eval "$(fragbench run -sc install=bash)"
"""

import argparse
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

from fragbench.api.running import compose, grid_accounts, run_grid
from fragbench.cli.flags import user_path
from fragbench.errors import InputError

if TYPE_CHECKING:
    from fragbench.config.composition import Grid

_INFO_TOPICS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
# Hydra's other flags, and what to do instead.
_REFUSED_FLAGS = {
    ("--run", "-r"): "one cell is the default. Leave it out; hydra.mode=RUN turns a sweep off",
    ("--hydra-help",): "not all of Hydra's keys apply here. See 'fragbench run --help', and "
    "--cfg hydra for those that do",
    ("--version",): "use 'fragbench --version', or 'fragbench run --info' for Hydra's",
    ("--experimental-rerun",): "fragbench loads no pickle. Run the same command again, which "
    "computes only what is missing",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over values a,b,c")
    parser.add_argument(
        "--config-dir", "-cd", type=user_path, metavar="DIR", help="your own options"
    )
    parser.add_argument(
        "--config-path", "-cp", type=user_path, metavar="DIR", help="your own primary config's"
    )
    parser.add_argument("--config-name", "-cn", metavar="NAME", help="default: config")
    parser.add_argument(
        "--dry-run", action="store_true", help="list the cells and what each needs, and stop"
    )
    parser.add_argument(
        "--cfg", "-c", choices=["job", "hydra", "all"], help="print each cell's config, and stop"
    )
    parser.add_argument(
        "--resolve", action="store_true", help="with --cfg, which always resolves ${...}"
    )
    parser.add_argument("--package", "-p", metavar="KEY", help="with --cfg: only this part")
    parser.add_argument(
        "--info",
        "-i",
        nargs="?",
        const="all",
        choices=_INFO_TOPICS,
        metavar="TOPIC",
        help=f"print how the first cell is composed, and stop: {', '.join(_INFO_TOPICS)}",
    )
    parser.add_argument(
        "--shell-completion", "-sc", action="store_true", help="with install=bash, zsh or fish"
    )


def parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    words: list[str] = []
    for word in arguments:
        for flags, remedy in _REFUSED_FLAGS.items():
            if (flag := word.partition("=")[0]) in flags:
                raise InputError(f"{flag}: {remedy}.")
        if words and words[-1] in ("--info", "-i") and ("=" in word or word.startswith("~")):
            words.append("all")  # what follows is an override, and no topic
        words.append(word)
    options = parser.parse_intermixed_args(words)
    for name in ("resolve", "package"):
        if getattr(options, name) and not options.cfg:
            raise InputError(f"--{name} goes with --cfg. Add --cfg job.")
    asked = [
        each for each in ("cfg", "info", "dry_run", "shell_completion") if getattr(options, each)
    ]
    if len(asked) > 1:
        flags_given = " and ".join(f"--{each.replace('_', '-')}" for each in asked)
        raise InputError(f"{flags_given} each print something else. Give one.")
    return options


def execute(options: argparse.Namespace) -> int:
    if options.shell_completion:
        from fragbench.cli.completion import respond

        print(respond(options.overrides))
        return 0

    from hydra.core.utils import env_override

    from fragbench.config.inspection import configs_text, print_info

    grid = grid_of(options)
    if options.cfg:
        print(configs_text(grid, options.cfg, options.package), end="")
        return 0
    if options.info:
        print_info(grid, options.info)
        return 0
    with env_override(grid.environment):  # before NumPy and numba load, which read it once
        return _preview(grid) if options.dry_run else _run(grid, options.arguments)


def grid_of(options: argparse.Namespace) -> "Grid":
    places = options.config_dir, options.config_path
    return compose(options.overrides, options.multirun, *places, options.config_name)


def _preview(grid: "Grid") -> int:
    from fragbench.api.display import console
    from fragbench.report.terminal import print_outcomes
    from fragbench.runner.sweep import Sweep

    outcomes = Sweep(grid).preview()
    for account in grid_accounts(grid):
        print(account, flush=True)
    print_outcomes(console(), outcomes)
    return 0


def _workers_started(grid: "Grid") -> AbstractContextManager[None]:
    if grid.launcher != "joblib":
        return nullcontext()
    from fragbench.runner.workers import started_early

    return started_early(grid)


def _run(grid: "Grid", arguments: Sequence[str]) -> int:
    with _workers_started(grid):
        from fragbench.runner.origin import Origin

        outcomes, views = run_grid(grid, Origin.of_command(arguments), partial(print, flush=True))

    from fragbench.api.display import console
    from fragbench.report.terminal import print_outcomes

    for view in views:
        view.print_rankings({outcome.folder for outcome in outcomes})
    print_outcomes(console(), outcomes)
    for view in views:
        view.print_places()
    return int(any(outcome.state == "failed" for outcome in outcomes))
