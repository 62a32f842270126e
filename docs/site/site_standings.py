"""The leaderboard's menus and table, from docs/leaderboard.csv.

Every choice is ranked here, by the code of `fragbench leaderboard`. The page only shows one.
"""

import itertools
import json
from pathlib import Path

import pandas as pd
from jinja2 import Template

from fragbench.board.entrants import GROUPS
from fragbench.board.standings import contest, standings
from fragbench.report.board import HEADINGS, standing_cells

PLACE = "<!-- The site has the standings here. -->"
FILTERS = ("structure", "response", "motions")
SIZE = 120


def ranked(scores, twin):
    counts = contest(scores, twin).groupby("method").replicates
    fewest, most = counts.min(), counts.max()
    rows = []
    for row in standings(scores, twin, SIZE).itertuples():
        replicates = " to ".join(map(str, sorted({fewest[row.method], most[row.method]})))
        method, problems, *rest = standing_cells(row, SIZE)
        rows.append([row.sees, method, problems, replicates, *rest])
    return rows


def every_choice(scores):
    """Return the tables, and for each choice of a set and of filters its table's position."""
    tables, positions, choices = [], {}, {}
    for count in range(len(FILTERS) + 1):
        for used in itertools.combinations(FILTERS, count):
            # The set is always chosen: tuning saw one and not the other, so they are never pooled.
            for values, rows in scores.groupby(["set", *used]):
                problems = frozenset(rows.problem)
                if problems not in positions:
                    positions[problems] = len(tables)
                    withheld = ranked(rows, False)
                    given = ranked(rows, True) if rows.twin_cost.any() else withheld
                    tables.append({"withheld": withheld, "given": given})
                chosen = dict(zip(("set", *used), values, strict=True))
                key = "|".join(chosen.get(each, "") for each in ("set", *FILTERS))
                choices[key] = positions[problems]
    return tables, choices


def fill(app, name, source):
    if name != "leaderboard":
        return
    scores = pd.read_csv(Path(app.srcdir, "leaderboard.csv"))
    tables, choices = every_choice(scores[scores.n.isin([20, SIZE])])
    template = Template(Path(app.confdir, "standings.html").read_text(), autoescape=True)
    html = template.render(
        sets=sorted(set(scores["set"])),
        filters={each: sorted(set(scores[each])) for each in FILTERS} | {"sees": GROUPS},
        headings=[
            "Sees",
            *HEADINGS[:2],
            "Replicates",
            *(each.format(n=SIZE) for each in HEADINGS[2:]),
        ],
        data=json.dumps({"tables": tables, "choices": choices}).replace("<", r"\u003c"),
    )
    if PLACE not in source[0]:
        raise ValueError(f"docs/leaderboard.md has lost the line {PLACE}")
    source[0] = source[0].replace(PLACE, f"```{{raw}} html\n{html}\n```")


def setup(app):
    app.connect("source-read", fill)
