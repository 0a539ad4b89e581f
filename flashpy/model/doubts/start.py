"""Initial states that are not what they seem, and what a hand-over between runs loses."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import DAY, YEAR
from flashpy.errors import Fault
from flashpy.kernel.records import WATER, Action, Ground
from flashpy.model.rule_set import RuleSet
from flashpy.spec.fields import CARRIED, COUPLED
from flashpy.spec.start import StoredState
from flashpy.spec.validation.bounds import records_in
from flashpy.spec.values import Profile, Scatter

NOTABLE_DEPTH = 1e-4  # m of water
NOTABLE_ICE = 1e-3
SLACK = timedelta(days=1)
SAME_SEASON = 3 * DAY


def doubts_of(rule_set: RuleSet, initial: Floats) -> Iterator[Fault]:
    yield from _suction_as_pressure(rule_set, initial[WATER])
    yield from _points_elsewhere(rule_set)
    yield from _other_rhythm(rule_set)
    if stored := rule_set.spec.initial.stored:
        lost = _lost_stores(rule_set, stored, initial[WATER])
        for message in *lost, *_unused(rule_set, stored), *_other_dates(rule_set, stored):
            yield Fault(message, stored.origin)
        yield from _restarted_tables(rule_set, stored)
        yield from _overruled_materials(rule_set, stored)


def _suction_as_pressure(rule_set: RuleSet, heads: Floats) -> Iterator[Fault]:
    spec, nodes = rule_set.spec, np.arange(len(heads))
    if spec.initial.pressure_head is None or spec.duration is None or rule_set.ponds:
        return
    is_soil = rule_set.layout.ground_at(nodes) == Ground.SOIL
    held = rule_set.fixed_contacts(WATER)["value"] > 0
    if is_soil.any() and heads[is_soil].min() > 0 and not held.any():
        yield Fault(
            f"INITIAL PRESSURE HEAD is {spec.frame.length(heads[is_soil].min())} or more, so all the soil "
            "starts saturated. A suction is negative; for ground under water, write INITIAL TOTAL HEAD.",
            spec.initial.origin_of("INITIAL PRESSURE HEAD"),
        )


def _points_elsewhere(rule_set: RuleSet) -> Iterator[Fault]:
    spec, mesh = rule_set.spec, rule_set.mesh
    for table, _, _ in records_in(spec):
        if isinstance(table, Scatter) and len(points := np.array(table.points)) > 1:
            low, high = (
                np.clip(each, mesh.points.min(axis=0), mesh.points.max(axis=0))
                for each in (points.min(axis=0), points.max(axis=0))
            )
            if ((high - low <= mesh.tolerance) & (np.ptp(points, axis=0) > 0)).any():
                yield Fault(
                    f"these points lie within {spec.frame.extent(points)}, and the model within "
                    f"{spec.frame.extent(mesh.points)}, so it takes only the nearest. Check their signs and "
                    "units.",
                    table.origin,
                )


def _other_rhythm(rule_set: RuleSet) -> Iterator[Fault]:
    spec, cycle = rule_set.spec, rule_set.spec.initial.spin_up
    if not cycle:
        return
    for table, _, _ in records_in(spec):
        period = isinstance(table, Profile) and (YEAR if table.axis == "day of year" else table.period)
        if period and abs(cycle / period - max(round(cycle / period), 1)) > 0.005 and cycle < 50 * period:
            yield Fault(
                f"this is no whole number of the {spec.frame.time(period)} after which a table repeats, so "
                "the start is that of a climate with too much of one season. Make it one.",
                spec.initial.origin_of("SPIN UP ON"),
            )
            return


def _overruled_materials(rule_set: RuleSet, stored: StoredState) -> Iterator[Fault]:
    """One in an included file is probably meant for the deck in which it was new."""
    spec, mesh = rule_set.spec, rule_set.mesh
    assert rule_set.stored is not None
    for index, material in enumerate(spec.materials):
        own, cells = material.initial.origin, mesh.cell_material == index
        is_held = any(
            material.start.gives(name) and not spec.initial.gives(name)
            for name in (field.quantity for field in spec.fields)
            if name in stored.fields
        )
        is_in_the_deck = own and spec.origin and own.file == spec.origin.file
        if is_in_the_deck and is_held and cells.any() and not rule_set.stored.new[cells].any():
            yield Fault(
                f"{stored.file_name or 'that run'} had ground wherever {material.name} is, so its state "
                "holds there, and these INITIAL lines do not. To replace ground, dig it away in a deck "
                "between the two; or take them out.",
                own,
            )


def _lost_stores(rule_set: RuleSet, stored: StoredState, heads: Floats) -> Iterator[str]:
    stored = replace(stored, fields=rule_set.stored_fields)
    spec, name, nothing = rule_set.spec, stored.file_name or "that run", np.zeros(len(rule_set.mesh.points))
    snow = stored.fields.get("snow", nothing).copy()
    for nodes in [each.nodes for each in rule_set.packs] + [each.nodes for each in rule_set.snowfields]:
        snow[nodes] = 0.0
    if snow.max() > NOTABLE_DEPTH:
        yield (
            f"{name} ends with {spec.frame.length(snow.max())} of water in its snow, which is lost here. "
            "Give that ground WEATHER with air temperatures and without NO SNOW, or hand over when it is "
            "bare."
        )
    if stored.unsaved_snow:
        yield (
            f"{name} ends with {stored.unsaved_snow} of water in its snow, which the flashpy that wrote it "
            "did not store, so it is lost here. Run that deck again."
        )
    spilt = stored.fields.get("pond", nothing) - heads.clip(0, rule_set.layout.nodes["pond_limit"])
    spilt[rule_set.nodes_of(WATER, Action.FIXED)] = 0.0
    if spilt.max() > NOTABLE_DEPTH and "water" in spec.physics and not spec.initial.gives("pressure head"):
        depth = spec.frame.length(stored.fields["pond"].max())
        yield (
            f"{name} ends with a pond {depth} deep, and {spec.frame.length(spilt.max())} of that is lost "
            "here, outside the budget. Give that ground RAIN or WEATHER, and a PONDING LIMIT that holds it."
        )
    freezes = np.array([bool(each.freezing) for each in spec.materials])
    parts = rule_set.layout.parts[rule_set.layout.parts["material"] < len(freezes)]
    keeps_ice = np.bincount(parts["node"], freezes[parts["material"]] * ("heat" in spec.physics)) > 0
    melted = stored.fields.get("ice content", nothing) * ~keeps_ice
    if melted.max() > NOTABLE_ICE and not spec.initial.gives("temperature"):
        place = spec.frame.place(rule_set.mesh.points[melted.argmax()])
        yield (
            f"{name} ends with an ice content of up to {melted.max():.2g}, at {place}, which is taken as "
            "liquid here. Add heat to SOLVE and FREEZING to the materials, or hand over after the thaw."
        )


def _unused(rule_set: RuleSet, stored: StoredState) -> Iterator[str]:
    spec, name = rule_set.spec, stored.file_name or "that run"
    held = {
        field.name: field.quantity
        for field in (*COUPLED, *CARRIED, *spec.fields)
        if field.quantity in stored.fields
    }
    if all(map(spec.initial.gives, held.values())) and "snow" not in stored.fields:
        yield f"the INITIAL lines override all that {name} holds, so it has no effect. Keep one of the two."
    drains = (rule_set.layout.curves["ground"] == Ground.SOIL).any()
    if drains and "water" not in (*held, *spec.physics) and not spec.initial.gives("pressure head"):
        yield f"{name} holds no water, so the soil here is taken as saturated. Add an INITIAL WATER CONTENT."


def _other_dates(rule_set: RuleSet, stored: StoredState) -> Iterator[str]:
    spec, ended, start = rule_set.spec, stored.end_date, rule_set.spec.start_date
    records = [each.weather.record for each in spec.boundaries if each.weather]
    if ended is None or start is None or not records or abs(ended - start) < SLACK / 24:
        return
    gap, is_stated = (start - ended).total_seconds(), "START DATE" in spec.origins
    duration = timedelta(seconds=spec.duration or 0)
    could_go_on = records[0].last_row and start < ended <= records[0].last_row + SLACK - duration
    # A spin-up ends in the season in which the run starts, often with no weather left to go on with.
    other_season = abs((gap + YEAR / 2) % YEAR - YEAR / 2) > SAME_SEASON
    repeats_first = is_stated and start == stored.start_date
    if (other_season and not repeats_first) or (could_go_on and not is_stated):
        dates = [each.isoformat(" ", "minutes").removesuffix(" 00:00") for each in (ended, start)]
        repeat = "" if is_stated else f"; to repeat the weather, add START DATE {dates[1]}"
        yield (
            f"{stored.file_name} ends on {dates[0]}, but this run starts on {dates[1]}, so "
            f"{spec.frame.time(abs(gap))} of weather is {'left out' if gap > 0 else 'used twice'}. To go on "
            f"from there, {'write' if is_stated else 'add'} START DATE {dates[0]}{repeat}."
        )


def _restarted_tables(rule_set: RuleSet, stored: StoredState) -> Iterator[Fault]:
    """One in an included file is probably shared with the first deck."""
    spec = rule_set.spec
    if stored.end_date is None or stored.end_date != spec.start_date or spec.origin is None:
        return
    for table, _, _ in records_in(spec):
        is_timed = isinstance(table, Profile) and table.axis == "time"
        is_timed = is_timed and not table.period and table.positions[0] >= 0
        if is_timed and table.origin and table.origin.file != spec.origin.file and np.ptp(table.values):
            yield Fault(
                "this table BY time starts again from its first row, although the run goes on from "
                f"{stored.file_name}. Give it BY day of year or FROM a file with dates; if it is meant, move "
                "it into the deck.",
                table.origin,
            )
