"""What `fragbench example` writes: scripts, generated records, and tables from known curves."""

import io
from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from itertools import count, islice

import numpy as np
from openpyxl import Workbook
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.motions.block import LANES
from fragbench.motions.sources import Generated
from fragbench.motions.writing import LAYOUTS
from fragbench.streams import stream

_RECORDS = 30
_LEAST_PGV = 0.3  # m/s: strong enough to be scaled to the frame's collapse
_LONGEST = 20.0  # s, which keeps the runs short


def _script(name: str) -> bytes:
    # Read and not imported, since the frame needs OpenSeesPy.
    return (files("fragbench") / "examples" / name).read_bytes()


def _stand_ins() -> Iterator[str]:
    source = Generated()
    for first in count(0, LANES):
        motions = source.load(np.arange(first, first + LANES), 0)
        for signal in map(motions.signal, range(LANES)):
            pgv = np.abs(np.cumsum(signal)).max() * motions.dt
            if pgv >= _LEAST_PGV and len(signal) * motions.dt <= _LONGEST:
                writer, _, rest = LAYOUTS["at2"].write(signal, motions.dt).split("\n", 2)
                yield f"{writer}\nA GENERATED STAND-IN, NOT A RECORDING\n{rest}"


def _records() -> dict[str, str]:
    texts = islice(_stand_ins(), _RECORDS)
    return {f"stand-in-{number:02}.AT2": text for number, text in enumerate(texts, 1)}


def _table(origin: str, header: str, *columns: Iterable[object]) -> str:
    cells = ([f"{e:.4g}" if isinstance(e, float) else str(e) for e in each] for each in columns)
    rows = map(",".join, zip(*cells, strict=True))
    return "\n".join([f"# Made up: {origin}", header, *rows, ""])


def _hazard(measure: str, at_475_years: float) -> str:
    im = np.geomspace(0.01, 10, 16)
    above = np.log(im / at_475_years)
    rate = np.exp(-2.4 * above - 0.25 * above**2) / 475
    return _table("the hazard of no real site", f"{measure} (g),annual rate", im, rate)


def _stripes() -> str:
    im = np.array([0.4, 0.8, 1.2, 1.6])
    collapses = stream(0, "example stripes").binomial(20, ndtr(np.log(im) / 0.45))
    origin = "drawn from a curve with a median of 1 g and a beta of 0.45"
    return _table(origin, "PGA (g),records,collapses", im, [20] * len(im), collapses)


def _cloud() -> str:
    rng = stream(0, "example cloud")
    im = rng.lognormal(-0.3, 0.8, 200)
    drift = 0.02 * im * rng.lognormal(0, 0.3, len(im))
    origin = "a drift of 0.02 for each g with a log deviation of 0.3"
    return _table(origin, "PGA (g),drift", im, drift)


def _survey() -> str:
    rng = stream(0, "example survey")
    classes, strength = np.tile(["A-L", "B-L"], 150), np.tile([1, 2], 150)
    im: FloatArray = rng.lognormal(-0.7, 0.9, len(classes))
    states = np.digitize(im / strength * rng.lognormal(0, 0.5, len(im)), [0.3, 0.7])
    origin = "medians of 0.3 and 0.7 g for A-L and twice those for B-L with a beta of 0.5"
    return _table(origin, "class,im,ds", classes, im, states)


def _capacities() -> bytes:
    book, content = Workbook(), io.BytesIO()
    sheet = book.active
    sheet.append(["Made up: drawn with a median of 1.2 g and a beta of 0.4"])
    sheet.append(["record", "collapse_pga_g"])
    for number, capacity in enumerate(1.2 * stream(0, "example ida").lognormal(0, 0.4, 30), 1):
        sheet.append([f"motion {number}", round(float(capacity), 3)])
    book.save(content)
    return content.getvalue()


# Each file or folder, what it is, and what makes its content.
EXAMPLES: dict[str, tuple[str, Callable[[], str | bytes | dict[str, str]]]] = {
    "opensees_frame.py": ("A steel frame in OpenSeesPy", lambda: _script("opensees_frame.py")),
    "run_study.py": ("Takes it from records to a report", lambda: _script("run_study.py")),
    "stand-in-records": (f"{_RECORDS} generated motions, which stand in for records", _records),
    "frame-hazard.csv": ("A made-up hazard at its period", lambda: _hazard("SA(0.93)", 0.35)),
    "motion.AT2": ("One stand-in, for 'fragbench record'", lambda: next(_stand_ins())),
    "stripes.csv": ("Made-up counts of collapses, for 'fragbench fit'", _stripes),
    "cloud.csv": ("Made-up drifts", _cloud),
    "survey.csv": ("Made-up damage states of two classes", _survey),
    "ida.xlsx": ("Made-up collapse capacities", _capacities),
    "site.csv": ("A made-up hazard in PGA", lambda: _hazard("PGA", 0.4)),
}
