"""The lines that the triangles must follow, split wherever they meet."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.box_search import touching_boxes
from flashpy.mesh.elements import norm
from flashpy.mesh.indexing import distinct, distinct_edges, starts_run
from flashpy.mesh.mesh import Domain
from flashpy.mesh.regions.shapes import clearance, hole_ring, polygon_ring
from flashpy.mesh.segments import crossings, lengths, point_along, points_near, segments_of

SNAP_OF_EXTENT = 1e-4  # a corner typed with four or five digits still lands on a sloping side
SNAP_OF_FEATURE = 1e-2


@dataclass(frozen=True, eq=False)
class Linework:
    """Points, and each shape as a path through them. Paths meet only at points that both list."""

    domain: Domain
    points: Floats
    regions: list[Integers]
    holes: list[Integers]
    fractures: list[Integers]
    guides: list[Integers]  # other lines that need nodes
    snap: float  # things closer than this were joined

    @property
    def edges(self) -> Integers:
        paths = [*self.regions, *self.holes, *self.fractures, *self.guides]
        return distinct_edges(np.concatenate([segments_of(path) for path in paths]), len(self.points))


def draw_linework(domain: Domain, guides: Sequence[Floats] = (), marks: Sequence[Floats] = ()) -> Linework:
    """`guides` are extra segments and `marks` extra points."""
    geometry = domain.geometry
    regions = [polygon_ring(domain, region, region.polygon) for region in geometry.regions]
    fractures = [np.array([fracture.start, fracture.end], float) for fracture in geometry.fractures]
    straight = _segments([*regions, *fractures])
    holes = [hole_ring(domain, hole, regions, straight) for hole in geometry.holes]
    features = [*map(clearance, regions + holes), *(region.element_size for region in geometry.regions)]
    corners = np.vstack(regions)
    snap = min(SNAP_OF_EXTENT * np.ptp(corners, axis=0).max(), SNAP_OF_FEATURE * min(features))
    snap = max(snap, 1e-14 * np.abs(corners).max())
    # Lesser shapes move onto greater ones, so that the outline stays as typed.
    holes = [_settle(ring, regions, snap) for ring in holes]
    lines = [_settle(line, regions + holes, snap) for line in (*fractures, *guides)]
    paths = regions + holes + lines
    marked = _settle(np.reshape(marks, (-1, 2)), paths, snap)
    points, number = _merge(np.vstack([*paths, crossings(_segments(paths), snap), marked]), snap)
    stops = np.cumsum([0, *map(len, paths)])
    threaded = iter([_thread(points, number[start:stop], snap) for start, stop in pairwise(stops)])
    by_kind = [[next(threaded) for _ in kind] for kind in (regions, holes, fractures, guides)]
    return Linework(domain, points, by_kind[0], by_kind[1], by_kind[2], by_kind[3], snap)


def _segments(paths: list[Floats]) -> Floats:
    segments = np.concatenate([segments_of(path) for path in paths])
    return segments[lengths(segments) > 0]


def _settle(points: Floats, paths: list[Floats], snap: float) -> Floats:
    segments = _segments(paths)
    near = points_near(points, segments, snap)
    order = np.lexsort((near.distance, near.point))
    nearest = order[starts_run(near.point[order])]
    settled = points.copy()
    settled[near.point[nearest]] = point_along(segments[near.segment[nearest]], near.fraction[nearest])
    return settled


def _merge(points: Floats, snap: float) -> tuple[Floats, Integers]:
    """Let the earliest of points that nearly coincide stand for them all."""
    point, other = touching_boxes((points, points), (points - snap, points + snap))
    near = norm(points[point] - points[other]) <= snap
    earliest = np.arange(len(points))
    np.minimum.at(earliest, point[near], other[near])
    while (earliest[earliest] != earliest).any():
        earliest = earliest[earliest]
    kept = distinct(earliest)
    return points[kept], np.searchsorted(kept, earliest)


def _thread(points: Floats, corners: Integers, snap: float) -> Integers:
    """The path through the corners and every point that lies on the way."""
    corners = corners[starts_run(corners)]
    near = points_near(points, segments_of(points[corners]), snap)
    path = near.point[np.lexsort((near.fraction, near.segment))] if len(corners) > 1 else corners
    return path[starts_run(path)]
