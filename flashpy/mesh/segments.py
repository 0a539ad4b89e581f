"""Plane geometry of straight segments, each given as its two ends.

These place nodes. shapely's projections round differently, which changed 20 of 282 random meshes.
"""

from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.mesh.box_search import boxes_round, touching_boxes
from flashpy.mesh.elements import cross, norm
from flashpy.mesh.indexing import expand


class NearPoints(NamedTuple):
    """Points that lie near segments, with the fraction along and the distance from each."""

    point: Integers
    segment: Integers
    fraction: Floats
    distance: Floats


def segments_of(path: np.ndarray) -> np.ndarray:
    return np.stack([path[:-1], path[1:]], axis=1)


def lengths(segments: Floats) -> Floats:
    return norm(segments[:, 1] - segments[:, 0])


def point_along(segments: Floats, fraction: Floats) -> Floats:
    return segments[:, 0] + fraction[:, None] * (segments[:, 1] - segments[:, 0])


def nearest_on(segments: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Row by row, the fraction along the segment that is nearest the point, and the distance."""
    along = segments[:, 1] - segments[:, 0]
    fraction = (((points - segments[:, 0]) * along).sum(axis=1) / (along**2).sum(axis=1)).clip(0, 1)
    return fraction, norm(point_along(segments, fraction) - points)


def points_near(points: Floats, segments: Floats, reach: float) -> NearPoints:
    point, segment = touching_boxes((points, points), boxes_round(segments, reach))
    fraction, distance = nearest_on(segments[segment], points[point])
    near = distance <= reach
    return NearPoints(point[near], segment[near], fraction[near], distance[near])


def crossings(segments: Floats, reach: float) -> Floats:
    """Where segments cross, but for those that come within `reach` of an end of the other."""
    earlier, later = touching_boxes(boxes_round(segments), boxes_round(segments))
    first, second = segments[earlier[earlier < later]], segments[later[earlier < later]]
    crossed = np.ones(len(first), bool)
    for line, ends in ((second, first), (first, second)):
        crossed &= _offsets(line, ends).prod(axis=1) < 0
        for end in (0, 1):
            crossed &= nearest_on(line, ends[:, end])[1] > reach
    off = _offsets(second[crossed], first[crossed])
    return point_along(first[crossed], off[:, 0] / (off[:, 0] - off[:, 1]))


def _offsets(lines: Floats, ends: Floats) -> Floats:
    """How far each end lies to the left of its line, times the line's length."""
    return cross((lines[:, 1] - lines[:, 0])[:, None], ends - lines[:, :1])


def winding(ring: Floats, points: Floats) -> Integers:
    """How many times a closed path, whose last point repeats its first, goes round each point.

    shapely's validity cannot stand in for it: it also refuses a polygon that only touches itself.
    """
    sides = segments_of(ring)
    order = np.argsort(points[:, 1], kind="stable")
    first, last = np.searchsorted(points[order, 1], np.sort(sides[:, :, 1], axis=1).T)
    side, offset = expand(last - first)
    point = order[first[side] + offset]
    along = (sides[:, 1] - sides[:, 0])[side]
    rising = np.sign(along[:, 1])
    passes_right = cross(along, points[point] - sides[side, 0]) * rising > 0
    return np.bincount(point, passes_right * rising, len(points)).astype(int)
