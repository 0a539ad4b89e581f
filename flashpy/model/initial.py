"""The state at time 0, or the first guess of a steady run."""

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import refusal
from flashpy.kernel.records import FIELDS, HEAT, OXYGEN, WATER, Ground, Records
from flashpy.mesh.mesh import Mesh
from flashpy.model.initial_water import head_holding
from flashpy.model.layout import Layout
from flashpy.model.values import at_points
from flashpy.spec.conditions import StoredState
from flashpy.spec.material import Hydraulics
from flashpy.spec.run import RunSpec

ROOM_TEMPERATURE = 20.0
DRIEST_GUESS = 3.0  # capillary lengths; Newton does better from wet soil than from dry
STORED_NAMES = ("pressure head", "temperature", "oxygen")


def initial_state(
    spec: RunSpec, mesh: Mesh, layout: Layout, grounds: list[Hydraulics], fixed: list[Records]
) -> Floats:
    """One row a field: pressure head, temperature and oxygen. `fixed` holds each field's fixed contacts."""
    initial = spec.initial
    stored = _stored(initial.stored, mesh) if initial.stored else {}
    given = [
        _given_head(spec, mesh, layout, grounds),
        None if initial.temperature is None else at_points(initial.temperature, mesh.axes, mesh.points),
        None if initial.oxygen is None else at_points(initial.oxygen, mesh.axes, mesh.points),
    ]
    state = np.zeros((len(FIELDS), len(mesh.points)))
    for field, name in enumerate(STORED_NAMES):
        values = stored.get(name) if given[field] is None else given[field]
        if values is not None:
            state[field] = values
        elif field == WATER and "water" in spec.physics:
            state[WATER] = wetted(layout, _guessed_head(mesh, fixed[WATER]))
        elif field == HEAT:
            state[HEAT] = fixed[HEAT]["value"].mean() if len(fixed[HEAT]) else ROOM_TEMPERATURE
    state[OXYGEN] = np.maximum(state[OXYGEN], 0)
    return state


def _given_head(spec: RunSpec, mesh: Mesh, layout: Layout, grounds: list[Hydraulics]) -> Floats | None:
    initial = spec.initial
    if initial.pressure_head is not None:
        return at_points(initial.pressure_head, mesh.axes, mesh.points)
    for level in initial.total_head, initial.water_table:
        if level is not None:
            return at_points(level, mesh.axes, mesh.points) - mesh.elevation
    if initial.water_content is not None:
        return head_holding(initial.water_content, spec, mesh, layout, grounds)
    return None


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
    known = {WATER: has_heads, HEAT: "vapour" in spec.physics, OXYGEN: False}
    return {
        STORED_NAMES[field]: row
        for field, row in enumerate(state)
        if known[field] or FIELDS[field] in spec.physics
    }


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
    driest = np.select(
        [curves["ground"] == Ground.SOIL, curves["ground"] == Ground.UNCONFINED],
        [curves["entry_head"] - DRIEST_GUESS * curves["length"], curves["base"] + 1.0],
        -np.inf,
    )
    heads = np.maximum(guess, driest)
    return np.where(np.isfinite(heads), heads, 0.0)
