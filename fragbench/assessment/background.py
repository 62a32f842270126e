"""What a report shows beyond the curves: the runs, the records, and how to repeat the work."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from fragbench.arrays import FloatArray


class Outcomes(NamedTuple):
    """The IMs at which one curve's cases failed, and those at which they survived."""

    failed: FloatArray
    survived: FloatArray


@dataclass(frozen=True, eq=False)
class Demands:
    """One response of each run, in the user's unit. A collapse is infinite."""

    name: str
    im: FloatArray
    demand: FloatArray
    thresholds: Mapping[str, float]  # by the limit state's name
    group: str = ""  # a table's class


@dataclass(frozen=True, eq=False)
class Spectra:
    """The 5%-damped pseudo-accelerations of the motions as they were run, scaled or not."""

    periods: FloatArray  # s
    psa: FloatArray  # m/s², as (run, period)
    period: float | None = None  # s, the structure's or the IM's
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Scaling:
    """Each run's IM and scale factor."""

    im: FloatArray
    factor: FloatArray


@dataclass(frozen=True)
class Narrowing:
    """The band's mean width by the number of results, for each curve by its title."""

    widths: Mapping[str, Mapping[int, float]]
    wanted: float


@dataclass(frozen=True)
class Listing:
    """The runs, or the first of them, as text."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    remark: str = ""
    title: str = "The runs"


class Input(NamedTuple):
    name: str  # as the user typed it
    digest: str  # SHA-256, or why there is none

    @classmethod
    def of(cls, path: Path, name: str | None = None) -> Self:
        if not path.is_file():  # a pipe can be read only once
            return cls(name or str(path), "not a file")
        with path.open("rb") as file:
            return cls(name or str(path), hashlib.file_digest(file, "sha256").hexdigest())


@dataclass(frozen=True, eq=False)
class Background:
    """Whatever is empty is left out of the report. What takes time to compute is a function."""

    title: str = ""  # if it is not that of the exports
    lead: str = ""  # what was analysed, in a sentence
    advice: str = ""
    im_label: str = ""  # for a page with no curve
    warnings: Sequence[str] = ()  # likewise
    outcomes: Mapping[str, Outcomes] = field(default_factory=dict)  # by the curve's title
    demands: Sequence[Demands] = ()
    scaling: Scaling | None = None
    spectra: Callable[[], Spectra | None] = lambda: None
    narrowing: Callable[[], Narrowing | None] = lambda: None
    methods: Sequence[str] = ()  # as in "design=sur" or "estimator=mle"
    runs: Listing | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    inputs: Callable[[], Sequence[Input]] = list
    commands: Sequence[str] = ()  # that came before the one that writes the report
    repeating: str = ""  # what else it takes to repeat the study
