"""Faults in how regions and holes fit together."""

import math
from itertools import combinations

import numpy as np

from flashpy.arrays import Flags, Floats, Integers
from flashpy.errors import Fault, InputError, refusal
from flashpy.mesh.elements import cross, norm
from flashpy.mesh.indexing import distinct
from flashpy.mesh.mesh import Domain
from flashpy.mesh.regions.plan import Plan
from flashpy.mesh.regions.shapes import title
from flashpy.mesh.regions.triangulation import Triangles
from flashpy.mesh.search import boxes_round, touching_boxes
from flashpy.mesh.segments import encloses, lengths, nearest_on, point_along, winding
from flashpy.spec.geometry import Hole, Region

SLIT = 0.05  # the width over the length of a crack between regions that cannot be meant
CLOSE_IT = "Give neighbouring regions the same corners, fill the gap with a REGION, or declare it a HOLE"


def check_plan(domain: Domain, plan: Plan, triangles: Triangles) -> None:
    """`triangles` join the plan's own points."""
    geometry, spots = domain.geometry, triangles.face_points
    in_region = [
        _inside(domain, *item, plan, spots) for item in zip(geometry.regions, plan.regions, strict=True)
    ]
    in_hole = [_inside(domain, *item, plan, spots) for item in zip(geometry.holes, plan.holes, strict=True)]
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
    region = triangles.region(plan)
    beside_soil = ((region >= 0)[triangles.neighbours] & (triangles.neighbours >= 0)).any(axis=1)
    for hole, path, faces in zip(geometry.holes, plan.holes, in_hole, strict=True):
        if (region >= 0).any() and not (faces[triangles.face] & beside_soil).any():
            where = "inside another hole" if drawn[faces[triangles.face]].any() else "outside every REGION"
            middle = (plan.points[path].min(axis=0) + plan.points[path].max(axis=0)) / 2
            message = (
                f"HOLE {hole.name} at {domain.frame.place(middle)} lies {where}; "
                f"the regions cover {domain.frame.extent(plan.points[np.concatenate(plan.regions)])}"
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
    _check_enclosed_gaps(domain, triangles, region, drawn, filled)
    _check_slits(domain, plan, triangles, region, filled)
    _check_one_piece(domain, plan, triangles, region, drawn)


def _inside(domain: Domain, shape: Region | Hole, path: Integers, plan: Plan, spots: Floats) -> Flags:
    turns = winding(plan.points[path], spots)
    wrong = (turns < 0) | (turns > 1)
    if wrong.any():
        raise refusal(
            f"the POLYGON of {title(shape)} crosses itself near {domain.frame.place(spots[wrong.argmax()])}; "
            "list its corners in order round the outline",
            shape.origin,
        )
    return turns == 1


def _check_enclosed_gaps(
    domain: Domain, triangles: Triangles, region: Integers, drawn: Flags, filled: Flags
) -> None:
    group = triangles.groups(~drawn[:, None] & ~drawn[triangles.neighbours])
    enclosed = ~filled & (group != group[(triangles.neighbours < 0).any(axis=1).argmax()])
    if enclosed.any():
        gap = enclosed & (group == group[enclosed.argmax()])
        beside = region[triangles.neighbours[gap]]
        if beside.max() >= 0:
            spot = triangles.face_points[triangles.face[gap.argmax()]]
            raise _gap(domain, distinct(beside[beside >= 0]).tolist(), spot)


def _check_slits(domain: Domain, plan: Plan, triangles: Triangles, region: Integers, filled: Flags) -> None:
    """Look for sides of two regions that face each other across a narrow opening to the outside."""
    triangle, side = np.nonzero((region >= 0)[:, None] & ~filled[triangles.neighbours])
    sides = triangles.points[triangles.turned(triangle, side)[:, :2]]
    owner, length = region[triangle], lengths(sides)
    direction = (sides[:, 1] - sides[:, 0]) / length[:, None]
    one, other = touching_boxes(boxes_round(sides, SLIT * length[:, None]), boxes_round(sides))
    facing = (owner[one] != owner[other]) & (
        (direction[one] * direction[other]).sum(axis=1) < -math.cos(4 * SLIT)
    )
    one, other = one[facing], other[facing]
    limits = np.array([nearest_on(sides[one], sides[other, end])[0] for end in (0, 1)])
    here = point_along(sides[one], limits.mean(axis=0))
    across = point_along(sides[other], nearest_on(sides[other], here)[0]) - here
    slit = (cross(direction[one], across) < 0) & (norm(across) < SLIT * np.ptp(limits, axis=0) * length[one])
    for path in plan.regions:
        slit &= ~encloses(plan.points[path], here + across / 2)
    if slit.any():
        first = slit.argmax()
        raise _gap(domain, sorted([owner[one[first]], owner[other[first]]]), (here + across / 2)[first])


def _check_one_piece(
    domain: Domain, plan: Plan, triangles: Triangles, region: Integers, drawn: Flags
) -> None:
    from scipy.spatial import KDTree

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
    if uncut[first] != uncut[second] or not plan.holes:
        raise _gap(domain, sorted({region[first], region[second]}), spot)
    hole = min(range(len(plan.holes)), key=lambda number: norm(plan.points[plan.holes[number]] - spot).min())
    raise refusal(
        f"HOLE {domain.geometry.holes[hole].name} cuts the model in two at {domain.frame.place(spot)}; "
        "shrink it, or model each piece in a deck of its own",
        domain.geometry.holes[hole].origin,
    )


def _gap(domain: Domain, numbers: list[int], spot: Floats) -> InputError:
    regions = [domain.geometry.regions[number] for number in numbers]
    names = " and ".join(map(title, regions))
    return refusal(
        f"there is a gap {'between' if len(regions) > 1 else 'in'} {names} at {domain.frame.place(spot)}. "
        f"{CLOSE_IT}",
        regions[-1].origin,
    )
