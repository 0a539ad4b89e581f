"""Mesh the regions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from flashpy import constants
from flashpy.arrays import Floats, Integers
from flashpy.mesh.elements import norm
from flashpy.mesh.indexing import distinct, drop_unused, edge_keys, expand
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.node_limit import check_node_count
from flashpy.mesh.outline import outlined_mesh
from flashpy.mesh.regions.checks import check_plan
from flashpy.mesh.regions.features import Features, features_of
from flashpy.mesh.regions.layers import add_layers, beneath_layers
from flashpy.mesh.regions.nodes import ROW_HEIGHT, divide_edges, fill_region, smooth
from flashpy.mesh.regions.plan import Plan, draw_plan
from flashpy.mesh.regions.spacing import Spacing
from flashpy.mesh.regions.triangulation import FRAME, Triangles, areas, triangulate, triangulate_well
from flashpy.mesh.segments import contacts, encloses, lengths, nearest_on, point_along, segments_of
from flashpy.spec.conditions import Boundary, Source
from flashpy.spec.geometry import Circle

SMOOTHING_ROUNDS = 3
MOST_SPLITTING_ROUNDS = 30


def region_mesh(
    domain: Domain, boundaries: Sequence[Boundary], sources: Sequence[Source]
) -> tuple[Mesh, list[Floats]]:
    """The mesh, and the path that each fracture takes through it."""
    plan = draw_plan(domain)
    coarse = triangulate(plan.points, plan.edges)
    check_plan(domain, plan, coarse)
    features = _features(_as_mesh(domain, plan, coarse), coarse.region(plan), boundaries, sources)
    if features.guides or features.marks:
        plan = draw_plan(domain, features.guides, features.marks)
        coarse = triangulate(plan.points, plan.edges)
    smallest = min(domain.geometry.regions, key=lambda region: region.element_size)
    check_count = partial(
        check_node_count,
        cure="use a larger ELEMENT SIZE, or a LAYER for anything very thin",
        origin=smallest.origin,
    )
    points, edges = _place_nodes(domain, plan, coarse, features, check_count)
    triangles = triangulate_well(plan, points, edges, constants.MOST_NODES + 1 - len(points))
    check_count(len(triangles.points) - FRAME)
    mesh = add_layers(_as_mesh(domain, plan, _split_obtuse(plan, triangles)))
    note = f"corners within {domain.frame.length(plan.snap)} of another shape were taken to lie on it"
    return replace(mesh, notes=(note,)), [plan.points[path] for path in plan.fractures]


def _features(
    bare: Mesh, region: Integers, boundaries: Sequence[Boundary], sources: Sequence[Source]
) -> Features:
    outline = add_layers(bare)
    sizes = np.array([item.element_size for item in bare.geometry.regions])[region[region >= 0]]
    features = features_of(
        outline, boundaries, sources, np.append(sizes, np.full(len(outline.cells) - len(sizes), sizes.min()))
    )
    return features._replace(marks=list(beneath_layers(np.reshape(features.marks, (-1, 2)), bare)))


def _place_nodes(
    domain: Domain, plan: Plan, coarse: Triangles, features: Features, check_count: Callable[[float], None]
) -> tuple[Floats, Integers]:
    refinement = domain.geometry.refinement
    sizes = np.array([item.element_size for item in domain.geometry.regions]) / refinement
    region = coarse.region(plan)
    corners, size = coarse.corners[region >= 0], sizes[region[region >= 0]]
    edges, caps = _edge_sizes(domain, plan, coarse, region)
    segments = coarse.points[edges]
    with np.errstate(over="ignore"):
        inside = (areas(coarse.points, corners) / size / size).sum() / ROW_HEIGHT
        check_count(inside + (lengths(segments) / caps).sum() / 2)
    count = np.ceil(lengths(segments) / caps).astype(int)
    edge, offset = expand(count + 1)
    spacing = Spacing(
        point_along(segments[edge], offset / count[edge]), caps[edge], features.wells, refinement
    )
    points, number = drop_unused(coarse.points, corners)
    fixed, edges = divide_edges(points, number[edges], caps, spacing)
    tree = KDTree(fixed)
    inner = np.vstack(
        [
            fill_region(plan.points[path], size, spacing, tree, check_count)
            for path, size in zip(plan.regions, sizes, strict=True)
        ]
    )
    for path in plan.holes:
        inner = inner[~encloses(plan.points[path], inner)]
    points = np.vstack([fixed, inner])
    check_count(len(points))
    free = np.arange(len(points)) >= len(fixed)
    for _ in range(SMOOTHING_ROUNDS):
        corners = triangulate(points, edges).corners - FRAME
        corners = corners[(corners >= 0).all(axis=1)]
        points = smooth(smooth(points, corners, free), corners, free)
    return points, edges


def _edge_sizes(domain: Domain, plan: Plan, coarse: Triangles, region: Integers) -> tuple[Integers, Floats]:
    """The plan's edges that touch soil, each no coarser than its regions, its hole or its own length."""
    geometry, count = domain.geometry, len(coarse.points)
    triangle, side = np.nonzero(coarse.on_edge & (region >= 0)[:, None])
    nodes = coarse.turned(triangle, side)
    sides = edge_keys(nodes[:, 0], nodes[:, 1], count)
    keys = distinct(sides)
    edges = np.column_stack(np.divmod(keys, count))
    drawn = lengths(coarse.points[edges])
    size = drawn.copy()
    region_sizes = np.array([item.element_size for item in geometry.regions])
    np.minimum.at(size, np.searchsorted(keys, sides), region_sizes[region[triangle]])
    size /= geometry.refinement
    for hole, path in zip(geometry.holes, plan.holes, strict=True):
        on_hole = np.isin(keys, edge_keys(path[:-1] + FRAME, path[1:] + FRAME, count))
        if isinstance(hole.outline, Circle):  # its sides were drawn at their final size
            size[on_hole] = drawn[on_hole]
        else:
            default = lengths(segments_of(plan.points[path])).sum() / 32
            size[on_hole] = size[on_hole].clip(max=(hole.element_size or default) / geometry.refinement)
    return edges, size


def _split_obtuse(plan: Plan, triangles: Triangles) -> Triangles:
    """An obtuse angle that faces an outline or another material gives a negative conductance.

    Refinement leaves some in sharp wedges. Split the side at the foot of that corner.
    """
    for _ in range(MOST_SPLITTING_ROUNDS):
        triangle, side = np.nonzero(triangles.on_edge & (triangles.region(plan) >= 0)[:, None])
        nodes = triangles.turned(triangle, side)
        ends, apex = triangles.points[nodes[:, :2]], triangles.points[nodes[:, 2]]
        arms = ends - apex[:, None]
        obtuse = (arms[:, 0] * arms[:, 1]).sum(axis=1) < -1e-7 * norm(arms).prod(axis=1)
        if not obtuse.any():
            break
        count = len(triangles.points)
        keys, first = np.unique(edge_keys(nodes[obtuse, 0], nodes[obtuse, 1], count), return_index=True)
        rows = np.flatnonzero(obtuse)[first]
        feet = point_along(ends[rows], nearest_on(ends[rows], apex[rows])[0])
        whole = triangles.edges[
            ~np.isin(edge_keys(triangles.edges[:, 0], triangles.edges[:, 1], count), keys)
        ]
        halves = np.column_stack([nodes[rows, :2].ravel(), np.repeat(count + np.arange(len(rows)), 2)])
        triangles = triangulate(
            np.vstack([triangles.points[FRAME:], feet]), np.vstack([whole, halves]) - FRAME
        )
    return triangles


def _as_mesh(domain: Domain, plan: Plan, triangles: Triangles) -> Mesh:
    region = triangles.region(plan)
    corners = triangles.corners[region >= 0]
    points, number = drop_unused(triangles.points, corners)
    material = np.array(
        [domain.material_index(item.material, item.origin) for item in domain.geometry.regions]
    )
    cells = np.column_stack([number[corners], np.full(len(corners), -1, np.int32)])
    mesh = outlined_mesh(domain, points, cells, material[region[region >= 0]])
    middles = points[mesh.facets].mean(axis=1)
    sides = mesh.sides
    for hole, path in zip(domain.geometry.holes, plan.holes, strict=True):
        wall = distinct(contacts(middles, segments_of(plan.points[path]), plan.snap / 100).point)
        sides = {name: rows[~np.isin(rows, wall)] for name, rows in sides.items()} | {
            hole.name.casefold(): wall
        }
    return replace(mesh, sides=sides)
