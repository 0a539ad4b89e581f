"""Grids, regions, imported meshes, zones and fractures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from flashpy.deck.block import Block
from flashpy.deck.context import LENGTH, Context, name_of, number, whole
from flashpy.deck.places import axis_of, columns_for, in_order, read_points, read_where
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.errors import InputError, refusal
from flashpy.spec.declaration import Setting
from flashpy.spec.geometry import (
    AXES,
    Circle,
    Fracture,
    Geometry,
    GridSegment,
    Hole,
    ImportedMesh,
    Region,
    SurfaceLayer,
    Zone,
)
from flashpy.spec.material import Material
from flashpy.spec.values import Point

Part = TypeVar("Part")
Painted = TypeVar("Painted", Zone, Region, SurfaceLayer)


def read_axes(top: Block) -> tuple[str, ...]:
    """Those of the grid, or else of the mesh or the first region."""
    polygons = [each for region in top.all("REGION") for each in region.body if each.keyword == "POLYGON BY"]
    holders = [each.arguments for each in top.all("GRID") or [*top.all("MESH FROM"), *polygons][:1]]
    if not holders and "REGION" not in top:
        example = "GRID depth FROM 0 TO 200"
        top.fault(f"the deck has no GRID, REGION or MESH; add a line like: {example}")
    with top.context.faults.caught():
        if all(holders):
            axes = {axis_of(axis) for holder in holders if holder for axis in holder.all("axis")}
            return tuple(axis for axis in AXES if axis in axes)
    return ()


def read_geometry(top: Block, materials: Sequence[Material]) -> Geometry:
    spellings = {material.name.casefold(): material.name for material in reversed(materials)}

    def respelt(parts: tuple[Painted, ...]) -> tuple[Painted, ...]:
        return tuple(
            replace(part, material=spellings.get(part.material.casefold(), part.material)) for part in parts
        )

    return Geometry(
        grid=_joined(_parts(top, "GRID", _segment)),
        regions=respelt(_parts(top, "REGION", _region)),
        holes=_parts(top, "HOLE", _hole),
        layers=respelt(_parts(top, "LAYER", _layer)),
        imported=next(iter(_parts(top, "MESH FROM", _imported)), None),
        zones=respelt(_parts(top, "ZONE", _zone)),
        fractures=_parts(top, "FRACTURE", _fracture),
        refinement=next(iter(_parts(top, "REFINE MESH BY", _refinement)), 1),
    )


def _parts(top: Block, keyword: str, read: Callable[[Statement, Node, Context], Part]) -> tuple[Part, ...]:
    statements, parts = top.all(keyword), []
    for statement in statements:
        with top.context.faults.caught():
            if statement.arguments:
                parts.append(read(statement, statement.arguments, top.context))
    top.context.whole_geometry &= len(parts) == len(statements)
    return tuple(parts)


def _segment(statement: Statement, arguments: Node, context: Context) -> GridSegment:
    start, end = context.quantities(arguments.all("quantity"), LENGTH)
    given = arguments.all("NUMBER")
    elements = whole(number(given[0]), "the number of ELEMENTS", given[0].origin) if given else None
    growth = number(given[1]) if given[1:] else 1.0
    if end < start and growth > 0:
        start, end, growth = end, start, 1 / growth
    return GridSegment(axis_of(arguments["axis"]), start, end, elements, growth, origin=statement.origin)


def _joined(segments: tuple[GridSegment, ...]) -> tuple[GridSegment, ...]:
    """In order, and without the round-off between ends that were written in different units."""
    joined: list[GridSegment] = []
    for segment in sorted(segments, key=lambda each: (AXES.index(each.axis), each.start)):
        before = joined[-1] if joined and joined[-1].axis == segment.axis else None
        meets = before and abs(segment.start - before.end) <= 1e-12 * abs(before.end)
        joined.append(replace(segment, start=before.end) if before and meets else segment)
    return tuple(joined)


def _zone(statement: Statement, arguments: Node, context: Context) -> Zone:
    group = arguments.find("group")
    name = name_of(group) if group else None
    return Zone(name_of(arguments["name"]), read_where(arguments, context), name, origin=statement.origin)


def _polygon(statement: Statement, context: Context) -> tuple[Point, ...]:
    if statement.arguments is None:
        raise InputError([])
    axes = [axis_of(axis) for axis in statement.arguments.all("axis")]
    unit = _stated_unit(statement.arguments)
    corners = [tuple(context.quantities(row.children, LENGTH, unit)) for row in statement.rows]
    if len(corners) > 1 and corners[0] == corners[-1]:
        corners.pop()
    return tuple(in_order(axes, corners, statement.arguments, context))


def _stated_unit(arguments: Node) -> Node | None:
    stated = arguments.find("in_units")
    if stated and len(stated.children) > 1:
        raise refusal("both axes take one unit here, like: IN m", stated.origin)
    return stated["unit"] if stated else None


def _region(statement: Statement, arguments: Node, context: Context) -> Region:
    block = Block(statement, context)
    region = block.build(Region, name=block.name, polygon=())
    if "POLYGON BY" not in block:
        cure = "add POLYGON BY x, z with rows and END"
        raise refusal(f"{block.owner}its outline is missing; {cure}", block.origin)
    return replace(region, polygon=_polygon(block.all("POLYGON BY")[0], context))


def _hole(statement: Statement, arguments: Node, context: Context) -> Hole:
    block = Block(statement, context)
    hole = block.build(Hole, name=block.name, outline=())
    if ("POLYGON BY" in block) == ("CIRCLE AT" in block):
        raise refusal(f"{block.owner}give it one outline, either CIRCLE AT or POLYGON BY", block.origin)
    if "POLYGON BY" in block:
        return replace(hole, outline=_polygon(block.all("POLYGON BY")[0], context))
    if (circle := block.arguments("CIRCLE AT")) is None:
        raise InputError([])
    centre = read_points([circle["values"]], context)[0]
    return replace(hole, outline=Circle(centre, context.quantity(circle["quantity"], LENGTH)))


def _layer(statement: Statement, arguments: Node, context: Context) -> SurfaceLayer:
    block = Block(statement, context)
    return block.build(SurfaceLayer, name=block.name)


def _fracture(statement: Statement, arguments: Node, context: Context) -> Fracture:
    block = Block(statement, context)
    fracture = block.build(Fracture, name=block.name, start=(), end=())
    if len(arguments.all("values")) != 2:
        example = "FRACTURE joint FROM 0, 1 TO 10, 1"
        raise refusal(f"a fracture has two ends, like: {example}", arguments.children[-1].origin)
    start, end = read_points(arguments.all("values"), context)
    return replace(fracture, start=start, end=end)


def _imported(statement: Statement, arguments: Node, context: Context) -> ImportedMesh:
    from flashpy.mesh.elements import reversed_cells
    from flashpy.mesh.gmsh import read_mesh  # only decks with a mesh file pay for its import

    columns = columns_for([axis_of(axis) for axis in arguments.all("axis")], arguments["axis"], context)
    unit = context.unit(_stated_unit(arguments), LENGTH, statement.origin)
    path = context.path(arguments["STRING"])
    mesh = read_mesh(path, unit.scale, statement.origin)
    points = mesh.points[:, [column for column, _ in columns]] * [sign for _, sign in columns]
    cells = reversed_cells(mesh.cells) if columns[0][0] else mesh.cells  # swapping the axes mirrors them
    return replace(mesh, points=points, cells=cells, file_name=path.name, origin=statement.origin)


def _refinement(statement: Statement, arguments: Node, context: Context) -> int:
    if arguments.find("table"):
        raise refusal("write it like: REFINE MESH BY 2", arguments.origin)
    factor = context.quantity(arguments["quantity"], Setting(statement.keyword, "", ""))
    return whole(factor, statement.keyword, arguments.origin)
