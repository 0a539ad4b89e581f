"""How kernels are compiled.

Kernels allocate nothing, so reference counting is off: it would cost more than the arithmetic. Only
fused multiply-adds are allowed beyond strict IEEE rules, since full fast-math lets a NaN pass a test.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import extending
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: Any = {
    "_nrt": False,
    "forceinline": False,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compiled, and called only by other kernels."""
    return cast(Function, register_jitable(**OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A small kernel that is copied into its callers."""
    return cast(Function, register_jitable(**OPTIONS | {"forceinline": True})(function))


def summing(function: Function) -> Function:
    """A kernel that may add in any order, so that its loop can use vector instructions."""
    return cast(Function, register_jitable(**OPTIONS | {"fastmath": {"contract", "reassoc"}})(function))


def _by_count(name: str, count: int, if_equal: Callable[..., Any], otherwise: Function) -> Function:
    """Chooses by a count in the type of the first argument. Only the version in use is compiled."""

    def either(handle: Any, *arguments: Any) -> None:
        raise TypeError("only a kernel can call this")

    @extending.overload(either, jit_options=OPTIONS | {"forceinline": True}, strict=False)
    def choose(handle: Any, *arguments: Any) -> Any:
        version = if_equal if handle.counts[name] == count else otherwise
        return lambda handle, *arguments: version(handle, *arguments)

    return cast(Function, either)


def by_unknowns(scalar: Function, blocks: Function) -> Function:
    """A kernel of a matrix, with a version for each number of unknowns."""
    return _by_count("unknowns", 1, scalar, blocks)


def extra(function: Function) -> Function:
    """A kernel of a system's snow or carried fields. A build without `extras` has one that just succeeds."""
    return _by_count("extras", 0, _succeed, kernel(function))


@inlined
def _succeed(*arguments: Any) -> bool:
    return True


# Indexing with an unsigned number spares the test for a negative index.
unsigned: Any = numba.uint32

# Callers leave out an intrinsic's first parameter, which its declared type does not allow for.
intrinsic: Any = extending.intrinsic


@intrinsic
def call_python(typing: Any, address: Any, argument: Any) -> Any:
    """Calls a ctypes callback that takes one integer. Passing its address keeps the caller cacheable."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callback = ir.FunctionType(ir.VoidType(), [ir.IntType(64)])
        builder.call(builder.inttoptr(arguments[0], callback.as_pointer()), [arguments[1]])

    return numba.void(numba.uint64, numba.int64), generate
