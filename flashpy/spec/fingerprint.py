"""A short name for everything in a spec that affects its results."""

import hashlib
from datetime import datetime
from enum import Enum
from numbers import Real
from typing import Any

import numpy as np

from flashpy.spec.declaration import compared_fields
from flashpy.spec.run import RunSpec


def fingerprint(spec: RunSpec) -> str:
    """The same for equal specs in any process and folder. Comments, layout and file names play no part."""
    pieces: list[bytes] = []
    _add(spec, pieces)
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()


def _add(value: Any, pieces: list[bytes]) -> None:
    if hasattr(value, "__dataclass_fields__"):
        pieces.append(type(value).__name__.encode())
        for item in compared_fields(value):
            # A later release may add fields, so those at their defaults must not count.
            if not _is_default(own := getattr(value, item.name), item.default):
                pieces.append(item.name.encode())
                _add(own, pieces)
    elif isinstance(value, (tuple, list)):
        pieces.append(f"sequence {len(value)}".encode())
        for item in value:
            _add(item, pieces)
    elif isinstance(value, (float, np.bool_, Real)):
        pieces.append(repr(float(value) + 0.0).encode())
    elif value is None or isinstance(value, (str, Enum, datetime)):
        pieces.append(f"{type(value).__name__} {value}".encode(errors="surrogatepass"))
    elif isinstance(value, np.ndarray):
        pieces += f"array {value.shape}".encode(), value.astype("<f8").tobytes()
    elif isinstance(value, dict):
        _add(sorted(value.items(), key=lambda item: item[0]), pieces)
    else:
        raise TypeError(f"a spec cannot hold a {type(value).__name__}")


def _is_default(value: Any, default: Any) -> bool:
    return not isinstance(value, np.ndarray) and value == default
