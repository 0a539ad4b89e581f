"""Yearly totals for the log of a run with weather."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.records import WATER
from flashpy.model.build import Model
from flashpy.model.percolation import catchment
from flashpy.results.reports import Note
from flashpy.simulation.reporter import Reporter


class Years:
    def __init__(self, model: Model, reporter: Reporter, year_start: Floats) -> None:
        self._spec, self._reporter, self._percolation = model.spec, reporter, model.percolation
        self._catchments = [catchment(model.rule_set, line) for line in model.spec.output.sections]
        self._year_start = year_start

    def close(self, time: float) -> Iterator[Note]:
        """Totals since the last year's end."""
        budget, spec = self._reporter.budgets[WATER], self._spec
        totals = np.concatenate([budget.row(time), self._reporter.sections(WATER)])
        year, self._year_start[:] = totals - self._year_start, totals
        assert spec.start_date is not None
        label = (spec.start_date + timedelta(seconds=time - 1)).year
        yield Note(time, f"totals for {label}: {self._totals(year)}")
        if time == spec.duration:
            yield Note(time, f"totals for the run: {self._totals(totals)}")

    def _totals(self, row: Floats) -> str:
        spec, names = self._spec, self._reporter.budgets[WATER].names
        flows = dict(zip(names, row, strict=False))
        rain = sum(value for name, value in flows.items() if name.endswith(" precipitation"))
        rows = {"water_budget": row, "sections": row[len(names) + 2 :]}
        totals = flows | {"storage change": row[len(names)]}
        amounts = [f"{name} {spec.frame.water(value)}" for name, value in totals.items()]
        if way := self._percolation:
            amounts.append(f"net percolation {self._beside_rain(way.of(rows), rain, way.catchment)}")
        for line, value, share in zip(spec.output.sections, rows["sections"], self._catchments, strict=True):
            amounts.append(f"section {line.name} {self._beside_rain(value, rain, share)}")
        return ", ".join(amounts)

    def _beside_rain(self, amount: float, rain: float, catchment: float) -> str:
        whose = "precipitation" if catchment == 1 else "the precipitation above it"
        share = f" ({100 * amount / (rain * catchment) + 0.0:.2f} % of {whose})" if rain else ""
        return self._spec.frame.water(amount) + share
