"""Thirty records, each scaled up until a degrading oscillator collapses."""

import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from fragbench import fit_table, read_records

# These two are internal, and may move.
from fragbench.motions.block import Motions
from fragbench.structures.degrading import DegradingOscillator

subprocess.run(["fragbench", "example", "."], check=True)
levels = np.arange(0.02, 4, 0.02)  # PGA in g
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), sharey=True, layout="constrained")
capacities = []
for file in sorted(Path("stand-in-records").glob("*.AT2")):
    (record,) = read_records(file)
    one_g = 9.81 * record.acceleration / np.abs(record.acceleration).max()
    peaks = np.concatenate(
        [
            DegradingOscillator().demand(Motions.stack([pga * one_g for pga in some], record.dt))
            for some in np.array_split(levels, 25)
        ]
    )
    first = np.flatnonzero(np.isinf(peaks))[0]
    left.plot(1000 * peaks[:first], levels[:first], color="#0072b2", lw=0.7, alpha=0.6)
    left.plot(1000 * peaks[first - 1], levels[first - 1], "o", color="#d55e00", ms=4)
    capacities.append(levels[first])
left.set(title="IDA curves", xlabel="Peak displacement (mm)", ylabel="PGA (g)", xlim=0)

(curve,) = fit_table({"pga": capacities}, capacity="pga", unit="g").curves.values()
shares = np.arange(1, len(capacities) + 1) / len(capacities)
right.fill_betweenx(levels, *curve.band(levels), color="#d55e00", alpha=0.2, lw=0)
right.plot(curve.probability(levels), levels, color="#d55e00")
right.plot(shares, np.sort(capacities), "o", color="#d55e00", ms=4)
right.set(title="Their collapses", xlabel="Probability", ylim=(0, 1.1 * max(capacities)))
figure.savefig("ida.png", dpi=110)
