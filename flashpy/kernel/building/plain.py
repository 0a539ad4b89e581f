"""Kernels compiled and called by numba itself, which is slow to start but assumes nothing of the machine."""

from collections.abc import Callable
from typing import Any

import numba

from flashpy.kernel.building.handles import Handle
from flashpy.kernel.building.loading import Kernel
from flashpy.kernel.decorators import OPTIONS


def compiled(function: Callable[..., None], arguments: tuple[Any, ...], **more: Any) -> tuple[Any, Any]:
    """numba's dispatcher for a function of these nests and an integer, and its one signature."""
    signature = (*(numba.none if item is None else Handle(item) for item in arguments), numba.int64)
    options: Any = OPTIONS | more
    return numba.njit([signature], **options)(function), signature


def plain_kernel(function: Callable[..., None], arguments: tuple[Any, ...]) -> Kernel:
    dispatcher, signature = compiled(function, arguments)
    return lambda tables, number: dispatcher.get_overload(signature)(*tables, number)
