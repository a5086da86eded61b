"""Array types and single instructions for kernels. LLVM has each on every processor.

Words are int64 throughout, because numba turns a mix of uint64 and int into float64.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Words = NDArray[np.int64]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Counts = NDArray[np.uint32]

if TYPE_CHECKING:

    def popcount(word: int) -> int: ...
    def trailing_zeros(word: int) -> int: ...
    def bit_length(word: int) -> int: ...
    def shift_right(word: int, places: int) -> int: ...
    def wrapping_product(one: int, other: int) -> int: ...
    def unsigned(index: int) -> int: ...
    def choose(condition: bool, if_true: Any, if_false: Any) -> Any: ...
    def unlikely(condition: bool) -> bool: ...
    def atomic_or(words: Words, index: int, bits: int) -> None: ...
    def prefetch(array: NDArray[Any], index: int) -> None: ...
    def word_at(array: NDArray[Any], index: int) -> int: ...
    def rest(array: NDArray[Any], start: int) -> NDArray[Any]: ...

else:
    _WORD = types.int64

    def _address(context, builder, signature, arguments):
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.gep(array.data, [arguments[1]])

    @intrinsic
    def popcount(_, word):
        return _WORD(_WORD), lambda _c, builder, _s, arguments: builder.ctpop(arguments[0])

    @intrinsic
    def trailing_zeros(_, word):
        def emit(_context, builder, _signature, arguments):
            return builder.cttz(arguments[0], ir.IntType(1)(0))

        return _WORD(_WORD), emit

    @intrinsic
    def bit_length(_, word):
        def emit(_context, builder, _signature, arguments):
            return builder.sub(ir.IntType(64)(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

        return _WORD(_WORD), emit

    @intrinsic
    def shift_right(_, word, places):
        """Shift zeros in, where `>>` would copy the sign."""
        return _WORD(_WORD, _WORD), lambda _c, builder, _s, arguments: builder.lshr(*arguments)

    @intrinsic
    def wrapping_product(_, one, other):
        """Multiply modulo 2**64. With `*`, numba lets LLVM assume that nothing overflows."""
        return _WORD(_WORD, _WORD), lambda _c, builder, _s, arguments: builder.mul(*arguments)

    @intrinsic
    def unsigned(_, index):
        """Index with this in a hot loop to skip the test for negative indices."""
        return types.uint64(_WORD), lambda _c, _b, _s, arguments: arguments[0]

    @intrinsic
    def choose(context, condition, if_true, if_false):
        """A conditional expression that stays branch-free, for conditions with no pattern."""

        def emit(_context, builder, _signature, arguments):
            chosen = builder.select(*arguments)
            chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
            return chosen

        result = context.unify_types(types.unliteral(if_true), types.unliteral(if_false))
        return result(types.boolean, result, result), emit

    @intrinsic
    def unlikely(_, condition):
        """Keep what this guards out of the way of a hot loop and its registers."""

        def emit(_context, builder, _signature, arguments):
            flag = ir.IntType(1)
            function_type = ir.FunctionType(flag, [flag, flag])
            function = builder.module.declare_intrinsic("llvm.expect", [flag], function_type)
            return builder.call(function, [arguments[0], flag(0)])

        return types.boolean(types.boolean), emit

    @intrinsic
    def atomic_or(_, words, index, bits):
        def emit(context, builder, signature, arguments):
            address = _address(context, builder, signature, arguments)
            builder.atomic_rmw("or", address, arguments[2], "monotonic")
            return context.get_dummy_value()

        return types.void(words, _WORD, _WORD), emit

    @intrinsic
    def prefetch(_, array, index):
        def emit(context, builder, signature, arguments):
            pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
            address = builder.bitcast(_address(context, builder, signature, arguments), pointer)
            function_type = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
            function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], function_type)
            builder.call(function, [address, flag(0), flag(3), flag(1)])
            return context.get_dummy_value()

        return types.void(array, _WORD), emit

    @intrinsic
    def rest(_, array, start):
        """`array[start:]` at the cost of one addition. It is only for indexing: `len` is wrong."""

        def emit(context, builder, signature, arguments):
            view = context.make_array(signature.args[0])(context, builder, arguments[0])
            view.data = _address(context, builder, signature, arguments)
            return view._getvalue()

        return array(array, _WORD), emit

    @intrinsic
    def word_at(_, array, index):
        """The 64 bits from an entry on, that entry lowest. One load serves several entries."""

        def emit(context, builder, signature, arguments):
            address = _address(context, builder, signature, arguments)
            return builder.load(builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)

        return _WORD(array, _WORD), emit
