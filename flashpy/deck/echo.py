"""The deck as understood, with every default. Unless it names files, the text is itself an equal deck."""

from collections.abc import Iterator

from flashpy.deck.context import LENGTH
from flashpy.deck.spelling import Speller, block, name, number, quoted
from flashpy.deck.surface import FACTOR
from flashpy.spec.conditions import (
    COEFFICIENTS,
    OUTLETS,
    Boundary,
    Condition,
    Exchange,
    Kind,
    Source,
    TileDrains,
    Trigger,
)
from flashpy.spec.declaration import declarations_of, settings_of
from flashpy.spec.fields import WITH_THE_WATER
from flashpy.spec.geometry import Circle
from flashpy.spec.material import WHOLE_MODELS, Anisotropy, Hydraulics, Material, Saturated, Soil
from flashpy.spec.needs import water_content_user
from flashpy.spec.run import RunSpec
from flashpy.spec.solutes import Solute, Transport
from flashpy.spec.start import InitialValues
from flashpy.spec.values import Point
from flashpy.spec.weather import Vegetation, Weather


def describe(spec: RunSpec) -> str:
    echo = _Echo(spec)
    plants = {each.vegetation.name: each.vegetation for each in spec.boundaries if each.vegetation}
    paragraphs = [
        echo.run(),
        echo.geometry(),
        *map(echo.solute, spec.solutes),
        *map(echo.material, spec.materials),
        block("WATER", echo.settings(spec.water)),
        *map(echo.vegetation, plants.values()),
        echo.initial(),
        *map(echo.boundary, spec.boundaries),
        *map(echo.source, spec.sources),
        block("STEPPING", echo.settings(spec.stepping)),
        echo.output(),
    ]
    return "\n\n".join(filter(None, map("\n".join, paragraphs))) + "\n"


def _absent(record: object) -> set[str]:
    return {each.name for each in declarations_of(record) if getattr(record, each.name) is None}


def _off(record: object) -> set[str]:
    return {each.name for each in declarations_of(record) if getattr(record, each.name) is False}


class _Echo(Speller):
    def __init__(self, spec: RunSpec) -> None:
        super().__init__(spec.units, spec.axes)
        self.spec = spec

    def run(self) -> Iterator[str]:
        spec = self.spec
        if spec.title:
            yield f"TITLE {quoted(spec.title)}"
        yield f"UNITS {spec.units.length}, {spec.units.time}"
        span = "TO STEADY STATE" if spec.duration is None else f"FOR {self.time(spec.duration)}"
        yield f"SOLVE {' AND '.join(spec.physics)} {span}"
        if spec.start_date:
            yield f"START DATE {spec.start_date.isoformat(' ', 'seconds').removesuffix(' 00:00:00')}"

    def geometry(self) -> Iterator[str]:
        geometry = self.spec.geometry
        for each in geometry.grid:
            ends = self.path([(each.start,), (each.end,)])
            count = f"WITH {each.elements} ELEMENTS GROWING {number(each.growth)}"
            yield f"GRID {each.axis} FROM {ends} {count if each.elements else ' # automatic nodes'}"
        if mesh := geometry.imported:
            size = f"{len(mesh.points):,} nodes, {len(mesh.cells):,} elements"
            yield f"MESH FROM {quoted(mesh.file_name)} BY {', '.join(self.spec.axes)}  # {size}"
        for layer in geometry.layers:
            yield from block(f"LAYER {name(layer.name)}", self.settings(layer))
        for region in geometry.regions:
            lines = [*self.settings(region), *self.polygon(region.polygon)]
            yield from block(f"REGION {name(region.name)}", lines)
        for hole in geometry.holes:
            if isinstance(shape := hole.outline, Circle):
                outline = [f"CIRCLE AT {self.numbers(shape.centre)} RADIUS {self.numbers([shape.radius])}"]
            else:
                outline = self.polygon(shape)
            yield from block(f"HOLE {name(hole.name)}", [*outline, *self.settings(hole)])
        for crack in geometry.fractures:
            path = self.path([crack.start, crack.end])
            yield from block(f"FRACTURE {name(crack.name)} FROM {path}", self.settings(crack))
        for zone in geometry.zones:
            place = self.where(zone.where) if zone.group is None else f" IN {name(zone.group)}"
            yield f"ZONE {name(zone.material)}{place}"
        if geometry.refinement != 1:
            yield f"REFINE MESH BY {geometry.refinement}"

    def polygon(self, corners: tuple[Point, ...]) -> list[str]:
        first, second = zip(*corners, strict=True)
        return self.table(f"POLYGON BY {', '.join(self.spec.axes)}", first, second, LENGTH, LENGTH)

    def solute(self, solute: Solute) -> list[str]:
        parents = (f"PARENT {name(each.name)} YIELD {number(each.share)}" for each in solute.parents)
        settings = self.settings(solute, solute=solute)
        return block(f"SOLUTE {name(solute.name)}", [f"UNIT {solute.unit}", *settings, *parents])

    def material(self, material: Material) -> list[str]:
        physics = self.spec.physics
        lines: list[str] = []
        if material.hydraulics:
            lines += self.hydraulics(material.hydraulics, material)
        if "water" in physics and (len(self.spec.axes) > 1 or material.anisotropy != Anisotropy()):
            lines += self.settings(material.anisotropy)
        lines += [*self.settings(material, _absent(material)), *self.initial_values(material.initial)]
        if (thermal := material.thermal) and "heat" in physics:
            lines += [f"THERMAL MODEL {thermal.conductivity.name}", *self.settings(thermal.conductivity)]
            if self.spec.duration is not None:
                lines += [f"HEAT CAPACITY MODEL {thermal.capacity.name}", *self.settings(thermal.capacity)]
            if thermal.freezing:
                lines += [f"FREEZING {thermal.freezing.name}", *self.settings(thermal.freezing)]
            else:
                lines = [line for line in lines if not line.startswith("# FROZEN")]
                lines.append("# FREEZING: not given. The water stays liquid.")
        idle = {name for name in vars(material.gas) if name.rpartition("_")[0] not in physics}
        lines += self.settings(material.gas, idle)
        if not set(physics).isdisjoint(WITH_THE_WATER) or material.transport != Transport():
            lines += self.settings(material.transport)
        for each in material.transport.reactions:
            lines += self.of_solute(each, self.spec.solute(each.solute))
        return block(f"MATERIAL {name(material.name)}", lines)

    def hydraulics(self, ground: Hydraulics, material: Material) -> Iterator[str]:
        spec = self.spec
        flows = "water" in spec.physics
        # Stand-ins for settings that this run never reads are left out.
        idle = set() if flows else {"saturated_conductivity", "specific_storage"}
        if spec.duration is None:
            idle |= {"storativity", "specific_yield"}
        if not isinstance(ground, Soil):
            tables = spec.output.tables or ("water content",)
            unread = not water_content_user(material.thermal, spec.physics, tables)
            if isinstance(ground, Saturated) and ground.saturated_water_content == 1 and unread:
                idle.add("saturated_water_content")
            yield f"MODEL {next(model for model, kind in WHOLE_MODELS.items() if kind is type(ground))}"
            yield from self.settings(ground, idle)
            return
        yield f"MODEL {ground.retention.name}"
        yield from self.settings(ground.retention, (), ground)
        yield from self.settings(ground, idle)
        if flows:
            yield f"CONDUCTIVITY MODEL {ground.conductivity.name}"
            yield from self.settings(ground.conductivity, (), ground)

    def vegetation(self, plants: Vegetation) -> list[str]:
        idle = _absent(plants) | ({"extinction"} if plants.leaf_area_index is None else set())
        idle |= {"root_distribution"} if plants.root_density else set()
        lines = self.settings(plants, idle) + self.settings(
            plants.moisture_limit, _off(plants.moisture_limit)
        )
        return block(f"VEGETATION {name(plants.name)}", lines)

    def initial(self) -> Iterator[str]:
        initial = self.spec.initial
        if initial.stored:
            yield f"INITIAL STATE FROM {quoted(initial.stored.file_name)}"
        yield from self.initial_values(initial)

    def initial_values(self, initial: InitialValues) -> Iterator[str]:
        if initial.water_table is not None:
            yield from self.value("INITIAL WATER TABLE AT z", initial.water_table, LENGTH)
        yield from self.settings(initial, {"water_table", *_absent(initial), *_off(initial)})
        for each in initial.concentrations:
            yield from self.of_solute(each, self.spec.solute(each.solute))

    def boundary(self, boundary: Boundary) -> list[str]:
        side = boundary.side
        place = f"ALONG {self.path(boundary.polyline)}" if side is None else f"ON {name(side)}"
        lines = self.exchange(boundary)
        if boundary.vegetation:
            lines.append(f"VEGETATION {name(boundary.vegetation.name)}")
        return block(f"BOUNDARY {name(boundary.name)} {place}{self.where(boundary.where)}", lines)

    def source(self, source: Source) -> list[str]:
        place = f" AT {self.numbers(source.point)}" if source.point else self.where(source.where)
        place += f" ALONG {self.path(source.polyline)}" if source.polyline else ""
        return block(f"SOURCE {name(source.name)}{place}", self.exchange(source))

    def exchange(self, exchange: Exchange) -> list[str]:
        weather = exchange.weather if isinstance(exchange, Boundary) else None
        idle = _absent(exchange) - ({"driest_pressure_head"} if weather else set())
        idle |= _off(exchange) - {"run_on"}
        if not (isinstance(exchange, Boundary) and exchange.is_surface):
            idle |= {"ponding_limit", "run_on"}
        lines = [line for condition in exchange.conditions for line in self.condition(condition, weather)]
        lines += self.settings(exchange, idle)
        return [*lines, *self.weather(weather)] if weather else lines

    def weather(self, weather: Weather) -> Iterator[str]:
        snow = weather.snow
        is_layered = snow and snow.is_layered
        idle = _absent(weather) - {"latitude", "storm_duration"}
        if not is_layered:
            idle.add("temperature_height")
        if not weather.slope:
            idle.add("slope")
        yield from self.settings(weather, idle)
        if snow:
            yield from self.settings(snow, _absent(snow) | {"melt_factor" if is_layered else "model"})
        else:
            yield "NO SNOW"
        for factor in weather.factors:
            yield from self.value(f"{FACTOR.keyword} {factor.column}", factor.value, FACTOR)

    def condition(self, condition: Condition, weather: Weather | None) -> list[str]:
        kind, start = condition.kind, condition.kind.keyword
        until = "" if condition.until is None else f" UNTIL {self.time(condition.until)}"
        if kind is Kind.WEATHER and weather:
            return [f"{start} FROM {quoted(weather.file_name)}{until}  # {', '.join(weather.record.columns)}"]
        if isinstance(drains := condition.details, TileDrains):
            sizes = f"SPACING {self.numbers([drains.spacing])} RADIUS {self.numbers([drains.radius])}"
            barrier = "" if drains.barrier is None else f" BARRIER AT z {self.numbers([drains.barrier])}"
            return [f"{start} AT z {self.numbers([drains.level])} {sizes}{barrier}{until}"]
        if kind.unit is None or (kind in OUTLETS and condition.value == 0):
            return [start + until]
        rows: list[str] = []
        start += " AT" * (kind in OUTLETS)
        if isinstance(trigger := condition.details, Trigger):
            until = f" AFTER {self.time(trigger.delay)}{until}" if trigger.delay else until
            when, until = f" WHEN {name(trigger.probe)} BELOW", f" OVER {self.time(trigger.duration)}{until}"
            start, *rows = self.value(start, trigger.amount, settings_of(Trigger)["amount"], when)
        if kind in COEFFICIENTS:
            start, *rows = self.value(start, condition.coefficient, COEFFICIENTS[kind], " TO")
        setting = kind.setting(self.spec.missing_dimensions)
        if condition.solute:
            start += f" {name(condition.solute)}"
            setting = self.spec.solute(condition.solute).adapted(setting)
        return self.value(start, condition.value, setting, until) + rows

    def output(self) -> Iterator[str]:
        output = self.spec.output
        for first in range(0, len(output.times), 8):
            yield f"OUTPUT AT {', '.join(map(self.time, output.times[first : first + 8]))}"
        yield from self.settings(output, _absent(output))
        tables = ", ".join(output.tables)
        yield f"TABLES {tables}" if tables else "# TABLES: not given. The main quantities are written."
        for probe in output.probes:
            yield f"PROBE {name(probe.name)} AT {self.numbers(probe.point)}"
        for table in output.water_tables:
            place = (
                "" if table.position is None else f" AT {self.spec.axes[0]} {self.numbers([table.position])}"
            )
            yield f"WATER TABLE {name(table.name)}{place}"
        groups = {"SECTION": output.sections, "FRONT": output.fronts, "PROFILE": output.profiles}
        for keyword, lines in groups.items():
            for line in lines:
                is_point = len(set(line.corners)) == 1
                place = f"AT {self.numbers(line.start)}" if is_point else f"FROM {self.path(line.corners)}"
                yield f"{keyword} {name(line.name)} {place}"
