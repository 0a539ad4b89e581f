"""Mesh the regions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from flashpy import constants
from flashpy.arrays import Floats, Integers
from flashpy.mesh.elements import norm, triangle_areas
from flashpy.mesh.indexing import distinct, distinct_edges, drop_unused, expand, side_keys
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.node_limit import check_node_count
from flashpy.mesh.outline import outlined_mesh
from flashpy.mesh.regions.checks import check_linework
from flashpy.mesh.regions.features import Features, features_of
from flashpy.mesh.regions.layers import add_layers
from flashpy.mesh.regions.linework import draw_linework
from flashpy.mesh.regions.nodes import ROW_HEIGHT, divide_edges, fill_region, smooth
from flashpy.mesh.regions.shapes import encloses
from flashpy.mesh.regions.spacing import Spacing
from flashpy.mesh.regions.triangulation import FRAME, Triangles, triangulate, triangulate_well
from flashpy.mesh.segments import lengths, nearest_on, point_along, points_near, segments_of
from flashpy.spec.conditions import Boundary, Source
from flashpy.spec.geometry import Circle

SMOOTHING_ROUNDS = 3
MOST_SPLITTING_ROUNDS = 30


def region_mesh(
    domain: Domain, boundaries: Sequence[Boundary], sources: Sequence[Source]
) -> tuple[Mesh, list[Floats]]:
    """The mesh, and the path that each fracture takes through it."""
    lines = draw_linework(domain)
    coarse = triangulate(lines, lines.points, lines.edges)
    check_linework(coarse)
    features = features_of(_as_mesh(coarse), coarse.region[coarse.region >= 0], boundaries, sources)
    if features.guides or features.marks:
        lines = draw_linework(domain, features.guides, features.marks)
        coarse = triangulate(lines, lines.points, lines.edges)
    smallest = min(domain.geometry.regions, key=lambda region: region.element_size)
    cure = "use a larger ELEMENT SIZE, or a LAYER for anything very thin"
    check_count = partial(check_node_count, cure=cure, origin=smallest.origin)
    points, edges = _place_nodes(coarse, features, check_count)
    triangles = triangulate_well(lines, points, edges, constants.MOST_NODES + 1 - len(points))
    check_count(len(triangles.points) - FRAME)
    mesh = add_layers(_as_mesh(_split_obtuse(triangles)), boundaries)
    note = f"corners within {domain.frame.length(lines.snap)} of another shape were taken to lie on it"
    return replace(mesh, notes=(note,)), [lines.points[path] for path in lines.fractures]


def _place_nodes(
    coarse: Triangles, features: Features, check_count: Callable[[float], None]
) -> tuple[Floats, Integers]:
    lines, geometry, region = coarse.lines, coarse.lines.domain.geometry, coarse.region
    sizes = np.array([item.element_size for item in geometry.regions]) / geometry.refinement
    corners, size = coarse.corners[region >= 0], sizes[region[region >= 0]]
    edges, caps = _edge_sizes(coarse, sizes)
    segments = coarse.points[edges]
    with np.errstate(over="ignore"):
        inside = (triangle_areas(coarse.points, corners) / size / size).sum() / ROW_HEIGHT
        check_count(inside + (lengths(segments) / caps).sum() / 2)
    count = np.ceil(lengths(segments) / caps).astype(int)
    edge, offset = expand(count + 1)
    on_edges = point_along(segments[edge], offset / count[edge])
    spacing = Spacing(on_edges, caps[edge], features.wells, geometry.refinement)
    points, number = drop_unused(coarse.points, corners)
    fixed, edges = divide_edges(points, number[edges], caps, spacing)
    tree, regions = KDTree(fixed), zip(lines.regions, sizes, strict=True)
    fills = [fill_region(lines.points[path], size, spacing, tree, check_count) for path, size in regions]
    inner = np.vstack(fills)
    for path in lines.holes:
        inner = inner[~encloses(lines.points[path], inner)]
    points = np.vstack([fixed, inner])
    check_count(len(points))
    free = np.arange(len(points)) >= len(fixed)
    for _ in range(SMOOTHING_ROUNDS):
        corners = triangulate(lines, points, edges).corners - FRAME
        corners = corners[(corners >= 0).all(axis=1)]
        points = smooth(smooth(points, corners, free), corners, free)
    return points, edges


def _edge_sizes(coarse: Triangles, region_sizes: Floats) -> tuple[Integers, Floats]:
    """The edges that touch soil, each no coarser than its regions, its hole or its own length."""
    lines, geometry, count = coarse.lines, coarse.lines.domain.geometry, len(coarse.points)
    region, nodes = coarse.soil_sides(coarse.on_edge)
    edges = distinct_edges(nodes[:, :2], count)
    keys, drawn = side_keys(edges, count), lengths(coarse.points[edges])
    size = drawn / geometry.refinement
    np.minimum.at(size, np.searchsorted(keys, side_keys(nodes[:, :2], count)), region_sizes[region])
    for hole, path in zip(geometry.holes, lines.holes, strict=True):
        on_hole = np.isin(keys, side_keys(segments_of(path + FRAME), count))
        if isinstance(hole.outline, Circle):  # its sides were drawn at their final size
            size[on_hole] = drawn[on_hole]
        else:
            default = lengths(segments_of(lines.points[path])).sum() / 32
            size[on_hole] = size[on_hole].clip(max=(hole.element_size or default) / geometry.refinement)
    return edges, size


def _split_obtuse(triangles: Triangles) -> Triangles:
    """An obtuse angle that faces an outline or another material gives a negative conductance.

    Refinement leaves some in sharp wedges. Split the side at the foot of that corner.
    """
    for _ in range(MOST_SPLITTING_ROUNDS):
        _, nodes = triangles.soil_sides(triangles.on_edge)
        ends, apex = triangles.points[nodes[:, :2]], triangles.points[nodes[:, 2]]
        arms = ends - apex[:, None]
        obtuse = (arms[:, 0] * arms[:, 1]).sum(axis=1) < -1e-7 * norm(arms).prod(axis=1)
        if not obtuse.any():
            break
        count = len(triangles.points)
        keys, first = np.unique(side_keys(nodes[obtuse, :2], count), return_index=True)
        rows = np.flatnonzero(obtuse)[first]
        feet = point_along(ends[rows], nearest_on(ends[rows], apex[rows])[0])
        whole = triangles.edges[~np.isin(side_keys(triangles.edges, count), keys)]
        halves = np.column_stack([nodes[rows, :2].ravel(), np.repeat(count + np.arange(len(rows)), 2)])
        points = np.vstack([triangles.points[FRAME:], feet])
        triangles = triangulate(triangles.lines, points, np.vstack([whole, halves]) - FRAME)
    return triangles


def _as_mesh(triangles: Triangles) -> Mesh:
    lines, domain, region = triangles.lines, triangles.lines.domain, triangles.region
    corners = triangles.corners[region >= 0]
    points, number = drop_unused(triangles.points, corners)
    material = [domain.material_index(item.material, item.origin) for item in domain.geometry.regions]
    cells = np.column_stack([number[corners], np.full(len(corners), -1, np.int32)])
    mesh = outlined_mesh(domain, points, cells, np.take(material, region[region >= 0]))
    middles = points[mesh.facets].mean(axis=1)
    sides = mesh.sides
    for hole, path in zip(domain.geometry.holes, lines.holes, strict=True):
        wall = distinct(points_near(middles, segments_of(lines.points[path]), lines.snap / 100).point)
        sides = {name: rows[~np.isin(rows, wall)] for name, rows in sides.items()}
        sides[hole.name.casefold()] = wall
    return replace(mesh, sides=sides)
