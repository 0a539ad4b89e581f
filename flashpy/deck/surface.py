"""The weather of a boundary."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from flashpy.deck.block import Block
from flashpy.deck.condition_lines import is_given_to_the_end
from flashpy.deck.context import TIME, choice, number
from flashpy.deck.syntax import Node
from flashpy.deck.tables import sheet_of
from flashpy.errors import Fault, refusal
from flashpy.files.weather_options import GAP_METHODS, TIME_STAMPS, ColumnMapping, GapRule, WeatherOptions
from flashpy.spec.conditions import Kind
from flashpy.spec.declaration import Setting
from flashpy.spec.weather import (
    Factor,
    Snow,
    Weather,
    WeatherRecord,
)
from flashpy.spec.words import shown, suggestion

FACTOR = Setting("FACTOR ON", "", "", at_least=0)


def read_site(block: Block) -> Weather | None:
    """The boundary's weather, if it has any. Where the file is at fault the record is empty."""
    if Kind.WEATHER.keyword not in block:
        return None
    context = block.context
    unread = WeatherRecord(context.start_date or datetime.min, 0.0, {})
    snow = None if block.all("NO SNOW") else block.build(Snow)
    snow = snow and replace(snow, model=snow.model.casefold().replace("-", " "))
    options = _options(block, bool(snow and snow.is_layered))
    site = block.build(Weather, record=unread, snow=snow, origin=block.origins[Kind.WEATHER.keyword])
    with context.faults.caught():
        if (arguments := block.arguments(Kind.WEATHER.keyword)) and options:
            return _with_record(site, block, arguments, replace(options, sheet=sheet_of(arguments)))
    return site


def with_factors(site: Weather, block: Block) -> Weather:
    """Once the start date is known, since a factor may be a table with dates."""
    factors: list[Factor] = []
    for statement in block.all(FACTOR.keyword):
        with block.context.faults.caught():
            if site.record.columns and (arguments := statement.arguments):
                columns = _columns_named(site, arguments["phrase"])
                value = block.value(statement, arguments, FACTOR)
                if until := statement.until:
                    reason = "a factor lasts the whole run; give the table rows of 1 from then on"
                    block.context.pass_over(until, "UNTIL", reason)
                factors += [Factor(column, value, origin=statement.origin) for column in columns]
    return replace(site, factors=tuple(factors))


def _columns_named(site: Weather, words: Node) -> list[str]:
    """A name covers its extremes too. The potential evaporation need not be a column."""
    from flashpy.files.quantities import DEMAND, QUANTITIES, base_of, named_as

    name = named_as(words.text)
    if name in QUANTITIES and QUANTITIES[name].unit == "C":
        raise refusal("a factor on a temperature has no meaning; write a line like WARMING 2 K", words.origin)
    known = [each for each in dict.fromkeys([*site.record.columns, DEMAND]) if QUANTITIES[each].unit != "C"]
    if columns := [each for each in known if name in (each, base_of(each))]:
        return columns
    cure = suggestion(words.text, dict.fromkeys(map(base_of, known)))
    raise refusal(f"this run takes no {shown(words.text)} from {site.file_name}; {cure}", words.origin)


def _with_record(site: Weather, block: Block, arguments: Node, options: WeatherOptions) -> Weather:
    # Only decks with weather pay for these imports.
    from flashpy.deck.weather_doubts import weather_warnings
    from flashpy.deck.weather_reading import WeatherReader
    from flashpy.files.weather import reading_of

    context = block.context
    path, until = context.path(arguments["STRING"]), arguments.find("until")
    ends = [
        max(context.duration or 0.0, context.spin_up),
        *([context.quantity(until, TIME)] if until else []),
    ]
    needed = min(ends) if all(end > 0 for end in ends) else None
    read = partial(reading_of, path, start_date=context.start_date, duration=needed, origin=arguments.origin)
    is_heated = any(kind.field == "heat" and kind.keyword in block for kind in Kind)
    warms = "heat" in context.physics and not is_heated
    reader = WeatherReader(read, options, replace(site, file_name=path.name), warms)
    reading, doubt = reader.best()
    weather = replace(reader.site, record=reading.record)
    if not context.faults.found:
        context.warnings += [Fault(doubt, site.origin)] if doubt else []
        context.warnings += weather_warnings(block, weather, reader, reading, doubt is not None)
    return weather


def _options(block: Block, is_layered: bool) -> WeatherOptions | None:
    """None if one of them is at fault, since the file would then be misread."""
    faults = block.context.faults
    count = len(faults.found)
    keywords = "COLUMN", "MISSING VALUE", "FILL GAPS"
    lines = {keyword: [each.arguments for each in block.all(keyword)] for keyword in keywords}
    stamps = block.choice("TIME STAMPS", TIME_STAMPS)
    with faults.caught():
        marks = [mark for line in lines["MISSING VALUE"] if line for mark in line.children]
        options = WeatherOptions(
            columns=tuple(_column(each) for each in lines["COLUMN"] if each),
            date_order=block.date_order,
            missing_values=tuple(number(mark) if mark.kind == "NUMBER" else mark.text for mark in marks),
            gap_rules=tuple(_gap_rule(each, block) for each in lines["FILL GAPS"] if each),
            time_stamps=stamps,
            heat=is_layered or not {"heat", "vapour"}.isdisjoint(block.context.physics),
            snow="NO SNOW" not in block,
            plants="VEGETATION" in block and not is_given_to_the_end(Kind.POTENTIAL_TRANSPIRATION, block),
            demand=not is_given_to_the_end(Kind.POTENTIAL_EVAPORATION, block),
        )
        if len(faults.found) == count and all(all(arguments) for arguments in lines.values()):
            return options
    return None


def _column(arguments: Node) -> ColumnMapping:
    stated = arguments.find("scaled_unit")
    unit = stated.text if stated else None
    header, meaning = arguments.children[0].text, arguments["meaning"].folded
    return ColumnMapping(header, meaning, unit, origin=arguments.origin)


def _gap_rule(arguments: Node, block: Block) -> GapRule:
    quantity, longest = arguments.find("meaning"), arguments.find("quantity")
    method = choice(arguments["WORD"], GAP_METHODS, "way to fill gaps")
    limit = block.bounded(longest, replace(TIME, keyword="UP TO", above=0)) if longest else None
    return GapRule(method, quantity.folded if quantity else None, limit, origin=arguments.origin)
