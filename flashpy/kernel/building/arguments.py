"""What kernels are called with: nests of named tuples of arrays and counts, or None."""

from functools import cache
from typing import Any

import numpy as np


def table_of(arrays: tuple[Any, ...] | None) -> np.ndarray:
    """The address and shape of every array in a nest: what a kernel's handle points to."""
    words: list[int] = []
    for item in arrays or ():
        if isinstance(item, tuple):
            words.extend(table_of(item))
        elif isinstance(item, np.ndarray):
            assert item.flags.c_contiguous
            words += item.ctypes.data, *item.shape
    return np.array(words, np.int64)


def emptied(item: Any) -> Any:
    """The same types with no content, which is all that compiling needs."""
    if isinstance(item, np.ndarray):
        return np.zeros((1,) * item.ndim, item.dtype)
    if isinstance(item, tuple):
        return getattr(type(item), "_make", tuple)(map(emptied, item))
    return item


def types_of(item: Any) -> str:
    """All that compiling sees of a nest: the names and order of its arrays, and their types and ranks."""
    if isinstance(item, np.ndarray):
        return f"{item.ndim} {_record(item.dtype, item.dtype.isalignedstruct)}"
    if isinstance(item, tuple):
        return f"{getattr(item, '_fields', '')}({', '.join(map(types_of, item))})"
    return repr(item)


@cache
def _record(dtype: np.dtype, aligned: bool) -> str:
    """Types that differ only in being `aligned` are equal to numpy, but not to numba."""
    return f"{dtype.descr} {aligned}"
