"""All that the figure of a user's curves shows, as plain numbers that any process can draw."""

from collections.abc import Sequence
from typing import NamedTuple

from fragbench.arrays import BoolArray, FloatArray


class Trace(NamedTuple):
    """What is drawn of a curve."""

    im: FloatArray
    chance: FloatArray
    band: tuple[FloatArray, FloatArray]
    inside: BoolArray  # its data
    shares: tuple[FloatArray, FloatArray]  # observed, with their IMs first


class Line(NamedTuple):
    label: str
    colour: str
    marker: str
    trace: Trace
    convolved: FloatArray | None  # the chance with the modelling dispersion
    rugs: Sequence[FloatArray]  # the IMs that failed and those that survived, or neither


class Panel(NamedTuple):
    title: str
    right: float  # the highest IM shown
    lines: list[Line]
    corner: str  # the legend's


class Sketch(NamedTuple):
    panels: list[Panel]
    im_label: str
    key: str  # what the marks mean
