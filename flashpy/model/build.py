"""From a run spec to a model that is ready to solve."""

from dataclasses import dataclass, replace

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import Fault, InputError
from flashpy.kernel.records import Cuts
from flashpy.mesh.build import build_mesh
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.network import reduce_mesh
from flashpy.mesh.quality import network_warnings
from flashpy.model.carried import CarriedLayout, add_carried
from flashpy.model.condition_rules import add_exchanges
from flashpy.model.doubts import doubts_of
from flashpy.model.hydraulics import grounds_of, residual_water
from flashpy.model.initial import initial_state
from flashpy.model.layout import Layout, lay_out
from flashpy.model.moving import moved, with_names_of
from flashpy.model.percolation import Percolation, percolation_note, percolation_of
from flashpy.model.posing import check_steady
from flashpy.model.preludes import one_cycle, steady_start
from flashpy.model.rule_set import RuleSet
from flashpy.model.samplers import Lookouts, lookouts_of
from flashpy.model.schedule import Schedule, build_schedule
from flashpy.model.sections import section_cuts
from flashpy.model.temperature_range import temperature_bounds
from flashpy.model.thermal import ThermalLayout, build_thermal, disperses_heat
from flashpy.spec.fields import Field
from flashpy.spec.material import Hydraulics
from flashpy.spec.run import RunSpec
from flashpy.spec.validation import faults_of
from flashpy.spec.validation.bounds import non_finite_faults


@dataclass(frozen=True, eq=False)
class Model:
    """`thermal` is None in a run with no temperatures. `initial` has a row for each of the `fields`."""

    spec: RunSpec
    mesh: Mesh
    grounds: list[Hydraulics]
    layout: Layout
    fields: tuple[Field, ...]
    thermal: ThermalLayout | None
    carried: CarriedLayout
    rule_set: RuleSet
    schedule: Schedule
    initial: Floats
    anchored: bool
    freezes: bool
    temperature_bounds: tuple[float, float]
    cuts: Cuts
    percolation: Percolation | None
    lookouts: Lookouts
    notes: tuple[str, ...]
    warnings: tuple[Fault, ...]

    @property
    def residual_volume(self) -> float:
        """The water that never moves, which the solver does not count."""
        parts, residual = self.layout.parts, np.array([residual_water(ground) for ground in self.grounds])
        return float(parts["volume"] @ residual[parts["material"]])


def mesh_of(spec: RunSpec) -> Mesh:
    return build_mesh(Domain(spec.frame, spec.geometry, spec.materials), spec.boundaries, spec.sources)


def build_model(spec: RunSpec, mesh: Mesh | None = None, *, is_from_deck: bool = False) -> Model:
    """Raises InputError for everything that can be found wrong without solving.

    A `mesh` of the same geometry takes the place of the spec's own, whose automatic nodes may differ.
    A spec that `is_from_deck`, unchanged, is spared the checks that loading it has made.
    """
    if faults := list(non_finite_faults(spec)) if is_from_deck else faults_of(spec):
        raise InputError(faults)
    model = model_on(spec, replace(mesh, materials=spec.materials) if mesh else mesh_of(spec))
    if spec.initial.spin_up is not None:
        model_on(one_cycle(spec), model.mesh)
    if spec.initial.steady:
        try:
            model_on(steady_start(spec), model.mesh)
        except InputError as error:
            origin = spec.initial.origin_of("INITIAL STEADY STATE")
            messages = (
                each.message.replace("SOLVE FOR a time", "give INITIAL values") for each in error.faults
            )
            raise InputError([Fault(f"at time 0, {message}", origin) for message in messages]) from None
    return model


def model_on(spec: RunSpec, mesh: Mesh) -> Model:
    """Of a spec that is known to be valid. Its start is not yet worked out, if it asks for that."""
    grounds, fields = grounds_of(spec), spec.fields
    disperses = "water" in spec.physics and any(field.flows_with_water for field in fields)
    network = reduce_mesh(mesh, for_any_tensor=disperses or disperses_heat(spec))
    layout = lay_out(mesh, network, grounds, fields)
    thermal = build_thermal(spec, mesh.points, network, layout, grounds) if layout.unknowns > 1 else None

    earlier = spec.initial.stored and with_names_of(spec.solutes, spec.initial.stored)
    stored = moved(earlier, mesh, layout, grounds) if earlier else None
    rule_set = RuleSet(spec, mesh, layout, stored)
    add_exchanges(rule_set)
    freezes = thermal is not None and bool(np.isfinite(thermal.nodes["onset"]).any())
    layout, carried = rule_set.layout, add_carried(rule_set, grounds, freezes)
    anchored = spec.duration is None and check_steady(rule_set)
    initial = initial_state(rule_set, grounds, thermal, carried, is_guess=anchored)
    cuts, percolation = section_cuts(rule_set), percolation_of(rule_set)
    lookouts = lookouts_of(spec, mesh, layout, freezes)
    overshoots = network_warnings(mesh, network, spec.physics, is_steady=spec.duration is None)
    warnings = *spec.warnings, *mesh.warnings, *overshoots, *rule_set.warnings
    notes = *lookouts.notes, *percolation_note(rule_set, percolation)
    return Model(
        spec,
        mesh,
        grounds,
        layout,
        fields,
        thermal,
        carried,
        rule_set,
        build_schedule(spec, rule_set, freezes),
        initial,
        anchored,
        freezes,
        temperature_bounds(rule_set, thermal, initial),
        cuts,
        percolation,
        lookouts,
        (*mesh.notes, *([stored.note] if stored and stored.note else []), *rule_set.notes, *notes),
        (*warnings, *doubts_of(rule_set, initial)),
    )
