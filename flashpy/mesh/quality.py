"""The size and quality of a mesh, for the log, and warnings where they threaten the solution."""

from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import Fault
from flashpy.mesh.elements import cross, norm
from flashpy.mesh.mesh import Mesh, Network
from flashpy.spec.material import Soil

WIDEST_SAFE_ANGLE = 160.0  # degrees: the error in a gradient grows as one over its sine
NEGATIVE_SHARE = 0.1  # of a node's positive conductance


def with_quality(mesh: Mesh) -> Mesh:
    notes, warnings = (_grid_notes(mesh), []) if mesh.grid_lines else _element_notes(mesh)
    if len(mesh.fracture_edges):
        notes.append(f"{len(mesh.fracture_edges):,} fracture elements")
    return replace(mesh, notes=(*notes, *mesh.notes), warnings=(*mesh.warnings, *warnings))


def network_warnings(mesh: Mesh, network: Network, physics: tuple[str, ...], is_steady: bool) -> list[Fault]:
    """One warning for each material in which negative conductances can make the solution overshoot."""
    drains = any(isinstance(material.hydraulics, Soil) for material in mesh.materials)
    if is_steady and physics == ("water",) and not drains:
        return []  # steady saturated flow has no front
    worst = np.zeros(len(network.part_node))
    if "water" in physics:
        worst = _negative_share(network, network.edge_conductance)
    from_shape = _negative_share(network, network.edge_isotropic_conductance)
    if set(physics) != {"water"}:
        worst = np.maximum(worst, from_shape)
    warnings = []
    for number, material in enumerate(mesh.materials if worst.max() > NEGATIVE_SHARE else ()):
        parts = np.flatnonzero((network.part_material == number) & (worst > NEGATIVE_SHARE))
        if not len(parts):
            continue
        part = parts[worst[parts].argmax()]
        cause = "The elements do not follow its anisotropy; align them with it, or refine and compare"
        if from_shape[part] > NEGATIVE_SHARE:
            cause = "The elements there are too skewed; make them less so"
        elif "water" in physics and isinstance(material.hydraulics, Soil):
            cause = (
                "Unsaturated water at rest may also start to move, so small flows cannot be trusted. The "
                "elements do not follow its anisotropy; use ones that lie along it, as in a GRID or LAYERs"
            )
        message = (
            f"{len(parts):,} nodes of {material.name} have negative conductances, up to {worst[part]:.0%} "
            f"of the positive ones at {mesh.frame.place(mesh.points[network.part_node[part]])}, so sharp "
            f"fronts may overshoot. {cause}"
        )
        warnings.append(Fault(message, material.origin))
    return warnings


def _negative_share(network: Network, conductance: Floats) -> Floats:
    count = len(network.part_node)
    if conductance.min() >= 0:
        return np.zeros(count)
    negative = np.bincount(network.edge_parts.ravel(), np.repeat((-conductance).clip(0), 2), count)
    positive = np.bincount(network.edge_parts.ravel(), np.repeat(conductance.clip(0), 2), count)
    return negative / positive


def _grid_notes(mesh: Mesh) -> list[str]:
    notes = [f"{len(mesh.points):,} nodes and {len(mesh.cells):,} elements in a grid"]
    for axis, line in zip(mesh.axes, mesh.grid_lines, strict=True):
        size = np.diff(line)
        jump = np.exp(np.abs(np.diff(np.log(size))).max(initial=0.0))
        span = f"{mesh.frame.length(size.min())} to {mesh.frame.length(size.max())}"
        graded = f"of {span}; neighbours differ by a factor of up to {jump:.3g}"
        sizes = graded if jump > 1 + 1e-6 else f"each {mesh.frame.length(size[0])}"
        notes.append(f"{len(size):,} elements along {axis}, {sizes}")
    return notes


def _element_notes(mesh: Mesh) -> tuple[list[str], list[Fault]]:
    notes = [f"{len(mesh.points):,} nodes and {len(mesh.cells):,} elements"]
    warnings = []
    three = mesh.cells[:, 3] < 0
    for name, cells in (("triangles", mesh.cells[three, :3]), ("quadrilaterals", mesh.cells[~three])):
        if not len(cells):
            continue
        corners = mesh.points[cells]
        ahead, behind = (np.roll(corners, shift, axis=1) - corners for shift in (-1, 1))
        size = norm(ahead)
        angles = np.degrees(np.arctan2(cross(ahead, behind), (ahead * behind).sum(axis=2)))
        notes.append(
            f"{len(cells):,} {name} with sides of {mesh.frame.length(size.min())} to "
            f"{mesh.frame.length(size.max())} and angles of {angles.min():.1f} to {angles.max():.1f} degrees"
        )
        if angles.max() > WIDEST_SAFE_ANGLE:
            message = (
                f"the mesh has {name} that are nearly flat, with an angle of {angles.max():.0f} degrees at "
                f"{mesh.frame.place(corners.reshape(-1, 2)[angles.argmax()])}; flows there will be "
                "inaccurate. Reshape those elements"
            )
            source = mesh.geometry.imported or (*mesh.geometry.layers, *mesh.geometry.regions)[0]
            warnings.append(Fault(message, source.origin))
    return notes, warnings
