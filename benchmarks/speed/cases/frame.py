"""The degrading frame of five storeys against OpenSeesPy, by the same scheme at the same step."""

import numpy as np

from benchmarks.speed.case import Case, Gap, HotLoop, Peer, relative_gap
from fragbench.motions.block import LANES
from fragbench.motions.generator import TIME_STEP
from fragbench.motions.sources import Generated
from fragbench.structures.degrading import DegradingFrame
from fragbench.structures.responses import FREE_PERIODS
from fragbench.structures.storey_kernel import kernel_for

_POOL = 1024
_SUBSTEPS = 4  # the frame's own, or the answers would not agree
_FLOPS_DOWN, _FLOPS_UP = 9, 12  # for each storey and step


def case() -> Case:
    frame, source = DegradingFrame(), Generated()
    batches = source.batches(np.arange(_POOL), 0)
    block = source.load(batches[len(batches) // 2], 0)  # the blocks rise in length

    def peers() -> list[Peer]:
        from benchmarks.opensees_degrading import responses

        signals = [block.signal(lane).copy() for lane in range(LANES)]

        def run() -> list[tuple[float, float, float]]:
            step = TIME_STEP / _SUBSTEPS
            return [responses(frame, each, TIME_STEP, step, explicit=True) for each in signals]

        ours, theirs = np.column_stack([*frame.responses(block).values()]), np.array(run())
        stands = np.isfinite(theirs[:, 0])
        gaps = [
            Gap("collapses that differ", float(np.sum(np.isfinite(ours[:, 0]) != stands)), 0.5),
            Gap("peaks, relative", relative_gap(ours[stands, :2], theirs[stands, :2]), 1e-4),
        ]
        return [Peer("OpenSeesPy", run, gaps)]

    samples = (block.lengths - 1 + FREE_PERIODS / frame.frequencies[0] / TIME_STEP).sum()
    flops = (_FLOPS_DOWN + _FLOPS_UP) * frame.storeys * _SUBSTEPS * float(samples)
    kernel = kernel_for(frame.material)
    loops = [
        HotLoop("Frame: moving a storey", kernel, _FLOPS_UP),
        HotLoop("Frame: loading a storey", kernel, _FLOPS_DOWN),
    ]
    return Case(lambda: frame.responses(block), peers, lambda: flops, loops)
