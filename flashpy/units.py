"""Units as people write them, turned into a scale and an offset from SI. Temperature's SI unit is C.

pint would do this too, but takes half a second to import; the tests check this table against it.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from flashpy.constants import DAY, GRAVITY, HOUR, KELVIN, YEAR
from flashpy.typos import misspelt

Dimension = tuple[int, ...]  # powers of length, mass, time, temperature, activity and amount of substance


def _powers(*first: int) -> Dimension:
    return first + (0,) * (6 - len(first))


NUMBER, LENGTH, MASS, TIME, DEGREE = (
    _powers(),
    _powers(1),
    _powers(0, 1),
    _powers(0, 0, 1),
    _powers(0, 0, 0, 1),
)
VOLUME, PRESSURE, ENERGY, POWER = _powers(3), _powers(-1, 1, -2), _powers(2, 1, -2), _powers(2, 1, -3)
PASCALS_PER_METRE = 1000 * GRAVITY
_FOOT, _POUND, _GALLON = 0.3048, 0.45359237, 3.785411784e-3
_POUND_FORCE = _POUND * 9.80665

# Each key lists one unit's spellings, with its short symbol first.
_TABLE: dict[Dimension, dict[str, float]] = {
    NUMBER: {"% percent": 0.01, "deg degree degrees": 1.0},
    LENGTH: {
        "m metre metres meter meters": 1.0,
        "um micron microns micrometre micrometres micrometer micrometers": 1e-6,
        "mm millimetre millimetres millimeter millimeters": 1e-3,
        "cm centimetre centimetres centimeter centimeters": 1e-2,
        "dm decimetre decimetres decimeter decimeters": 0.1,
        "km kilometre kilometres kilometer kilometers": 1e3,
        "in inch inches": 0.0254,
        "ft foot feet": _FOOT,
        "yd yard yards": 0.9144,
        "mi mile miles": 1609.344,
    },
    TIME: {
        "s sec secs second seconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": HOUR,
        "day d days": DAY,
        "week wk weeks": 7 * DAY,
        "year yr yrs y a years": YEAR,
        "kyr ka": 1000 * YEAR,
    },
    MASS: {
        "kg kilogram kilograms": 1.0,
        "g gram grams": 1e-3,
        "mg milligram milligrams": 1e-6,
        "ug microgram micrograms": 1e-9,
        "ng nanogram nanograms": 1e-12,
        "Mg tonne tonnes": 1e3,
        "lb pound pounds lbs": _POUND,
    },
    DEGREE: {"K kelvin": 1.0, "C degC celsius": 1.0, "F degF fahrenheit": 5 / 9},
    _powers(2, 0, 0): {"ha hectare hectares": 1e4, "acre acres": 43560 * _FOOT**2},
    _powers(-3, 1, 0): {"pcf": _POUND / _FOOT**3},
    VOLUME: {
        "l litre litres liter liters": 1e-3,
        "ml cc millilitre millilitres milliliter milliliters": 1e-6,
        "gal gallon gallons": _GALLON,
    },
    _powers(3, 0, -1): {
        "gpm": _GALLON / 60,
        "gpd": _GALLON / DAY,
        "cfs": _FOOT**3,
        "lps": 1e-3,
        "lpm": 1e-3 / 60,
    },
    _powers(1, 0, -1): {"mph": 0.44704, "kph": 1 / 3.6, "knot knots kt": 1852 / HOUR},
    _powers(1, 1, -2): {
        "N newton newtons": 1.0,
        "kN": 1e3,
        "lbf": _POUND_FORCE,
        "kip kips": 1e3 * _POUND_FORCE,
    },
    PRESSURE: {
        "Pa pascal pascals": 1.0,
        "mPa": 1e-3,
        "hPa mbar millibar millibars hectopascal hectopascals": 100.0,
        "kPa cbar centibar centibars kilopascal kilopascals": 1e3,
        "MPa megapascal megapascals": 1e6,
        "bar bars": 1e5,
        "atm": 101325.0,
        "psi": 144 * _POUND_FORCE / _FOOT**2,
        "psf": _POUND_FORCE / _FOOT**2,
        "ksf": 1e3 * _POUND_FORCE / _FOOT**2,
        "mmHg": 133.322387415,
        "inHg": 25.4 * 133.322387415,
    },
    _powers(-1, 1, -1): {"cP centipoise": 1e-3},
    ENERGY: {
        "J joule joules": 1.0,
        "mJ": 1e-3,
        "kJ": 1e3,
        "MJ": 1e6,
        "GJ": 1e9,
        "cal": 4.184,
        "kcal": 4184.0,
        "Btu": 1055.056,
        "Wh": HOUR,
        "kWh": 1e3 * HOUR,
    },
    POWER: {"W watt watts": 1.0, "mW": 1e-3, "kW": 1e3, "MW": 1e6},
    _powers(0, 1, -2): {"langley langleys ly": 41840.0},
    _powers(0, 0, 0, 0, 1): {
        **{"Bq becquerel becquerels": 1.0, "mBq": 1e-3, "kBq": 1e3, "MBq": 1e6, "GBq": 1e9, "TBq": 1e12},
        **{"Ci curie curies": 3.7e10, "mCi": 3.7e7, "uCi": 3.7e4, "nCi": 37.0, "pCi": 0.037},
    },
    _powers(0, 0, 0, 0, 0, 1): {"mol mole moles": 1.0, "mmol": 1e-3, "umol": 1e-6, "nmol": 1e-9},
}
# Words that stand for no one size, or for another quantity than the keywords take.
_REFUSED = {
    word: cure
    for words, cure in {
        "month months mo": "a month has no fixed length; write the time in days or years",
        "ton tons tsf": "a ton has several sizes; write tonne or lb for a mass, psf or kPa for a pressure",
        "mil mils": "write a mil as 0.001 in, or as 0.0254 mm",
        "darcy darcys darcies md": "that is a permeability; 1 darcy is a conductivity of about 1e-5 m/s",
        "pf": "pF is a logarithm; write the head itself, such as -100 cm for pF 2",
        "ppm ppb": "that may be by mass or by volume; write a mass per volume, such as mg/l or g/m3",
        "decameter decametre decameters decametres": "write tens of metres in m",
    }.items()
    for word in words.split()
}
_OFFSETS = {"C": 0.0, "K": -KELVIN, "F": -160 / 9}
_FACTOR = re.compile(r"([^\W\d_]+|%)(?:(?:\^|\*\*)?([-+]?[0-9]))?(?![0-9])[ *.]*")


@dataclass(frozen=True)
class Unit:
    """SI = value * scale + offset. `symbol` is the short spelling, such as cm/day."""

    scale: float
    offset: float = 0.0
    symbol: str = ""

    def to_si(self, value: float) -> float:
        return value * self.scale + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.scale


@dataclass(frozen=True)
class _Entry:
    symbol: str
    scale: float
    dimension: Dimension


SPELLINGS = {
    spelling: _Entry(spellings.split()[0], scale, dimension)
    for dimension, units in _TABLE.items()
    for spellings, scale in units.items()
    for spelling in spellings.split()
}


@lru_cache(maxsize=1024)
def parse_unit(text: str, like: str, head: bool = False) -> Unit:
    """Read a unit of the same kind as the SI unit `like`. With `head`, a pressure may stand for a length.

    `like="C"` is a temperature and `like="K"` is a difference of temperatures.
    """
    factors = _factors(text)
    unit = _product(factors)
    wanted = _product(_factors(like)).dimension
    if unit.dimension == wanted:
        if like != "C":
            return Unit(unit.scale, 0.0, unit.symbol)
        if unit.symbol in _OFFSETS:
            return Unit(unit.scale, _OFFSETS[unit.symbol], unit.symbol)
    for power in (1, -1) if head else ():
        if (unit.dimension, wanted) == (_raised(PRESSURE, power), _raised(LENGTH, power)):
            return Unit(unit.scale / PASCALS_PER_METRE**power, 0.0, unit.symbol)
    cure = f"write a unit like {like}" if like else "write a plain number"
    raise ValueError(f"'{text}' is the wrong kind of unit here; {cure}")


def symbols_of(text: str) -> set[str]:
    """The short symbols that a unit is made of; none if the text is no unit."""
    try:
        return {entry.symbol for entry, _ in _factors(text)}
    except ValueError:
        return set()


def spellings() -> list[list[str]]:
    """Each unit's spellings, with its symbol first."""
    return [words.split() for units in _TABLE.values() for words in units]


@lru_cache(maxsize=1024)
def needs_unit(like: str) -> bool:
    """A bare number cannot stand for a quantity with mass, energy, activity or moles in it."""
    return any(entry.dimension[1] or any(entry.dimension[4:]) for entry, _ in _factors(like))


@lru_cache(maxsize=1024)
def deck_unit(like: str, length: str, time: str) -> Unit:
    """The SI unit `like` in a deck's length and time units. One with mass or energy in it stays SI."""
    if needs_unit(like):
        return Unit(1.0, 0.0, like)
    own: dict[Dimension, _Entry] = {LENGTH: SPELLINGS[length], TIME: SPELLINGS[time]}
    unit = _product([(own.get(entry.dimension, entry), power) for entry, power in _factors(like)])
    return Unit(unit.scale, 0.0, unit.symbol)


def _raised(dimension: Dimension, power: int) -> Dimension:
    return tuple(power * each for each in dimension)


def _product(factors: Iterable[tuple[_Entry, int]]) -> _Entry:
    scale, dimension = 1.0, list(NUMBER)
    above, below = [], []
    for entry, power in factors:
        scale = scale * entry.scale**power if power > 0 else scale / entry.scale**-power
        dimension = [total + power * each for total, each in zip(dimension, entry.dimension, strict=True)]
        symbol = entry.symbol + (str(abs(power)) if abs(power) != 1 else "")
        if power > 0:
            above.append(symbol)
        else:
            below.append(symbol)
    return _Entry("/".join([" ".join(above) or ("1" if below else ""), *below]), scale, tuple(dimension))


@lru_cache(maxsize=1024)
def _factors(text: str) -> tuple[tuple[_Entry, int], ...]:
    """Everything after a slash divides, so W/m/K, W/(m K), W/mK and W m-1 K-1 are one unit."""
    unreadable = ValueError(f"cannot read the unit '{text[:60]}'; write it like cm/day, 1/cm, m2/s or W/m/K")
    if len(text) > 60:
        raise unreadable
    factors = []
    for index, part in enumerate(_plain(text).split("/")):
        part = part.strip()
        if part.startswith("(") and part.endswith(")"):
            part = part[1:-1].strip()
        if index == 0 and part in ("1", "-"):
            continue
        if index > 0 and not part:
            raise unreadable
        while part:
            match = _FACTOR.match(part)
            power = int(match[2] or 1) if match else 0
            if match is None or power == 0 or (index > 0 and power < 0):
                raise unreadable
            factors.append((_look_up(match[1]), -power if index else power))
            part = part[match.end() :]
    if sum(abs(power) for _, power in factors) > 12:
        raise unreadable
    return tuple(factors)


def _plain(text: str) -> str:
    """Spell superscripts, µ, ° and raised dots in ASCII."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
        text = text.translate(str.maketrans({"μ": "u", "−": "-", "·": " ", "⋅": " ", "×": " ", "⁄": "/"}))
    text = re.sub(r"(?i)(°|\bdeg(?:rees?)?)[ _]?(?=([CFK]|celsius|fahrenheit)\b)", " ", text)
    text = re.sub(r"(?i)(?<=/)(m|cm|kg)(?=[KC]$)", r"\1 ", text)
    text = re.sub(r"(?i)\b(m|cm|mm|ft|in)[ _-]?H2O\b", r"\1", text)  # a head of water
    text = re.sub(r"(?<=\w)-(?=[A-Za-z])", " ", text)
    # Nobody measures megalitres by the minute.
    text = re.sub(r"\bM[Ll](?=/(?i:s|sec|min|h|hr)\b)", "ml", text)
    return re.sub(r"(?i)\bper\b", "/", text).replace("°", "deg")


def _look_up(word: str) -> _Entry:
    if word in SPELLINGS:
        return SPELLINGS[word]
    if word in ("ML", "Ml"):
        raise ValueError(f"'{word}' could be millilitres or megalitres; write ml or m3")
    alike = [spelling for spelling in SPELLINGS if spelling.lower() == word.lower()]
    if len(alike) == 1:
        return SPELLINGS[alike[0]]
    if alike:
        raise ValueError(f"'{word}' is ambiguous; write {' or '.join(alike)}")
    if word.lower() in _REFUSED:
        raise ValueError(_REFUSED[word.lower()])
    # One letter turns a symbol into another unit, so only a name that is spelt out can be misspelt.
    names = [spelling for spelling in SPELLINGS if len(spelling) > 3 and spelling.islower()]
    close = misspelt(word, names, most=1) if len(word) > 3 else []
    is_clear = len({SPELLINGS[name] for name in close}) == 1
    cure = f"did you mean {close[0]}?" if is_clear else "write one like cm, days, cm/s, kPa or W/m/K"
    raise ValueError(f"unknown unit '{word}'; {cure}")
