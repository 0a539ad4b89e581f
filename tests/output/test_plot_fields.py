"""Arrows, and quantities that the plots have never heard of."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from scipy.spatial.distance import pdist

from flashpy.plots.colours import colour_scale
from flashpy.plots.contours import _draw_arrows, contour_pictures
from flashpy.plots.series import series_pictures
from flashpy.results.measures import Measure
from flashpy.results.stored import StoredResults


def test_arrows_have_shafts_keep_apart_and_show_a_thin_fast_layer():
    x, z = (each.ravel() for each in np.meshgrid(np.linspace(0, 20, 81), [*range(6), 5.02, 5.04, 5.06, 6]))
    in_layer = (z > 5.01) & (z < 5.07)
    axes = Figure().subplots()
    axes.set_box_aspect(0.3)
    _draw_arrows(axes, Triangulation(x, z), np.array([50.0 * in_layer, -1.0 * ~in_layer]))
    (arrows,) = axes.collections
    assert pdist(arrows.get_offsets()).min() > 20 / arrows.scale
    assert 1 / arrows.scale > 2 * arrows.headlength * arrows.width
    assert np.count_nonzero(arrows.U > 0.99) > 15 < np.count_nonzero(arrows.V < -0.99)


def test_an_unknown_quantity_is_pale_where_there_is_none():
    colours = colour_scale(Measure(name="nitrate", unit="g/m3", scale=1e-3), np.arange(5.0))["cmap"].colors
    assert (np.diff(colours[:, :3].sum(axis=1)) < 0).all()


@pytest.mark.parametrize("name", ["nitrate", "tracer x"])
def test_an_unknown_quantity_has_its_own_picture_and_panel(deck, cli, name):
    cli("run", deck("section"))
    results = StoredResults("site.out")
    columns = [f"{probe} {each}" for probe in ("old well", "b") for each in (name, "salt")]
    results.summary["fields"] = [Measure(name=each, unit="g/m3", scale=1e-3) for each in (name, "salt")]
    results.summary["series"] = {
        "probes": [Measure(name=each, unit="-", scale=1) for each in ("time", *columns)]
    }
    results.series = lambda stem: dict.fromkeys(["time", *columns], np.arange(3.0))
    results.table = lambda field, label: np.arange(35.0)
    assert set(dict(contour_pictures(results, results.outputs_at()))) == {name.replace(" ", "_"), "salt"}
    panels = dict(series_pictures(results))["probes"].axes
    assert [axes.get_ylabel() for axes in panels] == [f"{name} [-]", "salt [-]"]
    assert [line.get_label() for line in panels[0].lines] == ["old well", "b"]
