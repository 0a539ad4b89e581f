"""Faults in how regions and holes fit together."""

import math
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from flashpy.arrays import Flags, Floats, Integers
from flashpy.errors import Fault, InputError, refusal
from flashpy.mesh.box_search import boxes_round, touching_boxes
from flashpy.mesh.elements import cross, norm
from flashpy.mesh.indexing import distinct
from flashpy.mesh.regions.shapes import crosses_itself, encloses, title
from flashpy.mesh.regions.triangulation import Triangles
from flashpy.mesh.segments import lengths, nearest_on, point_along, winding
from flashpy.spec.geometry import Hole, Region

SLIT = 0.05  # the width over the length of a crack between regions that cannot be meant
CLOSE_IT = "Give neighbouring regions the same corners, fill the gap with a REGION, or declare it a HOLE"


def check_linework(triangles: Triangles) -> None:
    """`triangles` join the linework's own points."""
    lines, domain, region = triangles.lines, triangles.lines.domain, triangles.region
    geometry, spots = domain.geometry, triangles.face_points
    in_region = [_inside(triangles, *item) for item in zip(geometry.regions, lines.regions, strict=True)]
    in_hole = [_inside(triangles, *item) for item in zip(geometry.holes, lines.holes, strict=True)]
    faults = [
        Fault(
            f"REGION {second.name} overlaps REGION {first.name} at "
            f"{domain.frame.place(spots[(one & other).argmax()])}; regions may share sides but not area",
            second.origin,
        )
        for (first, one), (second, other) in combinations(zip(geometry.regions, in_region, strict=True), 2)
        if (one & other).any()
    ]
    drawn = np.any(in_region, axis=0)[triangles.face]
    beside_soil = ((region >= 0)[triangles.neighbours] & (triangles.neighbours >= 0)).any(axis=1)
    for hole, path, faces in zip(geometry.holes, lines.holes, in_hole, strict=True):
        if (region >= 0).any() and not (faces[triangles.face] & beside_soil).any():
            where = "inside another hole" if drawn[faces[triangles.face]].any() else "outside every REGION"
            middle = (lines.points[path].min(axis=0) + lines.points[path].max(axis=0)) / 2
            message = (
                f"HOLE {hole.name} at {domain.frame.place(middle)} lies {where}; "
                f"the regions cover {domain.frame.extent(lines.points[np.concatenate(lines.regions)])}"
            )
            faults.append(Fault(message, hole.origin))
    for number, item in enumerate(geometry.regions):
        if not faults and not (region == number).any():
            place = domain.frame.place(item.polygon[0])
            message = f"nothing is left of REGION {item.name} at {place}; shrink the HOLE"
            faults.append(Fault(message, item.origin))
    if faults:
        raise InputError(faults)
    filled = np.any(in_region + in_hole, axis=0)[triangles.face]
    _check_enclosed_gaps(triangles, drawn, filled)
    _check_slits(triangles, filled)
    _check_one_piece(triangles, drawn)


def _inside(triangles: Triangles, shape: Region | Hole, path: Integers) -> Flags:
    lines, spots = triangles.lines, triangles.face_points
    turns = winding(lines.points[path], spots)
    wrong = (turns < 0) | (turns > 1)
    if wrong.any():
        raise crosses_itself(shape, f"near {lines.domain.frame.place(spots[wrong.argmax()])}")
    return turns == 1


def _check_enclosed_gaps(triangles: Triangles, drawn: Flags, filled: Flags) -> None:
    group = triangles.groups(~drawn[:, None] & ~drawn[triangles.neighbours])
    enclosed = ~filled & (group != group[(triangles.neighbours < 0).any(axis=1).argmax()])
    if enclosed.any():
        gap = enclosed & (group == group[enclosed.argmax()])
        beside = triangles.region[triangles.neighbours[gap]]
        if beside.max() >= 0:
            spot = triangles.face_points[triangles.face[gap.argmax()]]
            raise _gap(triangles, distinct(beside[beside >= 0]).tolist(), spot)


def _check_slits(triangles: Triangles, filled: Flags) -> None:
    """Look for sides of two regions that face each other across a narrow opening to the outside."""
    owner, nodes = triangles.soil_sides(~filled[triangles.neighbours])
    sides = triangles.points[nodes[:, :2]]
    length = lengths(sides)
    direction = (sides[:, 1] - sides[:, 0]) / length[:, None]
    one, other = touching_boxes(boxes_round(sides, SLIT * length[:, None]), boxes_round(sides))
    opposed = (direction[one] * direction[other]).sum(axis=1) < -math.cos(4 * SLIT)
    facing = opposed & (owner[one] != owner[other])
    one, other = one[facing], other[facing]
    limits = np.array([nearest_on(sides[one], sides[other, end])[0] for end in (0, 1)])
    here = point_along(sides[one], limits.mean(axis=0))
    across = point_along(sides[other], nearest_on(sides[other], here)[0]) - here
    slit = (cross(direction[one], across) < 0) & (norm(across) < SLIT * np.ptp(limits, axis=0) * length[one])
    for path in triangles.lines.regions:
        slit &= ~encloses(triangles.lines.points[path], here + across / 2)
    if slit.any():
        first = slit.argmax()
        raise _gap(triangles, sorted([owner[one[first]], owner[other[first]]]), (here + across / 2)[first])


def _check_one_piece(triangles: Triangles, drawn: Flags) -> None:
    lines, domain, region = triangles.lines, triangles.lines.domain, triangles.region
    soil = region >= 0
    piece = triangles.groups(soil[:, None] & soil[triangles.neighbours])
    main = piece == piece[(region == 0).argmax()]
    if (main == soil).all():
        return
    here, there = (np.flatnonzero(chosen) for chosen in (main, soil & ~main))
    near, far = (triangles.points[triangles.corners[rows].ravel()] for rows in (here, there))
    distance, nearest = KDTree(near).query(far)
    closest = distance.argmin()
    spot = (far[closest] + near[nearest[closest]]) / 2
    first, second = here[nearest[closest] // 3], there[closest // 3]
    uncut = triangles.groups(drawn[:, None] & drawn[triangles.neighbours])
    if uncut[first] != uncut[second] or not lines.holes:
        raise _gap(triangles, sorted({region[first], region[second]}), spot)
    hole = domain.geometry.holes[np.argmin([norm(lines.points[path] - spot).min() for path in lines.holes])]
    problem = f"HOLE {hole.name} cuts the model in two at {domain.frame.place(spot)}"
    raise refusal(f"{problem}; shrink it, or model each piece in a deck of its own", hole.origin)


def _gap(triangles: Triangles, numbers: list[int], spot: Floats) -> InputError:
    domain = triangles.lines.domain
    regions = [domain.geometry.regions[number] for number in numbers]
    names = " and ".join(map(title, regions))
    where = f"{'between' if len(regions) > 1 else 'in'} {names} at {domain.frame.place(spot)}"
    return refusal(f"there is a gap {where}. {CLOSE_IT}", regions[-1].origin)
