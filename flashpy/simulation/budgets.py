"""Budgets: flows from the terms that the solver booked, storage from its state."""

from functools import cached_property

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.records import HEAT, WATER, Records, System
from flashpy.model.build import Model
from flashpy.model.rule_set import Entry, Tally
from flashpy.results.reports import Column
from flashpy.spec.fields import Dissolved

CLOSED = 1e-7  # flows below this share of the storage are no yardstick for the error
SLIGHT_HEAT = 4e6  # J/m3, that of one degree
MOST_HELD = {"m3": 1e4, "J": 1e11, "kg": 1e3}  # in a cubic metre, or over a square one of aquifer


def amount_unit(model: Model, field: int) -> str:
    unit, missing = model.fields[field].amount_unit, model.spec.missing_dimensions
    if unit.startswith("m3"):
        unit = ("m3", "m2", "m")[missing] + unit[2:]
    else:
        unit += ("", "/m", "/m2")[missing]
    return unit if model.spec.duration is not None else f"{unit}/s".replace(" s/s", "")


def amount_column(model: Model, field: int, name: str, is_rate: bool = False) -> Column:
    own = model.fields[field]
    chosen = own.solute.written_amount if isinstance(own, Dissolved) else None
    return Column(name, amount_unit(model, field) + "/s" * is_rate, chosen)


class Sums:
    """Columns of booked terms plus known amounts. These are worked out for all the reports at once."""

    def __init__(self, model: Model, booked: Floats, tallies: Records, entries: list[Entry]) -> None:
        self._tallies = tallies
        self._tallied = [(column, each) for column, entry in enumerate(entries) for each in entry.tallies]
        self._booked, self._entries, self._steady = booked, entries, model.spec.duration is None
        self._terms = np.array([term for entry in entries for term in entry.terms], int)
        self._columns = np.repeat(np.arange(len(entries)), [len(entry.terms) for entry in entries])
        marks = model.schedule.marks
        self._times = np.concatenate([[0.0], marks["time"][marks["reported"] > 0]])

    def at(self, time: float) -> Floats:
        row = self._known(time) + np.bincount(self._columns, self._booked[self._terms], len(self._entries))
        for column, tally in self._tallied:
            row[column] += tally.sign * self._tallies[tally.name][tally.snowfield]
        return row

    def _known(self, time: float) -> Floats:
        if self._steady:
            return self._at(np.ones(1))[0]
        row = self._times.searchsorted(time)
        if row < len(self._times) and self._times[row] == time:
            return self._at_reports[row]
        return self._at(np.array([time]))[0]

    @cached_property
    def _at_reports(self) -> Floats:
        return self._at(self._times)

    def _at(self, times: Floats) -> Floats:
        values = np.zeros((len(times), len(self._entries)))
        for column, entry in zip(values.T, self._entries, strict=True):
            for amount in entry.amounts:
                column += amount.at(times)
        return values


class Budget:
    """One field's budget. A steady run's is one of rates."""

    def __init__(self, model: Model, system: System, field: int) -> None:
        self.name, self.names = model.fields[field].name, list(model.rule_set.budgets[field])
        entries = list(model.rule_set.budgets[field].values())
        self._steady = model.spec.duration is None
        self.columns = tuple(
            amount_column(model, field, name) for name in (*self.names, "storage change", "error")
        )
        self.booked = system.exchanges.terms[field]["rate" if self._steady else "amount"]
        packs = model.rule_set.packs if field == WATER else model.rule_set.loads[field]
        snow = [pack.held for pack in packs]
        gains = [Tally(place, "gained") for place in range(len(model.rule_set.snowfields))]
        stored = Entry(amounts=snow, tallies=gains)
        self._initial_snow = sum(float(amount.at(np.zeros(1))[0]) for amount in snow)
        tallies = system.exchanges.snow.tallies[field]
        self._sums = Sums(model, self.booked, tallies, [*entries, stored, Entry()])
        self._amounts = system.balances.accounts[field]["amount"]
        self._initial = system.balances.history[field]["initial_amount"]
        self._ledger = system.balances.ledgers[field]
        self._water = system.balances.ledgers[WATER]
        # Water at 0 °C brings no heat, though it may give up a great deal.
        self._latent = SLIGHT_HEAT * (field == HEAT and model.freezes)
        self._most = MOST_HELD.get(model.fields[field].amount_unit, np.inf) * model.layout.nodes["volume"]
        self._unseen = model.residual_volume if field == WATER else 0.0

    def row(self, time: float) -> Floats:
        row = self._sums.at(time)
        row[-2] += 0.0 if self._steady else (self._amounts - self._initial).sum() - self._initial_snow
        row[-1] = row[-2] - row[:-2].sum()
        return row

    def relative_error(self, row: Floats) -> float:
        """Over all that crossed the boundaries, or over the initial storage if next to nothing did.

        What there was of a solute at the start always counts.
        """
        crossed = float(np.abs(row[:-2]).sum())
        if self._steady:
            # Water may enter and leave by one boundary, and with no flow at all there is nothing to judge.
            at_rest = 0.0 if self._ledger["driven"] else 1e6 * self._ledger["noise"]
            crossed = max(crossed, self._ledger["crossing"], at_rest)
        else:
            crossed = max(crossed, self._ledger["crossed"], self._held * self._ledger["fades"])
            crossed = max(crossed, self._latent * self._water["crossed"])
            crossed = crossed if crossed > CLOSED * self._held else self._held
        return float(abs(row[-1]) / crossed) if crossed else 0.0

    @cached_property
    def _held(self) -> float:
        """A capacity that stands for an endless store must not hide the error."""
        return float(np.minimum(np.abs(self._initial), self._most).sum()) + self._unseen
