"""Writes terms of the balance equations into the residuals and the Jacobian.

A residual is what a node stores beyond what flowed in during the step, so a positive one lacks inflow.
"""

from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import FAR_HEAT, FAR_WATER, NEAR_HEAT, NEAR_WATER, Dual, slope
from flashpy.kernel.records import HEAT, WATER, Domain, Matrix, Records


@inlined
def _add_entry(values: Records, entry: int, field: int, by_water: float, by_heat: float) -> None:
    if values.ndim == 1:
        values[entry] += by_water
    else:
        values[entry, 2 * field] += by_water
        values[entry, 2 * field + 1] += by_heat


@inlined
def own_slope(values: Records, entry: int, field: int) -> float:
    """A field's slope by its own unknown, in one entry of the matrix."""
    if values.ndim == 1:
        return values[entry]
    return values[entry, 3 * field]


@inlined
def add_own_slope(values: Records, entry: int, field: int, amount: float) -> None:
    _add_entry(values, entry, field, amount if field == WATER else 0.0, amount if field == HEAT else 0.0)


@inlined
def add_to_node(domain: Domain, matrix: Matrix, field: int, node: int, amount: Dual) -> None:
    domain.unknowns[field, node].residual += amount.value
    _add_entry(
        matrix.values, matrix.diagonal[node], field, slope(amount, NEAR_WATER), slope(amount, NEAR_HEAT)
    )


@inlined
def add_transfer(domain: Domain, matrix: Matrix, field: int, edge: Records, amount: Dual) -> None:
    """An amount that goes from the near node to the far one."""
    near_water, near_heat = slope(amount, NEAR_WATER), slope(amount, NEAR_HEAT)
    far_water, far_heat = slope(amount, FAR_WATER), slope(amount, FAR_HEAT)
    domain.unknowns[field, edge.near_node].residual += amount.value
    domain.unknowns[field, edge.far_node].residual -= amount.value
    _add_entry(matrix.values, matrix.diagonal[edge.near_node], field, near_water, near_heat)
    _add_entry(matrix.values, edge.forward, field, far_water, far_heat)
    _add_entry(matrix.values, edge.backward, field, -near_water, -near_heat)
    _add_entry(matrix.values, matrix.diagonal[edge.far_node], field, -far_water, -far_heat)


@inlined
def carry_heat_with_residual(domain: Domain, matrix: Matrix, node: int, heat_per_volume: Dual) -> None:
    """The water that closes a node's balance brings heat: the heat row gets a multiple of the water row."""
    values = matrix.values
    water = domain.unknowns[WATER, node].residual
    for entry in range(matrix.starts[node], matrix.starts[node + 1]):
        values[entry, 2] -= heat_per_volume.value * values[entry, 0]
        values[entry, 3] -= heat_per_volume.value * values[entry, 1]
    values[matrix.diagonal[node], 3] -= water * slope(heat_per_volume, NEAR_HEAT)
    domain.unknowns[HEAT, node].residual -= water * heat_per_volume.value


@inlined
def _make_identity(values: Records, first: int, end: int, diagonal: int, field: int) -> None:
    for entry in range(first, end):
        if values.ndim == 1:
            values[entry] = 0.0
        else:
            values[entry, 2 * field] = values[entry, 2 * field + 1] = 0.0
    add_own_slope(values, diagonal, field, 1.0)


@inlined
def pin(domain: Domain, matrix: Matrix, field: int, node: int) -> None:
    """Holds an unknown where it is."""
    unknown = domain.unknowns[field, node]
    unknown.residual = 0.0
    unknown.lower = unknown.upper = unknown.value
    _make_identity(matrix.values, matrix.starts[node], matrix.starts[node + 1], matrix.diagonal[node], field)
