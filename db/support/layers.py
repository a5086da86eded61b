"""A layer of a neural network as one value, for kernels. LLVM maps it to the processor's vectors.

Nothing is fused or reordered, so every processor gives the same bits.
"""

from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

Singles = NDArray[np.float32]
_Array = TypeVar("_Array", bound=NDArray[Any])

WIDTH = 64
"""The number of units in a layer."""
_CACHE_LINE = 64


def aligned(array: _Array) -> _Array:
    """A copy that starts on a cache line, so that no layer takes a line more than it must."""
    spare = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    start = -spare.ctypes.data % _CACHE_LINE
    copy: Any = spare[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy  # type: ignore[no-any-return]


if TYPE_CHECKING:

    class Layer:
        """`WIDTH` float32 units, held in vector registers."""

    def load_layer(array: NDArray[Any], number: int) -> Layer: ...
    def store_layer(array: Singles, number: int, layer: Layer) -> None: ...
    def scaled(layer: Layer, factor: float | np.float32) -> Layer: ...
    def added(one: Layer, other: Layer) -> Layer: ...
    def gated(layer: Layer, gate: Layer) -> Layer: ...
    def dot(one: Layer, other: Layer) -> float: ...
    def positive_units(layer: Layer) -> int: ...
    def zero_layer() -> Layer: ...

else:
    _FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
    _ZEROS = ir.Constant(_FLOATS, None)

    class _LayerType(types.Type):
        pass

    @register_model(_LayerType)
    class _LayerModel(models.PrimitiveModel):
        def __init__(self, manager, layer_type):
            super().__init__(manager, layer_type, _FLOATS)

    _LAYER = _LayerType("Layer")

    def _address(context, builder, signature, arguments):
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        layers = builder.bitcast(data, ir.VectorType(data.type.pointee, WIDTH).as_pointer())
        return builder.gep(layers, [arguments[1]])

    def _units(builder, vector, numbers):
        chosen = ir.Constant(ir.VectorType(ir.IntType(32), len(numbers)), list(numbers))
        return builder.shuffle_vector(vector, ir.Constant(vector.type, ir.Undefined), chosen)

    @intrinsic
    def load_layer(_, array, number):
        """Reads the layer of this number from a contiguous array of int8 or float32."""

        def emit(context, builder, signature, arguments):
            layer = builder.load(_address(context, builder, signature, arguments), align=1)
            return layer if array.dtype == types.float32 else builder.sitofp(layer, _FLOATS)

        return _LAYER(array, types.int64), emit

    @intrinsic
    def store_layer(_, array, number, layer):
        def emit(context, builder, signature, arguments):
            builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
            return context.get_dummy_value()

        return types.void(array, types.int64, _LAYER), emit

    @intrinsic
    def zero_layer(_):
        return _LAYER(), lambda _c, _b, _s, _arguments: _ZEROS

    @intrinsic
    def scaled(_, layer, factor):
        def emit(_context, builder, _signature, arguments):
            first = builder.insert_element(_ZEROS, arguments[1], ir.IntType(32)(0))
            return builder.fmul(arguments[0], _units(builder, first, [0] * WIDTH))

        return _LAYER(_LAYER, types.float32), emit

    @intrinsic
    def added(_, one, other):
        return _LAYER(_LAYER, _LAYER), lambda _c, builder, _s, arguments: builder.fadd(*arguments)

    @intrinsic
    def gated(_, layer, gate):
        """The layer, with 0 wherever `gate` is not positive."""

        def emit(_context, builder, _signature, arguments):
            is_open = builder.fcmp_ordered(">", arguments[1], _ZEROS)
            return builder.select(is_open, arguments[0], _ZEROS)

        return _LAYER(_LAYER, _LAYER), emit

    @intrinsic
    def dot(_, one, other):
        def emit(_context, builder, _signature, arguments):
            sums = builder.fmul(*arguments)
            while (half := sums.type.count // 2) > 0:
                halves = (_units(builder, sums, range(at, at + half)) for at in (0, half))
                sums = builder.fadd(*halves)
            return builder.extract_element(sums, ir.IntType(32)(0))

        return types.float32(_LAYER, _LAYER), emit

    @intrinsic
    def positive_units(_, layer):
        """A word with a bit set for each unit that is positive."""

        def emit(_context, builder, _signature, arguments):
            flags = builder.fcmp_ordered(">", arguments[0], _ZEROS)
            return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))

        return types.int64(_LAYER), emit
