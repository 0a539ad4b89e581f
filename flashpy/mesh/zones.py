"""Which material each element is made of."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from flashpy.arrays import Flags, Floats, Integers
from flashpy.errors import Fault, InputError, refusal
from flashpy.mesh.elements import cell_bounds, cell_centres
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.selection import Box, box_of
from flashpy.spec.geometry import Zone


def paint_zones(mesh: Mesh, groups: Mapping[str, Integers]) -> Mesh:
    """Paint the zones in order over what the mesh has. `groups` are named rows of cells."""
    material = mesh.cell_material.copy()
    if len(mesh.materials) == 1:
        material[:] = 0
    faults: list[Fault] = []
    warnings: list[Fault] = []
    if mesh.geometry.zones:
        centres, bounds = cell_centres(mesh), cell_bounds(mesh)
    for zone in mesh.geometry.zones:
        try:
            box = box_of(zone.where, mesh.axes, mesh.tolerance)
            allowed = _in_group(zone, groups, len(material))
            chosen = allowed & box.holds(centres)
            if not chosen.any():
                raise refusal(
                    f"ZONE {zone.material} holds the centre of no element; the mesh covers "
                    f"{mesh.frame.extent(mesh.points)}. Widen the WHERE or use smaller elements there",
                    zone.origin,
                )
            material[chosen] = mesh.material_index(zone.material, zone.origin)
            warnings += _cut_elements(mesh, zone, box, allowed, *bounds)
        except InputError as error:
            faults += error.faults
    if not faults and material.min() < 0:
        faults.append(_unpainted(mesh, material < 0))
    if faults:
        raise InputError(faults)
    return replace(mesh, cell_material=material, warnings=(*mesh.warnings, *warnings))


def _in_group(zone: Zone, groups: Mapping[str, Integers], cells: int) -> Flags:
    if zone.group is None:
        return np.ones(cells, bool)
    if zone.group.casefold() not in groups:
        known = f"it has {', '.join(groups)}" if groups else "it has none, so use WHERE"
        raise refusal(f"the mesh has no group of elements named {zone.group}; {known}", zone.origin)
    inside = np.zeros(cells, bool)
    inside[groups[zone.group.casefold()]] = True
    return inside


def _cut_elements(mesh: Mesh, zone: Zone, box: Box, allowed: Flags, low: Floats, high: Floats) -> list[Fault]:
    touched = allowed & ((high > box.low + box.tolerance) & (low < box.high - box.tolerance)).all(axis=1)
    warnings = []
    for axis, name in enumerate(mesh.axes):
        for limit in (box.low[axis], box.high[axis]):
            cut = touched & (low[:, axis] < limit - box.tolerance) & (high[:, axis] > limit + box.tolerance)
            if cut.any():
                cure = "End a GRID line there" if mesh.geometry.grid else "Put the edge of a region there"
                message = (
                    f"the limit of ZONE {zone.material} at {mesh.frame.position(name, limit)} falls inside "
                    f"elements, which go whole to the zone that holds their centre. {cure} to make it exact"
                )
                warnings.append(Fault(message, zone.origin))
    return warnings


def _unpainted(mesh: Mesh, bare: Flags) -> Fault:
    zones = mesh.geometry.zones
    return Fault(
        f"{np.count_nonzero(bare):,} of {len(bare):,} elements are in no ZONE, the first at "
        f"{mesh.frame.place(cell_centres(mesh)[bare.argmax()])}. With several materials every element needs "
        f"one: put a line such as ZONE {mesh.materials[0].name} before any others",
        zones[0].origin if zones else mesh.materials[-1].origin,
    )
