"""The motions that a campaign keeps in its folder, and each candidate's as it is to be run."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from fragbench.campaign.state import CALIBRATION_FILE, RECORDS_FOLDER, Plan
from fragbench.config.options import build_option
from fragbench.core.pool import Pool
from fragbench.errors import InputError
from fragbench.files import write_atomically
from fragbench.motions.block import Motions
from fragbench.motions.scaled import Scaled
from fragbench.motions.sources import Generated, Recorded
from fragbench.motions.writing import motion_text
from fragbench.problems.columns import Sample

_PEAKS_LINE = "# PGV (m/s) and PGD (m):"  # heads a kept record that states its own
_IM_TOLERANCE = 1e-3


def keep_motions(folder: Path, sample: Sample) -> list[str] | None:
    """Copy the calibration, or each record once and unscaled. Return the records' names."""
    source = sample.source
    if isinstance(source, Generated):
        source.save_calibration(folder / CALIBRATION_FILE)
        return None
    assert isinstance(source, Recorded | Scaled)
    records = source.unscaled if isinstance(source, Scaled) else source.record_set
    kept = range(records.size) if isinstance(source, Scaled) else sample.ids.tolist()
    for number, index in enumerate(kept):
        for record, path in zip(
            records.members[index], _paths(folder, number, source.pairs), strict=True
        ):
            text = motion_text(record.acceleration, record.dt)
            if record.peaks:
                text = f"{_PEAKS_LINE} {record.peaks[0]!r} {record.peaks[1]!r}\n{text}"
            write_atomically(path, text)
    names = records.names
    return [names[index] for index in kept]


def record_of(pool: Pool, candidate: int) -> int:
    """Return the place of a candidate's record in `Plan.sources`."""
    return candidate if pool.parent is None else int(pool.parent[candidate])


def factor_of(pool: Pool, candidate: int) -> float:
    return 1.0 if pool.scale is None else float(pool.scale[candidate])


def source_of(plan: Plan, pool: Pool, candidate: int) -> str:
    return plan.sources[record_of(pool, candidate)] if plan.sources else "generated"


def load_record(folder: Path, plan: Plan, record: int, factor: float = 1.0) -> Motions:
    """Return a kept record, with a pair's second component in `others`."""
    first, *others = (_read(path, factor) for path in _paths(folder, record, plan.pairs))
    return replace(first, others=tuple(others))


def motion_of(folder: Path, plan: Plan, pool: Pool, candidate: int) -> Motions:
    """Return a candidate's motion, already scaled, after checking it against the pool's IM."""
    if plan.sources is None:
        origins = [folder / CALIBRATION_FILE]
        motions = Generated(str(origins[0])).load(np.array([candidate]), plan.seed)
    else:
        record = record_of(pool, candidate)
        origins = _paths(folder, record, plan.pairs)
        motions = load_record(folder, plan, record, factor_of(pool, candidate))
    im = build_option("im", plan.im.option, plan.im.settings)(motions)[0]
    if not math.isclose(im, pool.im[candidate], rel_tol=_IM_TOLERANCE):
        raise InputError(
            f"{' or '.join(map(str, origins))}: it no longer gives the motions of this campaign. "
            "Restore it."
        )
    return motions


def _paths(folder: Path, record: int, pairs: bool) -> list[Path]:
    return [folder / RECORDS_FOLDER / f"{record}{end}.txt" for end in ("", "-2")[: 1 + pairs]]


def _read(path: Path, factor: float) -> Motions:
    try:
        with path.open(encoding="utf-8") as file:
            first = file.readline()
        peaks = None
        if first.startswith(_PEAKS_LINE):
            pgv, pgd = map(float, first.removeprefix(_PEAKS_LINE).split())
            peaks = factor * pgv, factor * pgd
        time, acceleration = np.loadtxt(path, unpack=True)
        return Motions.stack([factor * acceleration], time[1], [peaks])
    except (OSError, ValueError, IndexError):
        raise InputError(f"{path}: it is missing or damaged. Restore it.") from None
