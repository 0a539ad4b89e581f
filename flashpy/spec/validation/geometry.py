"""The axes, and the parts of the geometry as far as they can be judged without a mesh."""

import math
from collections.abc import Iterator
from itertools import pairwise

from flashpy.constants import MOST_NODES
from flashpy.errors import Fault, Origin
from flashpy.spec.geometry import AXES, OPPOSITE_AXIS, SIDES, Circle, GridSegment, Region, SurfaceLayer, Zone
from flashpy.spec.run import RunSpec
from flashpy.spec.values import Point, Where
from flashpy.spec.words import listed, shown, suggestion

_PAIRS = (("x", "z"), ("x", "depth"), ("x", "y"), ("radius", "z"), ("radius", "depth"))
WIDEST_GRADING = 1e12  # the largest element of a GRID line over its smallest


def axis_faults(spec: RunSpec) -> Iterator[Fault]:
    if tuple(spec.axes) not in (*_PAIRS, *((axis,) for axis in AXES)):
        origins = (spec.origins[each] for each in ("GRID", "MESH FROM", "REGION") if each in spec.origins)
        cure = f"use one axis, or {listed(f'({first}, {second})' for first, second in _PAIRS)}"
        yield Fault(f"a model cannot have the axes {listed(spec.axes, 'and')}; {cure}", next(origins, None))


def has_axis(spec: RunSpec, axis: str) -> bool:
    return axis in spec.axes or OPPOSITE_AXIS.get(axis) in spec.axes


def where_faults(where: Where, spec: RunSpec) -> Iterator[Fault]:
    seen = set()
    for span in where:
        if not has_axis(spec, span.axis):
            yield Fault(f"the model has no axis {span.axis}; write {listed(spec.axes)}", span.origin)
        elif span.axis in seen or OPPOSITE_AXIS.get(span.axis) in seen:
            yield Fault(f"WHERE limits {span.axis} twice; give one range an axis", span.origin)
        elif span.low > span.high:
            yield Fault("a range must go from its low end to its high end", span.origin)
        seen.add(span.axis)


def point_faults(points: tuple[Point, ...], spec: RunSpec, origin: Origin | None) -> Iterator[Fault]:
    if any(len(point) != len(spec.axes) for point in points):
        yield Fault(f"a point here is written as {', '.join(spec.axes)}", origin)


def geometry_faults(spec: RunSpec) -> Iterator[Fault]:
    geometry = spec.geometry
    given = {"GRID": geometry.grid, "REGION": geometry.regions, "MESH FROM": geometry.imported}
    kinds = [keyword for keyword, parts in given.items() if parts]
    if len(kinds) != 1:
        message = "a model is made of GRID lines, of REGION blocks or of a MESH; give one of these"
        yield Fault(message, spec.origin_of(kinds[-1] if kinds else ""))
        return
    if geometry.refinement < 1 or geometry.refinement % 1:
        yield Fault("REFINE MESH BY must be a whole number, at least 1", spec.origin_of("REFINE MESH BY"))
    if geometry.grid:
        yield from _grid_faults(spec)
    elif len(spec.axes) != 2:
        yield Fault(f"{kinds[0]} needs two different axes, like x, z", spec.origin_of(kinds[0]))
        return
    yield from _shape_faults(spec)
    yield from _painting_faults(spec)
    yield from _side_faults(spec)


def _grid_faults(spec: RunSpec) -> Iterator[Fault]:
    grid, nodes = spec.geometry.grid, 1
    if {segment.axis for segment in grid} != set(spec.axes):
        axes = listed(spec.axes, "and")
        yield Fault(f"the GRID lines must cover the axes {axes} and no others", grid[0].origin)
    for segment in grid:
        if message := _segment_fault(segment):
            yield Fault(message, segment.origin)
    for axis in spec.axes:
        segments = sorted((each for each in grid if each.axis == axis), key=lambda each: each.start)
        nodes *= sum(segment.elements or 1 for segment in segments) * spec.geometry.refinement + 1
        for before, after in pairwise(segments):
            if not math.isclose(before.end, after.start, rel_tol=1e-12):
                cure = f"start this one at {before.end / spec.units.metres:.10g} {spec.units.length}"
                yield Fault(f"GRID lines for {axis} must join end to end; {cure}", after.origin)
    if nodes > MOST_NODES:
        message = f"the grid has {nodes:,} nodes and the limit is {MOST_NODES:,}; use fewer ELEMENTS"
        yield Fault(message, max(grid, key=lambda each: each.elements or 1).origin)


def _segment_fault(segment: GridSegment) -> str | None:
    if segment.end <= segment.start:
        return "this GRID line has no length; give FROM and TO different values"
    if segment.axis == "radius" and segment.start < 0:
        return "a radius cannot be negative; start the grid at 0 or further out"
    if segment.elements is None:
        return None
    if segment.elements < 1 or segment.elements % 1:
        return "the number of ELEMENTS must be a whole number, at least 1"
    if segment.growth <= 0:
        return "GROWING must be above 0"
    if abs(math.log(segment.growth)) * (segment.elements - 1) > math.log(WIDEST_GRADING):
        return f"the elements would differ in size over {WIDEST_GRADING:g} times; bring GROWING nearer to 1"
    return None


def _shape_faults(spec: RunSpec) -> Iterator[Fault]:
    geometry = spec.geometry
    if not geometry.regions:
        for part in (*geometry.holes, *geometry.layers):
            yield Fault("a HOLE or LAYER needs a model made of REGION blocks", part.origin)
    for layer in geometry.layers:
        if layer.elements is None and layer.growth != 1:
            yield Fault(f"layer {layer.name}: GROWING needs ELEMENTS; give both or neither", layer.origin)
    outlines = [(each.polygon, each.origin) for each in geometry.regions]
    for hole in geometry.holes:
        if not isinstance(hole.outline, Circle):
            outlines.append((hole.outline, hole.origin))
            continue
        yield from point_faults((hole.outline.centre,), spec, hole.origin)
        if hole.outline.radius <= 0:
            yield Fault(f"hole {hole.name}: RADIUS must be above 0", hole.origin_of("CIRCLE AT"))
    for corners, origin in outlines:
        yield from point_faults(corners, spec, origin)
        if len(corners) < 3:
            yield Fault("a POLYGON needs at least three corners", origin)
    for fracture in geometry.fractures:
        yield from point_faults((fracture.start, fracture.end), spec, fracture.origin)
        if len(spec.axes) != 2 or spec.is_aquifer:
            yield Fault("a FRACTURE needs a model with two axes that is not an aquifer", fracture.origin)
        elif fracture.start == fracture.end:
            yield Fault(f"fracture {fracture.name}: its ends are one point; move one", fracture.origin)


def _painting_faults(spec: RunSpec) -> Iterator[Fault]:
    geometry = spec.geometry
    names = {material.name.casefold(): material.name for material in spec.materials}
    parts: tuple[Zone | Region | SurfaceLayer, ...] = (*geometry.zones, *geometry.regions, *geometry.layers)
    for part in parts:
        unread = not part.material and part.origin and not isinstance(part, Zone)
        if part.material.casefold() not in names and not unread:
            cure = suggestion(part.material, names.values())
            yield Fault(f"no MATERIAL is named {shown(part.material)}; {cure}", part.origin_of("MATERIAL"))
    for zone in geometry.zones:
        yield from where_faults(zone.where, spec)
        if zone.group is not None and geometry.imported is None:
            yield Fault("ZONE ... IN names a group of a MESH file; here use WHERE", zone.origin)
    if geometry.grid and len(names) > 1 and not geometry.zones:
        cure = f"starting with a line like: ZONE {spec.materials[0].name}"
        yield Fault(f"with several materials, say where each lies, {cure}", spec.materials[1].origin)


def _side_faults(spec: RunSpec) -> Iterator[Fault]:
    groups = spec.geometry.imported.line_groups if spec.geometry.imported else ()
    sides = [*SIDES, *(hole.name for hole in spec.geometry.holes), *groups]
    for boundary in spec.boundaries:
        if boundary.side is not None and boundary.side.casefold() not in map(str.casefold, sides):
            cure = suggestion(boundary.side, sides)
            yield Fault(f"unknown side {shown(boundary.side)}; {cure}", boundary.origin)
