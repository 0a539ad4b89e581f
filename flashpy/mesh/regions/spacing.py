"""How large the triangles should be at each place."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from flashpy.arrays import Floats
from flashpy.mesh.indexing import distinct

GRADING = 0.2  # the growth in size with distance from anything finer


class Well(NamedTuple):
    """A point with its own size of triangles and their growth away from it."""

    point: Floats
    size: float
    grading: float


class Spacing:
    """size(p) = min over features of (the feature's size + grading × its distance), up to a cap.

    `sizes` are final; the wells' sizes and every grading are divided by `refinement`.
    """

    def __init__(self, points: Floats, sizes: Floats, wells: Sequence[Well], refinement: int) -> None:
        # Among features of much the same size, only the nearest matters.
        rank = np.floor(np.log(sizes) / np.log(1.25)).astype(int)
        self.groups = [
            (KDTree(points[rank == item]), sizes[rank == item], GRADING / refinement)
            for item in distinct(rank)
        ]
        for well in wells:
            self.groups.append(
                (KDTree([well.point]), np.array([well.size / refinement]), well.grading / refinement)
            )

    def at(self, points: Floats, cap: float | Floats) -> Floats:
        size = np.full(len(points), cap)
        for tree, sizes, grading in self.groups:
            reach = (size.max(initial=0.0) - sizes.min()) / grading
            if reach > 0:
                distance, nearest = tree.query(points, distance_upper_bound=reach)
                size = np.minimum(size, sizes.take(nearest, mode="clip") + grading * distance)
        return size
