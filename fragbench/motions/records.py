"""Reading a user's accelerograms into SI units."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError, InputWarning, suggest
from fragbench.motions.block import GRAVITY, Motions
from fragbench.motions.formats import (
    columns,
    cosmos,
    csmip,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    nsmn,
    peer,
    seismograms,
    smc,
    unam,
)
from fragbench.motions.formats.channel import UNITS, Channel, NotARecord, canonical_units
from fragbench.motions.formats.peaks import stated_peaks
from fragbench.motions.index import Given
from fragbench.text import MAX_TEXT_LINES, decode_lines

MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 10_000

# Plain columns come last: the body of any other format would pass for them.
_FORMATS = (esm, knet, cosmos, smc, geonet, csmip, unam, cwb, nsmn, peer, itaca, columns)
_TIME_STEPS = (1e-5, 0.5)  # s
_PLAUSIBLE_PGA = (1e-5 * GRAVITY, 5 * GRAVITY)
_IMPOSSIBLE_PGA = 1e6 * GRAVITY
_TELLING_LENGTH = 20  # samples, among which real shaking changes sign


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One channel of an accelerogram, as `read_records` gives it."""

    path: Path
    acceleration: FloatArray  # m/s²
    dt: float  # s
    channel: str = ""  # the file's name for this component, where it has one
    vertical: bool = False  # as far as the file's header tells
    location: str = ""  # such as "roof" or "borehole"; empty on the ground, or if unstated
    # PGV (m/s) and PGD (m) by what the file states, where integration from rest misses them.
    peaks: tuple[float, float] | None = None
    folder: str = ""  # the subfolders between the folder that was read and the file
    pair: str = ""  # the label that an index gives both horizontal components of a recording

    def __repr__(self) -> str:
        return f"Record({self.name!r}, {len(self.acceleration):,} samples, dt {self.dt:g} s)"

    @property
    def name(self) -> str:
        """What tells it from the others of its folder."""
        return f"{self.folder}/{self.path.name} {self.channel}".removeprefix("/").strip()

    @property
    def motions(self) -> Motions:
        """The record as a block of one, which structures and intensity measures take."""
        return Motions.stack([self.acceleration], self.dt, [self.peaks])


def parse_records(
    path: Path,
    content: bytes,
    dt: float | None = None,
    units: str | None = None,
    default: Given | None = None,
) -> list[Record]:
    """Return the channels in a file's bytes. `path` only names their source, and is not opened.

    `dt` (s) and `units` were said of this very file, so they are worth a warning if it disagrees.
    `default` was said of its whole folder, and is not. A file that says that it holds something
    else raises `NotARecord`.
    """
    default = default or Given()
    channels = _channels(path, content)
    try:
        known = units or default.units
        given = Given(default.dt if dt is None else dt, _checked_units(known) if known else None)
    except InputError as error:
        raise _named(path, error) from None
    records = []
    for number, channel in enumerate(channels, 1):
        place = f"{path}, channel {number} of {len(channels)}" if len(channels) > 1 else str(path)
        try:
            records.append(_to_record(path, place, channel, given))
        except InputError as error:
            raise _named(place, error) from None
        for note in channel.notes:
            warnings.warn(f"{place}: {note}", InputWarning, stacklevel=2)
        _warn_if_overruled(place, channel, Given(dt, units and given.units))
    return records


def _channels(path: Path, content: bytes) -> list[Channel]:
    form = seismograms.format_of(content)
    try:
        lines = [] if form else decode_lines(path, content, MAX_TEXT_LINES)
    except InputError as error:
        raise (NotARecord(str(error), "not text") if b"\0" in content else error) from None
    try:
        return seismograms.parse(content, form) if form else _parse(lines)
    except InputError as error:
        raise _named(path, error) from None


def _named(place: Path | str, error: InputError) -> InputError:
    message = f"{place}: {error}"
    return NotARecord(message, error.kind) if isinstance(error, NotARecord) else InputError(message)


def _parse(lines: list[str]) -> list[Channel]:
    if len(lines) > MAX_LINES:
        raise InputError(f"it has more than {MAX_LINES:,} lines. Cut it to the shaking.")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line has more than {MAX_LINE_LENGTH:,} characters. Write one sample a line."
        )
    for reader in _FORMATS:
        if reader.recognises(lines):
            return reader.parse(lines)
    raise NotARecord(
        "not a record: it has no known header, and no row of numbers near its top. Give PEER AT2, "
        "ESM or ITACA ASCII, K-NET, KiK-net, CSMIP, COSMOS, SMC, USC, GeoNet, CWB, NSMN, UNAM, "
        "BHRC, RENADIC, SAC, miniSEED, or columns of text.",
        "text",
    )


def _checked_units(units: str) -> str:
    if name := canonical_units(units):
        return name
    raise InputError(f"'{units}' is not a unit of acceleration. {suggest(units, UNITS)}")


def _to_record(path: Path, place: str, channel: Channel, given: Given) -> Record:
    dt, units = given.dt if channel.dt is None else channel.dt, channel.units or given.units
    if len(channel.values) < 2:
        raise InputError("it holds fewer than two samples. Is it the whole record?")
    if dt is None:
        raise InputError("it states no time step. Give one in seconds: --dt, or motions.dt.")
    if units is None:
        raise InputError(
            f"it states no unit. Give one of {', '.join(UNITS)}: --units, or motions.units."
        )
    if not _TIME_STEPS[0] <= dt <= _TIME_STEPS[1]:
        raise InputError(
            f"a time step of {dt:g} s is not between {_TIME_STEPS[0]:g} and {_TIME_STEPS[1]:g} s. "
            "Give times in seconds."
        )
    pga = float(np.abs(channel.values).max()) * UNITS[units]
    if not 1 / _IMPOSSIBLE_PGA**4 < pga < _IMPOSSIBLE_PGA:
        raise InputError(f"its peak is {pga:g} m/s², which is no ground motion. Leave it out.")
    if not _PLAUSIBLE_PGA[0] < pga < _PLAUSIBLE_PGA[1]:
        message = (
            f"{place}: a PGA of {pga / GRAVITY:.3g} g is implausible. Is it really in {units}?"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    lowest, highest = channel.values.min(), channel.values.max()
    if len(channel.values) >= _TELLING_LENGTH and (0 < lowest < highest or lowest < highest < 0):
        message = f"{place}: it never changes sign. Is it a spectrum, or does it have an offset?"
        warnings.warn(message, InputWarning, stacklevel=2)
    acceleration = channel.values * UNITS[units]
    peaks, doubt = stated_peaks(channel, acceleration, dt)
    if doubt:
        warnings.warn(f"{place}: {doubt}", InputWarning, stacklevel=2)
    return Record(path, acceleration, dt, channel.label, channel.vertical, channel.location, peaks)


def _warn_if_overruled(place: str, stated: Channel, given: Given) -> None:
    if stated.units and given.units and UNITS[stated.units] != UNITS[given.units]:
        message = f"{place} states its unit, {stated.units}: {given.units} was not applied to it."
        warnings.warn(message, InputWarning, stacklevel=2)
    if stated.dt and given.dt and not np.isclose(stated.dt, given.dt):
        message = f"{place} states its time step, {stated.dt:g} s: {given.dt:g} was not applied."
        warnings.warn(message, InputWarning, stacklevel=2)
