"""Check a mesh made elsewhere, and name its zones and sides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import Fault, InputError, refusal
from flashpy.mesh.elements import (
    cell_edges,
    closed_cells,
    cross,
    norm,
    reversed_cells,
    signed_areas,
    triangles_of,
)
from flashpy.mesh.indexing import components, drop_unused, pair_keys, side_keys, starts_run
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.node_limit import check_node_count
from flashpy.mesh.outline import outlined_mesh
from flashpy.mesh.segments import crossings, points_near
from flashpy.mesh.subdivision import subdivide
from flashpy.spec.conditions import Boundary
from flashpy.spec.geometry import ImportedMesh


def imported_mesh(
    domain: Domain, source: ImportedMesh, boundaries: Sequence[Boundary]
) -> tuple[Mesh, dict[str, Integers]]:
    """The mesh, and its groups of cells by case-folded name."""
    pieces = domain.geometry.refinement
    sides = np.count_nonzero(source.cells >= 0)
    added = (sides / 2 - len(source.cells)) * (pieces**2 - 1)
    check_node_count(len(source.points) + added, "use a coarser mesh", source.origin)
    if np.sign(signed_areas(source.points, source.cells)).sum() < 0:
        source = replace(source, cells=reversed_cells(source.cells))
    _check_elements(domain, source)
    source = subdivide(source, pieces)
    points, number = drop_unused(source.points, source.cells)
    if domain.axes[0] == "radius":
        points[:, 0] = _radii(domain, source, points)
    groups = {name.casefold(): rows for name, rows in source.cell_groups.items()}
    mesh = outlined_mesh(domain, points, number[source.cells], np.full(len(source.cells), -1))
    _check_joins(source, mesh)
    named = {name.casefold(): _facets_of(mesh, number[pairs]) for name, pairs in source.line_groups.items()}
    for boundary in boundaries:
        if (named.get((boundary.side or "").casefold(), np.zeros(0)) < 0).any():
            raise refusal(
                f"the group {boundary.side} has lines that are not on the outline of the mesh, so it cannot "
                "carry a BOUNDARY; leave them out of the group, or use a SOURCE",
                boundary.origin,
            )
    named = {name: np.unique(rows) for name, rows in named.items() if (rows >= 0).all()}
    material, warnings = _materials_by_name(domain, source, groups)
    return replace(mesh, cell_material=material, sides=mesh.sides | named, warnings=tuple(warnings)), groups


def _materials_by_name(
    domain: Domain, source: ImportedMesh, groups: dict[str, Integers]
) -> tuple[Integers, list[Fault]]:
    material = np.full(len(source.cells), -1, np.int32)
    warnings = []
    for number, item in enumerate(domain.materials):
        rows = groups.get(item.name.casefold(), np.empty(0, int))
        if (material[rows] >= 0).any():
            message = (
                f"some elements are in both the groups {domain.materials[material[rows].max()].name} and "
                f"{item.name}; they are made of {item.name} unless a ZONE says otherwise"
            )
            warnings.append(Fault(message, source.origin))
        material[rows] = number
    return material, warnings


def _radii(domain: Domain, source: ImportedMesh, points: Floats) -> Floats:
    radius = points[:, 0]
    round_off = 1e-12 * np.abs(points).max()
    if radius.min() < -round_off:
        place = domain.frame.place(points[radius.argmin()])
        raise refusal(f"the mesh has a node at {place}; a radius must be 0 or more", source.origin)
    return np.where(radius < round_off, 0.0, radius)


def _check_elements(domain: Domain, source: ImportedMesh) -> None:
    bad = np.zeros(len(source.cells), bool)
    for rows, nodes, _ in triangles_of(source.cells):
        ahead, behind = (source.points[nodes[:, corner]] - source.points[nodes[:, 0]] for corner in (1, 2))
        bad[rows[~(cross(ahead, behind) > 1e-12 * norm(ahead) * norm(behind))]] = True
    faults = []
    for row in np.flatnonzero(bad)[:5]:
        cell = source.cells[row]
        area = signed_areas(source.points, cell[None])[0]
        flaw = "is inverted" if area < 0 else "is not convex" if area > 0 and cell[3] >= 0 else "has no area"
        message = (
            f"the element at {domain.frame.place(source.points[cell[cell >= 0]].mean(axis=0))} {flaw} "
            f"({np.count_nonzero(bad):,} of {len(bad):,} are faulty); all must be convex, with their nodes "
            "in the same sense. Mesh that part again"
        )
        faults.append(Fault(message, source.origin))
    if faults:
        raise InputError(faults)


def _check_joins(source: ImportedMesh, mesh: Mesh) -> None:
    """Elements must meet side to side and make one piece: an unseen crack would block all flow."""

    def refuse_at(spots: Floats, flaw: str) -> None:
        if len(spots):
            raise refusal(
                f"the mesh {flaw} at {mesh.frame.place(spots[0])}; its elements must meet side to side in "
                "one piece. In Gmsh, make neighbouring surfaces share their curves",
                source.origin,
            )

    pairs, cell = cell_edges(mesh.cells)
    directed = np.sort(pair_keys(pairs[:, 0], pairs[:, 1], len(mesh.points)))
    refuse_at(mesh.points[directed[~starts_run(directed)] // len(mesh.points)], "overlaps itself")
    outline = mesh.points[mesh.facets]
    near = points_near(outline[:, 0], outline, 100 * mesh.tolerance)
    foreign = (mesh.facets[near.segment] != mesh.facets[near.point, :1]).all(axis=1)
    refuse_at(outline[near.point[foreign], 0], "has a crack, where nodes are doubled or hang,")
    refuse_at(crossings(outline, mesh.tolerance), "overlaps itself")
    keys = side_keys(pairs, len(mesh.points))
    order = np.argsort(keys, kind="stable")
    twin = np.flatnonzero(~starts_run(keys[order]))
    piece = components(len(mesh.cells), cell[order[twin - 1]], cell[order[twin]])
    apart = piece != np.bincount(piece).argmax()
    refuse_at(mesh.points[closed_cells(mesh.cells[apart][:1])].mean(axis=1), "has a separate piece")


def _facets_of(mesh: Mesh, pairs: Integers) -> Integers:
    """The row of `facets` for each pair of nodes, or -1."""
    keys, wanted = side_keys(mesh.facets, len(mesh.points)), side_keys(pairs, len(mesh.points))
    order = np.argsort(keys)
    rows = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[rows] == wanted, rows, -1)
