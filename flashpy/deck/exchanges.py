"""The initial state, boundaries and sources."""

from dataclasses import replace

from flashpy.deck.block import Block, refuse_until
from flashpy.deck.context import LENGTH, TIME, UNKNOWN, choice, name_of
from flashpy.deck.places import read_point, read_points, read_where
from flashpy.deck.statements import Statement
from flashpy.deck.surface import Plants, read_site
from flashpy.deck.syntax import Node
from flashpy.deck.tables import link_tables
from flashpy.errors import Fault, InputError, refusal
from flashpy.files.weather_options import DATE_ORDERS
from flashpy.spec.conditions import COEFFICIENTS, Boundary, Condition, Initial, Kind, Source, StoredState
from flashpy.spec.geometry import OPPOSITE_AXIS, SIDES
from flashpy.spec.values import Profile, Value
from flashpy.spec.weather import Weather

_KINDS = {kind.keyword: kind for kind in Kind}
_MEASURES = (
    "this model takes it whole",
    "a section or a strip of aquifer takes it per unit thickness",
    "a 1-D model takes it per unit area",
)


def read_initial(top: Block) -> Initial:
    origin = next((each.origin for each in top.statements if each.keyword.startswith("INITIAL")), None)
    origins = {keyword: each for keyword, each in top.origins.items() if keyword.startswith("INITIAL")}
    level, stored = _water_table(top), _stored(top)
    return top.build(Initial, water_table=level, stored=stored, origin=origin, origins=origins)


def _water_table(top: Block) -> Value | None:
    for statement in top.all("INITIAL WATER TABLE"):
        with top.context.faults.caught():
            if arguments := statement.arguments:
                sign = 1 if choice(arguments["axis"], list(OPPOSITE_AXIS), "axis") == "z" else -1
                refuse_until(arguments.find("table") or arguments)
                level = top.value(statement, arguments, LENGTH)
                if isinstance(level, Profile):
                    return replace(level, values=tuple(sign * each + 0.0 for each in level.values))
                return sign * level + 0.0
        return UNKNOWN
    return None


def _stored(top: Block) -> StoredState | None:
    if "INITIAL STATE FROM" not in top:
        return None
    from flashpy.results.checkpoint import read_stored_state  # the output package imports this one

    with top.context.faults.caught():
        if arguments := top.arguments("INITIAL STATE FROM"):
            folder = top.context.path(arguments["STRING"])
            start = top.context.start = top.context.start or folder
            state = start if isinstance(start, StoredState) else read_stored_state(start, arguments.origin)
            return replace(state, file_name=folder.name, origin=top.origins["INITIAL STATE FROM"])
    top.context.sound = False
    return None


def read_exchanges(top: Block, missing_dimensions: int) -> tuple[tuple[Boundary, ...], tuple[Source, ...]]:
    context = top.context
    keywords = "BOUNDARY", "SOURCE"
    blocks = {keyword: [(each, Block(each, context)) for each in top.all(keyword)] for keyword in keywords}
    for _, block in (*blocks["BOUNDARY"], *blocks["SOURCE"]):
        block.date_order = block.choice("DATE ORDER", DATE_ORDERS)
    # The weather comes first, since tables with dates count from its first day.
    sites = [read_site(block) for _, block in blocks["BOUNDARY"]]
    _settle_start_date(top, sites)
    link_tables(top.statements)
    plants = Plants(top)
    boundaries = tuple(
        _boundary(statement, block, site, plants, missing_dimensions)
        for (statement, block), site in zip(blocks["BOUNDARY"], sites, strict=True)
    )
    context.warnings += plants.unused()
    return boundaries, tuple(_source(*each, missing_dimensions) for each in blocks["SOURCE"])


def _settle_start_date(top: Block, sites: list[Weather | None]) -> None:
    read = [site for site in sites if site and site.record.columns]
    if top.context.start_date is None and any(sites):
        top.context.start_date = (read or list(filter(None, sites)))[0].record.start
        for site in read:
            if site.record.start != top.context.start_date:
                message = "the weather files start on different days; add a line like: START DATE 2010-01-01"
                top.context.faults.add(message, site.origin)


def _boundary(
    statement: Statement, block: Block, weather: Weather | None, plants: Plants, missing: int
) -> Boundary:
    context = block.context
    boundary = block.build(
        Boundary,
        name=block.name,
        side=SIDES[0],  # until the place is known to be sound
        conditions=_conditions(block, missing),
        weather=weather,
        vegetation=plants.of(block),
    )
    for each in block.left_over():
        reason = "has no use with NO SNOW" if weather else 'needs a line like WEATHER FROM "site.csv"'
        block.fault(f"{each.keyword} {reason}; or else take it out", each.keyword)
    with context.faults.caught():
        if arguments := statement.arguments:
            side, polyline = arguments.find("side"), arguments.find("polyline")
            return replace(
                boundary,
                side=(side.folded if side.folded in SIDES else name_of(side)) if side else None,
                polyline=tuple(read_points(polyline.all("values"), context)) if polyline else (),
                where=read_where(arguments, context),
            )
    return boundary


def _source(statement: Statement, block: Block, missing: int) -> Source:
    source = block.build(Source, name=block.name, conditions=_conditions(block, missing))
    with block.context.faults.caught():
        if arguments := statement.arguments:
            point = read_point(arguments["point"], block.context) if arguments.find("point") else None
            return replace(source, point=point, where=read_where(arguments, block.context))
    return source


def _conditions(block: Block, missing: int) -> tuple[Condition, ...]:
    block.taken |= _KINDS.keys()
    conditions = []
    for statement in block.statements:
        if kind := _KINDS.get(statement.keyword):
            condition = Condition(kind, UNKNOWN, UNKNOWN, origin=statement.origin)
            with block.context.faults.caught():
                if statement.arguments and block.context.axes:
                    condition = _condition(kind, statement, statement.arguments, block, missing)
            conditions.append(condition)
    return tuple(conditions)


def _condition(kind: Kind, statement: Statement, arguments: Node, block: Block, missing: int) -> Condition:
    tables = arguments.all("table")
    until = next(filter(None, (holder.find("until") for holder in (arguments, *tables))), None)
    values = [node for node in arguments.children if node.kind in ("quantity", "table")]
    if sum(table.find("file") is None for table in tables) > 1:
        raise refusal('only one table on a line can have rows; read the other FROM "a.csv"', tables[1].origin)
    try:
        value = 0.0 if kind.unit is None else block.value_of(statement, values[-1], kind.setting(missing))
    except InputError as error:
        hint = f" ({_MEASURES[missing]})" if kind.is_total else ""
        faults = [Fault(each.message + hint * ("unit" in each.message), each.origin) for each in error.faults]
        raise InputError(faults) from None
    end = block.context.quantity(until, TIME) if until else None
    coefficient = block.value_of(statement, values[0], COEFFICIENTS[kind]) if kind in COEFFICIENTS else 0.0
    return Condition(kind, value, end, coefficient, origin=statement.origin)
