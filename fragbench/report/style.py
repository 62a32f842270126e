"""What all figures share: their look, each method's colour, and how they are saved."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes as Axes  # for layers that draw without knowing matplotlib
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from fragbench.files import write_atomically
from fragbench.keys.fingerprints import fingerprint
from fragbench.report.colours import BLUE as BLUE
from fragbench.report.colours import GREEN as GREEN
from fragbench.report.colours import GREY as GREY
from fragbench.report.colours import INK as INK
from fragbench.report.colours import ORANGE as ORANGE
from fragbench.report.colours import PALE as PALE
from fragbench.report.colours import RED as RED
from fragbench.report.fonts import lend_fonts, quiet_fonts
from fragbench.runner.labels import Label

# What stands for a cell's error: the first that it has. An open problem has no `ise`.
ERROR_NAMES = {"ise": "Integrated squared error", "band_width": "Width of the 90% band"}
_MARKERS = "os^DvP<X>*"
MOST_LINES = len(_MARKERS)  # more than this cannot be told apart

# Okabe and Ito's colours for the papers' methods, then Paul Tol's. Both suit colour-blind readers.
_METHOD_COLOURS = {
    "random + least_squares": ORANGE,
    "random + mle": GREEN,
    "isal + least_squares": BLUE,
    "sur + gp": RED,
    "random + gp": "#56b4e9",
    "sobol + bayes_linear": "#cc79a7",
    "random + bayes_linear": "#6699cc",
    "uniform + bayes_linear": "#997700",
    "random + jeffreys": "#004488",
    "random + gamma_normal": "#bb5566",
    "multifidelity + multifidelity": "#332288",
}
_OTHER_COLOURS = (
    "#882255",
    "#999933",
    "#444444",
    "#ee3377",
    "#88ccee",
    "#117733",
    "#aa4499",
    "#ee7733",
    "#44aa99",
    "#999999",
)
_PNG_HEADER = 1024  # bytes, which hold the text that comes before the pixels
_LOOK: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#ececec",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    # Labels may hold a user's text, in which $ is only a dollar.
    "text.parse_math": False,
}


def method_styles(labels: Sequence[Label]) -> list[dict[str, Any]]:
    """Give each line its own colour, and its own marker for grey print.

    The order of the lines does not matter, so that a method looks the same on each problem.
    """
    styles, taken, spare = {}, set(), iter(_OTHER_COLOURS)
    order = sorted(range(len(labels)), key=lambda i: (labels[i].method, labels[i].problem))
    for index, marker in zip(order, _MARKERS, strict=False):
        own = method_colour(labels[index].pair, None)
        styles[index] = {
            "color": own if own and own not in taken else next(spare),
            "marker": marker,
        }
        taken.add(own)
    return [styles[index] for index in range(len(labels))]


def method_colour(pair: str, otherwise: str | None = _OTHER_COLOURS[0]) -> str | None:
    return _METHOD_COLOURS.get(pair, otherwise)


def error_limits(value: Any, stderr: Any) -> tuple[Any, Any]:
    """Return two Monte Carlo errors to either side, cut short below: a log axis has no zero."""
    return np.maximum(value - 2 * stderr, value / 3), value + 2 * stderr


class _ShownFigure(Figure):
    """A figure that a notebook shows without pyplot, so that no backend has to be chosen."""

    def _repr_png_(self) -> bytes:
        return _picture(self, "png")


@contextmanager
def drawing(
    *paths: Path, size: tuple[float, float], dpi: int = 110, fitted: bool = True, about: str = ""
) -> Iterator[Figure]:
    """Yield a figure and save it to each path. Fitting the margins doubles the time.

    A PNG file can record what it is `about`, which `is_about` reads back. With no path, the
    figure is left for the caller to show or save.
    """
    with matplotlib.rc_context(_LOOK):
        figure = _ShownFigure(size, dpi, layout="constrained" if fitted else None)
        with quiet_fonts():
            yield figure
        if lend_fonts(figure, paths[0] if paths else "A figure"):
            # Many CJK fonts have PostScript outlines, which a PDF cannot embed as TrueType.
            matplotlib.rcParams["pdf.fonttype"] = 3
        metadata = {"Description": _digest(about)} if about else None
        for path in paths:
            write_atomically(path, _picture(figure, path.suffix[1:].lower(), metadata))
            figure.set_layout_engine("none")  # the margins are fitted now
        if not paths:  # ticks take their look when they are first drawn
            with quiet_fonts():
                figure.draw_without_rendering()


def _picture(figure: Figure, form: str, metadata: dict[str, str] | None = None) -> bytes:
    picture = io.BytesIO()
    with quiet_fonts():
        figure.savefig(picture, format=form, metadata=metadata)
    return picture.getvalue()


def rehearse() -> None:
    """Load what the first figure of a process would: the backend, a font and PNG's encoder."""
    with drawing(size=(1, 1), fitted=False) as figure:
        figure.text(0, 0, "0")
        _picture(figure, "png")


def is_about(path: Path, about: str) -> bool:
    with path.open("rb") as file:
        return _digest(about).encode() in file.read(_PNG_HEADER)


def _digest(text: str) -> str:
    return fingerprint(text, version=0)


def plain_log_ticks(axis: Axis) -> None:
    """Label a log axis with ordinary numbers. Call it once the data are drawn."""
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 5, 7) if high < 8 * low else (1, 2, 5) if high < 300 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=8))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())
