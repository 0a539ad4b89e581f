"""The deck's polygons and circles as closed paths."""

import math

import numpy as np
import shapely

from flashpy.arrays import Flags, Floats
from flashpy.errors import InputError, refusal
from flashpy.mesh.elements import cross, norm
from flashpy.mesh.mesh import Domain
from flashpy.mesh.node_limit import check_node_count
from flashpy.mesh.regions.spacing import GRADING
from flashpy.mesh.segments import crossings, lengths, points_near, segments_of
from flashpy.spec.geometry import Circle, Hole, Region
from flashpy.spec.values import Point

SIDES_OF_CIRCLE = 64  # by default: the perimeter is then 0.04 % short
FEWEST_SIDES_OF_CIRCLE = 12


def title(shape: Region | Hole) -> str:
    return f"{'REGION' if isinstance(shape, Region) else 'HOLE'} {shape.name}"


def crosses_itself(shape: Region | Hole, where: str) -> InputError:
    cure = "list its corners in order round the outline"
    return refusal(f"the POLYGON of {title(shape)} crosses itself {where}; {cure}", shape.origin)


def polygon_ring(domain: Domain, shape: Region | Hole, corners: tuple[Point, ...]) -> Floats:
    """Anticlockwise, with the first corner repeated at the end."""
    points = np.array(corners, float).reshape(-1, 2)
    size = float(np.ptp(points, axis=0).max()) if len(points) else 0.0
    points = points[norm(points - np.roll(points, 1, axis=0)) > 1e-9 * size]
    ring = np.vstack([points, points[:1]])
    crossed = crossings(segments_of(ring), 1e-9 * size)
    if len(crossed):
        raise crosses_itself(shape, f"at {domain.frame.place(crossed[0])}")
    area = cross(ring[:-1] - ring[:1], ring[1:] - ring[:1]).sum() / 2  # positive if anticlockwise
    if len(points) < 3 or abs(area) <= 1e-9 * size**2:
        cure = "list three or more corners, not all on one line, in order round the outline"
        raise refusal(f"the POLYGON of {title(shape)} encloses no area; {cure}", shape.origin)
    if isinstance(shape, Region) and domain.axes[0] == "radius" and points[:, 0].min() < 0:
        place = domain.frame.place(points[points[:, 0].argmin()])
        raise refusal(f"{title(shape)} has a corner at {place}; a radius must be 0 or more", shape.origin)
    return ring if area > 0 else ring[::-1]


def hole_ring(domain: Domain, hole: Hole, regions: list[Floats], lines: Floats) -> Floats:
    """A circle gets a corner wherever one of `lines` cuts it, so that clipping leaves no stub."""
    if not isinstance(hole.outline, Circle):
        return polygon_ring(domain, hole, hole.outline)
    centre, radius = np.array(hole.outline.centre), hole.outline.radius
    if radius <= 1e-7 * max(np.abs(lines).max(), np.abs(centre).max()):
        raise refusal(f"HOLE {hole.name} is too small to mesh; use a SOURCE at a point", hole.origin)
    sizes = [
        region.element_size
        for region, ring in zip(domain.geometry.regions, regions, strict=True)
        if (ring.min(axis=0) <= centre + radius).all() and (ring.max(axis=0) >= centre - radius).all()
    ]
    step = min([hole.element_size or math.tau * radius / SIDES_OF_CIRCLE, *sizes]) / radius
    step = min(step, math.tau / FEWEST_SIDES_OF_CIRCLE) / domain.geometry.refinement
    check_node_count(math.tau / step / GRADING, "use a larger ELEMENT SIZE", hole.origin)
    cuts = np.sort(_cutting_angles(lines - centre, radius))
    cuts = cuts[np.diff(cuts, append=cuts[:1] + math.tau) > 1e-3 * step]
    if not len(cuts):
        cuts = np.arange(4) * math.tau / 4
    arcs = [
        np.linspace(start, end, _sides_in_arc((end - start) / step), endpoint=False)
        for start, end in zip(cuts, np.append(cuts[1:], cuts[0] + math.tau), strict=True)
    ]
    angles = np.concatenate([*arcs, cuts[:1]])
    return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]).round(15)


def encloses(ring: Floats, points: Floats) -> Flags:
    """A ring that has shrunk to a point or a line encloses nothing."""
    return shapely.contains_xy(shapely.Polygon(ring if len(ring) > 3 else None), *points.T)


def clearance(ring: Floats) -> float:
    """The least distance from a corner to a side that it is not on.

    shapely gives round-off, about 1e-16, for a ring that touches its own sloping side.
    """
    sides = segments_of(ring)
    shortest = float(lengths(sides).min())
    distance = points_near(ring, sides, shortest).distance
    return float(distance[distance > 1e-9 * np.ptp(ring, axis=0).max()].min(initial=shortest))


def _sides_in_arc(steps: float) -> int:
    """An even number, which puts a node at the arc's middle."""
    return 1 if steps <= 1 else 2 * math.ceil(steps / 2 - 1e-9)


def _cutting_angles(lines: Floats, radius: float) -> Floats:
    """Where segments meet a circle about the origin."""
    length = lengths(lines)
    direction = (lines[:, 1] - lines[:, 0]) / length[:, None]
    nearest = -(lines[:, 0] * direction).sum(axis=1)
    off = np.abs(cross(direction, lines[:, 0]))
    half_chord = np.sqrt(np.maximum(radius**2 - off**2, 0.0))
    along = nearest + half_chord * [[-1.0], [1.0]]
    slack = 1e-9 * radius
    meets = (off <= radius + slack) & (along >= -slack) & (along <= length + slack)
    points = (lines[:, 0] + along[:, :, None] * direction)[meets]
    return np.arctan2(points[:, 1], points[:, 0])
