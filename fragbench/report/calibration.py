"""The figure of a calibration: a record beside a simulation from its fit."""

from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fragbench.motions.block import Motions
from fragbench.motions.fitting import RecordFit, cumulative_crossings
from fragbench.motions.generator import TIME_STEP, simulate
from fragbench.motions.records import Record
from fragbench.motions.spectrum import response_spectrum
from fragbench.report.style import BLUE, INK, drawing, plain_log_ticks

_SIMULATIONS = 30
_PERIODS = np.geomspace(0.04, 10, 48)  # s


def draw_fit(record: Record, fit: RecordFit, rng: np.random.Generator, *paths: Path) -> None:
    simulated = Motions.stack(
        [simulate(fit.parameters, rng) for _ in range(_SIMULATIONS)], TIME_STEP
    )
    end = fit.onset + TIME_STEP * fit.parameters.sample_count
    corner = fit.parameters.corner_frequency
    with drawing(*paths, size=(10, 5.4), fitted=False) as figure:
        margins = {"left": 0.07, "right": 0.98, "top": 0.94, "bottom": 0.09}
        panels = figure.subplot_mosaic(
            "rrrsss;eeccpp", gridspec_kw=margins | {"hspace": 0.42, "wspace": 0.8}
        )
        panels["s"].sharey(panels["r"])
        for panel, title, motions, start, colour in (
            ("r", record.name, record.motions, 0.0, INK),
            (
                "s",
                f"A simulation from its fit, high-passed at {corner:.2g} Hz",
                simulated,
                fit.onset,
                BLUE,
            ),
        ):
            signal = motions.signal(0)
            time = start + motions.dt * np.arange(len(signal))
            panels[panel].plot(time, signal, color=colour, lw=0.5)
            panels[panel].set(title=title[-50:], ylabel="Acceleration (m/s²)")
            panels["e"].plot(time, cumulative_trapezoid(signal**2, time, initial=0), color=colour)
            shaking = (time >= fit.onset) & (time <= end)
            panels["c"].plot(time[shaking], cumulative_crossings(signal[shaking]), color=colour)
            spectra = response_spectrum(motions, _PERIODS, 0.05)
            panels["p"].plot(_PERIODS, spectra[:, 0], color=colour)
        for panel in "rsec":
            panels[panel].set(xlim=(min(fit.onset, 0), end), xlabel="Time (s)")
        panels["e"].set(title="Cumulative energy", ylabel="∫ a² dt (m²/s³)")
        panels["c"].set(title="Zero crossings", ylabel="Count")
        spread = np.quantile(spectra, [0.05, 0.95], axis=1)
        panels["p"].fill_between(
            _PERIODS, *spread, color=BLUE, alpha=0.2, lw=0, label="5–95% of simulations"
        )
        panels["p"].set(title="Spectrum, 5% damping", xlabel="Period (s)", ylabel="PSA (m/s²)")
        panels["p"].set(xscale="log", yscale="log")
        panels["p"].legend(loc="lower left")
        plain_log_ticks(panels["p"].xaxis)
        plain_log_ticks(panels["p"].yaxis)
