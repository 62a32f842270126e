"""The leaderboard's standings, as text."""

import math
from typing import Any

import pandas as pd
from rich.console import Console

from fragbench.report.terminal import plain_table

HEADINGS = (
    *("Method", "Ran", "Won", "Error at 20", "at {n}", "At worst"),
    *("Band covers", "At least", "Runs: median", "Runs: rate"),
)


def standing_cells(row: Any, size: int) -> list[str]:
    """Return one text for each of the `HEADINGS`."""

    def runs(count: float) -> str:
        if math.isnan(count):
            return "–"
        paid = f"{count:.0f}" if count < math.inf else f">{size}"
        return paid + f"+{row.twin_cost:.0f}" * bool(row.twin_cost)

    return [
        *(row.method, str(row.problems), str(row.wins)),
        *(f"{ratio:.1f}" for ratio in (row.ratio_at_20, row.ratio)),
        f"{row.worst_ratio:.0f}",
        *(f"{share:.0%}" for share in (row.coverage, row.least_coverage)),
        *map(runs, (row.runs_for_median, row.runs_for_rate)),
    ]


def print_standings(console: Console, title: str, standings: pd.DataFrame, size: int) -> None:
    table = plain_table(*(each.format(n=size).replace(" ", "\n", 1) for each in HEADINGS))
    for sees, rows in standings.groupby("sees", observed=True):
        table.add_row(f"Sees {sees}", style="bold")
        for row in rows.itertuples():
            table.add_row(*standing_cells(row, size))
    console.print(f"\n{title}", style="bold")
    console.print(table)
