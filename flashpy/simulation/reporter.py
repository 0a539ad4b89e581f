"""Makes reports of the accepted state."""

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.records import HEAT, WATER, System
from flashpy.kernel.snow_records import ACCEPTED
from flashpy.model.build import Model
from flashpy.model.rule_set import Snowfield
from flashpy.model.samplers import Sampler
from flashpy.results.reports import DISTANCE, Column, Report
from flashpy.results.time_series import ARRIVALS, SNOW, SNOW_COLUMNS, WATER_TABLES
from flashpy.simulation.arrivals import arrival_columns, arrival_row
from flashpy.simulation.budgets import Budget, Sums, amount_column, amount_unit
from flashpy.simulation.fields import CONTINUOUS, Fields, field_column, pond_depths, table_quantities
from flashpy.simulation.fronts import FrontFinder
from flashpy.simulation.water_tables import water_table
from flashpy.spec.run import field_names


class Reporter:
    def __init__(self, model: Model, system: System, heat: Heat | None) -> None:
        self._model, self._system, self._heat = model, system, heat
        self._fields, self._quantities = Fields(model, system, heat), table_quantities(model)
        solved = [row for row, field in enumerate(model.fields) if field.physics in model.spec.physics]
        self.budgets = {field: Budget(model, system, field) for field in solved}
        booked = self.budgets[WATER].booked if WATER in self.budgets else np.zeros(0)
        self._details = Sums(
            model, booked, system.exchanges.snow.tallies[WATER], list(model.rule_set.details.values())
        )
        self._ponds = np.flatnonzero(model.layout.nodes["pond_area"])
        self._layered = [each for each in model.rule_set.snowfields if each.record["is_layered"]]
        self._contacts = _contact_parts(model)
        self._fronts = FrontFinder(model) if model.lookouts.fronts else None
        self.columns = {stem: columns for stem, columns in self._columns().items() if columns}

    def _columns(self) -> dict[str, tuple[Column, ...]]:
        model = self._model
        details = [*model.rule_set.details, *(["ponded water"] if len(self._ponds) else [])]
        probes = (
            field_column(model.spec, name, probe.name)
            for probe in model.lookouts.probes
            for quantity in self._quantities
            for name in field_names(quantity, model.mesh.axes, model.spec.solutes)
        )
        sections = (
            amount_column(model, field, line.name + f" {model.fields[field].label}" * (field != WATER))
            for field in self.budgets
            for line in model.spec.output.sections
        )
        return {
            **{f"{budget.name}_budget": budget.columns for budget in self.budgets.values()},
            "water_details": tuple(Column(name, amount_unit(model, WATER)) for name in details),
            "probes": tuple(probes),
            "sections": tuple(sections),
            "fronts": tuple(Column(line.name, "m") for line in model.lookouts.fronts),
            WATER_TABLES: tuple(Column(line.name, "m") for line in model.lookouts.water_tables),
            SNOW: tuple(
                Column(f"{each.window.exchange.name} {name}", "m")
                for each in self._layered
                for name in SNOW_COLUMNS
            ),
            ARRIVALS: tuple(arrival_columns(model)),
        }

    def report(self, time: float, with_tables: bool) -> Report:
        model = self._model
        rows, errors = {}, {}
        for budget in self.budgets.values():
            row = rows[f"{budget.name}_budget"] = budget.row(time)
            errors[budget.name] = budget.relative_error(row)
        in_parts = self._fields.in_parts(self._quantities) if with_tables or model.lookouts.probes else {}
        if "water_details" in self.columns:
            rows["water_details"] = self._details_row(time)
        if model.lookouts.probes:
            rows["probes"] = np.concatenate(
                [each for probe in model.lookouts.probes for each in self._read(probe, in_parts).values()]
            )
        if model.spec.output.sections:
            rows["sections"] = np.concatenate([self.sections(field) for field in self.budgets])
        if self._fronts:
            temperature = self._system.balances.history["accepted"][HEAT]
            rows["fronts"] = np.array(
                [self._fronts.position(line, temperature) for line in model.lookouts.fronts]
            )
        if model.lookouts.water_tables:
            heads = self._system.domain.nodes["accepted_head"][model.layout.part_node]
            rows[WATER_TABLES] = np.array([water_table(line, heads) for line in model.lookouts.water_tables])
        if self._layered:
            rows[SNOW] = np.array([self._snow(each, name) for each in self._layered for name in SNOW_COLUMNS])
        if ARRIVALS in self.columns and time == model.spec.duration:
            rows[ARRIVALS] = arrival_row(self._system)
        if not with_tables:
            return Report(time, rows, errors)
        tables = self._fields.seen(in_parts, self._fields.at_nodes)
        profiles = {
            line.name: {DISTANCE: line.positions, **self._read(line, in_parts)}
            for line in model.lookouts.profiles
        }
        return Report(time, rows, errors, tables, self._at_contacts(in_parts), profiles)

    def stream_misfit(self, report: Report) -> float:
        """How far the report's stream function is ill-defined; 0 if it shows none."""
        is_shown = "stream function" in self._quantities and (report.fields or self._model.lookouts.probes)
        return self._fields.stream_function.misfit() if is_shown else 0.0

    def _read(self, sampler: Sampler, in_parts: dict[str, Floats]) -> dict[str, Floats]:
        return self._fields.seen(in_parts, lambda _, values: sampler(values))

    def begin_sections(self) -> None:
        """Only changes in what the ground keeps count."""
        for field in self.budgets:
            self._passed(field)[:] -= self._kept(field)

    def sections(self, field: int) -> Floats:
        return self._passed(field) + self._kept(field)

    def _passed(self, field: int) -> Floats:
        first = self._model.rule_set.term_counts[field]
        return self.budgets[field].booked[first : first + len(self._model.spec.output.sections)]

    def _kept(self, field: int) -> Floats:
        """Water or heat between each section and the middles of its edges. The kernels book the rest."""
        cuts, amounts = self._model.cuts.parts, 0.0
        if self._model.spec.duration is not None and field == WATER:
            parts = self._system.domain.parts[cuts["index"]]
            amounts = parts["volume"] * parts["water"]["value"]
        elif self._model.spec.duration is not None and field == HEAT and self._heat:
            amounts = self._heat.parts["enthalpy"][cuts["index"]]
        amounts = cuts["water_share" if field == WATER else "other_share"] * amounts
        return np.bincount(cuts["section"], amounts, len(self._model.spec.output.sections)).astype(float)

    def _at_contacts(self, in_parts: dict[str, Floats]) -> dict[str, np.ndarray]:
        jumps = {
            name: values[self._contacts]
            for name, values in in_parts.items()
            if not name.startswith(CONTINUOUS)
        }
        if not jumps or not len(self._contacts):
            return {}
        parts = self._model.layout.parts[self._contacts]
        return {"node": parts["node"], "material": parts["material"], **jumps}

    def _snow(self, field: Snowfield, name: str) -> float:
        """The mean over its ground. Water on its way down is no snow once the layers are gone."""
        packs = self._system.exchanges.snow.packs[
            ACCEPTED, int(field.record["first"]) : int(field.record["end"])
        ]
        return float(np.average(packs[name].clip(0) * (packs["depth"] > 0), weights=field.areas))

    def _details_row(self, time: float) -> Floats:
        row = list(self._details.at(time))
        if len(self._ponds):
            areas = self._system.domain.nodes["pond_area"][self._ponds]
            row.append(areas @ pond_depths(self._model, self._system)[self._ponds])
        return np.array(row)


def _contact_parts(model: Model) -> Integers:
    """Those of the materials at nodes that have more than one."""
    parts = model.layout.parts
    shares_its_node = np.bincount(parts["node"])[parts["node"]] > 1
    return np.flatnonzero(shares_its_node & (parts["material"] < len(model.spec.materials)))
