"""What the boundaries and sources ask of the triangles: nodes at their ends, and fine elements at wells."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import InputError
from flashpy.mesh.elements import upward
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.regions.spacing import GRADING, Well
from flashpy.mesh.sampling import locate
from flashpy.mesh.selection import box_of
from flashpy.mesh.stretches import stretch_of
from flashpy.spec.conditions import Boundary, Source

# The size of the triangles at a small source, over the region's, and their growth away from it.
AT_A_WELL = 0.005, 0.1  # in plan, where drawdown is wanted to 1 % close by
AT_A_DRIP = 0.1, GRADING  # in a section


class Features(NamedTuple):
    guides: list[Floats]  # segments that need nodes along them
    marks: list[Floats]  # points that need a node
    wells: list[Well]


def features_of(
    outline: Mesh, boundaries: Sequence[Boundary], sources: Sequence[Source], region_size: Floats
) -> Features:
    """`outline` is the coarsest mesh, and `region_size` the ELEMENT SIZE in each of its cells."""
    features = Features([], [], [])
    for boundary in boundaries:
        with suppress(InputError):  # reported with the patches
            stretch = stretch_of(outline, boundary)
            fractions = np.column_stack([stretch.start, stretch.end])
            features.marks.extend(stretch.ends(outline)[(fractions > 0) & (fractions < 1)])
    for source in sources:
        box = box_of(source.where, outline.axes, outline.tolerance)
        low, high = (
            np.maximum(box.low, outline.points.min(axis=0)),
            np.minimum(box.high, outline.points.max(axis=0)),
        )
        if source.point is not None:
            low = high = np.array(source.point)
        if (low > high + outline.tolerance).any():
            continue
        centre, width = (low + high) / 2, float((high - low).max())
        cell = locate(outline, centre[None])[0][0]
        if box.flat.any() and width > outline.tolerance:
            features.guides.append(np.array([low, high]))
        if cell >= 0 and width < 2 * region_size[cell]:
            features.marks.append(centre)
            share, grading = AT_A_DRIP if upward(outline.axes) else AT_A_WELL
            features.wells.append(Well(centre, max(width / 4, share * region_size[cell]), grading))
    return features
