"""Boundaries and sources."""

from contextlib import suppress
from dataclasses import replace

from flashpy.deck.block import Block
from flashpy.deck.condition_lines import read_conditions
from flashpy.deck.context import TIME, name_of
from flashpy.deck.places import read_point, read_points, read_where
from flashpy.deck.statements import Statement
from flashpy.deck.surface import read_site, with_factors
from flashpy.deck.vegetation import Plants
from flashpy.errors import InputError
from flashpy.files.weather_options import DATE_ORDERS
from flashpy.spec.conditions import Boundary, Kind, Source
from flashpy.spec.geometry import SIDES
from flashpy.spec.weather import Weather


def read_exchanges(top: Block, missing_dimensions: int) -> tuple[tuple[Boundary, ...], tuple[Source, ...]]:
    context = top.context
    keywords = "BOUNDARY", "SOURCE"
    blocks = {keyword: [(each, Block(each, context)) for each in top.all(keyword)] for keyword in keywords}
    for _, block in (*blocks["BOUNDARY"], *blocks["SOURCE"]):
        block.date_order = block.choice("DATE ORDER", DATE_ORDERS)
    with suppress(InputError):  # its faults are noted with the initial state
        if (period := top.arguments("SPIN UP ON")) and period.find("quantity"):
            context.spin_up = context.quantity(period["quantity"], TIME)
    # The weather comes first, since tables with dates count from its first day.
    sites = [read_site(block) for _, block in blocks["BOUNDARY"]]
    _settle_start_date(top, sites)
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
        conditions=read_conditions(block, missing),
        weather=weather and with_factors(weather, block),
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
    source = block.build(Source, name=block.name, conditions=read_conditions(block, missing))
    for each in block.left_over() if Kind.TILE_DRAINS.keyword not in block else ():
        block.fault(f"{each.keyword} goes with TILE DRAINS; take it out. A pipe can be a HOLE", each.keyword)
    with block.context.faults.caught():
        if arguments := statement.arguments:
            if line := arguments.find("polyline"):
                return replace(source, polyline=tuple(read_points(line.all("values"), block.context)))
            point = read_point(arguments["point"], block.context) if arguments.find("point") else None
            return replace(source, point=point, where=read_where(arguments, block.context))
    return source
