"""The thesis's Figures 2.1 and 2.2: the parts of the ground-motion model, and what it makes."""

import math
from pathlib import Path

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.motions.calibration import FIXED_CORNER_CALIBRATION, Calibration
from fragbench.motions.fitting import fit_record
from fragbench.motions.generator import TIME_STEP, MotionParameters, simulate
from fragbench.motions.records import Record
from fragbench.report.style import BLUE, INK, ORANGE
from fragbench.reproduce.isal.panels import Plotted
from fragbench.reproduce.items import Exhibit, Item, Workbench
from fragbench.reproduce.labels import legend_below
from fragbench.streams import stream

_IMPULSE_TIMES = (0.01, 10.0)  # s
_RESPONSE_SPAN = 1.0  # s
_DURATION = 20.0  # s: the record is chosen to last well beyond the second impulse


def model_parts(bench: Workbench) -> Exhibit:
    (name, parameters), plotted = _example(), Plotted()
    time = TIME_STEP * np.arange(parameters.sample_count)
    lag = np.linspace(0, _RESPONSE_SPAN, 501)
    with bench.figure(height=3.0) as figure:
        left, right = figure.subplots(1, 2)
        left.set(title="Modulating function", xlabel="Time t (s)", ylabel="q (m/s²)")
        plotted.line(left, time, parameters.envelope(time), color=INK, label="Envelope")
        right.set(title="Impulse response", xlabel="Time since the impulse, t − τ (s)")
        right.set_ylabel("h (1/s)")
        for start, tint, dashes in zip(_IMPULSE_TIMES, (BLUE, ORANGE), ("-", "--"), strict=True):
            response = _impulse_response(parameters, start, lag)
            plotted.line(right, lag, response, color=tint, ls=dashes, label=f"τ = {start:g} s")
        legend_below(figure, [right])
    return plotted.exhibit({}, f"The thesis does not name its record. Ours is the fit to {name}.")


def record_and_simulation(bench: Workbench) -> Exhibit:
    (name, parameters), plotted = _example(), Plotted()
    record = Record(Path(name), simulate(parameters, stream(0, "stand-in record")), TIME_STEP)
    fit = fit_record(record, fixed_corner=True)
    simulated = simulate(fit.parameters, stream(0, "simulated record"))
    with bench.figure(height=3.0) as figure:
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        for axes, title, signal, start, tint in (
            (panels[0], "Stand-in for a record (synthetic)", record.acceleration, 0.0, INK),
            (panels[1], "Simulated from the fit to it", simulated, fit.onset, BLUE),
        ):
            axes.set(title=title, xlabel="Time (s)", ylabel="Acceleration (m/s²)")
            time = start + TIME_STEP * np.arange(len(signal))
            plotted.line(axes, time, signal, color=tint, lw=0.5, label="Acceleration")
            axes.label_outer()
    note = (
        f"No real record may be shipped, so the left signal is drawn from the fit to {name}. "
        "The figure thus shows the fitting, not the model's realism: 'fragbench calibrate' draws "
        "the same comparison for real records."
    )
    return plotted.exhibit({}, note)


def _example() -> tuple[str, MotionParameters]:
    calibration = Calibration.load(FIXED_CORNER_CALIBRATION)
    fits = zip(calibration.names, (MotionParameters(*fit) for fit in calibration.fits), strict=True)
    return min(fits, key=lambda fit: abs(fit[1].duration - _DURATION))


def _impulse_response(parameters: MotionParameters, start: float, lag: FloatArray) -> FloatArray:
    """Return h of equation 2.20, whose frequency is that at the impulse's own time."""
    frequencies = parameters.start_frequency, parameters.end_frequency
    omega = 2 * math.pi * np.interp(start, (0, parameters.duration), frequencies)
    root = math.sqrt(1 - parameters.damping**2)
    return omega / root * np.exp(-parameters.damping * omega * lag) * np.sin(omega * root * lag)


ITEMS = [
    Item("thesis-figure-2.1", "The generator's envelope and filter", (), model_parts),
    Item("thesis-figure-2.2", "A signal and a simulation from its fit", (), record_and_simulation),
]
