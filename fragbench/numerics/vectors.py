"""Short vectors of floats that a kernel keeps in SIMD registers.

They serve where LLVM will not vectorise a loop by itself. They take +, − and ×, and a plain number
stands for a vector of copies. Nothing is fused or reordered unless `fma` asks for it. They exist
only inside kernels, and no bounds are checked.

numba's cache misses an edit here: then delete the `__pycache__` folders.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector: TypeAlias = Any

_REGISTER = 4  # lanes. LLVM would take a vector of six apart, so it gets a four and a two.
_DOUBLE, _LANE = ir.DoubleType(), ir.IntType(32)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Vector{width}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, _registers(kind.width))


def _registers(width: int) -> Any:
    sizes = [min(_REGISTER, width - first) for first in range(0, width, _REGISTER)]
    return ir.LiteralStructType([ir.VectorType(_DOUBLE, size) for size in sizes])


def _pack(builder: Any, numbers: Sequence[Any]) -> Any:
    registers = [kind(ir.Undefined) for kind in _registers(len(numbers))]
    for index, number in enumerate(numbers):
        which, lane = divmod(index, _REGISTER)
        registers[which] = builder.insert_element(registers[which], number, _LANE(lane))
    return cgutils.make_anonymous_struct(builder, registers)


def _unpack(builder: Any, vector: Any) -> list[Any]:
    return [
        builder.extract_element(register, _LANE(lane))
        for register in cgutils.unpack_tuple(builder, vector)
        for lane in range(register.type.count)
    ]


def _widest(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, _VectorType)), types.float64)


def _lanewise(
    instruction: Callable[..., Any], context: Any, builder: Any, signature: Any, values: Any
) -> Any:
    """Emit `instruction(builder, *operands)` for each register, or once if all are numbers."""
    result = signature.return_type
    operands = [
        value
        if isinstance(kind, _VectorType)
        else context.cast(builder, value, kind, types.float64)
        for value, kind in zip(values, signature.args, strict=True)
    ]
    if not isinstance(result, _VectorType):
        return instruction(builder, *operands)
    vectors = [
        _pack(builder, [each] * result.width) if each.type == _DOUBLE else each for each in operands
    ]
    registers = zip(*(cgutils.unpack_tuple(builder, each) for each in vectors), strict=True)
    return cgutils.make_anonymous_struct(builder, [instruction(builder, *own) for own in registers])


def _define(operation: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    def typer(_: Any) -> Any:
        return lambda a, b: kind if isinstance(kind := _widest(a, b), _VectorType) else None

    type_callable(operation)(typer)
    for kinds in (_VectorType,) * 2, (_VectorType, types.Number), (types.Number, _VectorType):
        lower_builtin(operation, *kinds)(partial(_lanewise, instruction))


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.iadd, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """Return a × b + c, of vectors or numbers, rounded once if the processor can."""

    def fuse(builder: Any, *operands: Any) -> Any:
        kind = operands[0].type
        name = "llvm.fmuladd.f64" if kind == _DOUBLE else f"llvm.fmuladd.v{kind.count}f64"
        shape = ir.FunctionType(kind, [kind] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), operands)

    return _widest(a, b, c)(a, b, c), partial(_lanewise, fuse)


@intrinsic
def where_below(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Return `then` in the lanes where a < b, and `otherwise` in the rest."""

    def choose(builder: Any, left: Any, right: Any, *choices: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", left, right), *choices)

    return _widest(a, b, then, otherwise)(a, b, then, otherwise), partial(_lanewise, choose)


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """Return the sum of the lanes, from the first to the last."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return reduce(builder.fadd, _unpack(builder, values[0]))

    return types.float64(vector), emit


@intrinsic(prefer_literal=True)
def zeros(_: Any, width: Any) -> Any:
    """Return a vector of a constant `width`."""
    if not isinstance(width, types.IntegerLiteral):
        return None
    return _VectorType(width.literal_value)(width), lambda *_: _registers(width.literal_value)(None)


def _read(builder: Any, place: Any, count: int) -> Any:
    """Load a register from where `place` points."""
    kind = ir.VectorType(place.type.pointee, count)
    return builder.load(builder.bitcast(place, kind.as_pointer()), align=1)


def _shuffle(builder: Any, left: Any, right: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_LANE, len(lanes))(lanes))


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, first: Any, width: Any) -> Any:
    """Return a constant `width` of a flat array's floats or flags, with zeros past its end."""
    if not isinstance(width, types.IntegerLiteral) or array.ndim != 1:
        return None
    if array.dtype not in (types.float64, types.boolean):
        return None
    lanes = width.literal_value

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        own, start = context.make_array(array)(context, builder, values[0]), values[1]

        def floats(index: Any, count: int) -> Any:
            place = cgutils.get_item_pointer(context, builder, array, own, [index])
            read, kind = _read(builder, place, count), ir.VectorType(_DOUBLE, count)
            return read if read.type == kind else builder.uitofp(read, kind)

        indices = [builder.add(start, start.type(lane)) for lane in range(lanes)]
        inside = [builder.icmp_signed("<", index, own.nitems) for index in indices]
        at_once = inside[-1] if array.layout == "C" else cgutils.false_bit
        result = cgutils.alloca_once(builder, _registers(lanes))
        with builder.if_else(at_once, likely=True) as (whole, one_by_one):
            with whole:
                parts = zip(indices[::_REGISTER], _registers(lanes), strict=True)
                registers = [floats(index, kind.count) for index, kind in parts]
                builder.store(cgutils.make_anonymous_struct(builder, registers), result)
            with one_by_one:
                numbers = []
                for index, exists in zip(indices, inside, strict=True):
                    read = floats(builder.select(exists, index, start), 1)
                    number = builder.extract_element(read, _LANE(0))
                    numbers.append(builder.select(exists, number, _DOUBLE(0)))
                builder.store(_pack(builder, numbers), result)
        return builder.load(result)

    return _VectorType(lanes)(array, types.intp, width), emit


@intrinsic(prefer_literal=True)
def look_up(_: Any, table: Any, rows: Any, columns: Any) -> Any:
    """Return four rows of a table as a vector a column. `columns` is an even constant."""
    if not isinstance(columns, types.IntegerLiteral) or rows.width != 4:
        return None
    if table.layout != "C" or table.dtype != types.float64:
        return None
    count = columns.literal_value

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        memory = context.make_array(table)(context, builder, values[0]).data
        starts = [
            builder.gep(
                memory, [builder.mul(builder.fptosi(row, cgutils.intp_t), cgutils.intp_t(count))]
            )
            for row in _unpack(builder, values[1])
        ]
        # Reading pairs and interleaving them is faster than a gather.
        registers = []
        for column in range(0, count, 2):
            pairs = [_read(builder, cgutils.gep(builder, start, column), 2) for start in starts]
            even, odd = (_shuffle(builder, pairs[k], pairs[k + 2], [0, 1, 2, 3]) for k in (0, 1))
            registers += [_shuffle(builder, even, odd, own) for own in ([0, 4, 2, 6], [1, 5, 3, 7])]
        vectors = [cgutils.make_anonymous_struct(builder, [each]) for each in registers]
        return cgutils.pack_array(builder, vectors)

    return types.UniTuple(rows, count)(table, rows, columns), emit
