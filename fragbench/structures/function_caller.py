"""Run as a script, this calls a user's function on a motion's file and prints what it returns.

It imports nothing of fragbench, so that a run starts quickly.
"""

import importlib
import inspect
import json
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

# Beside the motion's file, it says why the function suits no run of this kind.
REFUSAL_FILE = "fragbench-refusal.txt"
SECOND = "acceleration2"


def call(home: str, name: str, motion: str, dt: str, parameters: str, motion2: str = "") -> None:
    sys.path += os.environ.get("FRAGBENCH_IMPORT_PATH", "").split(os.pathsep)
    if home.endswith(".py"):
        sys.path.insert(0, str(Path(home).parent))
        home = Path(home).stem
    # The function's own prints, from C too, go to the log: none can pass for the demand.
    with os.fdopen(os.dup(1), "w") as answer:
        os.dup2(2, 1)
        function, keywords = getattr(importlib.import_module(home), name), json.loads(parameters)
        second = _second_argument(function)
        if motion2 and second is None:
            _refuse(motion, f"{name} takes no {SECOND}. Add that argument, or unset motions.pairs.")
        if motion2:
            keywords[SECOND] = np.loadtxt(motion2, usecols=1)
        elif second and second.default is second.empty and SECOND not in keywords:
            _refuse(motion, f"{name} needs {SECOND}. Give records with motions.pairs=true.")
        result = function(np.loadtxt(motion, usecols=1), float(dt), **keywords)
        print(_named(result, motion) if isinstance(result, Mapping) else _text(result), file=answer)


def _second_argument(function: Any) -> inspect.Parameter | None:
    """It must be named: **kwargs could swallow a component."""
    try:
        return inspect.signature(function).parameters.get(SECOND)
    except (TypeError, ValueError):  # compiled code may have no signature
        return None


def _text(value: Any) -> str:
    return "nan" if value is None else repr(float(value))


def _named(responses: Mapping[Any, Any], motion: str) -> str:
    if not responses or not all(re.fullmatch(r"[\w.-]+", str(name)) for name in responses):
        fault = f"it returned the responses {list(responses)}."
        _refuse(motion, f"{fault} Name each with letters, digits and underscores.")
    return "responses: " + " ".join(f"{name}={_text(value)}" for name, value in responses.items())


def _refuse(motion: str, reason: str) -> NoReturn:
    Path(motion).with_name(REFUSAL_FILE).write_text(reason, encoding="utf-8")
    sys.exit(reason)


if __name__ == "__main__":
    call(*sys.argv[1:])
