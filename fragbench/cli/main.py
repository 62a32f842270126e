"""The `fragbench` command: it picks a subcommand, and turns bad input into one message."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from fragbench import __version__
from fragbench.caches import place_caches
from fragbench.cli.flags import Parser
from fragbench.errors import InputError, suggest
from fragbench.files import NO_ROOM
from fragbench.runner.process import collect_garbage_rarely, show_input_warnings_plainly

COMMANDS = {
    "run": "Run one cell or a sweep, then refresh the report and MLflow",
    "report": "Rebuild the reports and the MLflow runs from stored results",
    "ui": "Serve MLflow's pages on this machine",
    "reproduce": "Rerun the papers' experiments, and judge their claims",
    "leaderboard": "Rank methods on the leaderboard's problems",
    "record": "Print a record's intensity measures and a structure's response",
    "calibrate": "Fit the ground-motion generator to a folder of records",
    "campaign": "Run a design around your own solver: init, ask, tell, add, status",
    "fit": "Fit a curve to your own table of results, and export it",
    "risk": "Give rates, losses and exports from known medians and dispersions",
    "example": "Write the tutorial's frame, script, stand-in records and made-up tables",
}
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    _prepare_process()
    try:
        with warnings.catch_warnings():
            show_input_warnings_plainly()
            return _dispatch(arguments)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        remedy = "Make room" if error.errno in NO_ROOM else "Check that path"
        print(
            f"error: {error.filename or 'a file'}: {error.strerror or error}. {remedy} or choose "
            "another place, then run the command again: what was already stored is whole.",
            file=sys.stderr,
        )
        return 1
    except RuntimeError as error:
        tildes = [each for each in arguments if "~" in each]
        if "home directory" not in str(error) or not tildes:  # pathlib has no class for this
            raise
        print(
            f"error: {tildes[0]}: that home folder is unknown. Write the whole path.",
            file=sys.stderr,
        )
        return _BAD_INPUT
    except KeyboardInterrupt:
        print(
            "\nStopped. What had finished is kept: run the same command to go on.", file=sys.stderr
        )
        return _INTERRUPTED


def _dispatch(arguments: Sequence[str]) -> int:
    if arguments and arguments[0] in ("-sc", "--shell-completion"):  # as in any Hydra application
        arguments = ["run", *arguments]
    if not arguments or arguments[0].startswith("-"):
        overview = _overview()
        overview.parse_args(arguments)
        overview.print_help()
        return _BAD_INPUT
    name, *rest = arguments
    if name not in COMMANDS:
        raise InputError(f"'{name}' is not a command. {suggest(name, COMMANDS)}")
    command = import_module(f"fragbench.cli.{name}")
    parser = Parser(
        f"fragbench {name}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today could clash with a later flag
    )
    command.add_arguments(parser)
    parse = getattr(command, "parse", argparse.ArgumentParser.parse_intermixed_args)
    options = parse(parser, rest)
    options.arguments = list(arguments)
    place_caches()  # importing the package tried this too, but could not say why it failed
    return command.execute(options)


def _overview() -> Parser:
    parser = Parser(
        "fragbench",
        description="Seismic fragility curves from few simulations.",
        epilog="Start with 'fragbench run +experiment=quickstart'. Each command has a --help.",
    )
    parser.add_argument("--version", action="version", version=f"fragbench {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _prepare_process() -> None:
    # Read when NumPy loads. Our matrices are too small for threads, which only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_garbage_rarely()
    # A scheduler's polite request to end is a Ctrl-C: save, then leave.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
