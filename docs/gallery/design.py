"""Where three designs spend 60 draws on one oscillator."""

import matplotlib.pyplot as plt
import pandas as pd

from fragbench import Campaign, Oscillator, read_records

THRESHOLD = 0.01  # m, twice the yield displacement
TITLES = {"mle": "Random draws", "isal": "IS-AL", "multifidelity": "Multifidelity"}


def peak(file):
    (record,) = read_records(file, units="m/s2")
    return Oscillator().demand(record.motions)[0]


figure, panels = plt.subplots(
    1, 3, figsize=(9, 3.4), sharex=True, sharey=True, layout="constrained"
)
for panel, (name, title) in zip(panels, TITLES.items(), strict=True):
    campaign = Campaign.start(
        name, f"method={name}", "pool.size=2000", threshold=THRESHOLD, period=0.2, damping=0.02
    )
    batches = []
    for _ in range(15):
        batch = campaign.ask(4)
        batch["demand"] = batch.file.map(peak)
        campaign.tell(batch)
        batches.append(batch)
    runs = pd.concat(batches, ignore_index=True)  # a motion that is drawn again is not run again
    dots = panel.scatter(
        runs.im, 1000 * runs.demand, c=runs.index + 1, s=18, vmax=60, cmap="viridis_r"
    )
    panel.axhline(1000 * THRESHOLD, color="black", lw=0.8, ls="--")
    panel.set(title=title, xlabel="PGA (m/s²)", xscale="log", yscale="log")
panels[0].set_ylabel("Peak displacement (mm)")
figure.colorbar(dots, label="Run")
figure.savefig("design.png", dpi=110)
