"""Surface layers: quadrilaterals stacked on the top of the regions, with their nodes in vertical lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import refusal
from flashpy.mesh import automatic
from flashpy.mesh.elements import upward
from flashpy.mesh.grid import THINNEST, graded_fractions, lattice_cells
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.node_limit import check_node_count
from flashpy.spec.conditions import Boundary
from flashpy.spec.geometry import SIDES


def add_layers(mesh: Mesh, boundaries: Sequence[Boundary]) -> Mesh:
    """The new nodes and cells follow the old ones."""
    layers = mesh.geometry.layers
    if not layers:
        return mesh
    up = upward(mesh.axes)
    if not up:
        raise refusal("a LAYER needs a z or depth axis to lie on; use a REGION", layers[0].origin)
    covered, base = _ground(mesh)
    least = sum(layer.elements or 1 for layer in layers) * mesh.geometry.refinement
    check_node_count(len(mesh.points) + least * len(base), "use fewer ELEMENTS", layers[0].origin)
    heights, material = _rows(mesh, boundaries)
    rows = len(heights)
    check_node_count(len(mesh.points) + rows * len(base), "use a larger ELEMENT SIZE", layers[0].origin)
    points = np.repeat(mesh.points[base], rows, axis=0)
    points[:, 1] += up * np.tile(heights, len(base))
    node = np.column_stack([base, len(mesh.points) + np.arange(len(points)).reshape(len(base), rows)])
    cell = len(mesh.cells) + np.arange((len(base) - 1) * rows).reshape(-1, rows)
    turn = int(up)  # with depth, the same corners in reverse are anticlockwise
    cells = lattice_cells(node)[:, ::turn]
    rims = {
        "top": ([node[1:, -1], node[:-1, -1]], cell[:, -1]),
        "left": ([node[0, 1:], node[0, :-1]], cell[0]),
        "right": ([node[-1, :-1], node[-1, 1:]], cell[-1]),
    }
    kept = np.ones(len(mesh.facets), bool)
    kept[covered] = False
    facets, facet_cell = mesh.facets[kept], mesh.facet_cell[kept]
    sides = {name: (np.cumsum(kept) - 1)[side[kept[side]]] for name, side in mesh.sides.items()}
    for name, (ends, cells_there) in rims.items():
        sides[name] = np.append(sides[name], len(facets) + np.arange(len(cells_there)))
        facets = np.vstack([facets, np.column_stack(ends[::turn])])
        facet_cell = np.append(facet_cell, cells_there)
    return replace(
        mesh,
        points=np.vstack([mesh.points, points]),
        cells=np.vstack([mesh.cells, cells]).astype(np.int32),
        cell_material=np.append(mesh.cell_material, np.tile(material, len(base) - 1)).astype(np.int32),
        facets=facets.astype(np.int32),
        facet_cell=facet_cell.astype(np.int32),
        sides=sides,
    )


def beneath_layers(points: Floats, mesh: Mesh) -> Floats:
    """Points in or on the layers move straight down to the top of the regions."""
    if not mesh.geometry.layers:
        return points
    ground = mesh.points[_ground(mesh)[1]]
    level = np.interp(points[:, 0], ground[:, 0], ground[:, 1], left=np.nan, right=np.nan)
    above = (points[:, 1] - level) * upward(mesh.axes) > 0
    return np.column_stack([points[:, 0], np.where(above, level, points[:, 1])])


def _rows(mesh: Mesh, boundaries: Sequence[Boundary]) -> tuple[Floats, Integers]:
    """From the lowest row of elements up: the height of its top, and its material."""
    heights: list[float] = [0.0]
    material: list[int] = []
    for index, layer in reversed(list(enumerate(mesh.geometry.layers))):
        if layer.elements is None:
            fractions = automatic.layer_nodes(mesh, boundaries, index)
        else:
            fractions = graded_fractions(layer.elements, layer.growth, mesh.geometry.refinement)
        if layer.thickness * np.diff(fractions).min() <= THINNEST * np.abs(mesh.points).max():
            problem = f"the thinnest element of LAYER {layer.name} is lost in round-off"
            raise refusal(f"{problem}; bring GROWING closer to 1 or use fewer ELEMENTS", layer.origin)
        heights += (heights[-1] + layer.thickness * (1 - fractions[-2::-1])).tolist()
        material += [mesh.material_index(layer.material, layer.origin)] * (len(fractions) - 1)
    return np.array(heights[1:]), np.array(material)


def _ground(mesh: Mesh) -> tuple[Integers, Integers]:
    """The facets and nodes from the left end of the top to its right end, with any steep part between."""
    origin = mesh.geometry.layers[0].origin
    ends = mesh.facets[:, :: -int(upward(mesh.axes))]  # from left to right where they face up
    x = mesh.points[ends, 0]
    top = mesh.sides["top"]
    if not len(top):
        raise refusal("the regions have no top, no steeper than 45°, for a LAYER to lie on", origin)
    usable = np.concatenate([mesh.sides[name] for name in SIDES])
    usable = usable[x[usable, 1] - x[usable, 0] > mesh.tolerance]
    leaving = dict(zip(ends[usable, 0].tolist(), usable.tolist(), strict=True))
    chain = [int(top[x[top, 0].argmin()])]
    remaining = set(top.tolist()) - set(chain)
    while remaining:
        node = int(ends[chain[-1], 1])
        if node not in leaving:
            raise refusal(
                f"a LAYER cannot follow the top of the regions past {mesh.frame.place(mesh.points[node])}, "
                "where it is vertical, overhangs or is cut by a HOLE; give it a slope there, or draw the "
                "cover as a REGION",
                origin,
            )
        chain.append(leaving[node])
        remaining.discard(chain[-1])
    return np.array(chain), np.append(ends[chain, 0], ends[chain[-1], 1])
