"""What the water of each rule brings in of a solute or of age, and what it takes out."""

import math
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel import carried_records
from flashpy.kernel.records import NONE, WATER, Action, Records, Use
from flashpy.model.rule_set import KnownAmount, Pack, Rule, RuleSet, Tally, Window
from flashpy.spec.conditions import Boundary, Kind
from flashpy.spec.fields import Dissolved
from flashpy.surface.arithmetic import joined
from flashpy.surface.series import Series
from flashpy.surface.washout import washed_out

SUPPLIES = {"precipitation": Kind.RAIN_CONCENTRATION, "irrigation": Kind.IRRIGATION_CONCENTRATION}


def add_carriages(rule_set: RuleSet) -> tuple[Records, Floats]:
    """The `carriages` and `densities` of `carried_records.Carried`."""
    rules, first = rule_set.ordered(), rule_set.layout.unknowns
    starts = np.cumsum([0, *(len(rule.contacts) for rule in rules)])
    carriages = np.zeros((len(rule_set.fields) - first, len(rules)), carried_records.CARRIAGE)
    carriages["term"] = carriages["drive"] = NONE
    carriages["most"] = math.inf
    densities = np.zeros((len(carriages), starts[-1]))
    columns = {term: name for name, entry in rule_set.budgets[WATER].items() for term in entry.terms}
    for row, field in enumerate(rule_set.fields[first:]):
        for place, rule in enumerate(rules):
            if rule.record["field"] != WATER or not field.flows_with_water:
                continue
            carriage, column = carriages[row, place], columns.get(int(rule.record["term"]))
            subject = (column or "").removeprefix(rule.window.exchange.name).strip()
            carriage["share"], carriage["is_supply"] = 1.0, subject in (*SUPPLIES, "runoff")
            carriage["term"] = rule_set.term(first + row, column) if column else NONE
            if not isinstance(field, Dissolved) or column is None:
                continue
            carriage["mirrors"] = getattr(rule.window.exchange, "zero_gradient", False)
            carriage["share"] = not getattr(rule.window.exchange, "keeps_solutes", False)
            if rule.record["is_under_snow"]:
                place_of = [each.window for each in rule_set.snowfields].index(rule.window)
                rule_set.budgets[first + row][column].tallies.append(Tally(place_of, "gained"))
            if rule.record["is_vapour"] or rule.record["action"] == Action.ROOTS:
                carriage["share"] = 0.0 if rule.record["is_vapour"] else field.solute.root_uptake
                carriage["most"] = field.solute.uptake_limit or math.inf
            elif entering := _entering(rule_set, rule, field, SUPPLIES.get(subject)):
                density, series = entering
                if rule in rule_set.held_back:
                    series = _through_the_pack(rule_set, rule, field, column, density, series)
                densities[row, starts[place] : starts[place + 1]] = density
                carriage["drive"] = rule_set.drive(series, Use.LEVEL, rule.window)
    return carriages, densities


def _entering(
    rule_set: RuleSet, rule: Rule, field: Dissolved, own: Kind | None
) -> tuple[Floats, Series] | None:
    """The concentration's part at each contact, and its part in time; None where the water is clean."""
    exchange, patch, name = rule.window.exchange, rule.window.patch, field.solute.name
    given = {each.kind for each in exchange.conditions if each.solute == name}
    kind = own if own in given else Kind.INFLOW_CONCENTRATION
    takes_back = rule.record["action"] in (Action.CEILING, Action.FLOOR)
    if takes_back or (kind not in given and f"snow {field.quantity}" not in rule_set.stored_fields):
        return None
    pieces, density = [], np.ones(len(patch.node))
    for condition, start, until in exchange.windows(f"{kind.track} {name}"):
        window, value = Window(exchange, condition, patch, start, until), condition.value
        in_space, series = rule_set.split_mean(window, value if condition.kind is kind else 0.0, 1.0)
        density = density * in_space
        pieces.append((series, start, until))
    node, weight = rule.contacts["node"], patch.weight + 1e-300
    if not np.array_equal(node, patch.node):
        density = np.bincount(patch.node, weight * density)[node] / np.bincount(patch.node, weight)[node]
    return density, joined(pieces or [(Series.constant(0), 0.0, math.inf)], rule_set.spec.duration or 0.0)


def _through_the_pack(
    rule_set: RuleSet, rule: Rule, field: Dissolved, column: str, density: Floats, in_rain: Series
) -> Series:
    """The concentration of what reaches the ground. The budget shows all that fell, and stores the rest."""
    forcing, window, row = rule_set.held_back[rule], rule.window, rule_set.row_of(field.name)
    node, area = rule.contacts["node"], rule.contacts["weight"] * density
    boundary, stored, first = window.exchange, rule_set.stored_fields, 0.0
    assert isinstance(boundary, Boundary)
    if field.quantity in stored and area.any() and boundary.initial_snow is None and not forcing.pack:
        left = stored.get(f"snow {field.quantity}", np.zeros(node.max() + 1))
        first = left[node] @ rule.contacts["weight"] / area.sum()
    end = min(window.until, rule_set.spec.duration or 0.0)
    reaching, held = washed_out(forcing, in_rain, first, min(window.start, end), end)
    load = KnownAmount(held, area.sum(), window, integrated=False)
    rule_set.budgets[row][column].amounts += [load, replace(load, series=Series.constant(-first))]
    rule_set.loads[row].append(Pack(load, node, rule.contacts["weight"]))
    return reaching
