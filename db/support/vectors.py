"""Eight numbers at a time, for kernels. LLVM maps these to whatever the processor has.

A loop that LLVM vectorises by itself tests for overlap and for a remainder each time it starts,
which costs more than a short loop's work. These have no tests: the caller leaves room for whole
vectors.
"""

from typing import TYPE_CHECKING

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

Ints = NDArray[np.int32]

VECTOR = 8
"""How many numbers a vector holds."""
CACHE_LINE = 16
"""How many int32 a cache line holds."""


def aligned_ints(count: int) -> Ints:
    """An uninitialised int32 array that starts on a cache line.

    It has room for four vectors at the last index.
    """
    spare = np.empty(count + 4 * VECTOR + CACHE_LINE, np.int32)
    start = -spare.ctypes.data // spare.itemsize % CACHE_LINE
    return spare[start : start + count + 4 * VECTOR]


if TYPE_CHECKING:

    class Vector:
        """A vector of int32."""

    class Sums:
        """A vector of float64, in which sums of int32 are exact."""

    def advance(index: int, step: int) -> int: ...
    def load(array: Ints, index: int) -> Vector: ...
    def gather(array: Ints, indices: Ints, index: int, count: int) -> Vector: ...
    def store(array: Ints, index: int, vector: Vector) -> None: ...
    def stream(array: Ints, index: int, vector: Vector) -> None: ...
    def fence() -> None: ...
    def broadcast(number: int) -> Vector: ...
    def add(one: Vector, other: Vector) -> Vector: ...
    def multiply(one: Vector, other: Vector) -> Vector: ...
    def nibbles(vector: Vector, place: int) -> Vector: ...
    def maximum(one: Vector, other: Vector) -> Vector: ...
    def exceeding(vector: Vector, limits: Vector) -> int: ...
    def widen(vector: Vector) -> Sums: ...
    def accumulate(sums: Sums, vector: Vector) -> Sums: ...
    def round_scaled(sums: Sums, factor: float, offset: float) -> Vector: ...

else:
    _INTS = ir.VectorType(ir.IntType(32), VECTOR)
    _FLOATS = ir.VectorType(ir.DoubleType(), VECTOR)

    class _VectorType(types.Type):
        def __init__(self, name, is_float):
            super().__init__(name)
            self.is_float = is_float

    @register_model(_VectorType)
    class _VectorModel(models.PrimitiveModel):
        def __init__(self, manager, vector_type):
            super().__init__(manager, vector_type, _FLOATS if vector_type.is_float else _INTS)

    _VECTOR, _SUMS = _VectorType("Vector", is_float=False), _VectorType("Sums", is_float=True)

    def _address(context, builder, signature, arguments):
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.bitcast(builder.gep(array.data, [arguments[1]]), _INTS.as_pointer())

    def _repeat(builder, vector_type, number):
        undefined = ir.Constant(vector_type, ir.Undefined)
        first = builder.insert_element(undefined, number, ir.IntType(32)(0))
        return builder.shuffle_vector(first, undefined, ir.Constant(_INTS, None))

    @intrinsic
    def advance(_, index, step):
        """`index + step`, hidden from LLVM, so that it does not unroll the loop that it counts."""

        def emit(_context, builder, _signature, arguments):
            identity = ir.FunctionType(ir.IntType(64), [ir.IntType(64)])
            return builder.asm(identity, "", "=r,0", [builder.add(*arguments)], side_effect=False)

        return types.int64(types.int64, types.int64), emit

    @intrinsic
    def load(_, array, index):
        def emit(context, builder, signature, arguments):
            return builder.load(_address(context, builder, signature, arguments), align=4)

        return _VECTOR(array, types.int64), emit

    @intrinsic(prefer_literal=True)
    def gather(_, array, indices, index, count):
        """`array[indices[index : index + count]]`, and then zeros. `count` is an even constant.

        Plain loads beat the gather instruction of many processors, and one load gets two indices.
        """

        def emit(context, builder, signature, arguments):
            numbers, places = (
                context.make_array(signature.args[each])(context, builder, arguments[each]).data
                for each in range(2)
            )
            word, vector = ir.IntType(64), ir.Constant(_INTS, None)
            pairs = builder.bitcast(builder.gep(places, [arguments[2]]), word.as_pointer())
            for lane in range(0, count.literal_value, 2):
                pair = builder.load(builder.gep(pairs, [word(lane // 2)]), align=4)
                halves = builder.and_(pair, word(0xFFFF_FFFF)), builder.lshr(pair, word(32))
                for step, place in enumerate(halves):
                    number = builder.load(builder.gep(numbers, [place]))
                    vector = builder.insert_element(vector, number, word(lane + step))
            return vector

        return _VECTOR(array, indices, types.int64, count), emit

    @intrinsic
    def store(_, array, index, vector):
        def emit(context, builder, signature, arguments):
            builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
            return context.get_dummy_value()

        return types.void(array, types.int64, _VECTOR), emit

    @intrinsic
    def stream(_, array, index, vector):
        """`store` at an aligned place, past the cache, which saves reading the old values."""

        def emit(context, builder, signature, arguments):
            address = _address(context, builder, signature, arguments)
            stored = builder.store(arguments[2], address, align=4 * VECTOR)
            stored.set_metadata("nontemporal", builder.module.add_metadata([ir.IntType(32)(1)]))
            return context.get_dummy_value()

        return types.void(array, types.int64, _VECTOR), emit

    @intrinsic
    def fence(_):
        """Make what was streamed visible to other threads, which see it only after this."""

        def emit(context, builder, _signature, _arguments):
            builder.fence("seq_cst")
            return context.get_dummy_value()

        return types.void(), emit

    @intrinsic
    def broadcast(_, number):
        def emit(_context, builder, _signature, arguments):
            return _repeat(builder, _INTS, builder.trunc(arguments[0], ir.IntType(32)))

        return _VECTOR(types.int64), emit

    @intrinsic
    def add(_, one, other):
        return _VECTOR(_VECTOR, _VECTOR), lambda _c, builder, _s, arguments: builder.add(*arguments)

    @intrinsic
    def multiply(_, one, other):
        return _VECTOR(_VECTOR, _VECTOR), lambda _c, builder, _s, arguments: builder.mul(*arguments)

    @intrinsic
    def nibbles(_, vector, place):
        """`vector >> 4 * place & 15`."""

        def emit(_context, builder, _signature, arguments):
            shift = builder.shl(builder.trunc(arguments[1], ir.IntType(32)), ir.IntType(32)(2))
            shifted = builder.lshr(arguments[0], _repeat(builder, _INTS, shift))
            return builder.and_(shifted, ir.Constant(_INTS, [15] * VECTOR))

        return _VECTOR(_VECTOR, types.int64), emit

    @intrinsic
    def exceeding(_, vector, limits):
        """A bit for each number of `vector` that is above its limit."""

        def emit(_context, builder, _signature, arguments):
            flags = builder.bitcast(builder.icmp_signed(">", *arguments), ir.IntType(VECTOR))
            return builder.zext(flags, ir.IntType(64))

        return types.int64(_VECTOR, _VECTOR), emit

    @intrinsic
    def maximum(_, one, other):
        def emit(_context, builder, _signature, arguments):
            return builder.select(builder.icmp_signed(">", *arguments), *arguments)

        return _VECTOR(_VECTOR, _VECTOR), emit

    @intrinsic
    def widen(_, vector):
        def emit(_context, builder, _signature, arguments):
            return builder.sitofp(arguments[0], _FLOATS)

        return _SUMS(_VECTOR), emit

    @intrinsic
    def accumulate(_, sums, vector):
        def emit(_context, builder, _signature, arguments):
            return builder.fadd(arguments[0], builder.sitofp(arguments[1], _FLOATS))

        return _SUMS(_SUMS, _VECTOR), emit

    @intrinsic
    def round_scaled(_, sums, factor, offset):
        """`sums * factor + offset` to the nearest int32. Ties go to even, so they add no bias."""

        def emit(_context, builder, _signature, arguments):
            scaled = builder.fmul(arguments[0], _repeat(builder, _FLOATS, arguments[1]))
            scaled = builder.fadd(scaled, _repeat(builder, _FLOATS, arguments[2]))
            rint = builder.module.declare_intrinsic(
                f"llvm.rint.v{VECTOR}f64", fnty=ir.FunctionType(_FLOATS, [_FLOATS])
            )
            return builder.fptosi(builder.call(rint, [scaled]), _INTS)

        return _VECTOR(_SUMS, types.float64, types.float64), emit
