"""Results in two dimensions: filled contours, a panel for each time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flashpy.arrays import Floats
from flashpy.plots import style
from flashpy.plots.colours import colour_scale, draw_zero_lines, name_zero_lines
from flashpy.plots.section import Section
from flashpy.results.measures import Measure
from flashpy.results.stored import StoredResults

_MOST_PANELS = 6
_ARROWS_ACROSS = 16


def contour_pictures(results: StoredResults, outputs: Sequence[Mapping]) -> Iterator[style.Picture]:
    if not outputs:
        return
    length, axes = results.summary["units"]["length"], results.mesh.axes
    section = Section(results.mesh, length["scale"], length["unit"])
    outputs = style.spread(outputs, _MOST_PANELS)
    for field in results.summary["fields"]:
        vector, _, axis = field["name"].rpartition(" ")
        if axis not in axes:
            components = [field["name"]]
        elif axis == axes[0]:
            components = [f"{vector} {each}" for each in axes]
            field = Measure(name=vector, unit=field["unit"], scale=field["scale"])
        else:
            continue
        tables = np.array(
            [[results.split_table(name, each["label"]) for name in components] for each in outputs]
        )
        yield style.picture_name(field["name"], outputs), _contours(results, section, field, outputs, tables)


def _contours(
    results: StoredResults, section: Section, field: Measure, outputs: Sequence[Mapping], tables: Floats
) -> Figure:
    """`tables` has an axis each for outputs, components and points. A vector shows its size and direction."""
    is_vector = tables.shape[1] > 1
    values = np.linalg.norm(tables, axis=1) if is_vector else tables[:, 0]
    scale = colour_scale(field, values)
    # tricontourf leaves a hole where values equal the top level.
    values = np.minimum(values, scale["levels"][-1] - 1e-6 * np.diff(scale["levels"])[-1])
    figure, panels = section.panels(len(outputs))
    triangulation = section.triangulation(results.split_mesh)
    drawn: set[str] = set()
    for axes, output, row, components in zip(panels, outputs, values, tables, strict=True):
        filled = axes.tricontourf(triangulation, row, **scale)
        if is_vector:
            _draw_arrows(axes, section.points[results.split_mesh.node], components)
        contour = partial(axes.tricontour, triangulation)
        drawn |= draw_zero_lines(contour, style.zero_fields(results, output))
        axes.set_title(style.when(results.summary, output))
    figure.colorbar(filled, ax=panels, label=style.label(field["name"], field["unit"]), format="%g")
    name_zero_lines(figure, drawn)
    return figure


def _draw_arrows(axes: Axes, points: Floats, components: Floats) -> None:
    """Arrows of one length, at the node nearest the middle of each square of a lattice."""
    shape = axes.get_box_aspect() or 1.0
    squares = np.ceil(_ARROWS_ACROSS * np.array([1.0, shape]) / shape**0.5)
    places = (points - points.min(axis=0)) / np.ptp(points, axis=0) * squares * 0.999999
    order = np.argsort(np.linalg.norm(places % 1 - 0.5, axis=1), kind="stable")
    _, first = np.unique(places[order].astype(int) @ [1000, 1], return_index=True)
    nodes = order[first]
    speed = np.linalg.norm(components[:, nodes], axis=0)
    moving = speed > 1e-4 * speed.max()
    if moving.any():
        directions = components[:, nodes[moving]] / speed[moving]
        axes.quiver(
            *points[nodes[moving]].T,
            *directions,
            angles="xy",
            pivot="middle",
            scale_units="width",
            scale=1.5 * squares[0],
            color="0.2",
        )
