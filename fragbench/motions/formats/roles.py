"""Which columns of a plain record are its time and its accelerations, and which way they point."""

import re
from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.formats import signals
from fragbench.motions.formats.channel import NotARecord

TIME_NAME = re.compile(r"(?<![a-z])(?:time|secs?|seconds)(?![a-z])|^t(?:[ _]?[(\[]?m?s\b|$)")
_ACCELERATION = re.compile(r"(?<![a-z])acc|[(\[](?:g|gal|[cm]?m/s(?:ec)?(?:\^?[2²]|/s))[)\]]")
_INTEGRAL = re.compile(r"(?<![a-z])(?:vel|dis)|[(\[](?:[cm]?m|in|ft)(?:/s(?:ec)?)?[)\]]")
_DIRECTION = re.compile(
    r"(?<![a-z])(?:n[-_]?s|e[-_]?w|u[-_]?d|up|down|north|east|h\d|f[np]|hn[enz12]|a?[xyz]|[nelvtu]"
    r"|long\w*|tran\w*|vert\w*|hori\w*)(?![a-z])|(?<!\d)(?:000|090|180|270|360)(?!\d)"
)
KNOWN_NAME = re.compile(
    "|".join(p.pattern for p in (TIME_NAME, _ACCELERATION, _INTEGRAL, _DIRECTION))
)
# Among no other components, V, U and Z are as likely a velocity, a displacement or a depth.
_LONE_VERTICAL = re.compile(
    r"(?<![a-z])(?:u[-_]?d|vert(?:ical)?(?![ _-]?array)|hnz|acc(?:el)?[ _]?(?:z|up))(?![a-z])"
    r"|^a_?z\s*+(?:$|[(\[])"
)
_HORIZONTAL = re.compile(r"(?<![a-z])(?:n[-_]?s|e[-_]?w|hori\w*)(?![a-z])")
_UNIT = re.compile(r"\s*+[(\[][^()\[\]]*+[)\]]")
_NUMBERED = re.compile(r"column \d+(?:: (.*))?")
NAME_COLUMNS = "Name the columns in a first line, such as 'time,NS,EW,UD' or 'time,H1,H2,H3'."


class Component(NamedTuple):
    column: int
    label: str = ""
    direction: str = ""


def time_column(table: FloatArray, names: list[str]) -> int | None:
    """Return the column of times, if there is one. Its step is checked later."""
    rows, width = table.shape
    if rows < signals.TELLING_ROWS:
        return 0 if width == 2 or TIME_NAME.search(names[0].lower()) else None
    rising = [index for index in range(width) if signals.is_time(table[:, index])]
    if named := [index for index in rising if TIME_NAME.search(names[index].lower())]:
        return named[0]
    if len(rising) > 1 and width > 2 and np.all(np.diff(table[:, rising[0]]) == 1):
        del rising[0]  # the rows' numbers
    if rising:  # a displacement may also rise, but not as evenly
        evenest = min(rising, key=lambda index: _unevenness(table[:, index]))
        return rising[0] if width == 2 else evenest
    is_named = TIME_NAME.search(names[0].lower()) and _ACCELERATION.search(names[1].lower())
    return 0 if is_named else None


def components(
    table: FloatArray, names: list[str], time: int | None
) -> tuple[list[Component], list[str]]:
    """Return the columns that are accelerations, and notes on what the file did not state."""
    others = [index for index in range(table.shape[1]) if index != time]
    if len(others) == 1:
        return [Component(others[0], direction=lone_direction(names[others[0]]))], []
    said = [name.lower() for name in names]
    if time is not None and (_ACCELERATION.search(said[time]) or _INTEGRAL.search(said[time])):
        names = said = [""] * len(names)  # a title that happens to have a word for each column
    # Further columns of times, and the rows' numbers.
    others = [k for k in others if time is None or not _goes_with(table[:, k], table[:, time])]
    for k in (k for k in others[:-1] if time is not None and k > time):
        beside = signals.shakes(table[:, k + 1]) and not _INTEGRAL.search(said[k + 1])
        if beside and _is_another_time(table[:, k], said[k]):
            raise InputError(
                f"column {k + 1} holds other times than column {(time or 0) + 1}. Save each "
                "record, with its own times, in a file of its own."
            )
    stated = [k for k in others if _ACCELERATION.search(said[k])]
    unknown = [k for k in others if k not in stated and not _INTEGRAL.search(said[k])]
    integrals = [
        k for k in unknown if any(signals.is_integral(table[:, k], table[:, j]) for j in others)
    ]
    unknown = [k for k in unknown if k not in integrals]
    unused = [k for k in unknown if stated and said[k] and not _DIRECTION.search(said[k])]
    kept = sorted(stated + [k for k in unknown if k not in unused])
    if not kept:
        raise InputError(f"none of its columns is an acceleration. {NAME_COLUMNS}")
    for k in (k for k in kept if k not in stated and not _DIRECTION.search(said[k])):
        smooth = any(signals.is_far_smoother(table[:, k], table[:, j]) for j in kept)
        if smooth or not signals.shakes(table[:, k]):
            message = (
                f"column {k + 1} does not look like an acceleration, and no heading says what it "
                "is. Name the columns in a first line, such as 'time,acc,vel,disp', or remove it."
            )
            # Spectra at even periods look so, and must not stop their folder.
            raise InputError(message) if table.min() < 0 else NotARecord(message, "a table")
    notes = []
    if integrals:
        notes.append(f"left out {_listed(integrals)}: velocity or displacement, by the numbers.")
    if unused:
        notes.append(f"left out {_listed(unused)}: not acceleration, by the heading.")
    if len(kept) == 1:
        return [Component(kept[0], direction=lone_direction(names[kept[0]]))], notes
    found = [Component(k, f"column {k + 1}: {_UNIT.sub('', names[k])}".strip(": ")) for k in kept]
    found = [each._replace(direction=_vertical_axis(said[each.column])) for each in found]
    if may_hide_a_vertical([each.label for each in found]):
        weakest = signals.weakest_end([table[:, k] for k in kept])
        if weakest is None:
            notes.append(f"nothing says whether a component is vertical. {NAME_COLUMNS}")
        else:
            found[weakest] = found[weakest]._replace(direction="vertical")
            notes.append(
                f"column {kept[weakest] + 1} is taken for the vertical, since it has under half "
                f"the energy of each other one. Is it not? {NAME_COLUMNS}"
            )
    return found, notes


def lone_direction(name: str) -> str:
    """Return 'vertical' if the heading of a file's only acceleration plainly says so."""
    said = name.lower().strip()
    return "vertical" if _LONE_VERTICAL.search(said) and not _HORIZONTAL.search(said) else ""


def names_a_direction(label: str) -> bool:
    """Tell a provider's channel, or a column headed as NS is. Other columns may be other events."""
    column = _NUMBERED.fullmatch(label)
    return column is None or _DIRECTION.search((column[1] or "").lower()) is not None


def may_hide_a_vertical(labels: list[str]) -> bool:
    """Tell three plain columns whose names, if any, differ only by a number."""
    found = [match for label in labels if (match := _NUMBERED.fullmatch(label))]
    names = [(match[1] or "").lower() for match in found]
    alike = len({re.sub(r"\d", "", name) for name in names}) == 1
    return len(found) == 3 and alike and not any(map(_DIRECTION.search, names))


def _vertical_axis(name: str) -> str:
    """Return 'vertical' for the names that only columns have, such as az and U."""
    return "vertical" if re.search(r"(?<![a-z])(?:a|acc|accel)?[zu](?![a-z])|u_d", name) else ""


def _is_another_time(column: FloatArray, name: str) -> bool:
    """Tell the times of a second record, whose samples must not get the first one's step."""
    if len(column) < signals.TELLING_ROWS or not signals.rises(column):
        return False
    return bool(TIME_NAME.search(name)) or _unevenness(column) < 1e-3


def _goes_with(column: FloatArray, time: FloatArray) -> bool:
    return bool(np.array_equal(column, time) or (len(time) > 2 and np.all(np.diff(column) == 1)))


def _unevenness(column: FloatArray) -> float:
    steps = np.diff(column)
    return float(np.median(np.abs(steps - np.median(steps))) / np.abs(steps).mean())


def _listed(columns: list[int]) -> str:
    return f"column{'s' * (len(columns) > 1)} {', '.join(str(k + 1) for k in columns)}"
