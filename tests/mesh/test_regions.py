import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import exp1

from flashpy import constants
from flashpy.mesh.patches import boundary_patches, source_patches
from flashpy.mesh.quality import network_warnings
from flashpy.mesh.sampling import interpolation
from flashpy.model.build import mesh_of
from flashpy.spec.conditions import Kind
from flashpy.spec.geometry import Circle, Hole, SurfaceLayer


def circle(x, z, radius, name="Pipe", **others):
    return Hole(name=name, outline=Circle((x, z), radius), **others)


def side_length(mesh, *names):
    ends = mesh.points[mesh.facets[np.concatenate([mesh.sides[name] for name in names])]]
    return np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()


def triangle_sides(mesh):
    corners = mesh.points[mesh.cells[:, :3]]
    return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)


def smallest_angle(mesh):
    short, middle, long = np.sort(triangle_sides(mesh), axis=1).T
    return np.degrees(np.arccos((middle**2 + long**2 - short**2) / (2 * middle * long))).min()


def test_a_half_pipe_is_clipped_graded_and_repeatable(kit):
    spec = kit.regions((kit.box(0, 1.5, 0, 1.6), 0.1), holes=(circle(0, 1.15, 0.15),))
    mesh, network = kit.reduce(spec)
    assert side_length(mesh, "pipe") == pytest.approx(np.pi * 0.15, rel=1e-3)
    assert side_length(mesh, "left") == pytest.approx(1.3)
    assert network.part_volume.sum() == pytest.approx(2.4 - np.pi * 0.15**2 / 2, rel=1e-4)
    assert mesh.points[:, 0].min() == 0
    assert network.edge_conductance.min() > 0
    assert smallest_angle(mesh) > 25
    distance = np.linalg.norm(mesh.points[mesh.cells[:, :3]].mean(axis=1) - [0, 1.15], axis=1) - 0.15
    size = triangle_sides(mesh).mean(axis=1)
    assert size[distance < 0.02].max() < 0.025
    assert np.median(size[distance > 0.6]) == pytest.approx(0.1, rel=0.05)
    assert np.array_equal(mesh_of(spec).points, mesh.points)


def test_a_hole_takes_its_element_size(kit):
    holes = (
        circle(1, 1, 0.5, element_size=0.02),
        Hole(name="box", outline=kit.box(3, 4, 1, 3), element_size=0.05),
    )
    mesh = mesh_of(kit.regions((kit.box(0, 5, 0, 2), 0.5), holes=holes))
    assert len(mesh.sides["pipe"]) == pytest.approx(np.pi / 0.02, rel=0.05)
    assert (len(mesh.sides["box"]), side_length(mesh, "box"), side_length(mesh, "top")) == pytest.approx(
        (60, 3, 4)
    )


def test_refinement_divides_every_size(kit):
    shapes = {"holes": (circle(1, 1, 0.2),), "sources": [kit.source((3, 1))]}
    coarse, fine = (mesh_of(kit.regions((kit.box(0, 4, 0, 2), 0.3), refinement=n, **shapes)) for n in (1, 2))
    assert len(fine.sides["pipe"]) == 2 * len(coarse.sides["pipe"])
    assert len(fine.cells) / len(coarse.cells) == pytest.approx(4, rel=0.15)


def test_regions_conform_at_a_rounded_t_junction(kit):
    lower = [(0, 0), (10, 0), (10, 4), (0, 3)]
    left, right = [(0, 3), (3.333, 3.333), (3.333, 6), (0, 6)], [(3.333, 6), (10, 6), (10, 4), (3.333, 3.333)]
    mesh, network = kit.reduce(kit.regions((lower, 1), (left, 0.2), (right, 2)))
    assert side_length(mesh, "left", "right", "top", "bottom") == pytest.approx(32)
    assert np.bincount(network.part_material, network.part_volume) == pytest.approx(
        [35, 9.444, 15.556], rel=1e-3
    )
    assert network.edge_conductance.min() > -1e-9
    assert triangle_sides(mesh)[mesh.cell_material == 0].min() < 0.25


@pytest.mark.parametrize("seed", range(12))
def test_random_strata_with_wedges_have_no_negative_conductance(kit, seed):
    random = np.random.default_rng(seed)
    x = np.r_[0, np.sort(random.uniform(1, 9, 3)), 10]
    thickness = random.uniform(0.05, 2, (4, 5))
    thickness[2, 0] = 0
    origin = (500_000, 4_000_000) if seed % 2 else (0, 0)
    lines = [np.c_[x, z] + origin for z in np.cumsum(thickness, axis=0)]
    shapes = [(map(tuple, np.r_[lines[i], lines[i + 1][::-1]]), random.uniform(0.3, 3)) for i in range(3)]
    _, network = kit.reduce(kit.regions(*shapes))
    assert np.bincount(network.part_material, network.part_volume) == pytest.approx(
        np.trapezoid(thickness[1:], x)
    )
    assert network.edge_conductance.min() > -1e-6


def test_sloping_edges_belong_to_the_side_they_face_most(kit):
    mesh = mesh_of(kit.regions(([(0, 0), (10, 0), (6, 4), (3, 4)], 1)))
    assert [side_length(mesh, name) for name in ("left", "top", "right")] == pytest.approx(
        [5, 3 + 32**0.5, 0]
    )


def test_triangles_converge_at_second_order(kit):
    errors = []
    for refinement in (1, 4):
        mesh, network = kit.reduce(kit.regions((kit.box(0, 1, 0, 1), 0.07), refinement=refinement))
        exact = np.sin(np.pi * mesh.points[:, 0]) * np.exp(np.pi * mesh.points[:, 1])
        error = kit.solve(kit.matrix(network), kit.on_outline(mesh), exact) - exact
        errors.append(np.sqrt(network.part_volume @ error**2))
    assert np.log(errors[0] / errors[1]) / np.log(4) > 1.9


@pytest.mark.parametrize("how", [{"point": (13, 7)}, {"x": (12.5, 13.5), "y": (6.5, 7.5)}])
def test_a_well_in_plan_gives_theis_drawdown(kit, how):
    spec = kit.regions((kit.box(-2000, 2000, -2000, 2000), 200), axes=("x", "y"), sources=[kit.source(**how)])
    mesh, network = kit.reduce(spec)
    (well,) = source_patches(mesh, spec.sources)
    supply = np.bincount(well.node, well.weight / well.weight.sum(), len(mesh.points))
    duration, steps = 9e4, 200
    storage = network.part_volume * steps / duration
    solver = splu((1.5 * sparse.diags_array(storage) + kit.matrix(network)).tocsc())
    drawdown = before = np.zeros(len(supply))
    for step in range(steps):  # BDF2, whose first step from rest needs half as much again
        pumped = supply * (1.5 if step == 0 else 1)
        before, drawdown = drawdown, solver.solve(pumped + storage * (2 * drawdown - before / 2))
    angles = np.linspace(0, 2 * np.pi, 40)
    for radius in (10, 30, 100, 300):
        nodes, weights = interpolation(mesh, (13, 7) + radius * np.c_[np.cos(angles), np.sin(angles)])
        theis = exp1(radius**2 / (4 * duration)) / (4 * np.pi)
        assert (drawdown[nodes] * weights).sum(axis=1) == pytest.approx(theis, rel=0.01)


def test_boundaries_and_sources_get_the_nodes_that_they_need(kit):
    head = Kind.PRESSURE_HEAD
    boundaries = [
        kit.boundary("top", head, x=(1.23, 1.37)),
        kit.boundary(None, head, polyline=((6, 0), (7, 0.333))),
    ]
    sources = [kit.source((2.2, 1.1), head), kit.source(None, head, x=(3, 5), z=(2.1, 2.1))]
    spec = kit.regions(([(0, 0), (6, 0), (9, 1), (9, 3), (0, 3)], 1), boundaries=boundaries, sources=sources)
    mesh = mesh_of(spec)
    patches = boundary_patches(mesh, spec.boundaries) + source_patches(mesh, spec.sources)
    for patch, ends in zip(patches, [(1.23, 1.37), (6, 7), (2.2, 2.2), (3, 5)], strict=True):
        assert patch.within.all()
        assert np.sort(mesh.points[patch.node, 0])[[0, -1]] == pytest.approx(ends, rel=1e-4)


def test_fractures_cross_each_other_and_stop_at_holes(kit):
    ends = ((0, 0), (8, 6)), ((2, 5), (2, 0.5)), ((4, 3), (8, 3))
    fractures = tuple(kit.fracture(*pair) for pair in ends)
    shapes = (kit.box(0, 8, 0, 2), 1), (kit.box(0, 8, 2, 6), 0.7)
    mesh, network = kit.reduce(kit.regions(*shapes, fractures=fractures, holes=(circle(4, 3, 0.5),)))
    assert np.bincount(network.part_material, network.part_volume)[3:] == pytest.approx(
        [9e-3, 4.5e-3, 3.5e-3]
    )
    shared = np.intersect1d(*(mesh.fracture_edges[mesh.fracture_index == number] for number in (0, 1)))
    assert mesh.points[shared].ravel() == pytest.approx([2, 1.5])


def test_a_fracture_must_end_in_the_model(kit):
    spec = kit.regions((kit.box(0, 1, 0, 1), 0.5), fractures=(kit.fracture((0, 0), (2, 1)),))
    assert "ends outside the model at x 2 m, z 1 m" in kit.refusal(spec)


UNIT = (0, 0), (1, 0), (1, 1), (0, 1)


@pytest.mark.parametrize(
    ("polygons", "holes", "words"),
    [
        ([[(0, 0), (1, 1), (1, 0), (0, 1)]], [], "REGION sand crosses itself at x 50 cm, z 50 cm"),
        ([[(0, 0), (1, 1), (3, 3), (3, 0), (1, 1), (0, 2)]], [], "crosses itself near"),
        ([[(0, 0), (1, 1), (2, 2)]], [], "encloses no area"),
        ([UNIT, [(0.9, 0), (2, 0), (2, 1), (0.9, 1)]], [], "REGION clay overlaps REGION sand at x 9"),
        ([UNIT, [(0.2, 0.2), (0.4, 0.2), (0.3, 0.5)]], [], "overlaps REGION sand at x 30 cm, z 30 cm"),
        ([UNIT, UNIT], [], "overlaps"),
        (
            [UNIT, [(1.002, 0), (2, 0), (2, 1), (1.002, 1)]],
            [],
            "gap between REGION sand and REGION clay at x 100.1 cm",
        ),
        ([UNIT, [(3, 0), (4, 0), (4, 1)]], [], "gap between REGION sand and REGION clay at x 200 cm"),
        (
            [UNIT, [(1, 1), (2, 1), (2, 2)]],
            [],
            "gap between REGION sand and REGION clay at x 100 cm, z 100 cm",
        ),
        ([UNIT, [(1, 0), (2, 0), (1, 1), (1, 0.8), (1.3, 0.5), (1, 0.2)]], [], "at x 110 cm, z 50 cm"),
        (
            [UNIT, [(1, 0), (2, 0), (2, 1), (1.01, 1), (1, 0.5)]],
            [],
            "gap between REGION sand and REGION clay at x 100.",
        ),
        ([UNIT], [circle(3, 0.5, 0.2)], "HOLE Pipe at x 300 cm, z 50 cm lies outside every REGION"),
        ([UNIT], [circle(0.5, 0.5, 0.6)], "cuts the model in two"),
        ([UNIT], [circle(0.5, 0.5, 2)], "nothing is left of REGION sand"),
        ([UNIT], [circle(0.5, 0.5, 0.3, "big"), circle(0.5, 0.5, 0.1)], "inside another hole"),
    ],
)
def test_bad_shapes_are_refused_with_the_place(kit, polygons, holes, words):
    spec = kit.regions(*((corners, 0.3) for corners in polygons), holes=tuple(holes), cm=True)
    assert words in kit.refusal(spec)


def test_a_gap_that_is_declared_a_hole_is_fine(kit):
    hole = Hole(name="void", outline=((1, 0.8), (1.3, 0.5), (1, 0.2)))
    shapes = (UNIT, 0.3), ([(1, 0), (2, 0), (1, 1), *hole.outline], 0.3)
    assert side_length(mesh_of(kit.regions(*shapes, holes=(hole,))), "void") == pytest.approx(
        0.6 * (1 + 2**0.5)
    )


def test_a_hole_that_is_lost_in_round_off_is_refused(kit):
    hole = Hole(name="speck", outline=((0, 0), (1e-16, 0), (0, 1e-16)))
    assert "HOLE speck" in kit.refusal(kit.regions((kit.box(-1, 1, -1, 1), 0.5), holes=(hole,)))


def test_a_polygon_may_touch_itself(kit):
    keyhole = [*kit.box(0, 3, 0, 3), (0, 1), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1), (0, 1)]
    _, network = kit.reduce(kit.regions((keyhole, 0.5), (kit.box(1, 2, 1, 2), 0.5)))
    assert np.bincount(network.part_material, network.part_volume) == pytest.approx([8, 1])


def test_too_many_nodes_are_refused(kit, monkeypatch):
    for size in (1e-4, 1e-200):
        assert "use a larger ELEMENT SIZE" in kit.refusal(kit.regions((UNIT, size)))
    monkeypatch.setattr(constants, "MOST_NODES", 2000)
    assert "very thin" in kit.refusal(kit.regions((UNIT, 0.5), (kit.box(0, 1, 1, 1.0001), 0.5)))


LAYERS = (
    SurfaceLayer(name="topsoil", material="loam", thickness=0.07, elements=3, growth=2),
    SurfaceLayer(name="barrier", material="clay", thickness=0.4, elements=2),
)


@pytest.mark.parametrize(("axis", "up"), [("z", 1), ("depth", -1)])
def test_layers_follow_the_ground_with_their_nodes_in_vertical_lines(kit, axis, up):
    ground = np.array([(0, 6), (3, 6), (4, 4), (10, 2)])
    corners = [(x, up * z) for x, z in [(10, 0), (0, 0), *ground]]
    sides = [kit.boundary("top", x=(0, 7.3)), kit.boundary("left"), kit.boundary("right")]
    spec = kit.regions((corners, 1), axes=("x", axis), layers=LAYERS, boundaries=sides)
    mesh, network = kit.reduce(spec)
    assert np.bincount(network.part_material, network.part_volume) == pytest.approx([41, 4, 0.7])
    height = mesh.elevation - np.interp(mesh.points[:, 0], *ground.T)
    line = np.isclose(mesh.points[:, 0], 7.3) & (height > -1e-9)
    assert np.sort(height[line]) == pytest.approx([0, 0.2, 0.4, 0.44, 0.46, 0.47])
    top, left, right = boundary_patches(mesh, spec.boundaries)
    assert height[top.node] == pytest.approx(0.47)
    assert (top.horizontal_weight.sum(), left.weight.sum(), right.weight.sum()) == pytest.approx(
        (7.3, 6.47, 2.47)
    )
    assert (set(top.material), set(left.material)) == ({2}, {0, 1, 2})
    flows = kit.matrix(network) @ (mesh.points @ [1.0, 2.0])
    assert np.abs(flows[~kit.on_outline(mesh)]).max() < 1e-11


def test_thin_layers_on_a_usual_slope_draw_no_warning(kit):
    spec = kit.regions(([(0, 0), (30, 0), (30, 2), (0, 12)], 1), layers=LAYERS)
    mesh, network = kit.reduce(spec)
    assert (*mesh.warnings, *network_warnings(mesh, network, spec.physics, is_steady=False)) == ()


def test_layers_cannot_cover_a_cliff(kit):
    spec = kit.regions(([(0, 0), (4, 0), (4, 1), (2, 1), (2, 2), (0, 2)], 1), layers=LAYERS)
    assert "past x 2 m, z 2 m" in kit.refusal(spec)
