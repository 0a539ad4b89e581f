"""What the layouts of weather services say outside the header's own cells."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from flashpy.files.quantities import IGNORED
from flashpy.files.table import Table
from flashpy.files.table_layout import OPEN_METEO_TITLE
from flashpy.spec.weather import Site

# Meanings of columns that look like a quantity of the weather and are not.
PAN, ACTUAL, PART = "pan evaporation", "actual evaporation", "part of the precipitation"


@dataclass(frozen=True)
class Provider:
    """The dictionaries are keyed by a heading's name. A file's own words win over `units`.

    `inferred` meanings are set aside where a deck can run without them but not with them.
    A `name` goes into the record's notes and so into the fingerprint; a new layout must not have one.
    """

    name: str = ""
    meanings: dict[str, str] = field(default_factory=dict)
    inferred: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    likely_units: dict[str, str] = field(default_factory=dict)  # offered in a cure, never assumed
    trace: float | None = None  # the number that stands for too little to measure
    daylight_column: str | None = None  # seconds of daylight, over which radiation is a mean
    time_stamps: str | None = None
    spanning_columns: tuple[str, str] | None = None  # precipitation over several days, and how many
    snow_water: float = 0.1  # the share of fresh snow's depth that is water
    wind_height: float | None = None  # the usual one, where it differs between stations
    is_closed: bool = False  # its columns are a fixed list, and those not named here are of no use
    has_undated_rows: bool = False
    site: Site = Site()

    def without_inference(self) -> "Provider":
        return replace(self, inferred={}) if self.name else Provider()


def _layout(columns: dict[str, tuple[str, str]], others: Mapping[str, str] = {}, **traits: Any) -> Provider:
    """`columns` gives names their meaning and unit, and `others` lists the names of each further meaning."""
    inferred = {name: meaning for meaning, names in others.items() for name in names.split(", ")}
    inferred |= {name: meaning for name, (meaning, _) in columns.items()}
    units = {name: unit for name, (_, unit) in columns.items() if unit}
    return Provider(inferred=inferred, units=units, **traits)


_KNMI_COLUMNS = {
    "rh": ("precipitation", "0.1 mm"),
    "rd": ("precipitation", "0.1 mm"),
    "ev24": ("potential evaporation", "0.1 mm"),
    "t": ("temperature", "0.1 C"),
    "tg": ("temperature", "0.1 C"),
    "tx": ("maximum temperature", "0.1 C"),
    "tn": ("minimum temperature", "0.1 C"),
    "u": ("humidity", "%"),
    "ug": ("humidity", "%"),
    "ux": ("maximum humidity", "%"),
    "un": ("minimum humidity", "%"),
    "fh": ("wind speed at 10 m", "0.1 m/s"),
    "fg": ("wind speed at 10 m", "0.1 m/s"),
    "q": ("solar radiation", "J/cm2"),
    "p": (IGNORED, ""),
    "dd": (IGNORED, ""),
}
_KNMI_UNTITLED = _layout(_KNMI_COLUMNS | {"sq": ("sunshine duration", "0.1 h")}, trace=-1, is_closed=True)
_KNMI = replace(_KNMI_UNTITLED, name="KNMI", meanings={name: each[0] for name, each in _KNMI_COLUMNS.items()})
_DWD = _layout(
    {
        "mess datum": ("date", ""),
        "rsk": ("precipitation", "mm"),
        "tmk": ("temperature", "C"),
        "txk": ("maximum temperature", "C"),
        "tnk": ("minimum temperature", "C"),
        "upm": ("humidity", "%"),
        "vpm": ("vapour pressure", "hPa"),
        "fm": ("wind speed at 10 m", "m/s"),
        "sdk": ("sunshine duration", "h"),
    },
    {IGNORED: "fx, rskf, shk tag, nm, pm, tgk"},
)
_DWD_GAUGE = _layout({"mess datum": ("date", ""), "rs": ("precipitation", "mm")}, is_closed=True)
_CANADA = _layout(
    {
        "local date": ("date", ""),
        "total precipitation": ("precipitation", "mm"),
        "total rain": (PART, "mm"),
        "total snow": (PART, "cm"),
        "mean temperature": ("temperature", "C"),
        "max temperature": ("maximum temperature", "C"),
        "min temperature": ("minimum temperature", "C"),
        "max rel humidity": ("maximum humidity", "%"),
        "min rel humidity": ("minimum humidity", "%"),
    },
    {IGNORED: "snow on grnd, snow on ground"},
    is_closed=True,
)
_OPEN_METEO = _layout(
    {},
    {
        "potential evaporation": "et0 fao evapotranspiration sum",
        PART: "rain, rain sum, showers, showers sum, snowfall, snowfall sum, "
        "snowfall water equivalent, snowfall water equivalent sum",
        ACTUAL: "evapotranspiration",
        IGNORED: "precipitation hours, precipitation probability, is day, daylight duration, "
        "snow depth water equivalent",
    },
    time_stamps="end",
    snow_water=0.143,
)
_SILO = _layout(
    {
        "day": ("day of year", ""),
        **dict.fromkeys(["rain", "daily rain"], ("precipitation", "mm")),
        **dict.fromkeys(["fao56", "et short crop"], ("potential evaporation", "mm")),
        **dict.fromkeys(["evap", "span", "evsp", "evap pan", "evap syn", "evap comb"], (PAN, "mm")),
        **dict.fromkeys(["maxt", "tmax", "max temp"], ("maximum temperature", "C")),
        **dict.fromkeys(["mint", "tmin", "min temp"], ("minimum temperature", "C")),
        **dict.fromkeys(["radn", "rad", "radiation"], ("solar radiation", "MJ/m2")),
        "vp": ("vapour pressure", "hPa"),
        # The air is driest at the day's highest temperature.
        **dict.fromkeys(["rhmaxt", "rh tmax"], ("minimum humidity", "%")),
        **dict.fromkeys(["rhmint", "rh tmin"], ("maximum humidity", "%")),
    },
    {
        ACTUAL: "mact, et morton actual",
        IGNORED: "mlake, mpot, mwet, evap morton lake, et morton potential, et morton wet, et tall crop",
    },
    is_closed=True,
    has_undated_rows=True,
)
_DAYMET = Provider(daylight_column="dayl", is_closed=True)
_NOAA = _layout(
    {},
    {PAN: "evap, mdev", PART: "snow, mdsf, wesf", IGNORED: "snwd, wesd, daev, dapr, dwpr, dasf"},
    spanning_columns=("mdpr", "dapr"),
    wind_height=10.0,
    is_closed=True,
)
# NOAA states no units, but each of its three systems writes precipitation with its own count of decimals.
_NOAA_UNITS = [("0.1 mm", "0.1 C", "0.1 m/s"), ("mm", "C", "m/s"), ("inches", "F", "mph")]

# Each layout with the sets of names that give it away.
_SIGNATURES = (
    (_KNMI_UNTITLED, ["stn, yyyymmdd, rd, sx"]),
    (_DWD, ["mess datum, rsk", "rsk, txk, tnk", "rsk, tmk"]),
    (_DWD_GAUGE, ["mess datum, rs, rsf"]),
    (_CANADA, ["date time, total precip", "climate identifier, local date, total precipitation"]),
    (_SILO, ["radn, maxt, mint", "date2, t max, evap", "jday, evap, rad, vp", "yyyy mm dd, daily rain"]),
    (_OPEN_METEO, ["et0 fao evapotranspiration", "time, temperature 2m, precipitation"]),
    (_DAYMET, ["dayl, srad"]),
    (_NOAA, ["prcp, mdpr"]),
)


def recognise(table: Table) -> Provider:
    titles = "\n".join(table.titles)
    names = {heading.name for heading in table.headings}
    if {"stn", "yyyymmdd"} <= names and "knmi" in titles.lower():
        return _KNMI
    if "nasa/power" in titles.lower():
        described = (re.fullmatch(r"(\w+) .*\(([^()]*)\)", line.strip(' ,;\t"')) for line in table.titles)
        units = {found[1].lower().replace("_", " "): found[2] for found in described if found}
        return Provider("NASA POWER", units=units, site=_titled_site(titles))
    if "daymet" in titles.lower() or {"yday", "dayl", "srad"} <= names:
        return replace(_DAYMET, name="Daymet", site=_titled_site(titles))
    if {"station", "date", "prcp"} <= names:
        return replace(_NOAA, name="NOAA", likely_units=_noaa_units(table))
    if OPEN_METEO_TITLE.search(titles):
        number = r"(-?\d+\.?\d*),"
        return replace(_OPEN_METEO, site=_site(titles, rf"\n{number}", rf"\n[-.\d]+,[-.\d]+,{number}"))
    for provider, signatures in _SIGNATURES:
        if any(names.issuperset(signature.split(", ")) for signature in signatures):
            return replace(provider, site=_stated_site(table))
    if {"PRCP", "EVAP"} <= {heading.text for heading in table.headings}:
        return _NOAA
    if "silo" in titles.lower() and "evap" in names:
        return replace(_SILO, site=_stated_site(table))
    return Provider()


def _noaa_units(table: Table) -> dict[str, str]:
    cells = table.columns[[heading.name for heading in table.headings].index("prcp")]
    decimals = max(len(cell.strip().replace(",", ".").partition(".")[2]) for cell in cells)
    depth, temperature, speed = _NOAA_UNITS[min(decimals, 2)]
    temperatures = dict.fromkeys(["tmax", "tmin", "tavg", "tobs"], temperature)
    return temperatures | {"prcp": depth, "evap": depth, "awnd": speed}


def _titled_site(titles: str) -> Site:
    return _site(titles, r"latitude:? +(-?\d+\.?\d*)", r"elevation.{0,100}[:=] (-?\d+\.?\d*) meters")


def _stated_site(table: Table) -> Site:
    """From the titles, or from the first rows, where SILO and Environment Canada put it."""
    lines = [f"{each.name}={cell}" for each, cell in zip(table.headings, table.rows[0], strict=True)]
    lines += [*table.titles, *(row[-1] for row in table.rows[:8])]
    number = r'[ ":=,]+(-?\d+\.?\d*)'
    return _site("\n".join(lines), rf"\blat(?:itude|, long)?{number}", rf"\belevation{number}")


def _site(text: str, latitude: str, altitude: str) -> Site:
    found = (re.search(pattern, text, re.IGNORECASE) for pattern in (latitude, altitude))
    return Site(*(float(each[1]) if each else None for each in found))
