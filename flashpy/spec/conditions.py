"""Initial state, boundaries and sources."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum

from flashpy.arrays import Floats
from flashpy.constants import KELVIN
from flashpy.spec.declaration import Located, Setting, setting
from flashpy.spec.fields import CARRIED_NAMES, InitialGases
from flashpy.spec.values import Point, Value, Where
from flashpy.spec.weather import Vegetation, Weather


class Kind(Enum):
    """A condition: its keyword, the field that it acts on, the unit of its value and one line of help.

    A TOTAL's unit is that of a whole body; `RunSpec.missing_dimensions` divides it by lengths.
    """

    PRESSURE_HEAD = "PRESSURE HEAD", "water", "m", "A fixed pressure head"
    TOTAL_HEAD = "TOTAL HEAD", "water", "m", "A fixed pressure head plus elevation"
    INFLOW = "INFLOW", "water", "m/s", "Water in, per area of the boundary"
    OUTFLOW = "OUTFLOW", "water", "m/s", "Water out, per area of the boundary"
    RAIN = "RAIN", "water", "m/s", "Water in, per horizontal area; what the soil cannot take runs off"
    RECHARGE = "RECHARGE", "water", "m/s", "Water in, per plan area of an aquifer (in a source)"
    TOTAL_INFLOW = "TOTAL INFLOW", "water", "m3/s", "Water in, shared by area or volume"
    TOTAL_OUTFLOW = "TOTAL OUTFLOW", "water", "m3/s", "Water out, shared by area or volume"
    FREE_DRAINAGE = "FREE DRAINAGE", "water", None, "Outflow under gravity alone; also UNIT GRADIENT"
    SEEPAGE_FACE = "SEEPAGE FACE", "water", None, "Closed until saturated, then outflow at zero pressure"
    WEATHER = "WEATHER", "water", None, "Precipitation and evaporation from a record"
    TEMPERATURE = "TEMPERATURE", "heat", "C", "A fixed temperature"
    HEAT_INFLOW = "HEAT INFLOW", "heat", "W/m2", "Heat in, per area of the boundary"
    TOTAL_HEAT_INFLOW = "TOTAL HEAT INFLOW", "heat", "W", "Heat in, shared by area or volume"
    CONVECTION = "CONVECTION", "heat", "C", "Heat exchange with a fluid: a coefficient TO its temperature"
    _ignore_ = "gas"
    for gas in CARRIED_NAMES:
        vars()[gas.upper()] = gas.upper(), gas, "kg/m3", "A fixed concentration in the pore air"

    def __init__(self, keyword: str, field: str, unit: str | None, help: str) -> None:
        self.keyword: str = keyword
        self.field: str = field
        self.unit: str | None = unit
        self.help: str = help

    def setting(self, missing_dimensions: int) -> Setting:
        """The declaration of the condition's value, in a model with this many dimensions left out."""
        shared = _SHARED_UNITS[self.unit][missing_dimensions] if self.unit in _SHARED_UNITS else self.unit
        least = 0 if self is Kind.RAIN or self.field in CARRIED_NAMES else None
        return Setting(
            self.keyword, shared, self.help, above=-KELVIN if shared == "C" else None, at_least=least
        )

    @property
    def is_total(self) -> bool:
        return self.unit in _SHARED_UNITS

    @property
    def acts_at_nodes(self) -> bool:
        """It fixes or limits the value at each node, so it needs a node but no area."""
        fixed = Kind.PRESSURE_HEAD, Kind.TOTAL_HEAD, Kind.SEEPAGE_FACE, Kind.TEMPERATURE
        return self in fixed or self.field in CARRIED_NAMES


_SHARED_UNITS = {"m3/s": ("m3/s", "m2/s", "m/s"), "W": ("W", "W/m", "W/m2")}
SURFACE_KINDS = (Kind.RAIN, Kind.WEATHER)
SOURCE_KINDS = (Kind.TOTAL_INFLOW, Kind.TOTAL_OUTFLOW, Kind.RECHARGE, Kind.TOTAL_HEAT_INFLOW)
COEFFICIENT = Setting("CONVECTION", "W/m2/K", "The coefficient of heat transfer", at_least=0)
COEFFICIENTS = {Kind.CONVECTION: COEFFICIENT}  # the kinds that are written as a coefficient TO a level


@dataclass(frozen=True)
class Condition(Located):
    """It holds from the end of the one before it on the same field, until `until` or for ever."""

    kind: Kind
    value: Value = 0.0
    until: float | None = None
    coefficient: Value = 0.0  # for the kinds in COEFFICIENTS


@dataclass(frozen=True, kw_only=True)
class Exchange(Located):
    """What boundaries and sources have in common. Each is one named term of the budgets."""

    name: str
    where: Where = ()
    conditions: tuple[Condition, ...] = ()
    inflow_temperature: Value | None = setting(
        "INFLOW TEMPERATURE", "C", "That of water that enters; by default the soil's", None, above=-KELVIN
    )
    driest_pressure_head: float | None = setting(
        "DRIEST PRESSURE HEAD", "m", "Outflow is cut back here; -150 m for weather and sources", None, below=0
    )


@dataclass(frozen=True, kw_only=True)
class Boundary(Exchange):
    """ON a side, a hole or a mesh group, or ALONG a polyline that follows the outline."""

    side: str | None = None
    polyline: tuple[Point, ...] = ()
    weather: Weather | None = None
    vegetation: Vegetation | None = None
    ponding_limit: float = setting(
        "PONDING LIMIT", "m", "The depth of water that can stand before it runs off", 0.0, at_least=0
    )
    run_on: bool = setting("RUN ON", None, "Runoff flows down the slope and may soak in lower down", False)


@dataclass(frozen=True, kw_only=True)
class Source(Exchange):
    """Inside the model: WHERE a range holds, or AT a point."""

    point: Point | None = None


@dataclass(frozen=True, eq=False)
class StoredState(Located):
    """INITIAL STATE FROM "first.out": another run's last state, node by node.

    `fields` holds "pressure head" (that of the total water, ice included) and, where that run had them,
    "temperature", each gas and "snow" (as a depth of water). "pond" (a depth) and "ice content" follow from
    those, and show what a deck with other physics would lose.
    """

    points: Floats
    fields: dict[str, Floats]
    file_name: str = field(default="", compare=False, kw_only=True)  # for the log
    start_date: datetime | None = field(default=None, compare=False, kw_only=True)
    end_date: datetime | None = field(default=None, compare=False, kw_only=True)
    unsaved_snow: str = field(default="", compare=False, kw_only=True)  # an amount; format 1 left it out


INITIAL_WATER = ("pressure_head", "total_head", "water_content", "water_table")


@dataclass(frozen=True, kw_only=True)
class _InitialWaterAndHeat(Located):
    pressure_head: Value | None = setting("INITIAL PRESSURE HEAD", "m", "Pressure head at the start", None)
    total_head: Value | None = setting("INITIAL TOTAL HEAD", "m", "Total head at the start", None)
    water_content: Value | None = setting(
        "INITIAL WATER CONTENT", "", "Water content at the start, ice included", None, at_least=0, at_most=1
    )
    water_table: Value | None = setting(
        "INITIAL WATER TABLE", "m", "Rest about a water table AT z or AT depth; stored as its elevation", None
    )
    temperature: Value | None = setting(
        "INITIAL TEMPERATURE", "C", "Temperature at the start", None, above=-273.15
    )


@dataclass(frozen=True, kw_only=True)
class Initial(InitialGases, _InitialWaterAndHeat):
    """The state at time 0. At most one value sets the water. All that are given override `stored`."""

    stored: StoredState | None = None

    @property
    def has_water(self) -> bool:
        return self.stored is not None or self.gives("pressure head")

    def gives(self, quantity: str) -> bool:
        """Whether a line of the deck starts the field of this quantity."""
        names = INITIAL_WATER if quantity == "pressure head" else (quantity,)
        return any(getattr(self, name) is not None for name in names)
