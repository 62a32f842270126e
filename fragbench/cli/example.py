"""Write the inputs of the tutorial and of the manual's examples. All are made up.

fragbench example frame
python frame/run_study.py

A file that is already there is left as it is.
"""

import argparse
import os
import shlex
from pathlib import Path

from fragbench.cli.flags import user_path
from fragbench.errors import InputError
from fragbench.files import why_not_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=user_path, metavar="FOLDER", help="made if it is missing")


def execute(options: argparse.Namespace) -> int:
    from fragbench.cli.example_files import EXAMPLES

    folder: Path = options.folder
    if cause := why_not_writable(folder):
        raise InputError(f"{folder}: {cause}. Choose another folder.")
    print(f"In {folder}:")
    for name, (meaning, make) in EXAMPLES.items():
        made = make()
        files = made if isinstance(made, dict) else {"": made}
        new = [each for each in files if not os.path.lexists(folder / name / each)]
        for each in new:
            write_atomically(folder / name / each, files[each])
        if not new:
            meaning = "Was already there, and is left as it is"
        elif kept := len(files) - len(new):
            meaning += f". Already there, and left as they are: {kept}"
        print(f"  {name:<19}{meaning}")
    print(f"Next: python {shlex.quote(str(folder / 'run_study.py'))}")
    return 0
