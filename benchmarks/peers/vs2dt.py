"""VS2DT 3.3: a closed grid of one soil, with a strip of its top irrigated for a while. In cm and days.

Its cells are flashpy's elements, inside a border of inactive cells.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.peers.common import CM, Answer, constant, given, van_genuchten
from benchmarks.process import RunFailed, Usage, written
from flashpy.arrays import Floats
from flashpy.model.build import mesh_of
from flashpy.model.values import at_points
from flashpy.spec.run import RunSpec
from flashpy.verification.measures import DAY
from flashpy.verification.references import table

FILES = ("trench.dat", "log.out", "faces.out", "heads.out", "balance.out", "points.out", "# no more")


@dataclass(frozen=True)
class Vs2dt:
    """`closure` is the change of head, in cm, at which its iteration stops."""

    longest_step: float = 2.0
    closure: float = 10.0

    name = "VS2DT"
    variable = "VS2DT"

    def __str__(self) -> str:
        return f"steps ≤ {self.longest_step:g} d, closure {self.closure:g} cm"

    def write(self, spec: RunSpec, duration: float, folder: Path) -> list[str]:
        x, depth = mesh_of(spec).grid_lines
        soil, law = van_genuchten(spec)
        columns, rows = len(x) + 1, len(depth) + 1
        centres = np.column_stack([np.zeros(rows - 2), _middles(depth)])
        heads = np.pad(at_points(given(spec.initial.pressure_head), spec.axes, centres), 1, "edge") / CM
        lines = [
            *(spec.title[:80], f"{duration / DAY} 0 0", "cm  day g   ", f"{columns} {rows}", "2 1000000"),
            "F T F",  # not radial; stop if a step does not converge; no solute
            *("F F T F F", "F F F F F"),  # write nothing but the heads
            *("0 1", _numbers(np.pad(np.diff(x), 1, "edge") / CM)),
            *("0 1", _numbers(np.pad(np.diff(depth), 1, "edge") / CM)),
            *(f"{len(spec.output.times)}", _numbers(np.array(spec.output.times) / DAY)),
            *(f"{self.closure} 1 0.5", "2 200"),  # no damping; arithmetic mean; iterations allowed
            *("T", "1 6", "1", "1"),  # start from heads; one soil of six values; van Genuchten's; its number
            f"1 {soil.saturated_conductivity * DAY / CM} {soil.specific_storage * CM} "
            f"{soil.saturated_water_content} {law.alpha * CM} {soil.residual_water_content} {law.n}",
            *("1", f"1 {columns} {rows} 1"),  # that soil everywhere
            *("1 1", "5 'free'", *(f"{columns}*{head:.8g}" for head in heads)),
            "F F",  # no evaporation or roots
            *self._periods(spec, x),
        ]
        (folder / FILES[0]).write_text("\n".join([*lines, "-1 -1", ""]))
        (folder / "vs2dt.fil").write_text("\n".join([*FILES, ""]))
        return []

    def _periods(self, spec: RunSpec, x: Floats) -> list[str]:
        (strip,) = spec.boundaries
        (inflow,), (reach,) = strip.conditions, strip.where
        wetted = np.diff(np.clip(x, reach.low, reach.high)) / np.diff(x)
        until, lines = given(inflow.until), []
        for length, rate in ((until, constant(inflow.value)), (given(spec.duration) - until, 0.0)):
            lines += [
                *(f"{length / DAY} 0.01", f"1.3 {self.longest_step} 1e-7 0.3"),
                *("1e6 0", "0", "F", "F F F", "0"),  # no pond, printing, plants or seepage
                *(f"2 {cell + 2} 2 {wetted[cell] * rate * DAY / CM:.8g}" for cell in np.flatnonzero(wetted)),
                "-1 -1 -1 -1",
            ]
        return lines

    def read(self, spec: RunSpec, folder: Path, usage: Usage) -> Answer:
        from scipy.interpolate import RegularGridInterpolator

        x, depth = (_middles(lines) for lines in mesh_of(spec).grid_lines)
        soil, law = van_genuchten(spec)
        heads, known = read_heads(written(folder / "heads.out")), table("trench_water_content")
        if not heads.keys() >= set(known["day"]):
            raise RunFailed("VS2DT stopped before the end")
        mobile = soil.saturated_water_content - soil.residual_water_content
        contents = []
        for day, across, down in zip(known["day"], known["x"], known["depth"], strict=True):
            field = soil.residual_water_content + mobile * law.saturation(np.maximum(-heads[day], 0))
            # The surface is half a cell above the first centres; at the line of symmetry the field is flat.
            between = RegularGridInterpolator((depth, x), field, bounds_error=False, fill_value=None)
            contents.append(between((down, max(across, x[0]))).item())
        return Answer(*read_work(written(folder / "log.out")), {"water content": np.array(contents)})


def read_heads(text: str) -> dict[float, Floats]:
    """By day, the pressure heads of the active cells in m, one row a depth."""
    heads = {}
    for block in text.split("TIME =")[1:]:
        heading, *rows = block.strip().splitlines()
        heads[float(heading.split()[0])] = np.loadtxt(rows)[1:-1, 1:-1] * CM
    return heads


def read_work(log: str) -> tuple[int, int]:
    """Steps and iterations, with the iterations of steps that were given up."""
    kept = re.findall(r"TIME STEP +\d+ +TIME = +\S+ +NIT = +(\d+)", log)
    lost = re.findall(r"EXCEEDED PERMITTED NUMBER OF ITERATIONS +\( = *(\d+)", log)
    return len(kept), sum(map(int, kept + lost))


def _middles(lines: Floats) -> Floats:
    return (lines[1:] + lines[:-1]) / 2


def _numbers(values: Floats) -> str:
    return " ".join(f"{value:.10g}" for value in values)
