"""Every keyword of each block: those declared on the spec and the laws, and the forms around them."""

from functools import cache
from typing import NamedTuple

from flashpy.files.weather_options import DATE_ORDERS, GAP_METHODS, TIME_STAMPS
from flashpy.materials.freezing import FREEZING_LAWS
from flashpy.materials.soils import CONDUCTIVITY_LAWS, RETENTION_LAWS
from flashpy.materials.textures import TEXTURES
from flashpy.materials.thermal import HEAT_CAPACITY_LAWS, THERMAL_CONDUCTIVITY_LAWS
from flashpy.spec.conditions import COEFFICIENTS, OUTLETS, Boundary, Initial, Kind, Source
from flashpy.spec.declaration import Declaration, declarations_of
from flashpy.spec.geometry import Fracture, Hole, Region, SurfaceLayer
from flashpy.spec.material import WHOLE_MODELS, Anisotropy, Gas, Material, Soil, WaterProperties
from flashpy.spec.run import PHYSICS, QUANTITIES, Output, Stepping
from flashpy.spec.solutes import InitialConcentration, Reactions, Solute, Transport
from flashpy.spec.start import InitialValues
from flashpy.spec.values import Curve, Profile
from flashpy.spec.weather import Feddes, LimitingPoints, Snow, SShaped, Vegetation, Weather
from flashpy.spec.words import listed


class Form(NamedTuple):
    """A keyword, the grammar's rule for what follows it, and an example of that."""

    keyword: str
    rule: str
    example: str
    help: str
    repeats: bool = False

    @property
    def usage(self) -> str:
        return f"{self.keyword} {self.example}".rstrip()


# The keyword that chooses each family of laws in a material.
LAWS: dict[str, tuple[type, ...]] = {
    "MODEL": RETENTION_LAWS,
    "CONDUCTIVITY MODEL": CONDUCTIVITY_LAWS,
    "THERMAL MODEL": THERMAL_CONDUCTIVITY_LAWS,
    "HEAT CAPACITY MODEL": HEAT_CAPACITY_LAWS,
    "FREEZING": FREEZING_LAWS,
}
TOP = ""
ALIASES = {"UNIT GRADIENT": "FREE DRAINAGE"}


def laws_of(keyword: str) -> dict[str, type]:
    laws = {law.name: law for law in LAWS[keyword]}  # type: ignore[attr-defined]
    return laws | WHOLE_MODELS if keyword == "MODEL" else laws


def records_of(block: str) -> tuple[type, ...]:
    """The dataclasses whose settings a block can hold."""
    if block == "MATERIAL":
        laws = [law for keyword in LAWS for law in laws_of(keyword).values()]
        return (
            Soil,
            *laws,
            Anisotropy,
            Gas,
            Transport,
            Reactions,
            Material,
            InitialValues,
            InitialConcentration,
        )
    return _RECORDS[block]


_RECORDS: dict[str, tuple[type, ...]] = {
    TOP: (Initial, InitialConcentration, Output),
    "SOLUTE": (Solute,),
    "WATER": (WaterProperties,),
    "REGION": (Region,),
    "HOLE": (Hole,),
    "LAYER": (SurfaceLayer,),
    "FRACTURE": (Fracture,),
    "BOUNDARY": (Boundary, Weather, Snow),
    "SOURCE": (Source,),
    "VEGETATION": (Vegetation, Feddes, SShaped, LimitingPoints),
    "STEPPING": (Stepping,),
}
BLOCKS = ("MATERIAL", *(block for block in _RECORDS if block))

_POLYGON = Form("POLYGON BY", "polygon", "x, z", "Rows of corners, then END")
_DATE_ORDER = Form(
    "DATE ORDER", "choice", "day first", f"Settles 01/02/2010 in this block's files: {listed(DATE_ORDERS)}"
)
_WATER_TABLE = Form(
    "INITIAL WATER TABLE", "water_table", "AT z 0.65 m", "Water at rest about a water table AT z or AT depth"
)
_CONDITION_FORMS = {
    Kind.WEATHER: ("record", 'FROM "de_bilt.csv"'),
    Kind.LEAKAGE: ("exchange", "0.1 1/day TO 13 m"),
    Kind.TILE_DRAINS: ("tiles", "AT depth 1 m SPACING 20 m"),
    Kind.IRRIGATE: ("trigger", "25 mm WHEN sensor BELOW -400 cm OVER 1 hour AFTER 6 hours"),
    **dict.fromkeys(OUTLETS, ("outlet", "")),
}
_OF_A_SOLUTE: dict[str | None, str] = {"kg/m3": "mg/l", "kg/m2/s": "g/m2/day", "kg/s": "g/day"}
_FORMS = {
    TOP: (
        Form("TITLE", "quoted", '"A lined pond"', "A line for the log and the plots"),
        Form("UNITS", "choices", "cm, days", "The length and time of bare numbers and of results"),
        Form("SET", "nothing", "ks TO 25 cm/day", "Defines $ks, which --set can override", True),
        Form("INCLUDE", "quoted", '"soils.inp"', "Reads another file in place", True),
        Form(
            "SOLVE",
            "solve",
            "water AND heat FOR 30 days",
            f"Any of {listed(PHYSICS, 'and')}, FOR a time or TO STEADY STATE",
        ),
        Form("START DATE", "date", "2010-01-01", "The date of time 0; by default the weather's first day"),
        Form(
            "GRID",
            "grid",
            "depth FROM 0 TO 200 WITH 80 ELEMENTS GROWING 1.05",
            "Lines for one axis join end to end; without WITH, flashpy chooses the nodes",
            True,
        ),
        Form("MESH FROM", "mesh", '"site.msh" BY x, z IN m', "A Gmsh mesh; IN is optional"),
        Form("REFINE MESH BY", "value", "2", "Divides every element size by this whole number"),
        Form(
            "ZONE",
            "zone",
            "gravel WHERE depth FROM 575 TO 600",
            "Paints a material everywhere, WHERE a range holds, or IN a mesh group",
            True,
        ),
        Form("REGION", "named", "waste", "A block: a polygon meshed with triangles", True),
        Form("HOLE", "named", "pipe", "A block: a shape cut out of the regions", True),
        Form(
            "LAYER",
            "named",
            "topsoil",
            "A block: quadrilaterals on top of the regions, listed from the ground down",
            True,
        ),
        Form("FRACTURE", "line", "joint FROM 0, 1 TO 10, 1", "A block: a straight crack", True),
        Form(
            "MATERIAL",
            "named",
            "sand",
            "A block: how a material holds and passes water, heat, oxygen and solutes",
            True,
        ),
        Form("SOLUTE", "named", "tritium", "A block: something dissolved, for lines that are OF it", True),
        Form("WATER", "nothing", "", "A block: the properties of liquid water"),
        Form("VEGETATION", "named", "grass", "A block: plants for boundaries to name", True),
        _WATER_TABLE,
        Form(
            "INITIAL STATE FROM",
            "quoted",
            '"first.out"',
            "Starts from the last state of another run, on any mesh",
        ),
        Form(
            "BOUNDARY",
            "boundary",
            "strip ON top WHERE x FROM 0 TO 61",
            "A block: conditions ON a side, hole or mesh group, or ALONG 0, 1 TO 5, 2 TO 9, 2",
            True,
        ),
        Form(
            "SOURCE",
            "source",
            "leak WHERE depth FROM 90 TO 100",
            "A block: flows WHERE a range holds, AT a point, ALONG 0, 1 TO 5, 2, or everywhere",
            True,
        ),
        Form("STEPPING", "nothing", "", "A block: limits on the time step"),
        Form(
            "OUTPUT AT",
            "values",
            "12, 24, 50 hours",
            "Write tables at these times, as well as at the end",
            True,
        ),
        Form(
            "TABLES",
            "choices",
            "water content, pressure head",
            f"Any of {listed(QUANTITIES, 'and')}; by default the main quantities of the physics solved",
        ),
        Form(
            "PROBE", "probe", "sensor AT x 10 AND depth 30", "A time series at a point; also AT 10, 30", True
        ),
        Form(
            "SECTION",
            "line",
            "liner FROM 0, 1 TO 10, 1",
            "The flow across a line, which may go on TO more points; in 1-D, AT depth 50",
            True,
        ),
        Form(
            "FRONT",
            "line",
            "below FROM 0, 1 TO 0, 0",
            "The position of the freezing front along a line",
            True,
        ),
        Form(
            "WATER TABLE", "upright", "well AT x 10", "A time series of its level; in 1-D, without AT", True
        ),
        Form("PROFILE", "line", "base FROM 0, 0 TO 20, 0", "The TABLES along a line, which may bend", True),
    ),
    "MATERIAL": (
        Form("MODEL", "choice", "van genuchten", "The retention curve, or ground that does not drain"),
        Form(
            "TEXTURE", "choice", "loam", f"Catalogue values that other lines may override: {listed(TEXTURES)}"
        ),
        Form(
            "CONDUCTIVITY MODEL",
            "choice",
            "mualem",
            "By default the one that comes with the MODEL, or points if rows are given",
        ),
        Form("THERMAL MODEL", "choice", "johansen", "By default constant, or points if rows are given"),
        Form("HEAT CAPACITY MODEL", "choice", "de vries", "By default constant, or points if rows are given"),
        Form("FREEZING", "choice", "sharp", "Without it the water stays liquid"),
        _WATER_TABLE,
    ),
    "SOLUTE": (
        Form("UNIT", "measure", "Bq/l", "Of its concentrations: a mass, activity or moles; by default mg/l"),
        Form(
            "PARENT",
            "parent",
            "strontium YIELD 1",
            "It gains that share of what this one loses; YIELD is optional",
            True,
        ),
    ),
    "REGION": (_POLYGON,),
    "HOLE": (_POLYGON, Form("CIRCLE AT", "circle", "0, 1.15 m RADIUS 0.15 m", "A round hole")),
    "BOUNDARY": (
        Form("VEGETATION", "named", "grass", "The plants that grow there"),
        Form("FACTOR ON", "factor", "precipitation 1.1", "Multiplies a quantity of the weather", True),
        Form("NO SNOW", "nothing", "", "All precipitation is rain"),
        Form(
            "COLUMN",
            "column",
            '"PRCP" IS precipitation IN inches',
            "What a column of the weather file holds, is `added to` or is a `running total of`; IN is "
            "optional",
            True,
        ),
        _DATE_ORDER,
        Form(
            "TIME STAMPS",
            "choice",
            "end",
            f"Which end of a row's interval its time marks: {listed(TIME_STAMPS)}",
        ),
        Form(
            "MISSING VALUE", "marks", "-999", "A number or quoted text that marks a gap in the weather", True
        ),
        Form(
            "FILL GAPS",
            "gaps",
            "IN precipitation WITH zero UP TO 3 days",
            f"WITH {listed(GAP_METHODS)}; IN and UP TO are optional",
            True,
        ),
    ),
    "SOURCE": (
        _DATE_ORDER,
        Form("RADIUS", "value", "5 cm", "That of TILE DRAINS; it may also end their line"),
        Form(
            "BARRIER AT",
            "place",
            "depth 3 m",
            "The tight layer under TILE DRAINS, by default the base; the same",
        ),
    ),
}


def written_forms(block: str) -> tuple[Form, ...]:
    """The forms of a block that are not settings or conditions."""
    return _FORMS.get(block, ())


@cache
def forms_of(block: str) -> dict[str, Form]:
    """By keyword in capitals."""
    forms = [_declared_form(each) for record in records_of(block) for each in declarations_of(record)]
    if block in ("BOUNDARY", "SOURCE"):
        forms += map(condition_form, Kind)
    known: dict[str, Form] = {}
    for form in forms:
        known.setdefault(form.keyword.upper(), form)
    known |= {form.keyword: form for form in written_forms(block)}
    return known | {alias: known[keyword] for alias, keyword in ALIASES.items() if keyword in known}


def condition_form(kind: Kind) -> Form:
    if kind in _CONDITION_FORMS:
        return Form(kind.keyword, *_CONDITION_FORMS[kind], kind.help, kind is not Kind.WEATHER)
    if kind in COEFFICIENTS:
        example = f"28 {COEFFICIENTS[kind].unit} TO -6 {kind.unit}"
        return Form(kind.keyword, "exchange", example, kind.help, True)
    if kind.field == "solutes":
        return Form(kind.keyword, "of_condition", f"nitrate 1 {_OF_A_SOLUTE[kind.unit]}", kind.help, True)
    if kind.unit is None:
        return Form(kind.keyword, "switch", "", kind.help, True)
    return Form(kind.keyword, "condition", "1" if kind.unit == "m3/s" else f"1 {kind.unit}", kind.help, True)


def _declared_form(declaration: Declaration) -> Form:
    setting = declaration.setting
    if setting.keyword.endswith(" OF"):
        return Form(setting.keyword, "of_value", f"<solute> <number> {setting.unit}", setting.help, True)
    if bool in declaration.types:
        return Form(setting.keyword, "nothing", "", setting.help)
    if str in declaration.types:
        example = declaration.default if isinstance(declaration.default, str) else "name"
        return Form(setting.keyword, "choice" if " " in example else "named", example, setting.help)
    if Profile in declaration.types and float not in declaration.types:
        return Form(setting.keyword, "value", "BY relative depth", setting.help)
    if Curve in declaration.types:
        return Form(setting.keyword, "curve", "", setting.help)
    return Form(setting.keyword, "value", f"<number> {setting.unit}", setting.help)
