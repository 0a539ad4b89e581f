"""Writes terms of the balance equations into the residuals and the Jacobian.

A residual is what a node stores beyond what flowed in during the step, so a positive one lacks inflow.
The matrix keeps the rows of heat as water, so that a linear solve weighs the two fields alike.
"""

from flashpy.kernel.decorators import inlined, unsigned
from flashpy.kernel.dual import FAR_HEAT, FAR_WATER, NEAR_HEAT, NEAR_WATER, Dual, slope
from flashpy.kernel.records import HEAT, WATER, Attention, Domain, Matrix, Records
from flashpy.kernel.tuning import TUNING


@inlined
def as_water(field: int) -> float:
    return 1.0 if field == WATER else TUNING.heat_as_water


@inlined
def rests(domain: Domain, node: int) -> bool:
    """Its rows are left as they are."""
    return domain.attention[node] == Attention.RESTING


@inlined
def place(matrix: Matrix, entry: int, field: int, by: int) -> int:
    """Where an entry keeps the slope of one field's balance by one unknown."""
    return unsigned((entry * matrix.unknowns + field) * matrix.unknowns + by)


@inlined
def _add_entry(matrix: Matrix, entry: int, field: int, by_water: float, by_heat: float) -> None:
    matrix.values[place(matrix, entry, field, WATER)] += as_water(field) * by_water
    if matrix.unknowns > 1:
        matrix.values[place(matrix, entry, field, HEAT)] += as_water(field) * by_heat


@inlined
def own_slope(matrix: Matrix, field: int, node: int) -> float:
    return matrix.values[place(matrix, matrix.diagonal[node], field, field)] * (1 / as_water(field))


@inlined
def add_own_slope(matrix: Matrix, field: int, node: int, amount: float) -> None:
    matrix.values[place(matrix, matrix.diagonal[node], field, field)] += as_water(field) * amount


@inlined
def add_to_node(domain: Domain, matrix: Matrix, field: int, node: int, amount: Dual) -> None:
    domain.unknowns[field, node].residual += amount.value
    _add_entry(matrix, matrix.diagonal[node], field, slope(amount, NEAR_WATER), slope(amount, NEAR_HEAT))


@inlined
def add_at_contact(domain: Domain, matrix: Matrix, field: int, contact: Records, amount: Dual) -> None:
    """Its far slopes, which only a spill has, go to the contact's entry."""
    add_to_node(domain, matrix, field, contact.node, amount)
    _add_entry(matrix, contact.entry, field, slope(amount, FAR_WATER), slope(amount, FAR_HEAT))


@inlined
def add_transfer(domain: Domain, matrix: Matrix, field: int, edge: Records, amount: Dual) -> None:
    """An amount that goes from the near node to the far one."""
    near_water, near_heat = slope(amount, NEAR_WATER), slope(amount, NEAR_HEAT)
    far_water, far_heat = slope(amount, FAR_WATER), slope(amount, FAR_HEAT)
    if not rests(domain, edge.near_node):
        domain.unknowns[field, edge.near_node].residual += amount.value
        _add_entry(matrix, matrix.diagonal[edge.near_node], field, near_water, near_heat)
        _add_entry(matrix, edge.forward, field, far_water, far_heat)
    if not rests(domain, edge.far_node):
        domain.unknowns[field, edge.far_node].residual -= amount.value
        _add_entry(matrix, edge.backward, field, -near_water, -near_heat)
        _add_entry(matrix, matrix.diagonal[edge.far_node], field, -far_water, -far_heat)


@inlined
def carry_heat_with_residual(domain: Domain, matrix: Matrix, node: int, heat_per_volume: Dual) -> None:
    """The water that closes a node's balance brings heat: the heat row gets a multiple of the water row."""
    values, water = matrix.values, domain.unknowns[WATER, node].residual
    for entry in range(matrix.starts[node], matrix.starts[node + 1]):
        for by in range(matrix.unknowns):
            water_slope = values[place(matrix, entry, WATER, by)]
            values[place(matrix, entry, HEAT, by)] -= as_water(HEAT) * heat_per_volume.value * water_slope
    add_own_slope(matrix, HEAT, node, -water * slope(heat_per_volume, NEAR_HEAT))
    domain.unknowns[HEAT, node].residual -= water * heat_per_volume.value


@inlined
def clear(matrix: Matrix, node: int) -> None:
    for index in range(
        place(matrix, matrix.starts[node], 0, 0), place(matrix, matrix.starts[node + 1], 0, 0)
    ):
        matrix.values[index] = 0.0


@inlined
def make_identity(matrix: Matrix, field: int, node: int) -> None:
    for entry in range(matrix.starts[node], matrix.starts[node + 1]):
        for by in range(matrix.unknowns):
            matrix.values[place(matrix, entry, field, by)] = 0.0
    add_own_slope(matrix, field, node, 1.0)


@inlined
def pin(domain: Domain, matrix: Matrix, field: int, node: int) -> None:
    """Holds an unknown where it is."""
    unknown = domain.unknowns[field, node]
    unknown.residual, unknown.lower, unknown.upper = 0.0, unknown.value, unknown.value
    domain.holds[field, node].pinned = True
    make_identity(matrix, field, node)
