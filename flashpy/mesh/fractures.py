"""Fractures as chains of element sides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import Fault, InputError, refusal
from flashpy.mesh.elements import cell_edges, closed_cells, cross, norm
from flashpy.mesh.indexing import distinct_edges, side_keys
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.sampling import locate
from flashpy.mesh.segments import segments_of, winding
from flashpy.spec.geometry import Circle, Fracture, Hole

SLACK = 10  # times round-off: how far a node may be from the line


def embed_fractures(mesh: Mesh, paths: Sequence[Floats] = ()) -> Mesh:
    """`paths` are the fractures as a mesher drew them, if it did."""
    fractures = mesh.geometry.fractures
    if not fractures:
        return mesh
    chains: list[Integers] = []
    faults: list[Fault] = []
    for number, fracture in enumerate(fractures):
        try:
            path = paths[number] if paths else np.array([fracture.start, fracture.end])
            chains.append(_chain(mesh, fracture, path))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    edges = np.concatenate(chains).astype(np.int32)
    index = np.repeat(np.arange(len(chains), dtype=np.int32), [len(chain) for chain in chains])
    _check_overlaps(mesh, edges, index)
    return replace(mesh, fracture_edges=edges, fracture_index=index)


def _chain(mesh: Mesh, fracture: Fracture, path: Floats) -> Integers:
    """The sides along the fracture, from its start. It is interrupted where it crosses a hole."""
    if len(mesh.axes) == 1:
        raise refusal("a FRACTURE needs a model with two axes", fracture.origin)
    if norm(path[-1] - path[0]) <= SLACK * mesh.tolerance:
        raise refusal(f"FRACTURE {fracture.name} has no length; give two different points", fracture.origin)
    if mesh.axes[0] == "radius" and path[:, 0].max() <= mesh.tolerance:
        message = f"FRACTURE {fracture.name} lies on the axis and has no volume; move it"
        raise refusal(message, fracture.origin)
    pieces = [_sides_along(mesh, start, end) for start, end in segments_of(path)]
    pairs, gaps = (np.concatenate(column) for column in zip(*pieces, strict=True))
    if len(gaps):
        _check_ends(mesh, fracture, path[[0, -1]], len(pairs) > 0)
        _check_gaps(mesh, fracture, gaps)
    return pairs


def _sides_along(mesh: Mesh, start: Floats, end: Floats) -> tuple[Integers, Floats]:
    """The element sides on a segment, in order, and the pieces of it that have none."""
    length, tolerance = float(norm(end - start)), SLACK * mesh.tolerance
    direction = (end - start) / length
    along, off = (mesh.points - start) @ direction, cross(direction, mesh.points - start)
    on_line = (np.abs(off) <= tolerance) & (along >= -tolerance) & (along <= length + tolerance)
    pairs, _ = cell_edges(mesh.cells[on_line[closed_cells(mesh.cells)].any(axis=1)])
    pairs = distinct_edges(pairs[on_line[pairs].all(axis=1)], len(along))
    pairs = np.take_along_axis(pairs, np.argsort(along[pairs], axis=1), axis=1)
    pairs = pairs[np.argsort(along[pairs[:, 0]])]
    gaps = np.concatenate([[0.0], along[pairs].ravel(), [length]]).reshape(-1, 2)
    return pairs, start + gaps[gaps[:, 1] - gaps[:, 0] > tolerance, :, None] * direction


def _check_ends(mesh: Mesh, fracture: Fracture, ends: Floats, meets_soil: bool) -> None:
    for end, cell in zip(ends, locate(mesh, ends)[0], strict=True):
        if cell < 0 and not (meets_soil and any(_in_hole(hole, end) for hole in mesh.geometry.holes)):
            raise refusal(
                f"FRACTURE {fracture.name} ends outside the model at {mesh.frame.place(end)}; end it on the "
                f"outline or inside. The model lies within {mesh.frame.extent(mesh.points)}",
                fracture.origin,
            )


def _in_hole(hole: Hole, point: Floats) -> bool:
    if isinstance(hole.outline, Circle):
        return bool(norm(point - hole.outline.centre) <= hole.outline.radius)
    ring = np.array([*hole.outline, hole.outline[0]])
    return bool(winding(ring, point[None])[0] or (np.abs(ring - point).max(axis=1) == 0).any())


def _check_gaps(mesh: Mesh, fracture: Fracture, gaps: Floats) -> None:
    """A piece with no element side under it is allowed only where there is no soil."""
    samples = gaps[:, 0] + np.linspace(0.05, 0.95, 10)[:, None, None] * (gaps[:, 1] - gaps[:, 0])
    inside = (locate(mesh, samples.reshape(-1, 2))[0] >= 0).reshape(samples.shape[:2]).any(axis=0)
    if not inside.any():
        return
    cure = "Embed the line in the mesh"
    if mesh.geometry.grid:
        cure = (
            "On a grid it must follow a grid line from node to node: end GRID lines at its ends, "
            "or use a REGION, whose triangles follow any fracture"
        )
    elif mesh.geometry.regions:
        cure = "End it at the top of the regions, or draw the LAYER as a REGION"
    first, last = gaps[inside.argmax()]
    between = f"between {mesh.frame.place(first)} and {mesh.frame.place(last)}"
    raise refusal(
        f"FRACTURE {fracture.name} leaves the sides of the elements {between}. {cure}", fracture.origin
    )


def _check_overlaps(mesh: Mesh, edges: Integers, index: Integers) -> None:
    keys = side_keys(edges, len(mesh.points))
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    if len(repeats):
        rows = order[repeats[0] : repeats[0] + 2]
        first, second = (mesh.geometry.fractures[number] for number in index[rows])
        place = mesh.frame.place(mesh.points[edges[rows[0]]].mean(axis=0))
        problem = f"FRACTURE {second.name} runs along FRACTURE {first.name} at {place}"
        raise refusal(f"{problem}; fractures may cross or meet but not overlap", second.origin)
