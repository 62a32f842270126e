"""What a command and its workers set for their own process. It loads no heavy library."""

import atexit
import gc
import os
import sys
import threading
import time
import warnings
from functools import cache
from typing import Any

from fragbench.errors import InputWarning


@cache
def collect_garbage_rarely() -> None:
    """By default, searching the libraries' objects takes a fifth of the time to load and leave."""
    gc.set_threshold(300_000, 2, 2)
    atexit.register(gc.freeze)


def show_input_warnings_plainly() -> None:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            print(f"warning: {message}", file=sys.stderr)
        else:
            usual(message, category, *place, **more)

    warnings.showwarning = show
    warnings.simplefilter("default", InputWarning)
    # Joblib replaces a worker that has grown by 300 MB, between two jobs. Nothing is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)


@cache
def follow_parent(parent: int) -> None:
    """Do not outlive the process that started this one."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
