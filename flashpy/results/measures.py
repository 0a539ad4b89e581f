"""The units in which results are written: the deck's length and time, °C, joules, grams and kPa."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypedDict

from flashpy.results.reports import Column
from flashpy.spec.run import Units
from flashpy.units import Unit


class Measure(TypedDict):
    """A named column or table. A written value times `scale` is in SI units."""

    name: str
    unit: str
    scale: float


def measure(name: str, si_unit: str, units: Units, chosen: Unit | None = None) -> Measure:
    unit, scale = _written_unit(si_unit, units, chosen)
    return Measure(name=name, unit=unit, scale=scale)


@lru_cache(maxsize=256)
def _written_unit(si_unit: str, units: Units, chosen: Unit | None) -> tuple[str, float]:
    if chosen and si_unit.endswith("/m3"):
        return chosen.symbol, chosen.scale
    if si_unit == "kg/m3":
        return "g/m3", 1e-3
    if si_unit == "Pa":
        return "kPa", 1e3
    written = {"m": (units.length, units.metres), "s": (units.time, units.seconds), "kg": ("g", 1e-3)}
    if chosen:
        written[si_unit.partition("/")[0]] = chosen.symbol, chosen.scale
    if si_unit.startswith("W"):
        si_unit = f"J{si_unit[1:]}/s"
    text, scale = "", 1.0
    for mark, base, power in re.findall(r"([/ ]?)([^/ 23]+)([23]?)", si_unit):
        symbol, size = written.get(base, (base, 1.0))
        text += mark + symbol + power
        scale *= size ** (int(power or 1) * (-1 if mark == "/" else 1))
    return text or "-", scale


def series_measures(columns: Mapping[str, Sequence[Column]], units: Units) -> dict[str, list[Measure]]:
    """The columns of each time series, time first."""
    return {stem: _with_time(series, units) for stem, series in columns.items()}


def _with_time(columns: Sequence[Column], units: Units) -> list[Measure]:
    # A boundary may be called "time" or "error"; the fixed columns, first and last, keep those names.
    taken, measures = {"time"}, []
    for column in reversed(columns):
        name = column.name
        while name.casefold() in taken:
            name += " (named)"
        taken.add(name.casefold())
        measures.append(measure(name, column.unit, units, column.chosen))
    return [measure("time", "s", units), *reversed(measures)]


def heading(item: Measure) -> str:
    return f"{item['name']} [{item['unit']}]"
