"""Read a Gmsh mesh through meshio."""

import io
import re
import warnings
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from flashpy import constants
from flashpy.arrays import Floats, Integers
from flashpy.errors import Origin, refusal
from flashpy.mesh.elements import reversed_cells, signed_areas
from flashpy.mesh.gmsh_entities import Groups, entity_groups
from flashpy.spec.geometry import ImportedMesh

DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2}
SAVE_AGAIN = "save it from Gmsh as .msh, version 2.2 or 4.1"


class _Unusable(Exception):
    """What is wrong with the file, to follow its name."""


def read_mesh(path: Path, metres_per_unit: float, origin: Origin | None = None) -> ImportedMesh:
    """Groups take the names of the physical groups, or their numbers if they have none."""
    try:
        raw, entities = _load(Path(path))
        _check_kinds(raw)
        return _convert(raw, entities, metres_per_unit, origin)
    except _Unusable as error:
        flaw = str(error)
    except OSError as error:
        flaw = f"cannot be read ({error.strerror}); paths are relative to the deck"
    raise refusal(f"the mesh file {Path(path).name} {flaw}", origin)


def _load(path: Path) -> tuple[Any, Groups | None]:
    import meshio

    if path.stat().st_size > constants.MOST_MESH_BYTES:
        most = constants.MOST_MESH_BYTES
        raise _Unusable(f"is larger than the limit of {most:,} bytes; use a coarser mesh")
    if not path.is_file():
        raise _Unusable("is not an ordinary file; name a .msh file")
    _check_outline(content := path.read_bytes())
    try:
        # meshio prints its own remarks, and raises whatever a damaged file happens to cause.
        with redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return meshio.gmsh.read(path), entity_groups(content)
    except Exception as error:
        if "Incompatible cell data" in str(error):
            cure = 'turn off "Save all elements"'
            raise _Unusable(f"has elements both in and out of physical groups; {cure}") from None
        raise _Unusable(f"is damaged or of a version that cannot be read; {SAVE_AGAIN}") from None


def _check_outline(content: bytes) -> None:
    """meshio believes the counts in a file, and accepts one that was cut short."""
    if b"$MeshFormat" not in content[:10_000]:
        raise _Unusable(f"is not a Gmsh mesh; {SAVE_AGAIN}")
    for section, most in (("Nodes", constants.MOST_NODES), ("Elements", 4 * constants.MOST_NODES)):
        header = re.search(rb"\$%b\r?\n([0-9 ]{0,100})" % section.encode(), content)
        if header is None or b"$End" + section.encode() not in content:
            raise _Unusable(f"has no complete ${section} section; {SAVE_AGAIN}")
        if max(map(int, header[1].split()), default=0) > most:
            cure = "use a coarser mesh, or renumber it"
            raise _Unusable(f"numbers its {section.lower()} past the limit of {most:,}; {cure}")


def _check_kinds(raw: Any) -> None:
    for block in raw.cells:
        if block.type not in DIMENSIONS:
            raise _Unusable(
                f"has {block.type} elements; only triangles and quadrilaterals of the first order are read, "
                "so mesh it in 2-D with element order 1"
            )
        if block.data.size and (block.data.min() < 0 or block.data.max() >= len(raw.points)):
            raise _Unusable(f"has an element with a node that it does not list; {SAVE_AGAIN}")
    if not any(DIMENSIONS[block.type] == 2 and len(block.data) for block in raw.cells):
        cure = "mesh it in 2-D, with every surface in a physical group"
        raise _Unusable(f"has no triangles or quadrilaterals; {cure}")


def _convert(
    raw: Any, entities: Groups | None, metres_per_unit: float, origin: Origin | None
) -> ImportedMesh:
    cells, cell_groups = _gather(raw, entities, dimension=2, columns=4)
    lines, line_groups = _gather(raw, entities, dimension=1, columns=2)
    points = _in_plane(raw.points, cells) * metres_per_unit
    # Version 2.2 lists an element once for each group that it is in, turned as that group has it.
    _, first, same = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    row, cells = np.searchsorted(kept, first[same.ravel()]), cells[kept]
    # Gmsh turns each surface's elements the way its outline was drawn.
    blocks = [row for row, block in enumerate(raw.cells) if DIMENSIONS[block.type] == 2]
    surface = np.concatenate([_tags(raw, "geometrical", row) for row in blocks])
    surface = np.unique(surface[kept], return_inverse=True)[1]
    clockwise = np.bincount(surface, np.sign(signed_areas(points, cells)))[surface] < 0
    cells[clockwise] = reversed_cells(cells[clockwise])
    cell_groups = {name: np.unique(row[rows]) for name, rows in cell_groups.items()}
    line_groups = {name: lines[rows] for name, rows in line_groups.items()}
    return ImportedMesh(points, cells, cell_groups, line_groups, origin=origin)


def _tags(raw: Any, kind: str, block: int) -> Integers:
    tags = raw.cell_data.get(f"gmsh:{kind}")
    return np.zeros(len(raw.cells[block].data), int) if tags is None else np.asarray(tags[block])


def _gather(
    raw: Any, entities: Groups | None, dimension: int, columns: int
) -> tuple[Integers, dict[str, Integers]]:
    """The elements of one dimension, padded with -1, and the rows of each physical group."""
    names = {abs(int(tag)): name for name, (tag, size) in raw.field_data.items() if size == dimension}
    blocks = [np.empty((0, columns), np.int32)]
    groups: dict[str, list[Integers]] = {}
    start = 0
    for number, block in enumerate(raw.cells):
        if DIMENSIONS[block.type] != dimension:
            continue
        owners = _tags(raw, "physical" if entities is None else "geometrical", number)
        for owner in np.unique(owners).tolist():
            tags = {abs(owner)} - {0} if entities is None else entities.get((dimension, owner), set())
            for tag in sorted(tags):
                rows = start + np.flatnonzero(owners == owner)
                groups.setdefault(names.get(tag, str(tag)).casefold(), []).append(rows)
        padding = (0, 0), (0, columns - block.data.shape[1])
        blocks.append(np.pad(block.data.astype(np.int32), padding, constant_values=-1))
        start += len(block.data)
    return np.vstack(blocks), {name: np.unique(np.concatenate(rows)) for name, rows in groups.items()}


def _in_plane(points: Floats, cells: Integers) -> Floats:
    if not (np.abs(points) < 1e100).all():
        raise _Unusable(f"has a node whose position is not a finite number; {SAVE_AGAIN}")
    spread = np.ptp(points[np.unique(cells[cells >= 0])], axis=0)
    for flat in (2, 1, 0):
        if spread[flat] <= 1e-9 * spread.max():
            return np.delete(points, flat, axis=1)
    raise _Unusable("does not lie in a plane of two axes; draw it in Gmsh's x-y plane")
