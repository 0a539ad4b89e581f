"""Constrained Delaunay triangulation of linework, through pythoncdt."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import pythoncdt

from flashpy.arrays import Flags, Floats, Integers
from flashpy.mesh.elements import triangle_areas
from flashpy.mesh.indexing import components, edge_keys, side_keys, starts_run
from flashpy.mesh.regions.linework import Linework
from flashpy.mesh.regions.shapes import encloses

SMALLEST_ANGLE = math.radians(25)
FRAME = 3  # the corners of the library's enclosing triangle come first among its points


@dataclass(frozen=True, eq=False)
class Triangles:
    """They reach beyond the lines. Neighbour k lies across the side from corner k to the next, or is -1."""

    lines: Linework
    points: Floats
    corners: Integers
    neighbours: Integers
    edges: Integers  # the sides that follow the linework

    @cached_property
    def on_edge(self) -> Flags:
        count = len(self.points)
        sides = edge_keys(self.corners, np.roll(self.corners, -1, axis=1), count)
        return np.isin(sides, side_keys(self.edges, count))

    @cached_property
    def face(self) -> Integers:
        """Triangles of one face are not parted by any of the lines."""
        return self.groups(~self.on_edge)

    @cached_property
    def face_points(self) -> Floats:
        """A point well inside each face: the centre of its largest triangle."""
        order = np.lexsort((-triangle_areas(self.points, self.corners), self.face))
        return self.points[self.corners[order[starts_run(self.face[order])]]].mean(axis=1)

    def groups(self, passable: Flags) -> Integers:
        triangle, side = np.nonzero(passable & (self.neighbours >= 0))
        return components(len(self.corners), triangle, self.neighbours[triangle, side])

    def soil_sides(self, chosen: Flags) -> tuple[Integers, Integers]:
        """For each chosen side of a triangle of soil: its region, and its two ends and the corner across."""
        triangle, side = np.nonzero(chosen & (self.region >= 0)[:, None])
        return self.region[triangle], self.corners[triangle[:, None], (side[:, None] + np.arange(3)) % 3]

    @cached_property
    def region(self) -> Integers:
        """The region that holds each triangle, or -1 outside and in holes."""
        lines = self.lines
        region = np.full(len(self.face_points), -1, np.int32)
        for number, path in [*enumerate(lines.regions), *((-1, path) for path in lines.holes)]:
            region[encloses(lines.points[path], self.face_points)] = number
        return region[self.face]


def triangulate(lines: Linework, points: Floats, edges: Integers) -> Triangles:
    """Point k becomes point `FRAME + k`."""
    return _read(lines, _start(points, edges))


def triangulate_well(lines: Linework, points: Floats, edges: Integers, most_added: int) -> Triangles:
    """Add points, by Ruppert's method, until the only small angles are the linework's own."""
    engine = _start(points, edges)
    outside = set(np.flatnonzero(_read(lines, engine).region < 0).tolist())
    criterion = pythoncdt.RefinementCriterion.SMALLEST_ANGLE
    engine.refine_triangles(most_added, criterion, SMALLEST_ANGLE, outside, lines.snap)
    return _read(lines, engine)


def _start(points: Floats, edges: Integers) -> pythoncdt.Triangulation:
    crossings = pythoncdt.IntersectingConstraintEdges.TRY_RESOLVE
    engine = pythoncdt.Triangulation(pythoncdt.VertexInsertionOrder.AUTO, crossings, 0.0)
    engine.insert_vertices(cast(Any, np.ascontiguousarray(points, float)))
    engine.insert_edges(cast(Any, np.ascontiguousarray(edges, np.uintc)))
    return engine


def _read(lines: Linework, engine: pythoncdt.Triangulation) -> Triangles:
    vertices, triangles = engine.vertices_array(), engine.triangles_array()
    edges = np.array(sorted((edge.v1, edge.v2) for edge in engine.fixed_edges_iter()), np.int32)
    return Triangles(
        lines,
        points=np.column_stack([vertices["x"], vertices["y"]]),
        corners=triangles["vertices"].astype(np.int32),
        neighbours=triangles["neighbors"].astype(np.int32),  # the library's "none" wraps round to -1
        edges=edges,
    )
