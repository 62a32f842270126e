"""What a report has computed, kept so that the next status need not. It may be deleted."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fragbench import __version__
from fragbench.files import write_atomically
from fragbench.keys.fingerprints import fingerprint

MEMO_FILE, _FORMAT = ".report.json", 1

# It takes the work and all that the result depends on, and returns the result.
Recall = Callable[..., Any]


@contextmanager
def memo(folder: Path, section: str) -> Iterator[Recall]:
    """Keep in this section only the results that are asked for now."""
    path, used = folder / MEMO_FILE, {}
    stored = _read(path)
    known = stored.get(section, {})

    def recall(work: Callable[[], Any], *depends_on: object) -> Any:
        if (key := fingerprint(__version__, *depends_on)) not in used:
            used[key] = known[key] if key in known else work()
        return used[key]

    yield recall
    if used != known:
        with suppress(OSError):  # it only saves time
            content = {"format": _FORMAT, "sections": stored | {section: used}}
            write_atomically(path, json.dumps(content))


def _read(path: Path) -> dict[str, dict[str, Any]]:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        content = json.loads(path.read_bytes())
        if content["format"] == _FORMAT:
            return {name: dict(own) for name, own in content["sections"].items()}
    return {}
