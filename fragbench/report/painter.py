"""A second process, which loads matplotlib while this one fits, then draws the one figure.

To load and draw takes a third of the time of a small fit. The painter only ever saves time: after
any fault or warning there, the caller draws the figure itself, and so reports it as usual.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from fragbench.errors import InputWarning

if TYPE_CHECKING:
    from fragbench.report.sketch import Sketch


class Painter:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process = process

    def start(self, sketch: "Sketch", path: Path) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as orders:
            pickle.dump((sketch, path), orders)

    def has_drawn(self) -> bool:
        """Wait for the figure."""
        return self._process.wait() == 0


@contextmanager
def hired_painter() -> Iterator[Painter | None]:
    """Yield None where a painter would save no time."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    process = None
    if cores != 1 and "matplotlib" not in sys.modules:
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
    if process is None:
        yield None
        return
    with process:
        try:
            yield Painter(process)
        finally:
            process.terminate()


def _serve() -> None:
    gc.disable()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no partial file is left
    from fragbench.report.sketch_figure import draw_sketch
    from fragbench.report.style import rehearse

    rehearse()
    warnings.simplefilter("error", InputWarning)
    draw_sketch(*pickle.load(sys.stdin.buffer))
    os._exit(0)  # the caller is waiting, and there is nothing to tidy


if __name__ == "__main__":
    _serve()
