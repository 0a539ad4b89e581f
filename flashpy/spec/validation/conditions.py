"""The initial state, boundaries and sources against the physics and the shape of the model."""

from collections.abc import Iterator

from flashpy.constants import MOST_SERIES_ROWS
from flashpy.errors import Fault, Origin
from flashpy.spec.conditions import (
    COEFFICIENTS,
    SOURCE_KINDS,
    SURFACE_KINDS,
    Boundary,
    Condition,
    Exchange,
    Kind,
    Source,
)
from flashpy.spec.geometry import AXES
from flashpy.spec.run import RunSpec
from flashpy.spec.validation.bounds import value_faults
from flashpy.spec.validation.geometry import has_axis, point_faults, where_faults
from flashpy.spec.validation.initial import initial_faults
from flashpy.spec.validation.vegetation import vegetation_faults
from flashpy.spec.values import Profile, Value
from flashpy.spec.words import listed

_PER_AREA = (Kind.INFLOW, Kind.OUTFLOW, Kind.RAIN, Kind.WEATHER)
_DRAWING = (Kind.INFLOW, Kind.OUTFLOW, Kind.TOTAL_INFLOW, Kind.TOTAL_OUTFLOW, Kind.RECHARGE, Kind.WEATHER)
_SOURCE_WORDS = listed(kind.keyword for kind in SOURCE_KINDS)


def condition_faults(spec: RunSpec) -> Iterator[Fault]:
    yield from initial_faults(spec)
    for exchange in (*spec.boundaries, *spec.sources):
        owner = f"{type(exchange).__name__.lower()} {exchange.name}: "
        yield from where_faults(exchange.where, spec)
        for condition in exchange.conditions:
            if message := _kind_fault(condition, exchange, spec):
                yield Fault(owner + message, condition.origin)
            yield from value_faults(condition.value, condition.kind.setting(0), condition.origin, owner)
            if coefficient := COEFFICIENTS.get(condition.kind):
                yield from value_faults(condition.coefficient, coefficient, condition.origin, owner)
            yield from _table_faults(condition.coefficient, spec, condition.origin, False)
            yield from _table_faults(condition.value, spec, condition.origin, condition.kind.is_total)
        for message, origin in _sequence_faults(exchange, spec):
            yield Fault(owner + message, origin)
        for keyword, problem in _setting_faults(exchange, spec):
            yield Fault(f"{owner}{keyword} {problem}", exchange.origin_of(keyword))
        if exchange.inflow_temperature is not None:
            yield from _table_faults(exchange.inflow_temperature, spec, exchange.origin, False)
    for boundary in spec.boundaries:
        yield from _boundary_faults(boundary, spec)
    for source in spec.sources:
        yield from point_faults((source.point,) if source.point else (), spec, source.origin)
        if source.point and source.where:
            yield Fault(f"source {source.name}: give WHERE or AT, not both", source.origin)
        if not source.conditions:
            yield Fault(f"source {source.name}: it holds no flow; add {_SOURCE_WORDS}", source.origin)


def _kind_fault(condition: Condition, exchange: Exchange, spec: RunSpec) -> str | None:
    kind, keyword = condition.kind, condition.kind.keyword
    if kind.field not in spec.physics:
        cure = f"add {kind.field} to SOLVE or take this out"
        return f"{keyword} acts on {kind.field}, which is not solved; {cure}"
    if isinstance(exchange, Source):
        if kind not in SOURCE_KINDS:
            return f"a source cannot hold {keyword}; write {_SOURCE_WORDS}"
        if kind is Kind.RECHARGE and (exchange.point or not spec.is_aquifer):
            return "RECHARGE falls on an area of an aquifer; here write TOTAL INFLOW"
    elif kind is Kind.RECHARGE:
        return "RECHARGE belongs in a SOURCE of an aquifer; on a boundary write INFLOW or TOTAL INFLOW"
    elif spec.is_aquifer and kind in (*_PER_AREA, Kind.SEEPAGE_FACE, Kind.FREE_DRAINAGE):
        cure = "write TOTAL HEAD, TOTAL INFLOW or TOTAL OUTFLOW"
        return f"the edge of an aquifer cannot hold {keyword}; {cure}"
    elif kind in (Kind.FREE_DRAINAGE, Kind.RAIN, Kind.WEATHER) and not has_axis(spec, "z"):
        return f"{keyword} needs gravity; give the model a z or depth axis"
    if kind is Kind.WEATHER and spec.duration is None:
        return "weather changes with time, so it has no steady state; SOLVE FOR a time, or write INFLOW"
    return None


def _sequence_faults(exchange: Exchange, spec: RunSpec) -> Iterator[tuple[str, Origin | None]]:
    last: dict[str, Condition] = {}
    for condition in exchange.conditions:
        field, until = condition.kind.field, condition.until
        before = last.get(field)
        last[field] = condition
        if before and before.until is None:
            cure = f"end {before.kind.keyword} with UNTIL a time, or keep one"
            yield f"it can hold one {field} condition at a time; {cure}", condition.origin
        elif until is None or until != until:
            continue
        elif spec.duration is None:
            yield "a steady run has no time; take out UNTIL, or SOLVE FOR a time", condition.origin
        elif until <= 0 or (before and before.until and until <= before.until):
            cure = f"it must be later than {'the UNTIL before it' if before else '0'}"
            yield f"UNTIL counts from the start of the run, so {cure}", condition.origin


def _setting_faults(exchange: Exchange, spec: RunSpec) -> Iterator[tuple[str, str]]:
    """Settings that no condition of the block would use."""
    kinds = {condition.kind for condition in exchange.conditions}
    carries_heat = "heat" in spec.physics and any(kind.field == "water" for kind in kinds)
    if exchange.inflow_temperature is not None and not carries_heat:
        yield "INFLOW TEMPERATURE", "needs a water condition and SOLVE water AND heat"
    if exchange.driest_pressure_head is not None and kinds.isdisjoint(_DRAWING):
        yield "DRIEST PRESSURE HEAD", "limits an outflow or weather, and there is none; take it out"
    if isinstance(exchange, Boundary) and kinds.isdisjoint(SURFACE_KINDS):
        for keyword, value in (("PONDING LIMIT", exchange.ponding_limit), ("RUN ON", exchange.run_on)):
            if value or keyword in exchange.origins:
                yield keyword, "acts on RAIN or WEATHER; write one of those, or take it out"


def _boundary_faults(boundary: Boundary, spec: RunSpec) -> Iterator[Fault]:
    owner = f"boundary {boundary.name}: "
    yield from point_faults(boundary.polyline, spec, boundary.origin)
    if (boundary.side is None) == (len(boundary.polyline) < 2):
        yield Fault(owner + "put it either ON a side or ALONG two or more points", boundary.origin)
    elif boundary.polyline and len(spec.axes) == 1:
        yield Fault(owner + "ALONG needs two axes; here write ON a side", boundary.origin)
    weathers = sum(condition.kind is Kind.WEATHER for condition in boundary.conditions)
    if weathers != (boundary.weather is not None):
        yield Fault(owner + "a weather record and one WEATHER condition go together", boundary.origin)
    elif boundary.weather and spec.start_date is None:
        yield Fault(owner + "weather needs a START DATE", boundary.origin)
    if vegetation := boundary.vegetation:
        if boundary.weather is None:
            message = 'VEGETATION needs a line like WEATHER FROM "site.csv"'
            yield Fault(owner + message, boundary.origin_of("VEGETATION"))
        yield from vegetation_faults(vegetation)
        for value in (vegetation.root_depth, vegetation.leaf_area_index, vegetation.cover):
            yield from _table_faults(value or 0.0, spec, vegetation.origin, True)


def _table_faults(value: Value, spec: RunSpec, origin: Origin | None, only_time: bool) -> Iterator[Fault]:
    if isinstance(value, Profile) and (message := _table_fault(value, spec, only_time)):
        yield Fault(message, value.origin or origin)


def _table_fault(table: Profile, spec: RunSpec, only_time: bool) -> str | None:
    if table.period is not None and table.axis != "time":
        return "only a table BY time can be REPEATING"
    if table.axis in AXES:
        if only_time:
            return f"this is one value for the whole place, so it can vary BY time but not BY {table.axis}"
        missing = f"the model has no axis {table.axis}; write BY {listed([*spec.axes, 'time'])}"
        return None if has_axis(spec, table.axis) else missing
    if table.axis not in ("time", "day of year"):
        return f"a table cannot be BY {table.axis}; write BY {listed([*spec.axes, 'time', 'day of year'])}"
    if spec.duration is None:
        return f"a steady run cannot follow a table BY {table.axis}; give one value, or SOLVE FOR a time"
    if table.axis == "day of year" and spec.start_date is None:
        return "BY day of year needs a line like: START DATE 2010-01-01"
    if table.period is not None and table.positions:
        if table.period <= 0 or table.positions[0] < 0 or table.positions[-1] > table.period * (1 + 1e-12):
            return "the rows of a REPEATING table must lie between 0 and its period, which must be above 0"
        if spec.duration / table.period * len(table.positions) > MOST_SERIES_ROWS:
            cure = "use a longer period or a shorter run"
            return f"this table repeats to over {MOST_SERIES_ROWS:,} rows; {cure}"
    return None
