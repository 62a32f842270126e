"""Drawing the sketch of a user's curves: a panel for each class."""

import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fragbench.report.colours import GREY
from fragbench.report.sketch import Panel, Sketch
from fragbench.report.style import Figure, drawing

_PANEL = 5.2, 3.7  # inches
_LETTERS = 16  # of the key, in an inch
_RUG_ROW = 0.034  # in probability


def draw_sketch(sketch: Sketch, *paths: Path) -> Figure:
    count = len(sketch.panels)
    across = math.ceil(math.sqrt(count))
    down = math.ceil(count / across)
    scale = 1.3 if count == 1 else 0.85
    width, height = _PANEL[0] * scale * across, _PANEL[1] * scale * down + 0.25
    key = textwrap.fill(sketch.key, int(_LETTERS * (width - 0.85)))
    dpi, foot = 150 if across < 3 else 110, 0.75 + 0.13 * key.count("\n")
    with drawing(*paths, size=(width, height), dpi=dpi, fitted=False) as figure:
        margins = {"left": 0.65 / width, "right": 1 - 0.2 / width, "wspace": 0.17, "hspace": 0.33}
        cells = figure.add_gridspec(
            down, across, bottom=foot / height, top=1 - 0.35 / height, **margins
        )
        for index, panel in enumerate(sketch.panels):
            axes = figure.add_subplot(cells[index])
            _draw_panel(axes, panel)
            axes.set_title(panel.title)
            axes.set(xlabel=sketch.im_label, ylabel="Probability of exceedance")
        figure.text(0.65 / width, 0.08 / height, key, color=GREY, fontsize=8)
    return figure


def _draw_panel(axes: Axes, panel: Panel) -> None:
    right = panel.right
    room = _RUG_ROW * (len(panel.lines) + 0.7) * any(line.rugs for line in panel.lines)
    for index, line in enumerate(panel.lines):
        colour, (im, chance, band, inside, shares) = line.colour, line.trace
        axes.fill_between(im, *band, color=colour, alpha=0.18, lw=0)
        axes.plot(im, chance, color=colour, lw=1, ls="--")
        axes.plot(im[inside], chance[inside], color=colour, lw=1.7, label=line.label)
        if line.convolved is not None:
            axes.plot(im, line.convolved, color=colour, lw=1.2, ls=":")
        if len(shares[0]):
            axes.plot(*shares, line.marker, color=colour, mfc="white", mew=0.9, clip_on=False)
        for own, top in zip(line.rugs, (1 + room + _RUG_ROW / 3, 0), strict=False):
            ticks = right * np.unique(np.round(own / right, 3))
            height = np.full(len(ticks), top - _RUG_ROW * (index + 1))
            axes.plot(ticks, height, "|", color=colour, ms=4.5, mew=0.8)
    axes.set(xlim=(0, right), ylim=(-room, 1 + room), yticks=np.linspace(0, 1, 6))
    corner: Any = panel.corner
    between_rugs = 0, room / (1 + 2 * room), 1, 1 / (1 + 2 * room)
    axes.legend(
        loc=corner, bbox_to_anchor=between_rugs, frameon=True, edgecolor="none", framealpha=0.8
    )
