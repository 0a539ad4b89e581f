"""Graded grids in one and two dimensions."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import refusal
from flashpy.mesh import automatic
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.node_limit import check_node_count
from flashpy.mesh.outline import side_names
from flashpy.spec.conditions import Exchange
from flashpy.spec.geometry import GridSegment

THINNEST = 1e-12  # of a coordinate: a thinner element has fewer than four good digits


def grid_mesh(domain: Domain, exchanges: Sequence[Exchange]) -> Mesh:
    """The grid, with no materials or fractures yet."""
    geometry = domain.geometry
    segments = [[item for item in geometry.grid if item.axis == axis] for axis in domain.axes]
    origin = max(geometry.grid, key=lambda item: item.elements or 1).origin
    least = (sum(item.elements or 1 for item in group) * geometry.refinement + 1 for group in segments)
    check_node_count(math.prod(least), "use fewer ELEMENTS", origin)
    lines = tuple(_axis_nodes(domain, exchanges, group) for group in segments)
    check_node_count(math.prod(map(len, lines)), "refine less, or give a count of ELEMENTS", origin)
    points, cells, ends = _column(*lines) if len(lines) == 1 else _section(*lines)
    names = [name for axis in range(len(lines)) for name in side_names(domain.axes, axis)]
    stops = np.cumsum([0] + [len(facets) for facets, _ in ends])
    return Mesh(
        domain.frame,
        domain.geometry,
        domain.materials,
        points=points,
        cells=cells,
        cell_material=np.full(len(cells), -1, np.int32),
        facets=np.concatenate([facets for facets, _ in ends]),
        facet_cell=np.concatenate([cell for _, cell in ends]),
        sides={name: np.arange(*rows) for name, rows in zip(names, pairwise(stops), strict=True)},
        grid_lines=lines,
    )


def graded_fractions(elements: int, growth: float, refinement: int) -> Floats:
    """Nodes from 0 to 1. Refinement samples the same smooth curve more often."""
    even = np.arange(elements * refinement + 1) / (elements * refinement)
    rate = elements * math.log(growth)
    if abs(rate) < 1e-14:
        return even
    # (exp(rate × even) − 1) / (exp(rate) − 1), in a form that cannot overflow
    fractions = np.expm1(-abs(rate) * even) / math.expm1(-abs(rate))
    fractions *= np.exp(max(rate, 0.0) * (even - 1))
    fractions[-1] = 1.0
    return fractions


def lattice_cells(node: Integers) -> Integers:
    """The quadrilaterals between the nodes of a table."""
    return np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=2).reshape(-1, 4)


def _axis_nodes(domain: Domain, exchanges: Sequence[Exchange], segments: list[GridSegment]) -> Floats:
    segments = sorted(segments, key=lambda item: min(item.start, item.end))
    pieces = [_segment_nodes(domain, exchanges, item) for item in segments]
    for segment, (before, after) in zip(segments[1:], pairwise(pieces), strict=True):
        if abs(after[0] - before[-1]) > 1e-9 * min(before[-1] - before[0], after[-1] - after[0]):
            stop, start = (domain.frame.position(segment.axis, each) for each in (before[-1], after[0]))
            message = f"GRID lines must join end to end, but one stops at {stop} and this one at {start}"
            raise refusal(message, segment.origin)
    return np.concatenate([pieces[0], *(piece[1:] for piece in pieces[1:])]) + 0.0


def _segment_nodes(domain: Domain, exchanges: Sequence[Exchange], segment: GridSegment) -> Floats:
    if segment.elements is None:
        return automatic.axis_nodes(
            domain, exchanges, domain.axes.index(segment.axis), segment.start, segment.end
        )
    fractions = graded_fractions(segment.elements, segment.growth, domain.geometry.refinement)
    nodes = segment.start + (segment.end - segment.start) * fractions
    nodes[-1] = segment.end
    if segment.end < segment.start:
        nodes = nodes[::-1]
    if np.diff(nodes).min() <= THINNEST * max(abs(segment.start), abs(segment.end)):
        cure = "bring GROWING closer to 1 or use fewer ELEMENTS"
        raise refusal(f"the thinnest element of this GRID is lost in round-off; {cure}", segment.origin)
    if segment.axis == "radius" and nodes[0] < 0:
        raise refusal("a radius cannot be negative; start the GRID at 0 or more", segment.origin)
    return nodes


Ends = list[tuple[Integers, Integers]]  # facets and their cells, at the low and high end of each axis


def _column(line: Floats) -> tuple[Floats, Integers, Ends]:
    node = np.arange(len(line), dtype=np.int32)
    ends: Ends = [(node[:1, None], node[:1]), (node[-1:, None], node[-2:-1])]
    return line[:, None], np.column_stack([node[:-1], node[1:]]), ends


def _section(first: Floats, second: Floats) -> tuple[Floats, Integers, Ends]:
    points = np.column_stack([np.repeat(first, len(second)), np.tile(second, len(first))])
    node = np.arange(len(points), dtype=np.int32).reshape(len(first), len(second))
    cells = lattice_cells(node)
    cell = np.arange(len(cells), dtype=np.int32).reshape(len(first) - 1, len(second) - 1)
    rims = ((cell[0], [3, 0]), (cell[-1], [1, 2]), (cell[:, 0], [0, 1]), (cell[:, -1], [2, 3]))
    return points, cells, [(cells[rows][:, corners], rows) for rows, corners in rims]
