"""The figure of one analysis: the ground motion, the response and the hysteresis loop."""

from pathlib import Path

import numpy as np

from fragbench.motions.records import Record
from fragbench.report.style import BLUE, INK, RED, drawing
from fragbench.structures.history import History


def draw_response(record: Record, history: History, path: Path) -> None:
    with drawing(path, size=(11, 4.6)) as figure:
        panels = figure.subplot_mosaic("ggl;rrl")
        ground, response, loop = panels["g"], panels["r"], panels["l"]
        response.sharex(ground)
        ground.plot(
            record.dt * np.arange(len(record.acceleration)), record.acceleration, color=INK, lw=0.5
        )
        ground.set(title=record.name[-70:], ylabel="Ground acceleration (m/s²)")
        peak = np.abs(history.response).argmax()
        response.plot(history.time, history.response, color=BLUE, lw=0.6)
        response.plot(history.time[peak], history.response[peak], "o", color=RED)
        response.set(title=f"Response, with its peak of {abs(history.response[peak]):.4g}")
        response.set(xlabel="Time (s)", ylabel=history.response_label or history.deformation_label)
        loop.plot(history.deformation, history.force, color=BLUE, lw=0.6)
        loop.set(
            title="Hysteresis loop", xlabel=history.deformation_label, ylabel=history.force_label
        )
        loop.locator_params(axis="x", nbins=5)
