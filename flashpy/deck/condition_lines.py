"""The lines of a boundary or source that are conditions."""

from flashpy.constants import HOUR
from flashpy.deck.block import Block
from flashpy.deck.context import LENGTH, TIME, UNKNOWN, Context, name_of
from flashpy.deck.places import upward_sign
from flashpy.deck.solute_lines import solute_named
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.errors import Fault, InputError, refusal
from flashpy.spec.conditions import COEFFICIENTS, Condition, Kind, TileDrains, Trigger
from flashpy.spec.declaration import settings_of

_KINDS = {kind.keyword: kind for kind in Kind}
_MEASURES = (
    "this model takes it whole",
    "a section or a strip of aquifer takes it per unit thickness",
    "a 1-D model takes it per unit area",
)


def read_conditions(block: Block, missing: int) -> tuple[Condition, ...]:
    block.taken |= _KINDS.keys()
    conditions = []
    ends: dict[tuple[str, str], Node | None] = {}  # by track and solute
    for statement in block.statements:
        if kind := _KINDS.get(statement.keyword):
            solute = name_of(statement.words[0]) if kind.field == "solutes" and statement.words else ""
            track = kind.track, solute.casefold()
            statement.follows, ends[track] = ends.get(track), statement.until
            condition = Condition(kind, UNKNOWN, UNKNOWN, origin=statement.origin)
            with block.context.faults.caught():
                if statement.arguments and block.context.axes:
                    condition = _condition(kind, statement, statement.arguments, block, missing)
            if condition.solute or kind.field != "solutes":
                conditions.append(condition)
            else:
                block.context.sound = False
    return tuple(conditions)


def is_given_to_the_end(kind: Kind, block: Block) -> bool:
    return any(each.until is None for each in block.all(kind.keyword))


def _condition(kind: Kind, statement: Statement, arguments: Node, block: Block, missing: int) -> Condition:
    tables, until = arguments.all("table"), statement.until
    values = [node for node in arguments.children if node.kind in ("quantity", "table")]
    if sum(table.find("file") is None for table in tables) > 1:
        raise refusal('only one table on a line can have rows; read the other FROM "a.csv"', tables[1].origin)
    over = arguments.find("duration")
    if kind is Kind.IRRIGATE and (last := values[-1].find("duration")):
        # The grammar gives the line's OVER to a table that stands before it.
        over, values[-1] = last, values[-1].without(last)
    solute = solute_named(arguments["name"], block.context) if kind.field == "solutes" else None
    setting = solute.adapted(kind.setting(missing)) if solute else kind.setting(missing)
    try:
        value = 0.0 if not values else block.value_of(statement, values[-1], setting)
    except InputError as error:
        hint = f" ({_MEASURES[missing]})" if kind.is_total else ""
        faults = [Fault(each.message + hint * ("unit" in each.message), each.origin) for each in error.faults]
        raise InputError(faults) from None
    for other in statement.untils[1:]:
        block.context.pass_over(other, "UNTIL", "the line has another; keep one")
    end = block.context.quantity(until, TIME) if until else None
    coefficient = block.value_of(statement, values[0], COEFFICIENTS[kind]) if kind in COEFFICIENTS else 0.0
    details: TileDrains | Trigger | None = None
    if kind is Kind.TILE_DRAINS:
        details = _tile_drains(arguments, block)
    elif kind is Kind.IRRIGATE:
        details = _trigger(statement, arguments, values[0], over, block)
    return Condition(
        kind, value, end, coefficient, details, solute.name if solute else "", origin=statement.origin
    )


def _trigger(statement: Statement, arguments: Node, amount: Node, over: Node | None, block: Block) -> Trigger:
    after = arguments.find("delay")
    return Trigger(
        probe=name_of(arguments["name"]),
        amount=block.value_of(statement, amount, settings_of(Trigger)["amount"]),
        duration=block.context.quantity(over, TIME) if over else HOUR,
        delay=block.context.quantity(after, TIME) if after else 0.0,
    )


def _tile_drains(arguments: Node, block: Block) -> TileDrains:
    """The radius and the barrier may also have lines of their own."""
    context = block.context
    given = {
        "spacing": arguments.all("spacing"),
        "radius": [*arguments.all("radius"), *filter(None, [block.arguments("RADIUS")])],
        "barrier": [*arguments.all("barrier"), *filter(None, [block.arguments("BARRIER AT")])],
    }
    if not given["spacing"]:
        raise refusal("TILE DRAINS needs its SPACING, as in: AT depth 1 m SPACING 20 m", arguments.origin)
    values = {}
    for name, nodes in given.items():
        if len(nodes) > 1:
            raise refusal(f"{name.upper()} is given twice; keep one", nodes[1].origin)
        for node in nodes:
            if name == "barrier":
                values[name] = _elevation(node, context)
            elif size := node.find("quantity"):
                values[name] = block.bounded(size, settings_of(TileDrains)[name])
            else:
                raise refusal("RADIUS cannot be a table; give one number", node.origin)
    return TileDrains(level=_elevation(arguments, context), **values)


def _elevation(holder: Node, context: Context) -> float:
    place = holder["coordinate"]
    return upward_sign(place["axis"]) * context.quantity(place["quantity"], LENGTH) + 0.0
