"""Tables of values: rows in the deck or in a file, with their units."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from flashpy.constants import HOUR, KELVIN
from flashpy.deck.context import LARGEST_NUMBER, LENGTH, TIME, Context, choice
from flashpy.deck.events import amount_of, as_rates
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.errors import Fault, Origin, refusal
from flashpy.spec.declaration import Setting
from flashpy.spec.geometry import AXES
from flashpy.spec.values import Curve, Profile
from flashpy.units import SPELLINGS, Unit, parse_unit, symbols_of

if TYPE_CHECKING:
    from flashpy.files.rows import Rows

# What can follow BY.
ARGUMENTS = {axis: replace(LENGTH, keyword=axis) for axis in AXES} | {
    "time": replace(TIME, keyword="time"),
    "relative depth": Setting("relative depth", "", "", at_least=0, at_most=1),
    "day of year": Setting("day of year", "", "", at_least=1, at_most=366),
}
CURVE_ARGUMENTS = {
    "suction": Setting("SUCTION", "m", "", at_least=0),
    "pressure head": Setting("PRESSURE HEAD", "m", ""),
    "water content": Setting("water content", "", "", at_least=0, at_most=1),
    "temperature": Setting("temperature", "C", "", above=-KELVIN, at_most=0),
}

_Column = tuple[float, ...]
_Rows = tuple[list[float], list[float], Callable[[int], Origin]]  # both columns in SI, and where each row is


class _Table(NamedTuple):
    """A statement's rows, what its two columns hold, and the words that say how to read them."""

    statement: Statement
    options: Node
    argument: Setting
    value: Setting
    owner: str = ""
    date_order: str | None = None


def read_profile(
    table: Node, statement: Statement, setting: Setting, context: Context, date_order: str | None
) -> Profile:
    axis, others = choice(table["phrase"], list(ARGUMENTS), "axis"), table.all("phrase")[1:]
    if others:
        raise refusal("only an INITIAL value can be a table BY two axes; name one", others[0].origin)
    is_events, stepwise = bool(table.find("amounts")), bool(table.find("stepwise"))
    if not is_events and (over := table.find("duration")):
        raise refusal("OVER is the time that each of some AMOUNTS takes; put it after that word", over.origin)
    value = amount_of(setting, table) if is_events else setting
    if is_events and (axis not in ("time", "day of year") or stepwise):
        raise refusal("AMOUNTS are events BY time or BY day of year, and are not STEPWISE", table.origin)
    rows = _Table(statement, table, ARGUMENTS[axis], value, "", date_order)
    positions, values = _columns(rows, context, may_descend=axis in AXES and not stepwise)
    period = table.find("period")
    seconds = context.quantity(period, TIME) if period else None
    profile = Profile(axis, positions, values, stepwise or is_events, seconds, origin=statement.origin)
    if is_events:
        return _rates(profile, table.find("duration"), context)
    if axis == "time":
        context.warnings += [Fault(doubt, statement.origin) for doubt in _doubts(rows, profile, context)]
    return profile


def _rates(events: Profile, over: Node | None, context: Context) -> Profile:
    profile = as_rates(events, context.quantity(over, TIME) if over else HOUR)
    end = context.duration or 0.0
    is_once = events.axis == "time" and not events.period
    if is_once and end > 0 and not any(0 <= time < end for time in events.positions):
        context.warn("none of these events falls within the run; check their times", events.origin)
    return profile


def sheet_of(source: Node) -> str | None:
    sheet = source.find("sheet")
    return sheet.text if sheet else None


def _doubts(table: _Table, profile: Profile, context: Context) -> Iterable[str]:
    from flashpy.deck.table_doubts import Header, table_doubts

    follows, until = table.statement.follows, table.statement.until
    begin = context.quantity(follows, TIME) if follows else 0.0
    end = min(context.duration or 0.0, context.quantity(until, TIME) if until else math.inf)
    if not begin < end:
        return ()
    header = None
    if table.options.find("file"):
        rows, stated = _file_rows(table, context), _stated_units(table)[1]
        is_rate = _fits(rows.value_unit or "", table.value)
        symbols = symbols_of(stated.text if stated else rows.value_unit or context.units.get("s", "s"))
        times = [SPELLINGS[each].scale for each in symbols if _fits(each, TIME)]
        header = Header(
            Path(rows.file).name,
            rows.value_name,
            is_amount=bool(symbols_of(rows.value_unit or "")) and not is_rate,
            has_unit=is_rate,
            per=max(times, default=1.0),
            start_date=context.start_date if rows.first_date else None,
        )
    return table_doubts(profile, table.value, begin, end, header, context.units.get("m", "m"))


def read_curve(options: Node, statement: Statement, setting: Setting, context: Context, owner: str) -> Curve:
    for kind in ("stepwise", "period", "until", "amounts", "duration"):
        if option := options.find(kind):
            raise refusal(f"{setting.keyword} takes only IN and FROM; take out the rest", option.origin)
    argument = CURVE_ARGUMENTS[setting.keyword.partition(" BY ")[2]]
    table = _Table(statement, options, argument, setting, owner)
    return Curve(*_columns(table, context, may_descend=True), origin=statement.origin)


def _columns(table: _Table, context: Context, may_descend: bool) -> tuple[_Column, _Column]:
    kinds = [option.kind for option in table.options.children]
    for index, option in enumerate(table.options.children):
        if option.kind in kinds[:index]:
            raise refusal("this part of the line is given twice; keep one", option.origin)
    arguments, values, origin_of = (_from_file if "file" in kinds else _from_deck)(table, context)
    if not arguments:
        raise refusal("this table has no rows; give two numbers a line, then END", table.statement.origin)
    descends = may_descend and len(arguments) > 1 and arguments[1] < arguments[0] > arguments[-1]
    name = table.argument.keyword.lower()
    for row, (argument, value) in enumerate(zip(arguments, values, strict=True)):
        if table.argument.refuses(argument):
            raise refusal(f"{table.owner}{name} must be {table.argument.bounds}", origin_of(row))
        if table.value.refuses(value):
            raise refusal(f"{table.owner}{table.value.keyword} must be {table.value.bounds}", origin_of(row))
        if row and argument == arguments[row - 1]:
            cure = "keep one of the two" + ("; STEPWISE gives jumps" if table.options.kind == "table" else "")
            raise refusal(f"this row repeats the {name} of the one before; {cure}", origin_of(row))
        if row and (argument < arguments[row - 1]) != descends:
            raise refusal(f"this row is out of order; sort the rows by rising {name}", origin_of(row))
    order = slice(None, None, -1 if descends else 1)
    return tuple(arguments[order]), tuple(values[order])


def _stated_units(table: _Table) -> tuple[Node | None, Node | None]:
    """IN gives the values a unit; one that fits only the first column, or the first of two, goes to that."""
    stated = table.options.find("in_units")
    if stated is None:
        return None, None
    if len(stated.children) == 2:
        return stated.children[0], stated.children[1]
    unit = stated["unit"]
    is_first = _fits(unit.text, table.argument) and not _fits(unit.text, table.value)
    return (unit, None) if is_first else (None, unit)


def _fits(unit: str, setting: Setting) -> bool:
    try:
        parse_unit(unit, setting.unit or "", setting.is_head)
    except ValueError:
        return False
    return True


def _from_deck(table: _Table, context: Context) -> _Rows:
    rows = table.statement.rows
    argument_unit, value_unit = _stated_units(table)
    return (
        [context.quantity(row.children[0], table.argument, argument_unit) for row in rows],
        [context.quantity(row.children[1], table.value, value_unit) for row in rows],
        lambda row: rows[row].origin,
    )


def _file_rows(table: _Table, context: Context) -> "Rows":
    from flashpy.files.rows import read_rows  # only decks with such a file pay for its import

    source = table.options["file"]
    path, column = context.path(source["STRING"]), source.find("chosen_column")
    return read_rows(path, source.origin, table.date_order, sheet_of(source), column.text if column else None)


def _from_file(table: _Table, context: Context) -> _Rows:
    word, rows = table.options["file"]["STRING"], _file_rows(table, context)
    if not all(abs(each) <= LARGEST_NUMBER for each in (*rows.arguments, *rows.values)):
        raise refusal(f"a number in this file is too large; numbers go up to {LARGEST_NUMBER:g}", word.origin)
    _check_names(table.argument.keyword.lower(), rows.argument_name, rows.value_name, word.origin)
    argument_unit, value_unit = _stated_units(table)
    if rows.first_date is None:
        # A column that is headed "hours" has said its unit.
        is_named = table.argument.unit == "s" and _fits(rows.argument_name, TIME)
        header = rows.argument_unit or (rows.argument_name if is_named else None)
        first = column_unit(argument_unit, header, table.argument, word.origin, context)
    elif table.argument.unit != "s":
        wanted = table.argument.keyword.lower()
        raise refusal(f"the file's first column holds dates; give it the {wanted}", word.origin)
    elif context.start_date is None:
        message = "the file holds dates, so the deck needs a line like: START DATE 2010-01-01"
        raise refusal(message, word.origin)
    else:
        first = Unit(1.0, (rows.first_date - context.start_date).total_seconds())
    second = column_unit(value_unit, rows.value_unit, table.value, word.origin, context)
    return list(map(first.to_si, rows.arguments)), list(map(second.to_si, rows.values)), rows.origin


def _check_names(argument: str, first: str, second: str, origin: Origin) -> None:
    """Swapped columns, or depths taken for elevations, would give a plausible, wrong table."""
    first, second = ("z" if name == "elevation" else name for name in (first, second))
    if second == argument != first:
        raise refusal(f"the file has {argument} in its second column; put that column first", origin)
    if first in AXES and argument in AXES and first != argument:
        problem = f"the table is BY {argument} and the file's header says {first}"
        raise refusal(f"{problem}; make them agree", origin)


def column_unit(
    stated: Node | None, header: str | None, setting: Setting, origin: Origin, context: Context
) -> Unit:
    if header is None:
        return context.unit(stated, setting, origin)
    in_header = Node("unit", header, origin)
    if stated is None:
        owner = f"the file's header for {setting.keyword}"
        return context.unit(in_header, replace(setting, keyword=owner), origin)
    unit = context.unit(stated, setting, origin)
    if _fits(header, setting):
        differs = abs(context.unit(in_header, setting, origin).to_si(1) - unit.to_si(1)) > 1e-9 * unit.scale
    else:
        # IN mm/day completes a header of mm, and replaces one that is no unit.
        differs = not symbols_of(header) <= symbols_of(stated.text)
    if differs:
        problem = f"the deck says {stated.text} and the file's header says {header}"
        raise refusal(f"{problem}; make them agree", stated.origin)
    return unit
