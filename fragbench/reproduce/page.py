"""Each item's files, and the page and the table of verdicts that gather them."""

import csv
import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from fragbench.files import write_atomically
from fragbench.report.exports import write_csv
from fragbench.report.rendering import render
from fragbench.reproduce.catalogue import ITEMS, SOURCES
from fragbench.reproduce.causes import by_cause
from fragbench.reproduce.items import Exhibit, Item
from fragbench.reproduce.typesetting import latex_table, number_text
from fragbench.reproduce.verdicts import ERRORS, VERDICTS, Verdict, all_claims
from fragbench.scoring.metrics import Estimate

FORMAT_VERSION = 1


class _Entry(NamedTuple):
    item: Item
    quick: bool
    note: str
    table: list[list[str]] | None
    picture: Path
    verdicts: list[Verdict]
    names: list[str]  # of what each verdict measures

    @property
    def numbers(self) -> list[tuple[str, Verdict]]:
        """The published numbers by name, as against findings in words."""
        named = zip(self.names, self.verdicts, strict=True)
        return [(name, each) for name, each in named if not isinstance(each.published, str)]


def keep(folder: Path, item: Item, exhibit: Exhibit, quick: bool) -> None:
    """Write an item's data, and last the record that puts it on the page."""
    data = _data_path(folder, item)
    write_csv(data, exhibit.header, exhibit.rows)
    if item.is_table:
        write_atomically(
            data.with_name(f"{item.id}.tex"), latex_table(exhibit.header, exhibit.rows)
        )
    measured = {name: [float(each) for each in pair] for name, pair in exhibit.measured.items()}
    record = {"format": FORMAT_VERSION, "quick": quick, "note": exhibit.note, "measured": measured}
    write_atomically(_record_path(folder, item), json.dumps(record, indent=1) + "\n")


def forget(folder: Path, item: Item) -> None:
    _record_path(folder, item).unlink(missing_ok=True)


def gather(folder: Path) -> Counter[str]:
    """Write the page and verdicts.csv from every item made so far, and count the verdicts."""
    entries = [entry for item in ITEMS if (entry := _entry(folder, item))]
    verdicts = [verdict for entry in entries for verdict in entry.verdicts]
    write_csv(folder / "verdicts.csv", Verdict._fields, verdicts)
    counts = Counter(each.verdict for each in verdicts if each.verdict in VERDICTS)
    sections = [
        (title, [entry for entry in entries if entry.item.source == source])
        for source, title in SOURCES.items()
    ]
    render(
        "reproduction.html",
        folder / "report.html",
        sections=[section for section in sections if section[1]],
        counts={verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]},
        tables=[entry for entry in entries if entry.table and entry.numbers],
        causes=by_cause(
            pair for e in entries if not e.quick for pair in zip(e.names, e.verdicts, strict=True)
        ),
        errors=ERRORS,
        made=len(entries),
        total=len(ITEMS),
        quick=sum(entry.quick for entry in entries),
        number=number_text,
    )
    return counts


def _entry(folder: Path, item: Item) -> _Entry | None:
    try:
        record = json.loads(_record_path(folder, item).read_bytes())
        with _data_path(folder, item).open(encoding="utf-8", newline="") as file:
            table = list(csv.reader(file)) if item.is_table else None
        measured = {name: Estimate(*pair) for name, pair in record["measured"].items()}
        quick, note = record["quick"], record["note"]
        claims = [claim for claim in all_claims() if claim.item == item.id]
        verdicts = [each for claim in claims for each in claim.judge(measured)]
    except (OSError, ValueError, KeyError):  # not made yet, or by a release with other claims
        return None
    picture = folder / "figures" / f"{item.id}.png"
    if table is None and not picture.exists():
        return None
    return _Entry(item, quick, note, table, picture, verdicts, [n for c in claims for n in c.names])


def _data_path(folder: Path, item: Item) -> Path:
    return folder / ("tables" if item.is_table else "figures") / f"{item.id}.csv"


def _record_path(folder: Path, item: Item) -> Path:
    return folder / "items" / f"{item.id}.json"
