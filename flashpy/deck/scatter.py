"""Tables BY two axes: a value at each of some points."""

from flashpy.deck.context import LENGTH, Context
from flashpy.deck.places import axis_of, in_order
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.deck.tables import column_unit, sheet_of
from flashpy.errors import refusal
from flashpy.spec.declaration import Setting
from flashpy.spec.geometry import AXES
from flashpy.spec.values import Scatter


def read_scatter(table: Node, statement: Statement, setting: Setting, context: Context) -> Scatter:
    """IN gives the unit of the values, or those of the positions and the values."""
    for option in table.children:
        if option.kind not in ("phrase", "in_units", "file"):
            raise refusal("a table of points takes only IN and FROM; take out the rest", option.origin)
    for kind, word in ("in_units", "IN"), ("file", "FROM"):
        for other in table.all(kind)[1:]:
            context.pass_over(other, word, "the line has another; keep one")
    axes, stated = list(map(axis_of, table.all("phrase"))), table.find("in_units")
    of_positions, of_values = [None, None, *(stated.children if stated else ())][-2:]
    readings = [(LENGTH, of_positions), (LENGTH, of_positions), (setting, of_values)]
    if source := table.find("file"):
        columns = _from_file(source, axes, readings, context)
    else:
        columns = [
            [context.quantity(row.children[column], *reading) for row in statement.rows]
            for column, reading in enumerate(readings)
        ]
    points = in_order(axes, list(zip(*columns[:2], strict=True)), table, context)
    if not points:
        raise refusal("this table has no rows; give three numbers a line, then END", statement.origin)
    values: dict[tuple[float, ...], float] = {}
    for row, (point, value) in enumerate(zip(points, columns[2], strict=True), 1):
        if values.setdefault(point, value) != value:
            raise refusal(f"row {row} gives a point another value than before; keep one", statement.origin)
    return Scatter(tuple(values), tuple(values.values()), origin=statement.origin)


def _from_file(
    source: Node, axes: list[str], readings: list[tuple[Setting, Node | None]], context: Context
) -> list[list[float]]:
    from flashpy.files.rows import read_triples  # only decks with such a file pay for its import

    if column := source.find("chosen_column"):
        raise refusal("a file of points has three columns; take out COLUMN and its name", column.origin)
    found = read_triples(context.path(source["STRING"]), source.origin, sheet_of(source))
    names = ["z" if each.name == "elevation" else each.name for each in found.headings]
    if any(name in AXES and name != axis for name, axis in zip(names, [*axes, ""], strict=True)):
        problem = f"the table is BY {', '.join(axes)} and the file's header says {', '.join(names)}"
        raise refusal(f"{problem}; make them agree", source.origin)
    wanted = readings[2][0].keyword.lower().removeprefix("initial ")
    others = {"pressure head", "total head", "water content", "temperature"} - {wanted}
    if names[2].replace("_", " ") in others:
        raise refusal(
            f"the file holds the {names[2]}; write INITIAL {names[2].upper()}, or name another file",
            source.origin,
        )
    return [
        list(map(column_unit(stated, heading.unit, setting, source.origin, context).to_si, column))
        for heading, column, (setting, stated) in zip(found.headings, found.columns, readings, strict=True)
    ]
