import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from flashpy.model.build import mesh_of
from flashpy.spec.geometry import Zone


@pytest.mark.parametrize("growth", [0.8, 1.0, 1.05])
def test_each_element_grows_by_the_ratio(kit, growth):
    nodes = mesh_of(kit.grid(("depth", 0.1, 2.0, 20, growth))).points[:, 0]
    assert (nodes[0], nodes[-1]) == (0.1, 2.0)
    assert np.diff(nodes)[1:] / np.diff(nodes)[:-1] == pytest.approx(growth)


def test_a_grid_from_high_to_low_ascends_and_grows_from_its_start(kit):
    assert mesh_of(kit.grid(("z", 7, 0, 3, 2))).points[:, 0] == pytest.approx([0, 4, 6, 7])


def test_lines_join_in_any_order(kit):
    assert mesh_of(kit.grid(("x", 2, 3, 2), ("x", 0, 2, 1))).points[:, 0].tolist() == [0, 2, 2.5, 3]


def test_refinement_keeps_the_nodes_and_the_smooth_grading(kit):
    coarse, fine = (mesh_of(kit.grid(("x", 0, 1, 7, 1.3), refinement=n)).points[:, 0] for n in (1, 3))
    assert fine[::3].tolist() == coarse.tolist()
    assert np.diff(fine)[1:] / np.diff(fine)[:-1] == pytest.approx(1.3 ** (1 / 3))


@pytest.mark.parametrize(("axis", "top"), [("z", 3), ("y", 3), ("depth", 0)])
def test_sides_and_node_order(kit, axis, top):
    mesh = mesh_of(kit.grid(("x", 0, 2, 2), (axis, 0, 3, 3)))
    assert mesh.points.tolist() == [[x, y] for x in range(3) for y in range(4)]
    for side, column, value in (("left", 0, 0), ("right", 0, 2), ("top", 1, top), ("bottom", 1, 3 - top)):
        assert set(mesh.points[mesh.facets[mesh.sides[side]], column].ravel()) == {value}
    column = mesh_of(kit.grid((axis, 0, 3, 3)))
    assert column.points[column.facets[column.sides["top"]]].item() == top


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([("x", 0, 1, 2), ("x", 1.5, 2, 2)], "one stops at x 100 cm and this one at x 150 cm"),
        ([("x", 0, 1, 2), ("x", 0.5, 2, 2)], "must join end to end"),
        ([("x", 0, 1, 2000, 2.0)], "lost in round-off"),
        ([("x", 0, 1, 2000, 0.5)], "lost in round-off"),
        ([("radius", -1, 1, 2)], "cannot be negative"),
        ([("x", 0, 1, 10**9), ("z", 0, 1, 10**9)], "the limit is 5,000,000"),
    ],
)
def test_bad_grids_are_refused(kit, lines, words):
    assert words in kit.refusal(kit.grid(*lines, cm=True))


def zoned(kit, *zones):
    return kit.grid(("depth", 0, 1, 10), materials=("sand", "Clay"), zones=zones, cm=True)


def test_later_zones_paint_over_earlier_ones(kit):
    mesh = mesh_of(zoned(kit, Zone("sand"), Zone("clay", kit.where(z=(-0.7, -0.3)))))
    assert mesh.cell_material.tolist() == [0, 0, 0, 1, 1, 1, 1, 0, 0, 0]
    assert not mesh.warnings


def test_a_limit_inside_elements_draws_a_warning(kit):
    mesh = mesh_of(zoned(kit, Zone("sand"), Zone("clay", kit.where(depth=(0.72, 5)))))
    assert mesh.cell_material.sum() == 3
    (warning,) = mesh.warnings
    assert "depth 72 cm falls inside elements" in warning.message


def test_unpainted_elements_and_empty_zones_are_errors(kit):
    half, thin = (Zone("clay", kit.where(depth=(0, end))) for end in (0.5, 0.01))
    assert "5 of 10 elements are in no ZONE, the first at depth 55 cm" in kit.refusal(zoned(kit, half))
    assert "holds the centre of no element" in kit.refusal(zoned(kit, Zone("sand"), thin))


def test_the_log_gives_the_spacing(kit):
    notes = mesh_of(kit.grid(("x", 0, 0.07, 3, 2), cm=True)).notes
    assert "3 elements along x, of 1 cm to 4 cm; neighbours differ by a factor of up to 2" in notes


def test_a_large_grid_needs_little_memory(kit):
    tracemalloc.start()
    mesh, network = kit.reduce(kit.grid(("x", 0, 1, 500), ("z", 0, 1, 500)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * len(mesh.points)
    assert len(network.edge_parts) == 2 * 500 * 501
    assert network.part_volume.sum() == pytest.approx(1)


def test_grids_do_not_load_scipy():
    script = """
import sys
from flashpy.mesh import build
from flashpy.mesh import ground
from flashpy.mesh import network
from flashpy.mesh import patches
from flashpy.mesh.mesh import Domain
from flashpy.spec.frame import Frame, Units
from flashpy.spec.geometry import Geometry, GridSegment
from flashpy.spec.material import Material
geometry = Geometry(grid=(GridSegment("x", 0, 1, 2), GridSegment("z", 0, 1, 2)))
domain = Domain(Frame(("x", "z"), Units(), 1), geometry, (Material(name="sand"),))
network.reduce_mesh(build.build_mesh(domain, (), ()))
print(sorted({"scipy", "meshio", "pythoncdt", "shapely"} & set(sys.modules)))
"""
    root = Path(__file__).resolve().parents[2]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).strip() == "[]"
