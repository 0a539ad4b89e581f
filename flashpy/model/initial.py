"""The state at time 0, or the first guess of a steady run."""

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import refusal
from flashpy.kernel.records import WATER, Ground, Records
from flashpy.mesh.mesh import Mesh
from flashpy.model.initial_water import head_holding
from flashpy.model.layout import Layout
from flashpy.model.rule_set import RuleSet
from flashpy.model.values import at_points
from flashpy.spec.conditions import StoredState
from flashpy.spec.fields import fields_of
from flashpy.spec.material import Hydraulics
from flashpy.spec.run import RunSpec

ROOM_TEMPERATURE = 20.0
DRIEST_GUESS = 3.0  # capillary lengths; Newton does better from wet soil than from dry


def initial_state(rule_set: RuleSet, grounds: list[Hydraulics]) -> Floats:
    """One row a field. Water is given by its pressure head."""
    spec, mesh, layout = rule_set.spec, rule_set.mesh, rule_set.layout
    stored = _stored(spec.initial.stored, mesh) if spec.initial.stored else {}
    state = np.zeros((len(rule_set.fields), len(mesh.points)))
    for row, field in enumerate(rule_set.fields):
        if spec.initial.gives(field.quantity) and row == WATER:
            state[row] = _given_head(spec, mesh, layout, grounds)
        elif spec.initial.gives(field.quantity):
            state[row] = at_points(getattr(spec.initial, field.quantity), mesh.axes, mesh.points)
        elif field.quantity in stored:
            state[row] = stored[field.quantity]
        elif field.name == "water" and "water" in spec.physics:
            state[row] = wetted(layout, _guessed_head(mesh, rule_set.fixed_contacts(row)))
        elif field.name == "heat":
            fixed = rule_set.fixed_contacts(row)["value"]
            state[row] = fixed.mean() if len(fixed) else ROOM_TEMPERATURE
    return state


def _given_head(spec: RunSpec, mesh: Mesh, layout: Layout, grounds: list[Hydraulics]) -> Floats:
    initial = spec.initial
    if initial.pressure_head is not None:
        return at_points(initial.pressure_head, mesh.axes, mesh.points)
    for level in initial.total_head, initial.water_table:
        if level is not None:
            return at_points(level, mesh.axes, mesh.points) - mesh.elevation
    assert initial.water_content is not None
    return head_holding(initial.water_content, spec, mesh, layout, grounds)


def _stored(state: StoredState, mesh: Mesh) -> dict[str, Floats]:
    size = np.ptp(mesh.points)
    if state.points.shape != mesh.points.shape or not np.allclose(state.points, mesh.points, 0, 1e-9 * size):
        raise refusal(
            f"that run had another mesh ({len(state.points)} nodes; this deck has {len(mesh.points)}). "
            "Give both decks the same axes and the same grid or shapes.",
            state.origin,
        )
    return state.fields


def handed_on(spec: RunSpec, state: Floats) -> dict[str, Floats]:
    """The rows of a state that mean something in this run, by their names in a `StoredState`."""
    has_heads = spec.initial.has_water and all(material.hydraulics for material in spec.materials)
    rows = {field.quantity: row for field, row in zip(fields_of(spec.physics), state, strict=True)}
    return rows if has_heads or "water" in spec.physics else dict(list(rows.items())[1:])


def stored_snow(spec: RunSpec, mesh: Mesh, node: Integers, area: Floats) -> float:
    """The mean depth of water in the snow that an earlier run left on these nodes."""
    fields = _stored(spec.initial.stored, mesh) if spec.initial.stored else {}
    return float(fields["snow"][node] @ area / area.sum()) if "snow" in fields else 0.0


def _guessed_head(mesh: Mesh, fixed: Records) -> Floats:
    """At rest about the fixed heads."""
    level = (fixed["value"] + mesh.elevation[fixed["node"]]).mean() if len(fixed) else -np.inf
    return level - mesh.elevation


def wetted(layout: Layout, guess: Floats) -> Floats:
    """A steady run's first guess, kept out of dry soil and off an aquifer's base."""
    curves = layout.curves[layout.nodes["curve"]]
    driest = np.where(curves["ground"] == Ground.UNCONFINED, curves["base"] + 1.0, -np.inf)
    is_soil = curves["ground"] == Ground.SOIL
    driest[is_soil] = (curves["entry_head"] - DRIEST_GUESS * curves["length"])[is_soil]
    heads = np.maximum(guess, driest)
    return np.where(np.isfinite(heads), heads, 0.0)
