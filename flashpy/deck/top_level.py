"""The top level of a deck, put together as a RunSpec."""

import re
from dataclasses import replace
from datetime import datetime

from flashpy.deck.block import Block
from flashpy.deck.context import TIME, UNKNOWN, choice, name_of
from flashpy.deck.exchanges import read_exchanges
from flashpy.deck.initial_lines import read_initial
from flashpy.deck.materials import read_material
from flashpy.deck.meshing import read_axes, read_geometry
from flashpy.deck.output_lines import read_output
from flashpy.deck.solute_lines import read_solutes
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.errors import refusal
from flashpy.spec.conditions import Initial
from flashpy.spec.material import WaterProperties
from flashpy.spec.run import PHYSICS, QUANTITIES, RunSpec, Stepping, Units
from flashpy.spec.words import shown
from flashpy.units import SPELLINGS, parse_unit, symbols_of

_SPELLINGS = {"vapor": "vapour", "solute": "solutes"}


def read_run(top: Block) -> RunSpec:
    """Where the deck is at fault the spec holds UNKNOWN values, and serves only to find more faults."""
    context = top.context
    for read in (_units, _solve, _start_date, _tables):
        with context.faults.caught():
            read(top)
    context.axes = read_axes(top)
    context.sound &= bool(context.axes and context.physics)
    read_solutes(top)
    materials = tuple(read_material(Block(each, context), top) for each in top.all("MATERIAL"))
    title = top.arguments("TITLE")
    length, time = (context.units.get(symbol, symbol) for symbol in "ms")
    spec = RunSpec(
        axes=context.axes,
        geometry=read_geometry(top, materials),
        materials=materials,
        duration=context.duration,
        physics=context.physics,
        solutes=context.solutes,
        title=name_of(title).replace("\t", " ") if title else "",
        units=Units(length, SPELLINGS[length].scale, time, SPELLINGS[time].scale),
        water=_only(top, "WATER").build(WaterProperties),
        stepping=_only(top, "STEPPING").build(Stepping),
        output=read_output(top, materials),
        origin=top.origin,
        origins=top.origins,
    )
    boundaries, sources = read_exchanges(top, min(max(spec.missing_dimensions, 0), 2))
    spec = replace(spec, boundaries=boundaries, sources=sources, start_date=context.start_date)
    return _with_fixed_water(spec, read_initial(top))


def _only(top: Block, keyword: str) -> Block:
    return Block(next(iter(top.all(keyword)), Statement(keyword, top.origin, [])), top.context)


def _units(top: Block) -> None:
    context = top.context
    context.units_at_fault = "UNITS" in top
    if (arguments := top.arguments("UNITS")) is None:
        return
    for word in arguments.children:
        like, symbol = _base_unit(word)
        if like in context.units:
            raise refusal("UNITS takes one length and one time, like: UNITS cm, days", word.origin)
        context.units[like] = symbol
    context.units_at_fault = False


def _base_unit(word: Node) -> tuple[str, str]:
    """Whether the word is a length ("m") or a time ("s"), and its symbol."""
    if len(parts := word.text.split()) == 2 and all(map(symbols_of, parts)):
        raise refusal(f"put a comma between the two, as in: UNITS {', '.join(parts)}", word.origin)
    reason = ""
    for like in "ms":
        try:
            symbol = parse_unit(word.text, like).symbol
        except ValueError as error:
            reason = "" if "wrong kind" in str(error) else str(error)
        else:
            if symbol in SPELLINGS:
                return like, symbol
    unknown = f"{shown(word.text)} is not a length or a time; write it like: UNITS cm, days"
    raise refusal(reason or unknown, word.origin)


def _solve(top: Block) -> None:
    context = top.context
    context.duration = UNKNOWN
    if "SOLVE" not in top:
        top.fault("the deck has no SOLVE; add a line like: SOLVE water FOR 30 days")
    if (arguments := top.arguments("SOLVE")) is None:
        return
    words = arguments.all("axis")
    named = [_SPELLINGS.get(word.folded) or choice(word, PHYSICS, "physics") for word in words]
    if len(set(named)) < len(named):
        raise refusal("SOLVE names one thing twice; name each once", arguments.origin)
    context.physics = tuple(name for name in PHYSICS if name in named)
    duration = arguments.find("quantity")
    setting = replace(TIME, keyword="the time after FOR", above=0)
    context.duration = top.bounded(duration, setting) if duration else None


def _start_date(top: Block) -> None:
    if (arguments := top.arguments("START DATE")) is None:
        return
    match = re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ Tt](\d\d?):(\d\d)(?::(\d\d))?)?", arguments.text)
    try:
        parts = match.groups() if match else ()
        year, month, day, hour, minute, second = (int(part or 0) for part in parts)
        top.context.start_date = datetime(year, month, day, hour, minute, second)
    except ValueError:
        cure = "write the year, month and day like 2010-01-31, or 2010-01-31 06:00"
        raise refusal(f"{shown(arguments.text)} is not a date; {cure}", arguments.origin) from None


def _tables(top: Block) -> None:
    arguments = top.arguments("TABLES")
    for word in arguments.children if arguments else ():
        with top.context.faults.caught():
            top.context.tables += (choice(word, list(QUANTITIES), "quantity"),)


def _with_fixed_water(spec: RunSpec, initial: Initial) -> RunSpec:
    """Where water is not solved, one INITIAL WATER CONTENT also serves materials that have no MODEL."""
    content = initial.water_content
    if "water" in spec.physics or not isinstance(content, float):
        return replace(spec, initial=initial)
    materials = tuple(
        each if each.hydraulics or each.water_content is not None else replace(each, water_content=content)
        for each in spec.materials
    )
    return replace(spec, initial=initial, materials=materials)
