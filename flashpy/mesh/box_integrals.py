"""Integrals of the shape functions over a box."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.elements import GAUSS_POINTS, cell_bounds, girth, triangle_areas, triangles_of
from flashpy.mesh.indexing import chunks, sum_by_key
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.selection import Box

# Barycentric points and weights that integrate cubics over a triangle exactly.
TRIANGLE_POINTS = np.vstack([np.full(3, 1 / 3), 0.2 + 0.4 * np.eye(3)])
TRIANGLE_WEIGHTS = np.array([-27, 25, 25, 25]) / 48
GRID_CORNERS = {1: np.array([[0], [1]]), 2: np.array([[0, 0], [1, 0], [1, 1], [0, 1]])}

Terms = tuple[Integers, Integers, Floats]  # cells, their nodes, and each node's integral and moments


def integrate_box(mesh: Mesh, box: Box) -> tuple[Integers, Floats]:
    """Keys of (node, material), and rows of ∫ N dV followed by ∫ N x dV for each axis.

    A box with no width is given that of round-off, so its integrals are right as shares only.
    """
    spread = np.where(box.flat, box.tolerance, 0.0)
    box_low, box_high = box.low - spread, box.high + spread
    low, high = cell_bounds(mesh)
    overlap = np.minimum(high, box_high) - np.maximum(low, box_low)
    touched = np.flatnonzero((overlap > box.tolerance / 2).all(axis=1))
    keys: list[Integers] = [np.empty(0, np.int64)]
    values: list[Floats] = [np.empty((0, 1 + len(mesh.axes)))]
    for rows in chunks(len(touched)):
        cells = touched[rows]
        batches = (
            [_rectangles(mesh, cells, low[cells], high[cells], box_low, box_high)]
            if mesh.grid_lines
            else _triangles(mesh, cells, box_low, box_high)
        )
        for cell, nodes, moments in batches:
            key = mesh.part_keys(nodes, mesh.cell_material[cell])
            key, total = sum_by_key(key.ravel(), moments.reshape(key.size, values[0].shape[1]))
            keys.append(key)
            values.append(total)
    key, total = sum_by_key(np.concatenate(keys), np.concatenate(values))
    kept = total[:, 0] > 0
    if box.flat.any():  # nodes beside the line get a trace from its width
        trace = 1e-6 * total[:, 0].max(initial=0.0)
        kept &= box.holds(mesh.points[key // mesh.kinds]) | (total[:, 0] > trace)
    return key[kept], total[kept]


def _moments(shapes: Floats, volume: Floats, points: Floats) -> Floats:
    """What one quadrature point in each cell adds to each of the cell's nodes."""
    return (shapes * volume[:, None])[:, :, None] * np.column_stack([np.ones(len(points)), points])[:, None]


def _rectangles(
    mesh: Mesh, cells: Integers, low: Floats, high: Floats, box_low: Floats, box_high: Floats
) -> Terms:
    start = np.maximum(low, box_low)
    width = np.minimum(high, box_high) - start
    corners = GRID_CORNERS[len(mesh.axes)]
    total = np.zeros((len(cells), len(corners), 1 + len(mesh.axes)))
    for fractions in product(GAUSS_POINTS, repeat=len(mesh.axes)):
        points = start + width * fractions
        local = ((points - low) / (high - low))[:, None]
        shapes = np.where(corners, local, 1 - local).prod(axis=2)
        total += _moments(shapes, (width / 2).prod(axis=1) * girth(mesh.axes, points[:, 0]), points)
    return cells, mesh.cells[cells], total


def _triangles(mesh: Mesh, cells: Integers, low: Floats, high: Floats) -> Iterator[Terms]:
    for rows, nodes, weight in triangles_of(mesh.cells[cells]):
        corners = mesh.points[nodes]
        parent, pieces = _clip_triangles(corners, low, high)
        corners = corners[parent]
        area = triangle_areas(mesh.points, nodes[parent]) * (weight * np.abs(np.linalg.det(pieces)))
        total = np.zeros((len(parent), 3, 3))
        for point, share in zip(TRIANGLE_POINTS, TRIANGLE_WEIGHTS, strict=True):
            shapes = point @ pieces
            points = np.einsum("nk,nki->ni", shapes, corners)
            total += _moments(shapes, share * area * girth(mesh.axes, points[:, 0]), points)
        yield cells[rows[parent]], nodes[parent], total


def _clip_triangles(corners: Floats, low: Floats, high: Floats) -> tuple[Integers, Floats]:
    """Triangles that tile what is inside the box: the parent of each, and its barycentric corners."""
    parent = np.arange(len(corners))
    pieces = np.broadcast_to(np.eye(3), (len(corners), 3, 3))
    for axis, (limit, sign) in product(range(2), ((low, 1.0), (high, -1.0))):
        if not np.isfinite(limit[axis]):
            continue
        inward = np.einsum("nck,nk->nc", pieces, sign * (corners[parent, :, axis] - limit[axis]))
        order = np.argsort(-inward, axis=1)
        inward = np.take_along_axis(inward, order, 1)
        pieces = np.take_along_axis(pieces, order[:, :, None], 1)
        whole = inward[:, 2] >= 0
        one, two = ~whole & (inward[:, 0] > 0) & (inward[:, 1] <= 0), ~whole & (inward[:, 1] > 0)
        tip, base = (pieces[one], inward[one]), (pieces[two], inward[two])
        parent = np.concatenate([parent[whole], parent[one], parent[two], parent[two]])
        cut_off = tip[0][:, 0], _crossing(*tip, 0, 1), _crossing(*tip, 0, 2)
        first = base[0][:, 0], base[0][:, 1], _crossing(*base, 1, 2)
        second = base[0][:, 0], _crossing(*base, 1, 2), _crossing(*base, 0, 2)
        pieces = np.concatenate(
            [pieces[whole], *(np.stack(each, axis=1) for each in (cut_off, first, second))]
        )
    return parent, pieces


def _crossing(pieces: Floats, inward: Floats, inside: int, outside: int) -> Floats:
    fraction = inward[:, inside] / (inward[:, inside] - inward[:, outside])
    return pieces[:, inside] + fraction[:, None] * (pieces[:, outside] - pieces[:, inside])
