"""The geometry of single elements."""

from collections.abc import Iterator

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.mesh import Mesh

GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3.0)  # on 0..1, each of weight 1/2; exact for cubics
CORNER_TRIANGLES = np.array([[0, 1, 3], [1, 2, 0], [2, 3, 1], [3, 0, 2]])


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def norm(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def girth(axes: tuple[str, ...], first_coordinate: Floats) -> Floats:
    """What turns a length or area in the plane into an area or volume: 2πr, or 1."""
    return 2 * np.pi * first_coordinate if axes[0] == "radius" else np.ones(first_coordinate.shape)


def upward(axes: tuple[str, ...]) -> float:
    """The change of elevation along the last axis: 0 without gravity."""
    return {"z": 1.0, "depth": -1.0}.get(axes[-1], 0.0)


def closed_cells(cells: Integers) -> Integers:
    """Cells in which a triangle's missing corner repeats its first."""
    return np.where(cells < 0, cells[:, :1], cells)


def cell_bounds(mesh: Mesh) -> tuple[Floats, Floats]:
    """The low and high corner of the box round each cell."""
    corners = closed_cells(mesh.cells).T
    low = mesh.points.take(corners[0], axis=0)
    high = low.copy()
    for nodes in corners[1:]:
        corner = mesh.points.take(nodes, axis=0)
        np.minimum(low, corner, out=low)
        np.maximum(high, corner, out=high)
    return low, high


def cell_centres(mesh: Mesh) -> Floats:
    total = np.zeros((len(mesh.cells), len(mesh.axes)))
    for nodes in mesh.cells.T:
        total += mesh.points.take(nodes, axis=0) * (nodes >= 0)[:, None]
    return total / (mesh.cells.shape[1] - (mesh.cells[:, -1:] < 0))


def cell_edges(cells: Integers) -> tuple[Integers, Integers]:
    """Every side of every 2-D cell as a pair of nodes, anticlockwise, and the cell that it belongs to."""
    closed = closed_cells(cells)
    pairs = np.stack([closed, np.roll(closed, -1, axis=1)], axis=2).reshape(-1, 2)
    real = np.flatnonzero(cells.ravel() >= 0)
    return pairs[real], real // 4


def triangles_of(cells: Integers) -> Iterator[tuple[Integers, Integers, float]]:
    """Rows of `cells`, triangles within them, and the triangles' weight in an integral.

    A quadrilateral is the mean of its two splits into triangles, which is its nodal quadrature.
    """
    three = np.flatnonzero(cells[:, 3] < 0)
    four = np.flatnonzero(cells[:, 3] >= 0)
    if len(three):
        yield three, cells[three, :3], 1.0
    if len(four):
        yield np.repeat(four, 4), cells[four][:, CORNER_TRIANGLES].reshape(-1, 3), 0.5


def triangle_areas(points: Floats, corners: Integers) -> Floats:
    first, second, third = (points.take(column, axis=0) for column in corners.T)
    return cross(second - first, third - first) / 2


def signed_areas(points: Floats, cells: Integers) -> Floats:
    """Positive for anticlockwise cells."""
    first, second, third, fourth = (points.take(nodes, axis=0) for nodes in closed_cells(cells).T)
    return cross(third - first, fourth - second) / 2


def reversed_cells(cells: Integers) -> Integers:
    return np.where(cells[:, 3:] < 0, cells[:, [0, 2, 1, 3]], cells[:, [0, 3, 2, 1]])
