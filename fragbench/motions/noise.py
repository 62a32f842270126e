"""A pool's white noise: the very numbers of `stream(seed, "noise", index).standard_normal`.

Through NumPy they would be a third of a motion's time, spent on seeding a stream and on a branch
for each number's sign. So its three steps are taken here for a whole block: the hash of a
SeedSequence, O'Neill's generator PCG64, and the ziggurat of Marsaglia and Tsang.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numba.np.random import _constants as ziggurat
from numpy.typing import NDArray

from fragbench.arrays import FloatArray, IntArray
from fragbench.numerics.compiling import inner, lean_kernel
from fragbench.streams import stream

_Words = NDArray[np.uint32]

_OUT = np.cumprod([0x8B51F9DD] + [0x58F38DED] * 8, dtype=np.uint32)  # hash a pool into a seed
_MULTIPLIER, _ALL_BITS = 0x2360ED051FC65DA44385DF649FCCF645, 2**128 - 1  # of PCG64
# The ziggurat's 256 layers: their widths with either sign, their heights, and what lies wholly
# under the density.
_WIDTHS = np.append(ziggurat.wi_double, -ziggurat.wi_double)
_HEIGHTS, _CORES = ziggurat.fi_double, ziggurat.ki_double.astype(np.int64)
_TAIL, _TAIL_SCALE = ziggurat.ziggurat_nor_r, ziggurat.ziggurat_nor_inv_r


def white_noise(seed: int, ids: IntArray, counts: IntArray) -> FloatArray:
    """Return a row for each motion, of which only the first `counts` entries are set."""
    noise = np.empty((len(ids), counts.max()))
    _fill(noise, counts, _generators(seed, np.asarray(ids, np.int64)))
    return noise


def _generators(seed: int, ids: IntArray) -> _Words:
    """Return the 128-bit state and increment with which each motion's PCG64 starts."""
    if ids.min() < 0:
        raise ValueError("A motion's index cannot be negative.")
    # A SeedSequence stirs each word of its key into a pool of four. An index has one word or two.
    pool, constants = _shared_pool(int(seed))
    pool = _stir(pool, ids, constants[:5])
    if (long := ids >= 2**32).any():
        pool[long] = _stir(pool[long], ids[long] >> 32, constants[4:])
    packed = bytearray()
    for high, low, step_high, step_low in _hash(np.tile(pool, 2), _OUT).view(np.uint64).tolist():
        increment = (step_high << 65 | step_low << 1 | 1) & _ALL_BITS
        state = (((high << 64 | low) + increment) * _MULTIPLIER + increment) & _ALL_BITS
        packed += (increment << 128 | state).to_bytes(32, "little")
    return np.frombuffer(packed, np.uint32).reshape(len(ids), 8)


@lru_cache(maxsize=8)
def _shared_pool(seed: int) -> tuple[_Words, _Words]:
    """Return the pool before an index enters, and the constants that hash its two words."""
    sequence: Any = stream(seed, "noise").bit_generator.seed_seq
    used = 4 * (max(4, math.ceil(seed.bit_length() / 32)) + 1)
    return sequence.pool, np.cumprod([0x43B0D7E5] + [0x931E8875] * (used + 8), dtype=np.uint32)[
        used:
    ]


def _stir(pool: _Words, words: IntArray, constants: _Words) -> Any:
    mixed = 0xCA01F9DD * pool - 0x4973F715 * _hash(words.astype(np.uint32)[:, None], constants)
    return mixed ^ mixed >> 16


def _hash(words: _Words, constants: _Words) -> _Words:
    hashed = (words ^ constants[:-1]) * constants[1:]
    return hashed ^ hashed >> 16


@intrinsic
def _random_bits(_: Any, generator: Any) -> Any:
    """Advance a PCG64, and return 64 bits. It is written for LLVM, which has wide integers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wide, half = ir.IntType(128), ir.IntType(64)
        memory = context.make_array(generator)(context, builder, values[0]).data
        place = builder.bitcast(memory, wide.as_pointer())
        increment = builder.load(builder.gep(place, [half(1)]), align=4)
        state = builder.add(builder.mul(builder.load(place, align=4), wide(_MULTIPLIER)), increment)
        builder.store(state, place, align=4)
        high = builder.trunc(builder.lshr(state, wide(64)), half)
        folded, turn = builder.xor(high, builder.trunc(state, half)), builder.lshr(high, half(58))
        back = builder.and_(builder.neg(turn), half(63))
        return builder.or_(builder.lshr(folded, turn), builder.shl(folded, back))

    return types.int64(generator), emit


@lean_kernel
def _fill(noise: FloatArray, counts: IntArray, generators: _Words) -> None:
    for row in range(len(noise)):
        own, generator = noise[row], generators[row]
        for sample in range(counts[row]):
            while True:
                bits = _random_bits(generator)
                layer, across = bits & 255, bits >> 9 & 2**52 - 1
                value = across * _WIDTHS[bits & 511]
                if across < _CORES[layer]:  # 99% of the time
                    break
                if layer == 0:
                    excess = height = 0.0
                    while not 2 * height > excess * excess:
                        excess = -_TAIL_SCALE * math.log1p(-_uniform(_random_bits(generator)))
                        height = -math.log1p(-_uniform(_random_bits(generator)))
                    value = -(_TAIL + excess) if across & 256 else _TAIL + excess
                    break
                wedge = (_HEIGHTS[layer - 1] - _HEIGHTS[layer]) * _uniform(_random_bits(generator))
                if wedge + _HEIGHTS[layer] < math.exp(-0.5 * value * value):
                    break
            own[sample] = value


@inner
def _uniform(bits: int) -> float:
    return (bits >> 11 & (1 << 53) - 1) / (1 << 53)
