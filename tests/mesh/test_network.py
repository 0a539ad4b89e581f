import numpy as np
import pytest
from scipy.special import j0

import flashpy
from flashpy.mesh.patches import boundary_patches
from flashpy.mesh.quality import network_warnings
from flashpy.model.build import build_model
from flashpy.spec.conditions import Kind
from flashpy.spec.geometry import Zone


def test_rectangles_give_the_five_point_stencil(kit):
    mesh, network = kit.reduce(kit.grid(("x", 0, 200, 2), ("z", 0, 0.02, 2)))
    row = kit.matrix(network).toarray()[4]
    assert row == pytest.approx([0, -1e-4, 0, -1e4, 2e4 + 2e-4, -1e4, 0, -1e-4, 0], rel=1e-12)
    assert len(network.edge_parts) == 12
    assert network.edge_parts.tolist() == sorted(network.edge_parts.tolist())


def test_a_node_has_a_part_in_each_material(kit):
    zones = Zone("clay"), Zone("sand", kit.where(x=(1, 4)))
    _, network = kit.reduce(kit.grid(("x", 0, 1, 1), ("x", 1, 4, 1), materials=("sand", "clay"), zones=zones))
    assert network.part_node.tolist() == [0, 1, 1, 2]
    assert network.part_material.tolist() == [1, 0, 1, 0]
    assert network.part_volume == pytest.approx([0.5, 1.5, 0.5, 1.5])
    assert network.edge_parts.tolist() == [[0, 2], [1, 3]]


@pytest.mark.parametrize(("axis", "up"), [("z", 1), ("y", 1), ("depth", -1)])
@pytest.mark.parametrize("refinement", [1, 3])
def test_a_linear_field_is_exact_with_rotated_anisotropy(kit, axis, up, refinement):
    sides = [kit.boundary(side) for side in ("right", "top")]
    spec = kit.spec(
        ("x", axis), imported=kit.distorted(), anisotropy=(0.1, 30), boundaries=sides, refinement=refinement
    )
    mesh, network = kit.reduce(spec)
    main = np.array([np.cos(np.pi / 6), np.sin(np.pi / 6)])
    gradient = np.array([2.0, -3.0])  # along x and upwards
    inflow = 0.1 * gradient + 0.9 * main * (main @ gradient)
    flows = kit.matrix(network) @ (mesh.points * [1, up] @ gradient)
    assert np.abs(flows[~kit.on_outline(mesh)]).max() < 1e-13
    for patch, expected in zip(boundary_patches(mesh, spec.boundaries), inflow, strict=True):
        between_corners = (mesh.points[patch.node] % 1).any(axis=1)
        assert flows[patch.node][between_corners] == pytest.approx(expected * patch.weight[between_corners])
    assert network.part_volume.sum() == pytest.approx(1)


@pytest.mark.parametrize(("axis", "relative"), [("x", 0.775), ("depth", 0.325)])
def test_a_column_takes_the_component_along_its_axis(kit, axis, relative):
    _, network = kit.reduce(kit.grid((axis, 0, 2, 1), anisotropy=(0.1, 30)))
    assert network.edge_conductance == pytest.approx([relative / 2])
    assert network.edge_isotropic_conductance == pytest.approx([0.5])


@pytest.mark.parametrize("kind", ["grid", "mixed"])
def test_uniform_vertical_flow_is_exact_round_an_axis(kit, kind):
    sides = [kit.boundary("top"), kit.boundary("bottom")]
    if kind == "grid":
        spec = kit.grid(("radius", 0, 1, 5, 1.4), ("z", 0, 1, 3), boundaries=sides)
    else:
        spec = kit.spec(("radius", "z"), imported=kit.distorted(), boundaries=sides)
    mesh, network = kit.reduce(spec)
    expected = np.zeros(len(mesh.points))
    for patch in boundary_patches(mesh, spec.boundaries):
        expected[patch.node] += patch.horizontal_weight
    assert kit.matrix(network) @ mesh.elevation == pytest.approx(expected, abs=1e-13)
    assert network.part_volume.sum() == pytest.approx(np.pi)
    assert network.part_volume.min() > 0


def test_axisymmetric_flow_converges_at_second_order_on_the_axis_too(kit):
    errors = []
    for count in (16, 32, 64):
        mesh, network = kit.reduce(kit.grid(("radius", 0, 1, count), ("z", 0, 1, count)))
        radius, z = mesh.points.T
        exact = j0(2 * radius) * np.exp(2 * z)
        error = kit.solve(kit.matrix(network), (radius == 1) | (z % 1 == 0), exact) - exact
        errors.append([np.sqrt(network.part_volume @ error**2), np.abs(error).max()])
    mean, largest = np.log2(np.divide(errors[1], errors[2]))
    assert mean > 1.95
    assert largest > 1.6  # linear elements lose a factor of log h on the axis


def test_crossing_fractures_share_a_node(kit):
    fractures = kit.fracture((0, 1), (4, 1)), kit.fracture((2, 2), (2, 0), "other", 2e-3)
    _, network = kit.reduce(kit.grid(("x", 0, 4, 2), ("z", 0, 2, 2), fractures=fractures))
    crossing = network.part_node == 4
    assert network.part_material[crossing].tolist() == [0, 1, 2]
    assert network.part_volume[crossing] == pytest.approx([2, 2e-3, 2e-3])
    material = network.part_material[network.edge_parts[:, 0]]
    assert network.edge_conductance[material == 1] == pytest.approx([5e-4, 5e-4])
    assert network.edge_conductance[material == 2] == pytest.approx([2e-3, 2e-3])


def test_a_level_fracture_round_an_axis_is_a_disc(kit):
    _, network = kit.reduce(
        kit.grid(("radius", 0, 2, 4), ("z", 0, 2, 2), fractures=(kit.fracture((0, 1), (2, 1)),))
    )
    assert network.part_volume[network.part_material == 1].sum() == pytest.approx(4e-3 * np.pi)


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ([((0, 0), (4, 2))], "follow a grid line"),
        ([((0, 0.5), (4, 0.5))], "follow a grid line"),
        ([((0, 1), (3, 1))], "between x 2 m, z 1 m and x 3 m, z 1 m"),
        ([((0, 1), (5, 1))], "outside the model at x 5 m, z 1 m"),
        ([((2, 1), (2, 1))], "has no length"),
        ([((0, 1), (4, 1)), ((4, 1), (2, 1))], "may cross or meet but not overlap"),
    ],
)
def test_bad_fractures_on_grids_are_refused(kit, ends, words):
    fractures = tuple(kit.fracture(*pair) for pair in ends)
    assert words in kit.refusal(kit.grid(("x", 0, 4, 2), ("z", 0, 2, 2), fractures=fractures))


@pytest.mark.parametrize(("angle", "count"), [(0, 0), (90, 0), (45, 1)])
def test_only_rotated_anisotropy_draws_a_warning_on_a_grid(kit, angle, count):
    spec = kit.grid(("x", 0, 1, 4), ("z", 0, 1, 4), anisotropy=(0.01, angle))
    warnings = network_warnings(*kit.reduce(spec), spec.physics, is_steady=False)
    assert ["do not follow its anisotropy" in warning.message for warning in warnings] == [True] * count


def test_a_fracture_drains_through_its_mouth(kit):
    sides = [kit.boundary("bottom", Kind.FREE_DRAINAGE), kit.boundary("left")]
    fractures = kit.fracture((1, 0), (4, 4)), kit.fracture((0, 0.5), (0, 3), "along")
    spec = kit.regions((kit.box(0, 5, 0, 5), 1), fractures=fractures, boundaries=sides)
    mesh, _ = kit.reduce(spec)
    bottom, left = boundary_patches(mesh, spec.boundaries)
    mouth = bottom.material == 3
    assert mesh.points[bottom.node[mouth]].tolist() == [[1, 0]]
    assert (*bottom.weight[mouth], *bottom.horizontal_weight[mouth]) == pytest.approx((1e-3, -0.8e-3))
    assert left.material.max() == 0


def test_a_fracture_between_two_drains_is_drained_once(kit):
    sides = [kit.boundary("bottom", Kind.FREE_DRAINAGE, x=limits) for limits in ((0, 1), (1, 2))]
    spec = kit.grid(
        ("x", 0, 2, 2), ("z", 0, 1, 1), fractures=(kit.fracture((1, 0), (1, 1)),), boundaries=sides
    )
    patches = boundary_patches(kit.reduce(spec)[0], spec.boundaries)
    assert sum(patch.horizontal_weight[patch.material == 1].sum() for patch in patches) == pytest.approx(
        -1e-3
    )


def test_anisotropy_across_triangles_warns_of_water_at_rest(tmp_path):
    deck = (
        "MATERIAL loam; TEXTURE loam; ANISOTROPY RATIO 0.02; END; REGION ground; MATERIAL loam; "
        "ELEMENT SIZE 0.2; POLYGON BY x, z; 0 0; 3 0; 3 2; 0 2; END; END; INITIAL WATER TABLE AT z 0.5; "
        "SOLVE water FOR 1 day"
    )
    (tmp_path / "deck.inp").write_text("UNITS m, days\n" + deck.replace("; ", "\n"))
    warnings = build_model(flashpy.load(tmp_path / "deck.inp")).warnings
    assert any("water at rest may also start to move" in warning.message for warning in warnings)
