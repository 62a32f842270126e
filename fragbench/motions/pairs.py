"""Which two records are the horizontal components of one recording."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from fragbench.errors import InputError
from fragbench.motions.formats.roles import names_a_direction
from fragbench.motions.records import Record

# By provider, the part of a file's name in which the components of one recording differ.
_COMPONENT_IN_NAME = {
    "PEER's record number": re.compile(r"^rsn\d++_(.+)", re.I),
    "K-NET's suffix": re.compile(r"\.(ns|ew)[12]?$", re.I),
    "the channel's code": re.compile(r"[._][HBE][NGHL]([EN123])(?:[._]|$)"),
    "H1 and H2 in the name": re.compile(r"[-_.]h([12])(?:[-_.]|$)", re.I),
}
_SUFFIXES = re.compile(r"(?:\.at2.*|\.\w{1,4})$", re.I)
_MAY_BE_VERTICAL = re.compile(r"(?:v|z|up|ud|dwn|(?<![a-z\d])3)$", re.I)
_AZIMUTH = re.compile(r"(?<!\d)[0-3]\d\d$")
_SKEW = 5  # degrees by which the azimuths in two names may miss a right angle
_SAME_SHAPE = 0.9999  # a correlation that only a copy reaches, scaled or rounded
_TELLING_LENGTH = 100  # samples, below which two signals may be alike by chance
_REMEDY = "Give both components one label in a column pair of index.csv, or take the file out."


class _Recording(NamedTuple):
    evidence: str  # what tells that records belong to it
    key: object


def in_pairs(records: list[Record]) -> list[tuple[Record, ...]]:
    """Return every record with its partner, by path. Any doubt raises `InputError`."""
    groups = _by_recording(records)
    alone = [group[0] for group in groups.values() if len(group) == 1]
    if alone:
        whose = f"{alone[0].pair} has no" if alone[0].pair else "nothing tells which is its"
        raise InputError(
            f"{_place(alone[0])}: motions.pairs is true, but {whose} other horizontal "
            f"component. Records of this kind: {len(alone)} of {len(records)}. {_REMEDY}"
        )
    for recording, group in groups.items():
        if fault := _fault(recording, group):
            names = ", ".join(record.name for record in group[:4])
            raise InputError(f"{group[0].path}: {recording.evidence} joins {names}, but {fault}")
    return [tuple(group) for group in groups.values()]


def account_of_pairs(records: list[Record]) -> str:
    """Return a line that says what the pairs were told by."""
    counts = Counter(recording.evidence for recording in _by_recording(records))
    return f"Pairs: {', '.join(f'{count:,} by {how}' for how, count in counts.items())}."


def _by_recording(records: list[Record]) -> dict[_Recording, list[Record]]:
    channels, groups = Counter(record.path for record in records), defaultdict(list)
    for record in records:
        groups[_recording(record, channels[record.path] > 1)].append(record)
    return groups


def _recording(record: Record, shares_file: bool) -> _Recording:
    if record.pair:
        return _Recording("the index", record.pair)
    if shares_file and names_a_direction(record.channel):
        return _Recording("their common file", record.path)
    name = record.path.name
    for evidence, pattern in _COMPONENT_IN_NAME.items():
        if not shares_file and (found := pattern.search(name)):
            rest = name[: found.start(1)].lower(), name[found.end(1) :].lower()
            return _Recording(evidence, (record.path.parent, rest))
    return _Recording("", record)


def _fault(recording: _Recording, group: list[Record]) -> str | None:
    if len(group) > 2:
        return f"those are {len(group)} components, and a pair has two. {_REMEDY}"
    first, second = group
    if first.vertical or second.vertical:
        return "they are vertical. Give horizontal components."
    if first.dt != second.dt:
        return f"their time steps are {first.dt:g} and {second.dt:g} s. Resample one of them."
    if _are_copies(first, second):
        return "they are one signal twice. Give the other component."
    if recording.evidence.startswith("PEER") and not _may_be_square(first, second):
        return f"their names do not tell of two horizontal axes at a right angle. {_REMEDY}"
    return None


def _are_copies(first: Record, second: Record) -> bool:
    one, other = first.acceleration, second.acceleration
    if len(one) != len(other) or len(one) < _TELLING_LENGTH:
        return False
    return bool(abs(one @ other) > _SAME_SHAPE * np.linalg.norm(one) * np.linalg.norm(other))


def _may_be_square(first: Record, second: Record) -> bool:
    """A record number also marks the vertical, and rotated or processed versions."""
    stems = [_SUFFIXES.sub("", record.path.name).lower() for record in (first, second)]
    if stems[0] == stems[1] or any(map(_MAY_BE_VERTICAL.search, stems)):
        return False
    azimuths = [int(found[0]) for stem in stems if (found := _AZIMUTH.search(stem))]
    return len(azimuths) < 2 or abs((azimuths[0] - azimuths[1]) % 180 - 90) <= _SKEW


def _place(record: Record) -> str:
    return f"{record.path}, {record.channel}" if record.channel else str(record.path)
