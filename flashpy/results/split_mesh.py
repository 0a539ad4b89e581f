"""A mesh cut along its contacts, so that each material shows its own values right up to them."""

from collections.abc import Mapping

import numpy as np

from flashpy.arrays import Floats
from flashpy.mesh.mesh import Mesh
from flashpy.results.stored_mesh import StoredMesh


class SplitMesh:
    """A point for each material at each node; `node` gives the node. In 1-D they run along the axis."""

    def __init__(self, mesh: Mesh | StoredMesh) -> None:
        self._kinds = int(mesh.cell_material.max()) + 1
        used = mesh.cells >= 0
        keys = (mesh.cells.astype(np.int64) * self._kinds + mesh.cell_material[:, None])[used]
        self._keys, first, point = np.unique(keys, return_index=True, return_inverse=True)
        self._order = np.argsort(first) if len(mesh.axes) == 1 else np.arange(len(first))
        self.node = (self._keys // self._kinds)[self._order]
        self.cells = np.full(mesh.cells.shape, -1)
        self.cells[used] = np.argsort(self._order)[point]

    def values(self, name: str, at_nodes: Floats, contacts: Mapping[str, np.ndarray]) -> Floats:
        """`contacts` is as in `Report`."""
        values = at_nodes[self._keys // self._kinds]
        if name in contacts:
            keys = contacts["node"].astype(np.int64) * self._kinds + contacts["material"]
            values[np.searchsorted(self._keys, keys)] = contacts[name]
        return values[self._order]

    def cell_means(self, values: Floats) -> Floats:
        return np.average(values[self.cells], axis=1, weights=self.cells >= 0)
