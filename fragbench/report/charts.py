"""Plain charts as SVG paths, which `templates/chart.html` puts into a page.

Matplotlib takes about 0.2 s a panel. A study's page has up to a hundred, and is written at every
step of a campaign. Here names also stay text, which the browser wraps and finds fonts for.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray

WIDE, HALF = (680, 245), (335, 220)  # in pixels, at the size at which a page prints
_LEFT, _RIGHT, _TOP, _BOTTOM, _ROW = 50, 14, 8, 22, 7
# Outlines about the pen's position, named as matplotlib's markers are.
_SHAPES = {
    "o": "m-2.8 0a2.8 2.8 0 1 0 5.6 0a2.8 2.8 0 1 0-5.6 0",
    "s": "m-2.5-2.5h5v5h-5z",
    "^": "m0-3.4l3.2 5.6h-6.4z",
    "D": "m0-3.4l3.4 3.4-3.4 3.4-3.4-3.4z",
    "v": "m0 3.4l3.2-5.6h-6.4z",
    "P": "m-3.2 0h6.4m-3.2-3.2v6.4",
    "<": "m-3.4 0l5.6 3.2v-6.4z",
    "X": "m-2.6-2.6l5.2 5.2m0-5.2l-5.2 5.2",
    ".": "h0",
    "|": "m0-2.8v5.6",
}
_ROUND = (1, 2, 5)
_PENS = {".": "dot", "|": "tick"}


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False

    @classmethod
    def around(cls, label: str, values: ArrayLike) -> Self:
        """Return a log axis that holds the positive, finite values."""
        own = np.asarray(values, dtype=float)
        own = own[(own > 0) & (own < np.inf)].clip(1e-100, 1e100)
        low, high = (own.min(), own.max()) if len(own) else (1.0, 1.0)
        margin = max((high / low) ** 0.04, 1.1)
        return cls(label, low / margin, high * margin, log=True)

    def share(self, values: ArrayLike) -> FloatArray:
        """Return how far along the axis each value lies. One beyond it is at its end."""
        own = np.append(np.clip(values, self.low, self.high), [self.low, self.high])
        own = np.log(own) if self.log else own
        return (own[:-2] - own[-2]) / (own[-1] - own[-2])

    def ticks(self) -> FloatArray:
        """Return up to eight round values."""
        if self.log and self.high > 4 * self.low:
            first, last = np.floor(np.log10([self.low, self.high]))
            powers = 10 ** np.arange(first, last + 1)[:: int(last - first) // 8 + 1]
            own = np.outer(powers, _ROUND if self.high < 300 * self.low else 1).ravel()
        else:
            least = (self.high - self.low) / 6 * (1 - 1e-9)
            steps = 10 ** np.floor(np.log10(least)) * np.append(_ROUND, 10)
            step = steps[steps >= least][0]
            own = step * (np.floor(self.low / step) + np.arange(8))
        return own[(self.low <= own) & (own <= self.high * (1 + 1e-9))]


class Mark(NamedTuple):
    path: str
    pen: str  # a class in the page's style sheet
    colour: str


class Chart:
    """Two axes, and rows of ticks `above` and `below` them, each set with a name and a count."""

    def __init__(
        self,
        title: str,
        x: Axis,
        y: Axis,
        size: tuple[int, int] = HALF,
        above: tuple[str, int] = ("", 0),
        below: tuple[str, int] = ("", 0),
    ) -> None:
        self.title, self.x, self.y = title, x, y
        over, under = (_ROW * count + 7 * bool(count) for _, count in (above, below))
        self.width, self.height = size[0], size[1] + over + under
        self.left, self.right, self.floor = _LEFT, self.width - _RIGHT, self.height - _BOTTOM
        self.top, self.bottom = _TOP + over, self.floor - under
        self.marks: list[Mark] = []
        self.legend: list[tuple[str, list[Mark]]] = []
        self.x_ticks = [(self._across(e)[0], f"{e:g}") for e in x.ticks()]
        self.y_ticks = [(self._up(e)[0], f"{e:g}") for e in y.ticks()]
        self.row_names = [(_TOP + (over - 14) / 2, above[0])] * bool(over)
        self.row_names += [(self.bottom + (under + 10) / 2, below[0])] * bool(under)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, pen: str = "solid") -> None:
        if np.size(x):
            self.marks.append(Mark(f"M{self._vertices(x, y)}", pen, colour))

    def band(self, x: FloatArray, lower: FloatArray, upper: FloatArray, colour: str) -> None:
        self.line(np.append(x, x[::-1]), np.append(lower, upper[::-1]), colour, "band")

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, shape: str = ".") -> None:
        self._stamp(self._across(x), self._up(y), colour, shape)

    def rug(self, x: FloatArray, row: int, colour: str, above: bool) -> None:
        """Tick each value in a row, counted from the top. Those beyond the axis are left out."""
        across = self._across(x[x <= self.x.high])
        first = _TOP - 3.5 if above else self.bottom + 7
        self._stamp(across, np.full(len(across), first + _ROW * row), colour, "|")

    def key(self, name: str, colour: str, pen: str = "solid", shape: str = "") -> None:
        """Add an entry to the legend."""
        marks = [Mark("M1 1h22v8h-22z" if pen == "band" else "M1 5h22", pen, colour)] * bool(pen)
        if shape:
            marks.append(Mark(f"M12 5{_SHAPES[shape]}", _PENS.get(shape, "marker"), colour))
        self.legend.append((name, marks))

    def _stamp(self, across: FloatArray, up: FloatArray, colour: str, shape: str) -> None:
        # Points that share a pixel are drawn once, which bounds the page's size.
        places = np.unique(np.round(across) + 1j * np.round(up), return_index=True)[1]
        if path := "".join(f"M{across[i]:g} {up[i]:g}{_SHAPES[shape]}" for i in places):
            self.marks.append(Mark(path, _PENS.get(shape, "marker"), colour))

    def _vertices(self, x: ArrayLike, y: ArrayLike) -> str:
        pairs = np.column_stack([self._across(x), self._up(y)])
        return " ".join(f"{each:g}" for each in pairs[np.isfinite(pairs[:, 1])].ravel().tolist())

    def _across(self, x: ArrayLike) -> FloatArray:
        return np.round(self.left + (self.right - self.left) * self.x.share(x), 1)

    def _up(self, y: ArrayLike) -> FloatArray:
        return np.round(self.bottom - (self.bottom - self.top) * self.y.share(y), 1)
