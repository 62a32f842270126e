"""Compare the degrading structures with OpenSees, on the 44 components of FEMA P695.

    python -m benchmarks.degrading [--records FOLDER] [--only NAME] [--capacities FILE.csv]

It needs `openseespy`. Responses are compared at 80% of each record's collapse capacity.
"""

import argparse
import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import opensees_degrading as peer
from fragbench.motions.block import Motions
from fragbench.motions.reading import read_folder
from fragbench.motions.records import Record
from fragbench.structures.degrading import DegradingFrame, DegradingOscillator

STRUCTURES: dict[str, peer.Degrading] = {
    "oscillator": DegradingOscillator(),
    "pinched_oscillator": DegradingOscillator(hysteresis="pinched"),
    "frame": DegradingFrame(),
}
_SHARE_OF_CAPACITY = 0.8
_STEP = 0.002  # s, the longest of OpenSees's implicit steps
_FREE_PERIODS = 20  # OpenSees waits for the oscillation to die, where we take it out


def compare(structure: peer.Degrading, record: Record) -> dict[str, float]:
    """Return OpenSees's capacity and each gap: the residual's over the yield value."""
    ground, dt = record.acceleration, record.dt

    def ours(scale: float) -> list[float]:
        found = structure.responses(Motions.stack([scale * ground], dt))
        return [float(each[0]) for each in found.values()]

    capacity = peer.collapse_capacity(structure, ground, dt)
    own_capacity = peer.lowest_scale(lambda scale: math.isinf(ours(scale)[0]))
    scale, step = _SHARE_OF_CAPACITY * capacity, dt / math.ceil(dt / _STEP)
    theirs = peer.responses(structure, scale * ground, dt, step, free_periods=_FREE_PERIODS)
    drift, acceleration, residual = ours(scale)
    yielding = replace(structure, response="drift").yield_demand or math.nan
    return {
        "capacity": capacity,
        "ductility": theirs[0] / yielding,
        "capacity_gap": own_capacity / capacity - 1,
        "drift_gap": drift / theirs[0] - 1,
        "acceleration_gap": acceleration / theirs[1] - 1,
        "residual_gap": (residual - theirs[2]) / yielding,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    data = Path(os.environ.get("FRAGBENCH_DATA") or Path(__file__).parents[2] / "shared/data")
    parser.add_argument("--records", type=Path, default=data / "sets/p695")
    parser.add_argument("--only", choices=STRUCTURES)
    parser.add_argument("--capacities", type=Path, help="store OpenSees's scale factors here")
    arguments = parser.parse_args()
    records, capacities = read_folder(arguments.records), {}
    for name in [arguments.only] if arguments.only else STRUCTURES:
        rows = {each.path.name: compare(STRUCTURES[name], each) for each in records}
        table = pd.DataFrame.from_dict(rows, orient="index")
        capacities[name], logs = table["capacity"], np.log(table["capacity"])
        print(f"\n{name}: median capacity {math.exp(logs.mean()):.3f}, dispersion {logs.std():.3f}")
        # A gap is NaN where both collapse. The count is of the others.
        print(table.abs().agg(["count", "min", "median", "max"]).round(5).to_string(), flush=True)
        print(table[(table.filter(like="gap").abs() > 0.01).any(axis=1)].round(4).to_string())
    if arguments.capacities:
        pd.DataFrame(capacities).to_csv(arguments.capacities, index_label="file")


if __name__ == "__main__":
    main()
