"""From a domain to a mesh."""

from collections.abc import Sequence

from flashpy.arrays import Floats, Integers
from flashpy.mesh.fractures import embed_fractures
from flashpy.mesh.grid import grid_mesh
from flashpy.mesh.imported import imported_mesh
from flashpy.mesh.mesh import Domain, Mesh
from flashpy.mesh.quality import with_quality
from flashpy.mesh.zones import paint_zones
from flashpy.spec.conditions import Boundary, Source


def build_mesh(domain: Domain, boundaries: Sequence[Boundary], sources: Sequence[Source]) -> Mesh:
    """Regions get nodes where the boundaries and sources need them. Raises InputError if meshing fails."""
    groups: dict[str, Integers] = {}
    fracture_paths: list[Floats] = []
    if domain.geometry.regions:
        from flashpy.mesh.regions.mesher import region_mesh  # grids do without its scipy and shapely

        mesh, fracture_paths = region_mesh(domain, boundaries, sources)
    elif domain.geometry.imported is not None:
        mesh, groups = imported_mesh(domain, domain.geometry.imported, boundaries)
    else:
        mesh = grid_mesh(domain, (*boundaries, *sources))
    return with_quality(embed_fractures(paint_zones(mesh, groups), fracture_paths))
