"""Records in memory, singly or in pairs, as a source of motions."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import LANES, Motions
from fragbench.motions.records import Record


@dataclass(frozen=True, eq=False)
class RecordSet:
    """Each member is one motion: a component, or two that share a time step."""

    members: list[tuple[Record, ...]]

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def names(self) -> list[str]:
        return [" + ".join(record.name for record in member) for member in self.members]

    @cached_property
    def digest(self) -> str:
        content = hashlib.sha256(b"pairs" if len(self.members[0]) > 1 else b"")
        for member in self.members:
            for record in member:
                content.update(f"{record.dt!r} {len(record.acceleration)}".encode())
                content.update(record.acceleration.tobytes())
                if record.peaks:
                    content.update(repr(record.peaks).encode())
        return content.hexdigest()

    @cached_property
    def _steps_and_lengths(self) -> FloatArray:
        sizes = [(own[0].dt, max(len(each.acceleration) for each in own)) for own in self.members]
        return np.transpose(sizes)

    def batches(self, ids: IntArray, seed: int) -> list[IntArray]:
        # Lanes wait for the longest motion beside them, so put like lengths together.
        steps, lengths = self._steps_and_lengths[:, ids]
        order = np.lexsort((ids, lengths, steps))
        alike = np.split(order, np.flatnonzero(np.diff(steps[order])) + 1)
        return [own[first : first + LANES] for own in alike for first in range(0, len(own), LANES)]

    def load(self, ids: IntArray, seed: int) -> Motions:
        members = [self.members[index] for index in ids]
        if len(steps := {member[0].dt for member in members}) > 1:
            raise ValueError("Records that are loaded together must share a time step.")
        first, *others = (
            Motions.stack([each.acceleration for each in axis], min(steps), [e.peaks for e in axis])
            for axis in zip(*members, strict=True)
        )
        return replace(first, others=tuple(others))
