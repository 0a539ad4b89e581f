"""The solver's state in a checkpoint of an earlier format, as the present format holds it."""

import numpy as np

from flashpy.arrays import Arrays
from flashpy.kernel.control import Status
from flashpy.kernel.records import WATER
from flashpy.model.build import Model
from flashpy.model.rule_set import KnownAmount

_SINCE_FORMAT_4 = (
    "nodes.coldest",
    "nodes.warmest",
    "nodes.lowest",
    "nodes.highest",
    "_frozen",
    "triggers.rate",
    "triggers.ends",
    "stream_misfit",
    "stream_misfit_time",
)
_SINCE_FORMAT_3 = (
    "wetting",
    ".stays_wet",
    ".guarding",
    ".plain",
    "_tries",
    "guarded",
    ".guarded_steps",
    ".replayed",
    ".strayed",
)
_TALLIES = "system.exchanges.snow.tallies.gained"
_DRIVES = "drives.", "system.exchanges.drive"
_FIELDS = "water", "heat", "oxygen"  # its rows, whichever were solved
_BY_FIELD = {
    "unknowns": "system.domain.unknowns",
    "accounts": "system.balances.accounts",
    "history": "system.balances.history",
    "ledgers": "system.balances.ledgers",
    "terms": "system.exchanges.terms",
}
_GROUPS = _BY_FIELD | {
    "clock": "system.control.clock",
    "nodes": "system.domain.nodes",
    "drives": "system.exchanges.drive_accounts",
    "phases": "system.exchanges.rules",
    "fluid": "heat.fluid",
    "thermal parts": "heat.parts",
    "progress": "progress",
}


def migrated(old: Arrays, initial: Arrays, model: Model) -> Arrays:
    """What it lacks keeps its `initial` value. Raises KeyError or ValueError if it does not fit."""
    if _TALLIES in old:
        return old
    if model.rule_set.snowfields:  # it had other drives, which find their rows again
        old = {name: values for name, values in old.items() if not name.startswith(_DRIVES)}
    if "clock.time" in old:
        return _with_snow(_from_format_1(old, initial, model), model)
    newer = _SINCE_FORMAT_3 + _SINCE_FORMAT_4
    groups = ("system.carried.", "system.exchanges.snow.", "heat.parts.open_", *_DRIVES)
    kept = {
        name: values for name, values in initial.items() if name.endswith(newer) or name.startswith(groups)
    }
    return _with_snow(kept | old, model)


def _with_snow(state: Arrays, model: Model) -> Arrays:
    """Its snow followed from the weather. What is not there, and did not reach the ground, sublimated."""
    rule_set, time, start = model.rule_set, state["system.control.clock.time"][0], "system.exchanges.snow."
    for place, field in enumerate(rule_set.snowfields):
        forcing = dict(rule_set.forcings)[field.window]
        own = slice(int(field.record["first"]), int(field.record["end"]))
        assert forcing.pack is not None
        term = rule_set.budgets[WATER][f"{field.window.exchange.name} precipitation"].terms[0]
        kept = KnownAmount(forcing.supply, field.areas.sum(), field.window).at(time)
        state[f"{start}tallies.passed"][WATER, place] = state["system.exchanges.terms.amount"][WATER, term]
        kept -= state[f"{start}tallies.passed"][WATER, place]
        water = float(forcing.pack.estimate.at(min(time, field.window.until)))
        state[f"{start}packs.water"][:, own] = state[f"{start}layers.ice"][:, own, 0] = water
        state[_TALLIES][WATER, place] = gained = field.areas @ (water - field.water)
        state[f"{start}tallies.lost"][WATER, place] = kept - gained
        state["system.control.clock.restarts"] = np.full(1, 2)
    return state


def _from_format_1(old: Arrays, initial: Arrays, model: Model) -> Arrays:
    new = {name: values.copy() for name, values in initial.items()}
    rows = [_FIELDS.index(field.name) for field in model.fields]
    for key, values in old.items():
        group, _, name = key.partition(".")
        if (target := new.get(f"{_GROUPS.get(group)}.{name}")) is not None:
            by_field = group in _BY_FIELD
            target[...] = values[rows[: len(target)]][..., : target.shape[-1]] if by_field else values
    if model.thermal:
        new["heat.parts.offset"][model.layout.nodes["first_part"]] = old["thermal nodes.offset"]
    if "oxygen" in model.spec.physics:
        new["system.carried.nodes.accepted_capacity"][0] = old["oxygen.accepted_capacity"]
    *new["system.exchanges.rules.warned"][:], boiling, supercooling, balance = old["notes.warned"]
    new["year.start"][:] = old["notes.year_start"]
    due = int(old["progress.report_due"][0])
    if due and old["clock.status"] == Status.STEADY:
        # One more solve finds the flows that the balance error is judged against.
        new["system.control.clock.status"][:], due = Status.RUNNING, 0
    flags = {"row_due": due > 0, "tables_due": due > 1, "warned_of_balance": balance}
    flags |= {"warned_of_boiling": boiling, "warned_of_supercooling": supercooling}
    return new | {f"progress.{name}": np.array(flag) for name, flag in flags.items()}
