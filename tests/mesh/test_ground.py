import numpy as np
import pytest

from flashpy.mesh.ground import downhill, root_zone, surface_spacing
from flashpy.mesh.patches import boundary_patches
from flashpy.model.build import mesh_of
from flashpy.spec.geometry import SurfaceLayer

COVER = (SurfaceLayer(name="cover", material="clay", thickness=0.7, elements=3, growth=2),)


def slope(kit, up=1, **others):
    corners = [(x, up * z) for x, z in ((0, 0), (12, 0), (12, 3), (8, 2), (2, 4), (0, 4))]
    return kit.regions((corners, 0.5), axes=("x", "z" if up > 0 else "depth"), **others)


def test_a_column_has_its_control_volumes(kit):
    spec = kit.grid(("z", 7, 0, 3, 2))
    zone = root_zone(mesh_of(spec), kit.boundary("top"))
    assert zone.top == pytest.approx([5, 2, 0.5, 0])
    assert zone.bottom == pytest.approx([7, 5, 2, 0.5])
    assert zone.volume == pytest.approx(zone.bottom - zone.top)


def test_only_soil_under_the_selection_has_roots(kit):
    spec = kit.grid(("radius", 0, 4, 4), ("depth", 0, 2, 2))
    mesh = mesh_of(spec)
    zone = root_zone(mesh, kit.boundary("top", radius=(0, 1.5)))
    assert mesh.points[zone.node, 0].max() == 2
    assert zone.volume[zone.bottom <= 0.5].sum() == pytest.approx(np.pi * 1.5**2 * 0.5)
    assert zone.volume.sum() == pytest.approx(np.pi * 1.5**2 * 2)


@pytest.mark.parametrize("up", [1, -1])
@pytest.mark.parametrize(("layers", "tolerance"), [(COVER, 1e-9), ((), 0.05)])
def test_depth_is_from_the_local_ground(kit, up, layers, tolerance):
    spec = slope(kit, up, layers=layers)
    zone = root_zone(mesh_of(spec), kit.boundary("top", x=(1, 11)))
    share = ((0.45 - zone.top) / (zone.bottom - zone.top)).clip(0, 1)
    assert zone.volume @ share == pytest.approx(10 * 0.45, rel=tolerance)


@pytest.mark.parametrize("lines", [[("z", 0, 1, 2)], [("x", 0, 1, 2), ("depth", 0, 1, 2)]])
def test_roots_need_ground_that_faces_up(kit, lines):
    message = kit.refusal(kit.grid(*lines), root_zone, kit.boundary("bottom"))
    assert "faces up" in message


@pytest.mark.parametrize("up", [1, -1])
def test_water_runs_to_the_low_point_and_stands_on_the_flat(kit, up):
    spec = slope(kit, up, boundaries=[kit.boundary("top")], layers=COVER)
    mesh = mesh_of(spec)
    (patch,) = boundary_patches(mesh, spec.boundaries)
    lower = downhill(mesh, patch)
    x = mesh.points[np.unique(patch.node), 0]
    assert ((lower < 0) == ((x < 2) | (x == 8))).all()
    closer = np.abs(x - 8) - np.abs(mesh.points[lower, 0] - 8)
    assert ((closer > 0) & (closer <= 0.5))[lower >= 0].all()
    assert surface_spacing(mesh, patch) == pytest.approx(0.1)


@pytest.mark.parametrize("across", [[], [("x", 0, 100, 2)]])
def test_surface_spacing_is_vertical(kit, across):
    spec = kit.grid(*across, ("z", 7, 0, 3, 2), boundaries=[kit.boundary("top")])
    mesh = mesh_of(spec)
    (patch,) = boundary_patches(mesh, spec.boundaries)
    assert surface_spacing(mesh, patch) == pytest.approx(1)
    assert (downhill(mesh, patch) == -1).all()
