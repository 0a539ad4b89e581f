"""OpenGeoSys 6.5: conduction with freezing in one material, on triangles, between fixed temperatures.

It spreads latent heat over a range of temperature, as an apparent heat capacity. The soil is given as a
medium that is all pores, whose liquid and frozen phases have the bulk properties and a density of 1.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from benchmarks.peers.common import Answer, constant, given
from benchmarks.process import RunFailed, Usage
from flashpy.constants import KELVIN
from flashpy.mesh.mesh import Mesh
from flashpy.mesh.sampling import interpolation
from flashpy.model.build import mesh_of
from flashpy.spec.run import RunSpec
from flashpy.verification.measures import DAY, crossing

Tree = dict[str, Any]  # XML: a list repeats its tag

LINEAR_SOLVER = {
    "solver_type": "CG",
    "precon_type": "DIAGONAL",
    "max_iteration_step": 2000,
    "error_tolerance": 1e-8,
}


@dataclass(frozen=True)
class OpenGeoSys:
    """The frozen share is 1 / (1 + exp(steepness T)). Steps grow while they need few iterations."""

    steepness: float = 4.0
    longest_step: float = 73.0

    name = "OpenGeoSys"
    variable = "OGS"

    def __str__(self) -> str:
        return f"steepness {self.steepness:g}/K, steps ≤ {self.longest_step:g} d"

    def write(self, spec: RunSpec, duration: float, folder: Path) -> list[str]:
        _write_meshes(spec, folder)
        fixed = {boundary.name: boundary.conditions[0].value for boundary in spec.boundaries}
        project = {
            "meshes": {"mesh": [f"{name}.vtu" for name in ("ground", *fixed)]},
            "processes": {
                "process": {
                    "name": "heat",
                    "type": "HEAT_CONDUCTION",
                    "integration_order": 2,
                    "mass_lumping": "true",
                    "process_variables": {"process_variable": "temperature"},
                }
            },
            "media": {"medium": self._medium(spec)},
            "time_loop": self._time_loop(duration),
            "parameters": {
                "parameter": [
                    _constant(name, constant(value) + KELVIN)
                    for name, value in {"start": spec.initial.temperature, **fixed}.items()
                ]
            },
            "process_variables": {
                "process_variable": {
                    "name": "temperature",
                    "components": 1,
                    "order": 1,
                    "initial_condition": "start",
                    "boundary_conditions": {
                        "boundary_condition": [
                            {"mesh": name, "type": "Dirichlet", "parameter": name} for name in fixed
                        ]
                    },
                }
            },
            "nonlinear_solvers": {
                "nonlinear_solver": {
                    "name": "outer",
                    "type": "Picard",
                    "max_iter": 12,
                    "linear_solver": "inner",
                }
            },
            "linear_solvers": {"linear_solver": {"name": "inner", "eigen": LINEAR_SOLVER}},
        }
        root = _element("OpenGeoSysProject", project)
        root.findall("time_loop/processes/process")[0].set("ref", "heat")
        ElementTree.ElementTree(root).write(folder / "pipe.prj")
        return ["pipe.prj"]

    def _medium(self, spec: RunSpec) -> Tree:
        thermal: Any = spec.materials[0].thermal
        phases = [
            {
                "type": phase,
                "properties": {
                    "property": [
                        _constant("density", 1),
                        _constant("specific_heat_capacity", capacity or thermal.capacity.unfrozen),
                        _constant("thermal_conductivity", conductivity or thermal.conductivity.unfrozen),
                    ]
                },
            }
            for phase, capacity, conductivity in (
                ("AqueousLiquid", None, None),
                ("FrozenLiquid", thermal.capacity.frozen, thermal.conductivity.frozen),
                ("Solid", None, None),
            )
        ]
        properties = [
            _constant("porosity", 1),
            {"name": "density", "type": "VolumeFractionAverage"},
            {"name": "thermal_conductivity", "type": "VolumeFractionAverage"},
            {
                "name": "specific_heat_capacity",
                "type": "SpecificHeatCapacityWithLatentHeat",
                "specific_latent_heat": thermal.freezing.latent_heat,
            },
            {
                "name": "frozen_liquid_saturation",
                "type": "Sigmoid",
                "steepness": -self.steepness,
                "midpoint": KELVIN,
                "lower_bound": 0,
                "upper_bound": 1,
                "independent_variable": "temperature",
            },
        ]
        return {"phases": {"phase": phases}, "properties": {"property": properties}}

    def _time_loop(self, duration: float) -> Tree:
        process = {
            "nonlinear_solver": "outer",
            "convergence_criterion": {"type": "DeltaX", "norm_type": "INFINITY_N", "abstol": 0.01},
            "time_discretization": {"type": "BackwardEuler"},
            "time_stepping": {
                "type": "IterationNumberBasedTimeStepping",
                "t_initial": 0,
                "t_end": duration,
                "initial_dt": min(duration, DAY),
                "minimum_dt": min(duration, 1),
                "maximum_dt": self.longest_step * DAY,
                "number_iterations": "1 4 6 9 12",
                "multiplier": "2 1.5 1.1 0.8 0.5",
            },
        }
        output = {
            "type": "VTK",
            "prefix": "result",
            "suffix": "_{:time}",
            "timesteps": {"pair": {"repeat": 1, "each_steps": 10**6}},
            "variables": {"variable": "temperature"},
        }
        return {"processes": {"process": process}, "output": output}

    def read(self, spec: RunSpec, folder: Path, usage: Usage) -> Answer:
        import meshio

        results = {float(path.stem.removeprefix("result_")): path for path in folder.glob("result_*.vtu")}
        if not np.isclose(max(results, default=0), given(spec.duration)):
            raise RunFailed("OpenGeoSys stopped before the end")
        temperature = meshio.read(results[max(results)]).point_data["temperature"].ravel() - KELVIN
        mesh = mesh_of(spec)
        fronts = {line.name: _frost(mesh, temperature, line.start, line.end) for line in spec.output.fronts}
        return Answer(*read_work(usage.printed), fronts)


def read_work(log: str) -> tuple[int, int]:
    """Accepted steps, and all iterations."""
    accepted = re.search(r"accepted steps are (\d+)", log)
    if not accepted:
        raise RunFailed("OpenGeoSys did not say how many steps it took")
    return int(accepted[1]), len(re.findall(r"Iteration #\d+ took", log))


def _frost(mesh: Mesh, temperature: np.ndarray, start: tuple[float, ...], end: tuple[float, ...]) -> float:
    """The distance along a line to 0 °C."""
    points = np.linspace(start, end, 2001)[1:]
    nodes, weights = interpolation(mesh, points)
    return crossing(np.linalg.norm(points - start, axis=1), (temperature[nodes] * weights).sum(axis=1), 0)


def _write_meshes(spec: RunSpec, folder: Path) -> None:
    import meshio

    mesh = mesh_of(spec)
    points = np.pad(mesh.points, ((0, 0), (0, 1)))
    meshio.write_points_cells(folder / "ground.vtu", points, [("triangle", mesh.cells[:, :3])])
    for boundary in spec.boundaries:
        nodes, lines = np.unique(
            mesh.facets[mesh.sides[given(boundary.side).casefold()]], return_inverse=True
        )
        meshio.write_points_cells(
            folder / f"{boundary.name}.vtu",
            points[nodes],
            [("line", lines.reshape(-1, 2))],
            point_data={"bulk_node_ids": nodes.astype(np.uint64)},
        )


def _constant(name: str, value: float) -> Tree:
    return {"name": name, "type": "Constant", "value": value}


def _element(tag: str, content: Any) -> ElementTree.Element:
    element = ElementTree.Element(tag)
    if not isinstance(content, dict):
        element.text = str(content)
        return element
    for name, value in content.items():
        element.extend(_element(name, item) for item in (value if isinstance(value, list) else [value]))
    return element
