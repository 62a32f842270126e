"""A folder's `index.csv`, which gives time steps, units and pairs file by file."""

import re
import unicodedata
import warnings
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from fragbench.errors import InputError, InputWarning
from fragbench.motions.archives import File
from fragbench.tables import Row, column_key, read_table
from fragbench.tables.grids import read_grids

INDEX_FILE = "index.csv"

# Two files that are both said to have no pair are not each other's.
_NO_LABEL = re.compile(r"\W*|n/?a|nan|no(?:ne)?|null|#[a-z/0]+[!?]?", re.I)


class Given(NamedTuple):
    """What a user says of a file, beside what the file says."""

    dt: float | None = None
    units: str | None = None
    pair: str = ""


def read_index(index: File, files: list[Path], skipped: set[str]) -> dict[Path, Given]:
    """Return what the index says of the files that it names, by their paths from its folder.

    `skipped` holds the `name_key` of each file that is there, but is no record.
    """
    keys = {file: name_key(file.relative_to(index.path.parent).as_posix()) for file in files}
    present = set(keys.values())
    by_name: dict[str, Given] = {}
    absent = []
    for row in _packed_rows(index) if index.packed else read_table(index.path, "file"):
        step = next((name for name in ("dt_s", "dt") if row.cells.get(name)), None)
        units = row.cells.get("units") or row.cells.get("unit")
        given = Given(row.number(step) if step else None, units or None, _pair(index, row))
        name = name_key(row.cells["file"])
        if by_name.setdefault(name, given) != given:
            raise InputError(f"{row.place}: {name!r} is listed twice, differently. Keep one row.")
        if name not in present and name not in skipped and given != Given():
            absent.append(row)
    # A misspelt name would leave its file with the folder's time step and unit.
    if absent:
        message = (
            f"{absent[0].place}: the folder has no file {absent[0].cells['file']!r}. "
            f"Rows of this kind were not applied: {len(absent)} in all."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return {file: by_name[key] for file, key in keys.items() if key in by_name}


def _pair(index: File, row: Row) -> str:
    """Each index numbers its own pairs, so a label is joined to the index's place."""
    label = row.cells.get("pair", "")
    return "" if _NO_LABEL.fullmatch(label) else f"pair {label} of {index.path}"


def _packed_rows(index: File) -> list[Row]:
    """Return the rows of an index that has no file of its own for `read_table` to open."""
    for grid in read_grids(index.path, index.read()):
        lines, keys, rows = grid.lines(), [], []
        while "file" not in keys and (header := next(lines, None)):
            keys = [column_key(name) for name in header.cells]
        for line in lines:
            if len(line.cells) > len(keys):
                raise InputError(f"{grid.place_of(line)}: more cells than columns. Mend the row.")
            rows.append(Row(grid.place_of(line), dict(zip_longest(keys, line.cells, fillvalue=""))))
        if "file" in keys:
            return rows
    raise InputError(f"{index.path}: no line names the columns file. Add that header.")


def name_key(name: str) -> str:
    """macOS stores accents apart from their letters, and a spreadsheet does not."""
    return unicodedata.normalize("NFKC", name).replace("\\", "/").removeprefix("./")
