"""Short ways to write specs, and a small linear solver to test meshes with."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from flashpy.errors import InputError
from flashpy.mesh.network import reduce_mesh
from flashpy.model.build import mesh_of
from flashpy.spec.conditions import Boundary, Condition, Kind, Source
from flashpy.spec.geometry import Fracture, Geometry, GridSegment, ImportedMesh, Region
from flashpy.spec.material import Anisotropy, Material
from flashpy.spec.run import RunSpec, Units
from flashpy.spec.values import Span


class Kit:
    @staticmethod
    def spec(
        axes, materials=("sand",), boundaries=(), sources=(), anisotropy=(1.0, 0.0), cm=False, **geometry
    ):
        tensor = Anisotropy(ratio=anisotropy[0], angle=anisotropy[1])
        return RunSpec(
            axes=tuple(axes),
            geometry=Geometry(**geometry),
            materials=tuple(Material(name=name, anisotropy=tensor) for name in materials),
            boundaries=tuple(boundaries),
            sources=tuple(sources),
            units=Units("cm", 0.01) if cm else Units(),
            duration=1.0,
        )

    def grid(self, *lines, **others):
        axes = dict.fromkeys(line[0] for line in lines)
        return self.spec(axes, grid=tuple(GridSegment(*line) for line in lines), **others)

    def regions(self, *shapes, axes=("x", "z"), materials=("sand", "clay", "loam"), **others):
        """Each shape is (corners, element size); they take the materials in turn."""
        regions = tuple(
            Region(name=name, material=name, polygon=tuple(corners), element_size=size)
            for name, (corners, size) in zip(materials, shapes, strict=False)
        )
        return self.spec(axes, materials, regions=regions, **others)

    @staticmethod
    def box(left, right, low, high):
        return (left, low), (right, low), (right, high), (left, high)

    @staticmethod
    def distorted(count=6):
        """The unit square as jittered quadrilaterals, of which every third is cut into triangles."""
        index = np.indices((count + 1, count + 1)).reshape(2, -1).T
        jitter = np.random.default_rng(1).uniform(-0.22, 0.22, index.shape)
        points = (index + jitter * (index % count != 0)) / count
        cells = []
        for number, (i, j) in enumerate(np.ndindex(count, count)):
            a, b, c, d = i * (count + 1) + j + np.array([0, count + 1, count + 2, 1])
            cells += [[a, b, c, d]] if (number + i) % 3 else [[a, b, c, -1], [a, c, d, -1]]
        return ImportedMesh(points, np.array(cells), {}, {})

    @staticmethod
    def where(**limits):
        return tuple(Span(axis, *pair) for axis, pair in limits.items())

    def boundary(self, side=None, kind=Kind.INFLOW, name="edge", polyline=(), origin=None, **limits):
        conditions = (Condition(kind, 1.0),)
        where = self.where(**limits)
        return Boundary(
            name=name, side=side, polyline=polyline, where=where, conditions=conditions, origin=origin
        )

    def source(self, point=None, kind=Kind.TOTAL_INFLOW, **limits):
        return Source(
            name="well", point=point, where=self.where(**limits), conditions=(Condition(kind, 1.0),)
        )

    @staticmethod
    def fracture(start, end, name="crack", aperture=1e-3):
        return Fracture(name=name, start=start, end=end, aperture=aperture)

    @staticmethod
    def reduce(spec):
        mesh = mesh_of(spec)
        return mesh, reduce_mesh(mesh)

    @staticmethod
    def refusal(spec, then=None, *arguments):
        with pytest.raises(InputError) as caught:
            mesh = mesh_of(spec)
            if then:
                then(mesh, *arguments)
        return str(caught.value)

    @staticmethod
    def matrix(network, conductivity=1.0):
        """Times the potentials, the net flow out of each node."""
        first, second = network.part_node[network.edge_parts].T
        value = network.edge_conductance * conductivity
        rows, columns = np.r_[first, second, first, second], np.r_[first, second, second, first]
        return sparse.coo_array((np.r_[value, value, -value, -value], (rows, columns))).tocsr()

    @staticmethod
    def solve(matrix, fixed, values, supply=0.0):
        result = np.where(fixed, values, 0.0)
        result[~fixed] = spsolve(matrix[~fixed][:, ~fixed].tocsc(), (supply - matrix @ result)[~fixed])
        return result

    @staticmethod
    def on_outline(mesh):
        return np.isin(np.arange(len(mesh.points)), mesh.facets)


@pytest.fixture(scope="session")
def kit():
    return Kit()
