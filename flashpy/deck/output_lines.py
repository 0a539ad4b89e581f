"""The lines that say what to write: times, tables, probes, sections and the like."""

from itertools import pairwise

from flashpy.deck.block import Block
from flashpy.deck.context import LENGTH, TIME, Context, name_of
from flashpy.deck.places import axis_of, read_point, read_points
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.errors import refusal
from flashpy.spec.material import Material, Saturated
from flashpy.spec.run import Line, Output, Probe, WaterTable
from flashpy.spec.words import shown


def read_output(top: Block, materials: tuple[Material, ...]) -> Output:
    context = top.context
    times: set[float] = set()
    probes: list[Probe] = []
    water_tables: list[WaterTable] = []
    lines: dict[str, list[Line]] = {"SECTION": [], "FRONT": [], "PROFILE": []}
    for statement in top.statements:
        keyword, arguments = statement.keyword, statement.arguments
        if arguments is None:
            continue
        with context.faults.caught():
            if keyword == "OUTPUT AT":
                times.update(_times(arguments, context))
            elif keyword == "PROBE":
                point = read_point(arguments["point"], context)
                probes.append(Probe(name_of(arguments["name"]), point, origin=statement.origin))
            elif keyword == "WATER TABLE":
                water_tables.append(_water_table(statement, arguments, context))
            elif keyword in lines:
                lines[keyword].append(_line(statement, arguments, context))
    return top.build(
        Output,
        times=_distinct(sorted(times)),
        tables=context.tables or _tables_without_water_content(top, materials),
        probes=tuple(probes),
        sections=tuple(lines["SECTION"]),
        fronts=tuple(lines["FRONT"]),
        water_tables=tuple(water_tables),
        profiles=tuple(lines["PROFILE"]),
    )


def _line(statement: Statement, arguments: Node, context: Context) -> Line:
    at = arguments.find("point")
    ends = [read_point(at, context)] * 2 if at else read_points(arguments.all("values"), context)
    return Line(name_of(arguments["name"]), ends[0], ends[-1], tuple(ends[1:-1]), origin=statement.origin)


def _water_table(statement: Statement, arguments: Node, context: Context) -> WaterTable:
    """AT x 10, or AT 10"""
    if not arguments.find("name"):
        cure = "write WATER TABLE well, or for the start INITIAL WATER TABLE AT depth 1 m"
        raise refusal(f"this WATER TABLE has no name; {cure}", statement.origin)
    axis, quantity = arguments.find("axis"), arguments.find("quantity")
    if axis and len(context.axes) == 2 and axis_of(axis) != context.axes[0]:
        cure = f"write it like: AT {context.axes[0]} 10"
        raise refusal(f"a WATER TABLE is sought along an upright line; {cure}", axis.origin)
    position = context.quantity(quantity, LENGTH) if quantity else None
    return WaterTable(name_of(arguments["name"]), position, origin=statement.origin)


def _times(arguments: Node, context: Context) -> list[float]:
    end = context.duration
    times = context.quantities(arguments.children, TIME)
    for time, word in zip(times, arguments.children, strict=True):
        if time < 0 or (end and time > end * (1 + 1e-12)):
            place = "before the start" if time < 0 else "past the end"
            cure = "take it out or change SOLVE"
            raise refusal(f"{shown(word.text)} is {place} of the run; {cure}", word.origin)
    # The initial state is always written.
    return [end if end and time > end * (1 - 1e-12) else time for time in times if time > 0]


def _distinct(times: list[float]) -> tuple[float, ...]:
    return tuple(time for before, time in pairwise([0.0, *times]) if time > before * (1 + 1e-12))


def _tables_without_water_content(top: Block, materials: tuple[Material, ...]) -> tuple[str, ...]:
    """The default tables if a saturated material has left out its water content; otherwise none."""
    for material, statement in zip(materials, top.all("MATERIAL"), strict=True):
        stated = any(each.keyword in ("SATURATED WATER CONTENT", "TEXTURE") for each in statement.body)
        if type(material.hydraulics) is Saturated and not stated:
            heads = "pressure head", "total head"
            return (*heads, "temperature") if "heat" in top.context.physics else heads
    return ()
