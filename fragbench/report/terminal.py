"""The closing tables in the terminal."""

from collections import Counter
from collections.abc import Callable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from fragbench.report.indices import IndexTable, index_table
from fragbench.report.leaderboard import HEADINGS, Entry
from fragbench.report.standings import Ranking, Standing
from fragbench.runner.sweep import Outcome

_Columns = dict[str, Callable[[Standing], str]]
_WITH_REFERENCE: _Columns = {
    "Error (ise)": lambda row: row.metric("ise", ".2e", with_error=True),
    "Over the best": lambda row: row.against_best,
    "90% band\ncovers": lambda row: row.metric("band_coverage", ".0%"),
    "Degen-\nerate": lambda row: row.metric("degenerate", ".0%"),
}
_WITHOUT_REFERENCE: _Columns = {
    "Median": lambda row: row.metric("median", ".4g"),
    "β": lambda row: row.metric("beta", ".3g"),
    "90% band's\nwidth": lambda row: row.metric("band_width", ".2f"),
    "Runs with\nno result": lambda row: row.metric("no_result", ".0%"),
    "Degen-\nerate": lambda row: row.metric("degenerate", ".0%"),
}


def print_ranking(console: Console, ranking: Ranking) -> None:
    columns = _WITHOUT_REFERENCE if ranking.target is None else _WITH_REFERENCE
    table = plain_table("Method", *columns)
    sizes = {row.size for row in ranking.standings}
    for row in ranking.standings:
        label = row.label if len(sizes) == 1 else f"{row.label}, n = {row.size}"
        table.add_row(label, *(show(row) for show in columns.values()))
    size = f"; n = {min(sizes)}" if len(sizes) == 1 else ""
    console.print(f"\n{ranking.title}{size}", style="bold")
    console.print(table)
    for row in ranking.standings:
        if indices := index_table(row.result, row.label):
            _print_indices(console, indices)


def print_leaderboard(console: Console, entries: Sequence[Entry]) -> None:
    table = plain_table("Method", *(each.replace(" band ", " band\n") for each in HEADINGS))
    for entry in entries:
        table.add_row(entry.label, *entry.cells)
    console.print("\nOver all problems", style="bold")
    console.print(table)


def _print_indices(console: Console, indices: IndexTable) -> None:
    console.print(f"\n{indices.title}", style="bold")
    if indices.rows:
        table = plain_table(*(heading.replace(" ", "\n") for heading in indices.headings))
        for row in indices.rows:
            table.add_row(*row)
        console.print(table)
    for note in indices.notes:
        console.print(note)


def plain_table(label: str, *numbers: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    table.add_column(label, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def print_outcomes(console: Console, outcomes: Sequence[Outcome]) -> None:
    console.print()
    order = ("done", "reused", "stored", "to run", "skipped", "failed")
    for outcome in sorted(outcomes, key=lambda each: order.index(each.state)):
        cause = f": {outcome.reason}" if outcome.reason else ""
        style = {"skipped": "yellow", "failed": "red"}.get(outcome.state, "dim")
        console.print(f"{outcome.state:<8}{outcome.folder.path.name}{cause}", style=style)
    counts = Counter(outcome.state for outcome in outcomes)
    console.print(
        "Cells: " + ", ".join(f"{counts[state]} {state}" for state in order if counts[state])
    )
