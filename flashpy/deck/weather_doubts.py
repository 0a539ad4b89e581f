"""Warnings about a boundary's weather that need both the file and the deck."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from flashpy.constants import DAY, HOUR
from flashpy.deck.block import Block
from flashpy.deck.weather_reading import WeatherReader
from flashpy.errors import Fault, InputError
from flashpy.files.figures import figure
from flashpy.files.headings import parse_heading
from flashpy.files.quantities import DEMAND, FAMILIES, IGNORED, TRANSPIRATION, family_of
from flashpy.files.unused_columns import Spare
from flashpy.files.weather import ColumnMapping, Reading
from flashpy.spec.weather import Weather
from flashpy.surface.air import air_of, temperature_extremes
from flashpy.surface.calendar import whole_record
from flashpy.surface.radiation import extraterrestrial, hour_angles, radiation_of

_NEAR_LATITUDE, _NEAR_ALTITUDE = 1.0, 200.0  # degrees and metres
_FASTEST_MELT = 0.02 / DAY  # m/s/K; twice that of bare glacier ice
_WARMEST_SNOWFALL = 10.0  # C


def weather_warnings(
    block: Block, weather: Weather, reader: WeatherReader, reading: Reading, is_plain: bool
) -> Iterator[Fault]:
    """`is_plain` says that a warning has named the known columns that are left out."""
    messages = list(reading.doubts)
    spare = [each for each in reading.spare if not (is_plain and each.is_known)]
    with suppress(InputError):  # a size cannot be worked out of a deck that the model will refuse
        messages += _defaults(weather, reader, spare)
        messages += _vague_evaporation(weather, reader, reading)
        needs_temperature = reader.options.heat or DEMAND not in _families(weather, reader)
        if needs_temperature and temperature_extremes(whole_record(weather.record)):
            yield from _site(block, weather)
            yield from _wind_height(block, weather, reader, reading)
            messages += _sun(weather, reader)
    messages += _clock(weather)
    yield from (Fault(message, weather.origin) for message in messages)
    yield from _snow(block, weather)
    yield from _idle_settings(block, weather)


def _families(weather: Weather, reader: WeatherReader) -> set[str]:
    """Those that the run has, from the record or from the deck."""
    return set(map(family_of, weather.record.columns)) | (set() if reader.options.demand else {DEMAND})


def _defaults(weather: Weather, reader: WeatherReader, spare: list[Spare]) -> Iterator[str]:
    """One warning for each set of unused columns that could replace a default."""
    record = weather.record
    families = _families(weather, reader)
    rain = figure(record.columns["precipitation"].sum() * record.interval * 1000)
    defaults: list[tuple[set[str], str]] = []
    if families.isdisjoint({DEMAND, "temperature"}):
        effect = f"no {DEMAND} or temperature, so "
        effect += f"none of the {rain} mm of precipitation evaporates or is snow"
        defaults.append((set(FAMILIES), effect))
    elif "temperature" not in families and weather.snow:
        defaults.append(({"temperature"}, f"no temperature, so all {rain} mm of precipitation fall as rain"))
    elif "temperature" in families and (reader.options.heat or DEMAND not in families):
        wanted = ["humidity", "wind speed"]
        if reader.has_energy or DEMAND not in families:
            wanted.append("solar radiation")
        offered = {family for each in spare for family in each.families}
        defaults += [({each}, _assumed(weather, reader, each)) for each in wanted if each in offered]
    effects = defaultdict(list)
    for wanted_families, effect in defaults:
        if columns := tuple(each for each in spare if wanted_families.intersection(each.families)):
            effects[columns].append(effect)
    for columns, found in effects.items():
        listed = ", ".join(f'"{each.header}" (mean {figure(each.mean)})' for each in columns)
        lines = " and ".join(each.line for each in columns if each.line)
        cure = "supply it, or name it in a COLUMN line"
        if lines:
            cure = f"if the names are to be trusted, add {lines}"
        yield (
            f"{weather.file_name} gives {', and '.join(found)}; yet it has the unused {listed}; {cure}; "
            f'for each that is of no use, add a line like COLUMN "{columns[0].header}" IS {IGNORED}'
        )


def _assumed(weather: Weather, reader: WeatherReader, family: str) -> str:
    """The default, and what another likely value would do to the demand."""
    record, calendar = weather.record, whole_record(weather.record)
    extremes = temperature_extremes(calendar)
    assert extremes
    air = air_of(calendar, weather, *extremes)
    if family == "humidity":
        mean, other = f"a mean of {figure(air.vapour_pressure.mean() / 1000)} kPa", "air a quarter drier"
        column = {"vapour pressure": 0.75 * air.vapour_pressure}
    elif family == "wind speed":
        mean, other, column = f"{air.wind[0]:g} m/s", "twice the wind", {"wind speed at 2 m": 2 * air.wind}
    else:
        solar = radiation_of(calendar, weather, air).solar
        mean, other = f"a mean of {figure(solar.mean())} W/m2", "a fifth less sun"
        column = {"solar radiation": 0.8 * solar}
    if DEMAND in record.columns:
        return f"no {family}, so {mean} is assumed"
    changed = reader.demand(replace(record, columns=record.columns | column))
    size = f"{other} would turn {figure(reader.demand(record))} mm of {DEMAND} into {figure(changed)}"
    return f"no {family}, so {mean} is assumed ({size})"


def _vague_evaporation(weather: Weather, reader: WeatherReader, reading: Reading) -> Iterator[str]:
    """A column called just "evaporation" may be a pan's or the actual one; the climate can tell."""
    column = reading.columns.get(DEMAND)
    if column is None or column.is_named or parse_heading(column.header).name not in ("evap", "evaporation"):
        return
    with suppress(InputError):
        mappings = (*reader.options.columns, ColumnMapping(column.header, IGNORED))
        climate = reader.demand(reader.read(replace(reader.options, columns=mappings)).record)
        given = reader.demand(weather.record)
        if climate > 50 and not 0.7 < given / climate < 1.3:
            yield (
                f'column "{column.header}" of {weather.file_name} is taken as the {DEMAND}, '
                f"{figure(given)} mm, but the file's climate gives {figure(climate)} mm; if it is a pan's "
                f'or the actual evaporation, add COLUMN "{column.header}" IS {IGNORED}, or else COLUMN '
                f'"{column.header}" IS {DEMAND}'
            )


def _site(block: Block, weather: Weather) -> Iterator[Fault]:
    """Where the deck and the file disagree about the site, or the deck has likely lost a unit."""
    site = weather.record.site
    altitude, length = block.arguments("ALTITUDE"), block.context.units.get("m")
    quantity = altitude and altitude.find("quantity")
    if quantity and weather.altitude and not quantity.find("unit") and length not in ("m", "ft"):
        yield Fault(f"this ALTITUDE is in {length}; if you mean metres, add m", quantity.origin)
    for keyword, used, stated, unit, near in (
        ("LATITUDE", weather.latitude, site.latitude, "", _NEAR_LATITUDE),
        ("ALTITUDE", weather.altitude, site.altitude, " m", _NEAR_ALTITUDE),
    ):
        if used is not None and stated is not None and abs(used - stated) > near:
            yield Fault(
                f"the titles of {weather.file_name} give {keyword} {stated:g}{unit}, but {used:g}{unit} is "
                f"used; {'check' if keyword in block else 'add'} the boundary's {keyword}",
                block.origins.get(keyword, weather.origin),
            )


def _wind_height(block: Block, weather: Weather, reader: WeatherReader, reading: Reading) -> Iterator[Fault]:
    for height in (2, 10):
        column = reading.columns.get(f"wind speed at {height} m")
        if column and "WIND HEIGHT" in block and weather.wind_height != height:
            message = f"{weather.file_name} gives the wind at {height} m, so WIND HEIGHT is not used"
            cure = f'take it out, or if it is right write COLUMN "{column.header}" IS wind speed'
            yield Fault(f"{message}; {cure}", block.origins["WIND HEIGHT"])
    if (column := reading.columns.get("wind speed")) and "WIND HEIGHT" not in block:
        name, provider = parse_heading(column.header).name, reading.provider
        is_high = "10 m" in provider.inferred.get(name, "") or re.search(r"(?<![0-9])10(?![0-9]| ?min)", name)
        if likely := 10.0 if is_high else provider.wind_height:
            demands = [figure(reader.demand(weather.record, wind_height=each)) for each in (2.0, likely)]
            size = f" ({demands[0]} mm of {DEMAND} for {demands[1]})" * (DEMAND not in reading.columns)
            yield Fault(
                f'the wind in column "{column.header}" of {weather.file_name} is taken to be at 2 m, but is '
                f"likely from a mast{size}; give its height, as in WIND HEIGHT {likely:g} m",
                weather.origin,
            )


def _clock(weather: Weather) -> Iterator[str]:
    """On a slope, measured sunlight must come when the model's sun is up."""
    calendar, solar = whole_record(weather.record), weather.record.columns.get("solar radiation")
    if (
        weather.slope
        and solar is not None
        and not calendar.is_daily
        and len(solar) * calendar.interval >= 3 * DAY
    ):
        wave = np.sum(solar * np.exp(1j * (hour_angles(calendar, weather) + np.pi * calendar.interval / DAY)))
        if abs(hours := np.angle(wave) * 12 / np.pi) > 1.5:
            yield (
                f"the sunlight of {weather.file_name} peaks {abs(hours):.0f} hours "
                f"{'after' if hours > 0 else 'before'} the model's noon, so the slope gets it from the wrong "
                "side; give the LONGITUDE (west is negative) and the TIME ZONE of the record (0 for UTC)"
            )


def _sun(weather: Weather, reader: WeatherReader) -> Iterator[str]:
    """Where radiation is estimated, only the temperature can show that the sun is out of step."""
    record, calendar = weather.record, whole_record(weather.record)
    extremes, days = temperature_extremes(calendar), calendar.edges[-1] / DAY
    is_used = reader.has_energy or DEMAND not in record.columns
    if "solar radiation" in record.columns or weather.latitude is None or not extremes or not is_used:
        return
    warmth = extremes[0] - extremes[0].mean()
    if days >= 300 and abs(weather.latitude) > 20 and warmth.std() > 1:
        sun = calendar.daily_mean(extraterrestrial(weather.latitude, calendar))
        if np.corrcoef(sun, calendar.daily_mean(warmth))[0, 1] < -0.4:
            demands = [figure(reader.demand(record, latitude=sign * weather.latitude)) for sign in (1, -1)]
            yield (
                f"{weather.file_name} is warmest in the winter of latitude {weather.latitude:g} "
                f"({demands[0]} mm of {DEMAND} for {demands[1]}); south is negative, so write LATITUDE "
                f"{-weather.latitude:g}"
            )
    if days >= 10 and not calendar.is_daily and weather.longitude is None:
        wave = np.mean(warmth * np.exp(2j * np.pi * (calendar.time_of_day + record.interval / 2) / DAY))
        peak = np.angle(wave) / (2 * np.pi) * DAY / HOUR % 24
        if abs(wave) > 0.5 and not 11 <= peak <= 18.5:
            yield (
                f"the days of {weather.file_name} are warmest at about {peak:.0f}:00, so its clock is about "
                f"{abs((peak - 3) % 24 - 12):.0f} hours from the sun's, by which radiation is estimated; "
                "give the file local times, or the boundary a LONGITUDE and a TIME ZONE"
            )


def _idle_settings(block: Block, weather: Weather) -> Iterator[Fault]:
    """Lines that show what the author expects of a file that cannot give it."""
    families = set(map(family_of, weather.record.columns))
    if "temperature" in families:
        return
    for keyword in ("SNOWFALL TEMPERATURE", "MELT FACTOR", "SNOW DENSITY", "INITIAL SNOW"):
        if keyword in block:
            message = f"{weather.file_name} gives no temperature, so 0 mm fall as snow"
            yield Fault(f"{message}; add a column of it, or take out {keyword}", block.origins[keyword])
    demands = DEMAND, TRANSPIRATION
    if "VEGETATION" in block and not any(name in families or name.upper() in block for name in demands):
        message = f"{weather.file_name} gives no {DEMAND} or temperature, so these plants transpire 0 mm"
        yield Fault(f"{message}; add a column of either", block.origins["VEGETATION"])


def _snow(block: Block, weather: Weather) -> Iterator[Fault]:
    if weather.snow and weather.snow.melt_factor > _FASTEST_MELT and not _is_doubted(block, "MELT FACTOR"):
        yield Fault(
            f"this MELT FACTOR is {figure(weather.snow.melt_factor * DAY * 1000)} mm/day/K, where 3 is "
            "usual; give its unit, as in MELT FACTOR 3 mm/day/K",
            block.origins["MELT FACTOR"],
        )
    is_warm = weather.snow and weather.snow.snowfall_temperature > _WARMEST_SNOWFALL
    if weather.snow and is_warm and not _is_doubted(block, "SNOWFALL TEMPERATURE"):
        problem = f"snow falls below {weather.snow.snowfall_temperature:g} C, where 1 is usual"
        yield Fault(f"{problem}; if you mean F, add F", block.origins["SNOWFALL TEMPERATURE"])


def _is_doubted(block: Block, keyword: str) -> bool:
    """Whether the setting's number has drawn a warning already, as a bare one may."""
    arguments = block.arguments(keyword)
    return any(arguments and each.origin == arguments.origin for each in block.context.warnings)
