"""The cases. Each is named, not imported, so that a process loads only the one that it times."""

from typing import NamedTuple


class Entry(NamedTuple):
    maker: str  # module:function, which returns the Case
    work: str
    goal: int  # the ratio to reach


CASES = {
    "oscillator": Entry(f"{__name__}.oscillator:against_sdof", "1,024 motions", 50),
    "oscillator_opensees": Entry(f"{__name__}.oscillator:against_opensees", "64 motions", 3000),
    "spectrum": Entry(f"{__name__}.spectrum:case", "100 periods of 3,000 samples", 10),
    "generator": Entry(f"{__name__}.generator:case", "512 motions", 30),
    "probit": Entry(f"{__name__}.probit:fit", "A fit of 120 points", 50),
    "bootstrap": Entry(f"{__name__}.probit:bootstrap", "That fit and 200 resamples", 50),
    "gp_fit": Entry(f"{__name__}.surrogate:fit", "500 points in 7 dimensions", 5),
    "sur_step": Entry(f"{__name__}.surrogate:sur_step", "1,000 candidates × 5,000 points", 30),
    "piping": Entry(f"{__name__}.piping:case", "One analysis, alone", 300),
    "frame": Entry(f"{__name__}.frame:case", "64 motions on five degrading storeys", 500),
}
