"""Records whose every field is marked with how long its value must be kept.

Checkpoints and hand-overs are made by walking these marks, so no list of the state is kept by hand.
"""

from collections.abc import Iterator
from enum import Enum
from functools import cache
from typing import Any

import numpy as np

Records = Any  # a numpy record array, or one record of it

LINK = FLAG = "i4"
INDEX = "u4"  # unsigned, which spares a test for wrap-around


class Lifetime(Enum):
    CONSTANT = "the model sets it, and the run leaves it alone"
    SCRATCH = "it is worked out afresh before it is read"
    LASTING = "one step hands it to the next, so a checkpoint holds it"
    PORTABLE = "it lasts, and as a value at each node it also starts another run"

    def __call__(self, kind: Any = float) -> tuple["Lifetime", Any]:
        return self, kind


constant, scratch, lasting, portable = Lifetime

_LIFETIMES: dict[np.dtype, dict[str, Lifetime]] = {}


def record(**fields: tuple[Lifetime, Any]) -> np.dtype:
    dtype = np.dtype([(name, kind) for name, (_, kind) in fields.items()], align=True)
    _LIFETIMES[dtype] = {name: lifetime for name, (lifetime, _) in fields.items()}
    return dtype


def dual_record(unknowns: int) -> np.dtype:
    """Where a dual of one node rests between passes."""
    return record(value=scratch(), slopes=scratch((float, (unknowns,))))


def marked(nest: Any, *lifetimes: Lifetime, path: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """The name and a view of each such field, in named tuples of arrays. No plain array may last."""
    if isinstance(nest, tuple):
        for name, item in zip(nest._fields, nest, strict=True):  # type: ignore[attr-defined]
            yield from marked(item, *lifetimes, path=f"{path}{name}.")
    elif isinstance(nest, np.ndarray) and nest.dtype.names:
        yield from ((path + name, nest[name]) for name in _names(nest.dtype, lifetimes))


@cache
def _names(dtype: np.dtype, lifetimes: tuple[Lifetime, ...]) -> list[str]:
    return [name for name, own in _LIFETIMES[dtype].items() if own in lifetimes]
