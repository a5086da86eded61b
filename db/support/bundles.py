"""Named tuples that kernels pass to one another by address.

numba passes a tuple as all of its contents, at seven words or more for each array. With dozens of
arrays, that is most of the code that there is to compile.
"""

import zlib
from typing import TYPE_CHECKING, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_TupleClass = TypeVar("_TupleClass", bound=type)

if TYPE_CHECKING:

    def bundle(tuple_class: _TupleClass) -> _TupleClass: ...

else:

    def bundle(tuple_class):
        """Mark a NamedTuple that only Python makes. Kernels can read its fields only by name."""

        @typeof_impl.register(tuple_class)
        def type_of(value, context):
            fields = {name: typeof_impl(field, context) for name, field in value._asdict().items()}
            return None if None in fields.values() else _BundleType(tuple_class.__name__, fields)

        return tuple_class

    class _BundleType(types.Type):
        def __init__(self, name, fields):
            self.fields = fields
            super().__init__(f"{name}_{zlib.crc32(str(self.key).encode()):08x}")

        @property
        def key(self):
            return tuple(self.fields.items())

    @register_model(_BundleType)
    class _BundleModel(models.PrimitiveModel):
        """The address of the fields, which last unchanged until the kernel returns to Python."""

        def __init__(self, manager, bundle_type):
            fields = [manager[field].get_value_type() for field in bundle_type.fields.values()]
            address = ir.PointerType(ir.IntType(8))
            address.layout = ir.LiteralStructType(fields)
            super().__init__(manager, bundle_type, address)

    @unbox(_BundleType)
    def _unbox(bundle_type, given, c):
        """Numbers that do not fit a word are the only fault that numba has not ruled out."""
        builder, address = c.builder, c.context.get_value_type(bundle_type)
        fields, is_error = cgutils.alloca_once(builder, address.layout), cgutils.false_bit
        for index, field in enumerate(bundle_type.fields.values()):
            item = c.pyapi.tuple_getitem(given, index)
            place = cgutils.gep_inbounds(builder, fields, 0, index)
            if isinstance(field, types.Array):
                _describe_array(builder, item, builder.bitcast(place, cgutils.voidptr_t))
            else:
                native = c.unbox(field, item)
                builder.store(native.value, place)
                is_error = builder.or_(is_error, native.is_error)
        return NativeValue(builder.bitcast(fields, address), is_error=is_error)

    def _describe_array(builder, array, place):
        signature = ir.FunctionType(ir.IntType(32), [array.type, place.type])
        describe = cgutils.get_or_insert_function(builder.module, signature, "numba_adapt_ndarray")
        builder.call(describe, [array, place])

    @infer_getattr
    class _FieldTypes(AttributeTemplate):
        key = _BundleType

        def generic_resolve(self, bundle_type, name):
            return bundle_type.fields.get(name)

    @lower_getattr_generic(_BundleType)
    def _read_field(context, builder, bundle_type, value, name):
        # LLVM takes a read out of a loop only if it knows that the read is safe and constant.
        for argument in builder.function.args:
            if hasattr(argument.type, "layout"):
                argument.attributes.dereferenceable = context.get_abi_sizeof(argument.type.layout)
                argument.attributes.align = 8
        fields = builder.bitcast(value, context.get_value_type(bundle_type).layout.as_pointer())
        index = list(bundle_type.fields).index(name)
        return _read(context, builder, cgutils.gep_inbounds(builder, fields, 0, index))

    def _read(context, builder, place):
        """Word by word, since LLVM forgets what it knows of a larger read when it splits one."""
        kind, note = place.type.pointee, builder.module.add_metadata
        if isinstance(kind, ir.Aggregate):
            whole = ir.Constant(kind, ir.Undefined)
            for index in range(len(kind)):
                part = _read(context, builder, cgutils.gep_inbounds(builder, place, 0, index))
                whole = builder.insert_value(whole, part, index)
            return whole
        word = builder.load(place)
        # No bundle changes while a kernel runs, and numba never inlines a kernel into the wrapper
        # that has just written its bundles.
        word.set_metadata("invariant.load", note([]))
        if hasattr(kind, "layout"):
            size = context.get_abi_sizeof(kind.layout)
            word.set_metadata("dereferenceable", note([ir.IntType(64)(size)]))
            word.set_metadata("align", note([ir.IntType(64)(8)]))
        return word
