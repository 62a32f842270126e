"""The records of a folder or a zip as it was downloaded, and an account of its other files."""

import hashlib
import warnings
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from fragbench.errors import InputError, InputWarning
from fragbench.motions import companions
from fragbench.motions.archives import File
from fragbench.motions.formats.channel import NotARecord
from fragbench.motions.index import INDEX_FILE, Given, name_key, read_index
from fragbench.motions.listing import list_files
from fragbench.motions.lists import ListReader, Lists
from fragbench.motions.records import Record, parse_records

# Nothing in such a file says what it is, so it may also be what is left of a record.
_DOUBTFUL = ("text", "a table", "not text")
_SHOWN = 3  # names of each kind


@dataclass
class Folder:
    """All channels by path, and what became of each file that gave none."""

    path: Path
    records: list[Record] = field(default_factory=list)
    used: dict[Path, str] = field(default_factory=dict)  # what was taken from each companion
    skipped: dict[Path, str] = field(default_factory=dict)  # what each other file is

    def account(self) -> list[str]:
        """Return a line for each kind of companion, used or skipped."""
        used = [f"Used {names} for {use}." for use, names in self._by_reason(self.used)]
        return used + [f"Skipped {names}: {kind}." for kind, names in self._by_reason(self.skipped)]

    def _by_reason(self, reasons: dict[Path, str]) -> list[tuple[str, str]]:
        groups = defaultdict(list)
        for path, reason in sorted(reasons.items()):
            groups[reason].append(path.relative_to(self.path).as_posix())
        return [(reason, _some(names)) for reason, names in groups.items()]


def read_files(root: Path, dt: float | None = None, units: str | None = None) -> Folder:
    """Read every record under a folder or in a zip. A damaged one raises `InputError`.

    `dt` (s) and `units` serve where neither a file nor a list beside it states one.
    """
    files, own = list_files(root)
    folder = Folder(root, skipped=dict.fromkeys(own, "fragbench's own results"))
    indexes = [file for file in files if file.path.name.lower() == INDEX_FILE]
    others = [file for file in files if file.path.name.lower() != INDEX_FILE]
    files = _without_known_companions(folder, others)
    given = _read_indexes(folder, indexes, files)
    by_parent = defaultdict(list)
    for file in files:
        by_parent[file.path.parent].append(file)
    found: list[tuple[File, list[Record]]] = []
    for siblings in by_parent.values():
        found += _read_siblings(folder, siblings, given, Given(dt, units))
    for file, records in sorted(_without_copies(folder, found), key=lambda each: each[0].path):
        within = file.path.parent.relative_to(root).parts
        pair = given.get(file.path, Given()).pair
        folder.records += [replace(each, folder="/".join(within), pair=pair) for each in records]
    if not folder.records:
        account = "".join(f" {line}" for line in folder.account())
        raise InputError(f"{root}: no record in it.{account} Give accelerograms.")
    return folder


def read_zip(path: Path, dt: float | None = None, units: str | None = None) -> list[Record]:
    """Return every channel in a zip, with a warning that names its other members."""
    folder = read_files(path, dt, units)
    if folder.skipped:
        warnings.warn(f"{path}: {' '.join(folder.account())}", InputWarning, stacklevel=2)
    return folder.records


def _read_indexes(folder: Folder, indexes: list[File], files: list[File]) -> dict[Path, Given]:
    """Each index sees the files below it, and the nearest decides."""
    below = defaultdict(list)
    for file in files if indexes else ():
        for parent in file.path.parents:
            below[parent].append(file.path)
    skipped = {name_key(path.name) for path in folder.skipped}
    given: dict[Path, Given] = {}
    for index in sorted(indexes, key=lambda file: len(file.path.parts)):
        given |= read_index(index, below[index.path.parent], skipped)
        folder.used[index.path] = "time steps and units"
    return given


def _without_known_companions(folder: Folder, files: list[File]) -> list[File]:
    superseded = companions.less_processed([file.path for file in files])
    for path in (file.path for file in files):
        if kind := companions.kind_by_suffix(path):
            folder.skipped[path] = kind
        elif companions.is_read_me(path):
            folder.skipped[path] = "a document"
        elif path in superseded:
            folder.skipped[path] = "uncorrected, beside the corrected record"
        if kind == companions.ARCHIVE:
            message = f"{path}: only zips are opened. If it holds records, unpack it."
            warnings.warn(message, InputWarning, stacklevel=2)
    return [file for file in files if file.path not in folder.skipped]


def _read_siblings(
    folder: Folder, files: list[File], given: dict[Path, Given], default: Given
) -> list[tuple[File, list[Record]]]:
    """Read the files of one folder, after the lists among them."""
    reader = ListReader(files)
    for file in files:
        if not given.get(file.path, Given()).dt and not companions.is_named_as_record(file.path):
            reader.take(file.path, file.read())
    lists = reader.finish()
    folder.used |= lists.notes
    folder.skipped |= lists.skipped
    found, doubts = [], {}
    for file in files:
        if file.path in lists.notes or file.path in lists.skipped:
            continue
        own = given.get(file.path, Given())
        own = own._replace(dt=lists.steps.get(file.path)) if own.dt is None else own
        try:
            found.append((file, _read(file, own, default, lists)))
        except NotARecord as error:
            folder.skipped[file.path] = error.kind
            if error.kind in _DOUBTFUL:
                doubts[file.path] = file, error
    series = {companions.series_of(file.path) for file, _ in found}
    suffixes = {file.path.suffix for file, _ in found}
    for path, (file, doubt) in doubts.items():
        is_lost = path.suffix in suffixes and (doubt.kind == "not text" or not file.read().strip())
        is_listed = path in lists.named or path in given
        is_named = companions.is_named_as_record(path) or companions.series_of(path) in series
        if is_lost or is_listed or is_named:
            raise InputError(str(doubt))
    return found


def _read(file: File, own: Given, default: Given, lists: Lists) -> list[Record]:
    content = file.read()
    if quantity := companions.quantity_by_name(file.path):
        try:  # a station may be called VEL, but then its file states a unit of acceleration
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                parse_records(file.path, content, own.dt or default.dt, own.units)
        except InputError:
            raise NotARecord(f"{file.path}: it holds {quantity}.", quantity) from None
    records = parse_records(file.path, content, own.dt, own.units, default)
    is_named = companions.is_named_vertical(file.path) and not records[0].channel
    if file.path in lists.verticals or is_named:
        return [replace(record, vertical=True) for record in records]
    return records


def _without_copies(
    folder: Folder, found: list[tuple[File, list[Record]]]
) -> list[tuple[File, list[Record]]]:
    """A zip often lies beside its unpacked self. Within one folder, a copy may be meant."""
    homes: dict[bytes, Path] = {}
    kept = []
    for file, records in sorted(found, key=lambda each: (each[0].packed, len(each[0].path.parts))):
        content = hashlib.sha256()
        for record in records:
            content.update(repr(record.dt).encode() + record.acceleration.tobytes())
        if homes.setdefault(content.digest(), file.path.parent) == file.path.parent:
            kept.append((file, records))
        else:
            folder.skipped[file.path] = "a copy of a record in another folder"
    return kept


def _some(names: list[str]) -> str:
    more = len(names) - _SHOWN
    return ", ".join(names[:_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
