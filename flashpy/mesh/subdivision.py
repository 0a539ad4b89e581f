"""Refining an imported mesh by cutting each element into similar ones."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.elements import cell_edges
from flashpy.mesh.indexing import distinct_edges, side_keys
from flashpy.mesh.segments import point_along
from flashpy.spec.geometry import ImportedMesh


def subdivide(mesh: ImportedMesh, pieces: int) -> ImportedMesh:
    """Cut every side into `pieces`. The old nodes keep their numbers."""
    if pieces == 1:
        return mesh
    count = len(mesh.points)
    sides = np.vstack([cell_edges(mesh.cells)[0], *mesh.line_groups.values()])
    sides = distinct_edges(sides, count)
    keys, fractions = side_keys(sides, count), np.tile(np.arange(1, pieces) / pieces, len(sides))
    points = np.vstack([mesh.points, point_along(mesh.points[sides].repeat(pieces - 1, axis=0), fractions)])

    def along(pairs: Integers) -> Integers:
        first, second = pairs.T
        start = count + (pieces - 1) * np.searchsorted(keys, side_keys(pairs, count))
        inner = start[:, None] + np.arange(pieces - 1)
        return np.column_stack([first, np.where((first < second)[:, None], inner, inner[:, ::-1]), second])

    cells = np.full((len(mesh.cells), pieces**2, 4), -1, np.int32)
    three = mesh.cells[:, 3] < 0
    for rows, corners in ((three, 3), (~three, 4)):
        points, lattice = _lattice(points, mesh.cells[rows, :corners], pieces, along)
        cells[rows, :, :corners] = _children(lattice, corners)
    lines = {name: along(pairs) for name, pairs in mesh.line_groups.items()}
    return replace(
        mesh,
        points=points,
        cells=cells.reshape(-1, 4),
        cell_groups={
            name: (rows[:, None] * pieces**2 + np.arange(pieces**2)).ravel()
            for name, rows in mesh.cell_groups.items()
        },
        line_groups={
            name: np.dstack([line[:, :-1], line[:, 1:]]).reshape(-1, 2) for name, line in lines.items()
        },
    )


def _lattice(
    points: Floats, cells: Integers, pieces: int, along: Callable[[Integers], Integers]
) -> tuple[Floats, Integers]:
    """Add the nodes inside cells of one shape, and give the node at each (i, j) of each cell."""
    triangles = cells.shape[1] == 3
    lattice = np.full((len(cells), pieces + 1, pieces + 1), -1)
    corners = np.array([[0, 0], [1, 0], [0, 1]] if triangles else [[0, 0], [1, 0], [1, 1], [0, 1]])
    for this, following in pairwise([*range(len(corners)), 0]):
        steps = np.outer(np.arange(pieces + 1), corners[following] - corners[this])
        i, j = (pieces * corners[this] + steps).T
        lattice[:, i, j] = along(cells[:, [this, following]])
    i, j = np.indices((pieces - 1, pieces - 1)).reshape(2, -1) + 1
    if triangles:
        i, j = i[i + j < pieces], j[i + j < pieces]
    u, v = i / pieces, j / pieces
    shapes = [1 - u - v, u, v] if triangles else [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]
    lattice[:, i, j] = len(points) + np.arange(len(cells) * len(i)).reshape(len(cells), len(i))
    return np.vstack([points, (np.column_stack(shapes) @ points[cells]).reshape(-1, 2)]), lattice


def _children(lattice: Integers, corners: int) -> Integers:
    pieces = lattice.shape[1] - 1
    i, j = np.indices((pieces, pieces)).reshape(2, -1)
    squares = lattice[:, i[:, None] + [0, 1, 1, 0], j[:, None] + [0, 0, 1, 1]]
    if corners == 4:
        return squares
    upright, inverted = squares[:, i + j < pieces], squares[:, i + j < pieces - 1]
    return np.hstack([upright[:, :, [0, 1, 3]], inverted[:, :, [1, 2, 3]]])
