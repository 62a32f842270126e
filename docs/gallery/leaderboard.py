"""Each method's error on each problem of the committed leaderboard, set by set."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

COLOURS = {"outcomes": "#e69f00", "demands": "#009e73", "features": "#332288"}

scores = pd.read_csv(Path(__file__).parents[1] / "leaderboard.csv").query(
    "n == 120 & twin_cost == 0"
)
scores["ratio"] = scores.ise / scores.groupby("problem").ise.transform("min")
sets = scores.groupby("set")
figure = plt.figure(figsize=(9, 4.4), layout="constrained")
for panel, (name, rows) in zip(figure.subplots(1, len(sets), squeeze=False)[0], sets, strict=True):
    means = np.exp(np.log(rows.ratio).groupby(rows.method).mean()).sort_values(ascending=False)
    place = rows.method.map({method: i for i, method in enumerate(means.index)})
    place += np.random.default_rng(0).uniform(-0.2, 0.2, len(rows))
    for sees, colour in COLOURS.items():
        own = rows.sees == sees
        panel.scatter(rows.ratio[own], place[own], s=9, color=colour, alpha=0.6, lw=0, label=sees)
    panel.plot(means, range(len(means)), "k|", ms=15, mew=2)
    counts = rows.method.value_counts()
    panel.set_yticks(range(len(means)), [f"{each} ({counts[each]})" for each in means.index])
    replicates = " or ".join(map(str, sorted(set(rows.replicates))))
    panel.set(title=f"The {name} set, {replicates} replicates", xscale="log")
    panel.set_xlabel("Error at 120 runs, over the problem's least")
panel.legend(title="Sees", frameon=False, markerscale=2, loc="upper right")
figure.savefig("leaderboard.png", dpi=110)
