"""Lets kernels pass a named tuple of arrays as one pointer.

numba would pass every array of it as seven or more arguments, in every call, which doubles the time to
compile. A handle points into the table that `table_of` makes, and reads an array from it when asked.
"""

from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox
from numba.np.arrayobj import make_array, populate_array

_WORD = ir.IntType(64)


class Handle(types.Type):
    """The type of a handle to tuples like `example`. `members` gives each array's offset and type.

    Its whole numbers are `counts`, which are part of the type and so are known while compiling.
    """

    def __init__(self, example: Any) -> None:
        self.members: dict[str, tuple[int, Any]] = {}
        self.counts = {name: value for name, value in example._asdict().items() if isinstance(value, int)}
        self.words = 0
        for name, value in example._asdict().items():
            if name in self.counts:
                continue
            kind = Handle(value) if isinstance(value, tuple) else numba.typeof(value)
            self.members[name] = self.words, kind
            self.words += kind.words if isinstance(kind, Handle) else 1 + kind.ndim
        signature = hash((*self.members.values(), *self.counts.values()))
        super().__init__(f"{type(example).__name__}{abs(signature)}")


@register_model(Handle)
class _HandleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, handle: Handle) -> None:
        super().__init__(manager, handle, _WORD.as_pointer())


@unbox(Handle)
def _from_address(handle: Handle, address: Any, unboxer: Any) -> Any:
    """When numba itself makes the call, Python passes the table's address."""
    return NativeValue(unboxer.builder.bitcast(unboxer.pyapi.long_as_voidptr(address), _WORD.as_pointer()))


@infer_getattr
class _Members(AttributeTemplate):
    key = Handle

    def generic_resolve(self, handle: Handle, name: str) -> Any:  # type: ignore[override]
        if name in handle.counts:
            return types.int64
        return handle.members[name][1] if name in handle.members else None


@lower_getattr_generic(Handle)
def _member(context: Any, builder: Any, handle: Handle, table: Any, name: str) -> Any:
    if name in handle.counts:
        return _WORD(handle.counts[name])
    offset, kind = handle.members[name]
    if isinstance(kind, Handle):
        return builder.gep(table, [_WORD(offset)], inbounds=True)
    places = (builder.gep(table, [_WORD(offset + index)], inbounds=True) for index in range(1 + kind.ndim))
    words = [builder.load(place) for place in places]
    for word in words:
        word.set_metadata("invariant.load", builder.module.add_metadata([]))  # so loops read it once
    address, *shape = words
    element = context.get_data_type(kind.dtype)
    strides = [_WORD(context.get_abi_sizeof(element))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = make_array(kind)(context, builder)
    populate_array(array, builder.inttoptr(address, element.as_pointer()), shape, strides, strides[-1], None)
    return array._getvalue()
