"""Short names for array types, and sets of their values."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer]
Flags = NDArray[np.bool_]
Arrays = dict[str, np.ndarray]  # by name


def distinct(*arrays: ArrayLike) -> np.ndarray:
    """In order. Without the counts, np.unique imports numpy.ma, which is 3 % of a short run."""
    return np.unique(np.concatenate(arrays), return_counts=True)[0]


def among(indices: Integers, chosen: Integers) -> Flags:
    """As np.isin, which takes several times as long on a few nodes."""
    flags = np.zeros(int(max(indices.max(initial=0), chosen.max(initial=0))) + 1, bool)
    flags[chosen] = True
    return flags[indices]
