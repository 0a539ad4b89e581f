"""Placing nodes along the linework and inside its regions."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from flashpy.arrays import Flags, Floats, Integers
from flashpy.mesh.elements import triangle_areas
from flashpy.mesh.indexing import expand
from flashpy.mesh.regions.shapes import encloses
from flashpy.mesh.regions.spacing import Spacing
from flashpy.mesh.segments import lengths, point_along, segments_of

ROW_HEIGHT = math.sqrt(3) / 2
KEEP_OFF = 0.7  # of the local size: the least distance from a lattice node to a node on a line
QUARTERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


def divide_edges(points: Floats, edges: Integers, caps: Floats, spacing: Spacing) -> tuple[Floats, Integers]:
    """Add nodes along each edge at equal steps of ∫ ds / size."""
    segments = points[edges]
    length = lengths(segments)
    edge: Integers = np.arange(len(edges))
    start, width = np.zeros(len(edges)), 1.0
    samples = []
    while len(edge):
        steps = width * length[edge] / spacing.at(point_along(segments[edge], start + width / 2), caps[edge])
        done = steps <= 0.5
        samples.append(np.column_stack([edge + start + width, steps])[done])
        width /= 2
        edge, start = np.tile(edge[~done], 2), np.append(start[~done], start[~done] + width)
    position, steps = np.vstack([[0.0, 0.0], *samples]).T
    order = np.argsort(position)
    position, steps = position[order], np.cumsum(steps[order])
    at_corners = np.interp(np.arange(len(edges) + 1), position, steps)
    count = np.maximum(np.ceil(np.diff(at_corners) - 0.25), np.ceil(length / caps - 1e-6)).astype(int).clip(1)
    edge, offset = expand(count)
    inner = offset > 0
    target = at_corners[edge] + np.diff(at_corners)[edge] * offset / count[edge]
    added = point_along(segments[edge], np.interp(target, steps, position) - edge)[inner]
    first = np.where(inner, len(points) + np.cumsum(inner) - 1, edges[edge, 0])
    second = np.where(offset == count[edge] - 1, edges[edge, 1], np.roll(first, -1))
    return np.vstack([points, added]), np.column_stack([first, second])


def fill_region(
    ring: Floats, size: float, spacing: Spacing, fixed: KDTree, check_count: Callable[[int], None]
) -> Floats:
    """Nodes of an equilateral lattice, halved wherever the spacing asks for it.

    Its rows follow the region's longest side, so that a sloping layer is meshed along its slope.
    """
    sides = segments_of(ring)
    start, end = sides[lengths(sides).argmax()]
    along = (end - start) / lengths(sides).max()
    across = np.array([-along[1], along[0]])
    height = ((ring - start) @ across).max()
    rise = height / max(1, math.ceil(height / (ROW_HEIGHT * size) - 0.25))
    run = lengths(sides).max() / math.ceil(lengths(sides).max() / size - 1e-6)
    if min(rise / ROW_HEIGHT, run) < 0.7 * size:
        rise, run = ROW_HEIGHT * size, size
    basis = np.array([run * along, run * along / 2 + rise * across])
    width = 2.0 ** math.ceil(math.log2(max(1.0, np.abs((ring - start) @ np.linalg.inv(basis)).max())))
    cells = (QUARTERS - 1) * width
    nodes = []
    while len(cells):
        check_count(len(cells) // 4)
        centres = start + (cells + width / 2) @ basis
        near = encloses(ring, centres)
        near[~near] = fixed.query(centres[~near])[0] < (width + 1) * size
        cells, centres = cells[near], centres[near]
        divided = np.full(len(cells), True) if width > 1 else width * run > 1.3 * spacing.at(centres, size)
        nodes.append(start + cells[~divided] @ basis)
        width /= 2
        cells = (cells[divided, None] + QUARTERS * width).reshape(-1, 2)
    points = np.vstack(nodes)
    points = points[encloses(ring, points)]
    return points[fixed.query(points, distance_upper_bound=size)[0] > KEEP_OFF * spacing.at(points, size)]


def smooth(points: Floats, corners: Integers, free: Flags) -> Floats:
    """Move free nodes to the mean of their triangles' centres, unless that would crush a triangle."""
    nodes = corners.ravel()
    centres = sum(points.take(column, axis=0) for column in corners.T) / 3
    count = np.bincount(nodes, minlength=len(points))
    total = [np.bincount(nodes, np.repeat(column, 3), len(points)) for column in np.transpose(centres)]
    target = np.column_stack(total) / count.clip(1)[:, None]
    moving = free & (count > 0)
    least = triangle_areas(points, corners) / 4
    while True:
        moved = np.where(moving[:, None], target, points)
        crushed = corners[triangle_areas(moved, corners) < least]
        if not moving[crushed].any():
            return moved
        moving[crushed] = False
