"""The quantities that TABLES can name, in each material at each node."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import GRAVITY
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.records import WATER, System
from flashpy.model.build import Model
from flashpy.model.hydraulics import porosities, residual_water
from flashpy.results.reports import Column
from flashpy.simulation.gradient import hydraulic_gradient
from flashpy.simulation.stream_function import StreamFunction
from flashpy.simulation.velocity import darcy_velocity
from flashpy.spec.fields import CARRIED_NAMES, concentration_name
from flashpy.spec.run import SIZED_VECTORS, VECTORS, RunSpec, field_names

# The others jump at a contact.
CONTINUOUS = (
    "pressure head",
    "total head",
    "pore pressure",
    "stream function",
    "temperature",
    *CARRIED_NAMES,
    "concentration",
    "water age",
)


def table_quantities(model: Model) -> tuple[str, ...]:
    spec = model.spec
    if spec.output.tables:
        return spec.output.tables
    wanted = {
        "pressure head": "water" in spec.physics and not spec.is_aquifer,
        "total head": "water" in spec.physics,
        "water content": "water" in spec.physics and not spec.is_aquifer,
        "temperature": "heat" in spec.physics,
        "total water content": model.freezes and "water" in spec.physics,
        "ice content": model.freezes,
        **{name: name in spec.physics for name in CARRIED_NAMES},
        "concentration": "solutes" in spec.physics,
        "water age": "age" in spec.physics,
    }
    return tuple(name for name, shown in wanted.items() if shown)


def field_column(spec: RunSpec, field: str, owner: str = "") -> Column:
    chosen = {concentration_name(each.name): each.written for each in spec.solutes}
    return Column(f"{owner} {field}".lstrip(), spec.unit_of(field), chosen.get(field))


class Fields:
    def __init__(self, model: Model, system: System, heat: Heat | None) -> None:
        self._model, self._system, self._heat = model, system, heat
        layout = model.layout
        material = layout.parts["material"]
        self._residual = np.array([residual_water(ground) for ground in model.grounds])[material]
        self._porosity = np.array(porosities(model.spec, model.grounds))[material]
        self._drains = layout.curves["rows_per_unit"][layout.parts["curve"]] > 0
        self._full = layout.curves["full_water"][layout.parts["curve"]]

    @cached_property
    def stream_function(self) -> StreamFunction:
        return StreamFunction(self._model, self._system)

    def in_parts(self, quantities: tuple[str, ...]) -> dict[str, Floats]:
        """A vector gives one entry a component."""
        values: dict[str, Floats] = {}
        for name in quantities:
            if name in VECTORS:
                vectors = self._vector(name)
                sizes = [np.linalg.norm(vectors, axis=1)] if name in SIZED_VECTORS else []
                values |= zip(field_names(name, self._model.mesh.axes), [*sizes, *vectors.T], strict=True)
            elif name in CONTINUOUS:
                for each in field_names(name, self._model.mesh.axes, self._model.spec.solutes):
                    values[each] = self._continuous(each)[self._model.layout.part_node]
            else:
                values[name] = self._content(name)
        return values

    def seen(self, in_parts: dict[str, Floats], look: Callable[[str, Floats], Floats]) -> dict[str, Floats]:
        """Each field as `look` averages it. The size of a mean is not the mean of the sizes."""
        values = {name: look(name, each) for name, each in in_parts.items()}
        for name in values.keys() & SIZED_VECTORS:
            values[name] = np.linalg.norm(
                [values[f"{name} {axis}"] for axis in self._model.mesh.axes], axis=0
            )
        return values

    def at_nodes(self, name: str, values: Floats) -> Floats:
        """Where materials meet it is their mean, so that a table adds up to what the model holds."""
        layout = self._model.layout
        if name.startswith(CONTINUOUS):
            return values[layout.nodes["first_part"]]
        if name == "saturation":
            return layout.at_nodes(values, self._porosity)
        if name.startswith(VECTORS):
            return layout.at_nodes(values, layout.parts["material"] < len(self._model.spec.materials))
        return layout.at_nodes(values)

    def _vector(self, name: str) -> Floats:
        if name == "gradient":
            return hydraulic_gradient(self._model, self._continuous("total head"))
        return darcy_velocity(self._model, self._system.domain)

    def _continuous(self, name: str) -> Floats:
        if name == "stream function":
            return self.stream_function.at_nodes()
        if name == "pore pressure":
            return self._model.spec.water.density * GRAVITY * self._continuous("pressure head")
        if name in ("pressure head", "total head"):
            datum = self._model.mesh.elevation if name == "total head" else 0.0
            return self._system.domain.nodes["accepted_head"] + datum
        row = [field.quantity for field in self._model.fields].index(name)
        return self._system.balances.history["accepted"][row]

    def _content(self, name: str) -> Floats:
        """Without the elastic storage, which is no part of a water content."""
        mobile = np.minimum(self._system.domain.parts["water"]["value"], self._full)
        total = self._residual + np.where(self._drains, mobile, self._full)
        ice = np.zeros(len(total)) if self._heat is None else np.minimum(self._heat.parts["ice"], total)
        contents = {"total water content": total, "ice content": ice, "water content": total - ice}
        return contents[name] if name in contents else (total - ice) / self._porosity


def pond_depths(model: Model, system: System) -> Floats:
    nodes = system.domain.nodes
    return np.clip(model.layout.heads(system.balances.history["accepted"][WATER]), 0, nodes["pond_limit"])
