"""The outline of a mesh and the names of its sides."""

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.elements import cell_edges
from flashpy.mesh.indexing import side_keys, starts_run
from flashpy.mesh.mesh import Domain, Mesh


def side_names(axes: tuple[str, ...], axis: int) -> tuple[str, str]:
    """The sides at the low and the high end of an axis."""
    if axes[axis] == "depth":
        return "top", "bottom"
    if axes[axis] in ("y", "z") and axis == len(axes) - 1:
        return "bottom", "top"
    return "left", "right"


def outlined_mesh(domain: Domain, points: Floats, cells: Integers, material: Integers) -> Mesh:
    """A 2-D mesh with its outline found and sorted into the four sides."""
    facets, facet_cell = _outline(cells, len(points))
    return Mesh(
        domain.frame,
        domain.geometry,
        domain.materials,
        points=points,
        cells=cells.astype(np.int32),
        cell_material=material.astype(np.int32),
        facets=facets.astype(np.int32),
        facet_cell=facet_cell,
        sides=_sides_by_normal(domain.axes, points, facets),
    )


def _outline(cells: Integers, nodes: int) -> tuple[Integers, Integers]:
    """The sides that belong to one cell only, and that cell."""
    pairs, cell = cell_edges(cells)
    keys = side_keys(pairs, nodes)
    order = np.argsort(keys, kind="stable")
    first = starts_run(keys[order])
    alone = order[first & np.append(first[1:], True)]
    return pairs[alone], cell[alone].astype(np.int32)


def outward_normals(points: Floats, facets: Integers) -> Floats:
    """Each as long as its facet."""
    along = points[facets[:, 1]] - points[facets[:, 0]]
    return np.column_stack([along[:, 1], -along[:, 0]])


def _sides_by_normal(axes: tuple[str, ...], points: Floats, facets: Integers) -> dict[str, Integers]:
    """A slope of exactly 45° is top or bottom."""
    normal = outward_normals(points, facets)
    level = np.abs(normal[:, 1]) >= np.abs(normal[:, 0]) * (1 - 1e-6)
    sides: dict[str, Integers] = {}
    for axis, chosen in enumerate((~level, level)):
        low, high = side_names(axes, axis)
        sides[low] = np.flatnonzero(chosen & (normal[:, axis] < 0))
        sides[high] = np.flatnonzero(chosen & (normal[:, axis] > 0))
    return sides
