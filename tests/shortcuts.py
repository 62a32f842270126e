"""Costly steps of a command, for the tests that do not look at them to leave out.

Run as a script, this file is the `fragbench` command without them.
"""

import sys
from pkgutil import resolve_name

from fragbench.cli.main import main
from fragbench.runner.process import collect_garbage_rarely

UNLOGGED = {
    "fragbench.api.publishing.synchronise": lambda *_: 0,
    "fragbench.runner.tracking.prepare_store": lambda _: None,
}
# Each figure is still built and filed, with what it is about. Only its fonts and rendering go.
UNDRAWN = {
    "fragbench.report.style._picture": lambda figure, form, metadata=None: repr(metadata).encode(),
    "fragbench.report.style.lend_fonts": lambda *_: False,
}


def take(shortcuts, put=setattr):
    for name, stand_in in shortcuts.items():
        module, _, function = name.rpartition(".")
        put(resolve_name(module), function, stand_in)


def write_anew(path, content):
    """Write a new file in place of the old. Over the old one, ext4 would wait for the disk."""
    path.unlink(missing_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


if __name__ == "__main__":
    collect_garbage_rarely()
    take(UNLOGGED | UNDRAWN)
    sys.exit(main())
