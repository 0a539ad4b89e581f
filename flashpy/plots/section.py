"""A two-dimensional mesh as matplotlib draws it."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from flashpy.arrays import Integers
from flashpy.mesh.mesh import Mesh
from flashpy.plots import style
from flashpy.results.split_mesh import SplitMesh
from flashpy.results.stored_mesh import StoredMesh

_FLATTEST, _TALLEST = 0.15, 3.0  # height over width; a model beyond these is stretched to fit


class Section:
    def __init__(self, mesh: Mesh | StoredMesh, metres: float, length_unit: str) -> None:
        self._mesh, self._unit = mesh, length_unit
        self.points = mesh.points / metres
        # A triangle repeats its first corner, so that every cell has four.
        self.corners = np.where(mesh.cells < 0, mesh.cells[:, :1], mesh.cells)
        self._outlines = self._material_outlines()
        width, height = np.ptp(self.points, axis=0)
        self.true_to_scale = _FLATTEST <= height / width <= _TALLEST
        self._shape = height / width if self.true_to_scale else (0.35 if height < width else 2.0)

    def triangulation(self, split: SplitMesh) -> Triangulation:
        quadrilaterals = split.cells[split.cells[:, 3] >= 0]
        triangles = np.vstack([split.cells[:, :3], quadrilaterals[:, [0, 2, 3]]])
        return Triangulation(self.points[split.node, 0], self.points[split.node, 1], triangles)

    def panels(self, count: int) -> tuple[Figure, list[Axes]]:
        """Framed panels in the arrangement that comes nearest to the shape of a page."""

        def misfit(columns: int) -> float:
            rows = math.ceil(count / columns)
            return abs(math.log(rows * self._shape / columns / 0.7)) + 0.4 * (rows * columns - count)

        columns = min(range(1, count + 1), key=misfit)
        rows = math.ceil(count / columns)
        width = min(8.0 / columns, 6.0 / (rows * self._shape))
        size = max(columns * (width + 0.15) + 2.0, 5.0), rows * (width * self._shape + 0.35) + 1.1
        figure, panels = style.panels(rows, columns, *size)
        figure.set_layout_engine("compressed")
        for spare in panels[count:]:
            spare.remove()
        for index, axes in enumerate(panels[:count]):
            axes.locator_params(axis="x", nbins=max(2, round(1.4 * width)))
            self._frame(axes, left=index % columns == 0, bottom=index + columns >= count)
        return figure, panels[:count]

    def _frame(self, axes: Axes, *, left: bool, bottom: bool) -> None:
        (across, up), low, high = self._mesh.axes, self.points.min(axis=0), self.points.max(axis=0)
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]) if up == "depth" else (low[1], high[1]))
        axes.set_box_aspect(self._shape)
        axes.set_xlabel(style.label(across, self._unit) if bottom else "")
        axes.set_ylabel(style.label(up, self._unit) if left else "")
        axes.tick_params(labelleft=left, labelbottom=bottom)
        axes.grid(False)
        for edges, colour, width in ((self._outlines, "0.15", 0.6), (self._mesh.fracture_edges, "red", 1.2)):
            lines = LineCollection(list(self.points[edges]), colors=colour, linewidths=width, zorder=3)
            axes.add_collection(lines, autolim=False).set_clip_on(False)

    def _material_outlines(self) -> Integers:
        """The edges that belong to just one cell of some material."""
        ends = np.sort(np.stack([self.corners, np.roll(self.corners, -1, axis=1)], axis=-1).reshape(-1, 2))
        nodes, material = len(self.points), np.repeat(self._mesh.cell_material, 4).astype(np.int64)
        keys = (material * nodes + ends[:, 0]) * nodes + ends[:, 1]
        _, first, count = np.unique(keys, return_index=True, return_counts=True)
        edges = ends[first[count == 1]]
        return edges[edges[:, 0] != edges[:, 1]]
