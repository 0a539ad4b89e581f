"""A result folder, read one file at a time and in the units in which it was written."""

import math
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import refusal
from flashpy.results import names
from flashpy.results.archive import read_arrays
from flashpy.results.history import parse_opening, parse_steps
from flashpy.results.split_mesh import SplitMesh
from flashpy.results.stored_mesh import StoredMesh, read_stored_mesh
from flashpy.results.summary import Summary, read_summary
from flashpy.results.time_series import MAY_BE_EMPTY

Parsed = TypeVar("Parsed")
_EMPTY_CELL = re.compile(r"(?<=,)(?=,|$)")


class StoredResults:
    def __init__(self, folder: Path | str, summary: Summary | None = None) -> None:
        self.folder = Path(folder)
        self.summary = summary or read_summary(self.folder)

    @cached_property
    def mesh(self) -> StoredMesh:
        return read_stored_mesh(self.folder / names.MESH)

    @cached_property
    def split_mesh(self) -> SplitMesh:
        return SplitMesh(self.mesh)

    @cached_property
    def split_points(self) -> Floats:
        """The places of the points of `split_mesh`, in the unit of the results."""
        return self.mesh.points[self.split_mesh.node] / float(self.summary["units"]["length"]["scale"])

    @property
    def materials(self) -> list[str]:
        """Results that predate their names have numbers."""
        count = int(self.mesh.cell_material.max()) + 1
        return self.summary.get("materials") or [f"material {each + 1}" for each in range(count)]

    def outputs_at(self, times: Sequence[float] = ()) -> list[dict[str, Any]]:
        """The summary's entries for these times; by default all, with the last state of an unfinished run."""
        outputs = list(self.summary["outputs"])
        if self.summary["last_state"]:
            outputs.append(self.summary["last_state"])
        if not times or not outputs:
            return outputs
        chosen = set()
        for time in times:
            distances = [abs(output["time"] - time) for output in outputs]
            nearest = distances.index(min(distances))
            if not math.isclose(outputs[nearest]["time"], time, rel_tol=1e-3):
                unit = self.summary["units"]["time"]["unit"]
                hint = f"The nearest is at {outputs[nearest]['time']:g}."
                raise refusal(f"{self.folder} has no output at {time:g} {unit}. {hint}")
            chosen.add(nearest)
        return [outputs[index] for index in sorted(chosen)]

    def table(self, field: str, label: str) -> Floats:
        """The value at each node."""
        name = names.table_name(field, label)
        values = read_rows(self.folder / name, len(self.summary["axes"]) + 1)[:, -1]
        if len(values) != self.summary["nodes"]:
            raise refusal(f"{self.folder / name} is damaged: it does not have one row a node.")
        return values

    def split_table(self, field: str, label: str) -> Floats:
        """The value at each point of `split_mesh`."""
        return self.split_mesh.values(field, self.table(field, label), self.contacts(label))

    @property
    def profiles(self) -> list[dict[str, Any]]:
        """The summary's entries, which results that predate them lack."""
        return self.summary.get("profiles", [])

    def profile(self, name: str, field: str, label: str) -> Floats:
        """Rows of distance and value."""
        return read_rows(self.folder / names.profile_name(name, field, label), 2)

    def contacts(self, label: str) -> dict[str, np.ndarray]:
        """As `Report.contacts`. It is empty where no field jumps, and in results that predate it."""
        path = self.folder / names.contacts_name(label)
        return read_arrays(path) if path.name in self.summary["files"] and path.is_file() else {}

    def series(self, stem: str) -> dict[str, Floats]:
        """The columns by name, time first. An empty cell is NaN."""
        columns = self.summary["series"][stem]
        path = self.folder / names.series_name(stem)
        rows = read_rows(path, len(columns), stem in MAY_BE_EMPTY, delimiter=",", skiprows=1)
        return {column["name"]: values for column, values in zip(columns, rows.T, strict=True)}

    def steps(self) -> np.ndarray:
        return self._from_history(parse_steps)

    def opening(self) -> tuple[str, list[str]]:
        return self._from_history(parse_opening)

    def _from_history(self, parse: Callable[[Iterable[str]], Parsed]) -> Parsed:
        try:
            with (self.folder / names.HISTORY).open(encoding="utf-8", errors="replace") as lines:
                return parse(lines)
        except OSError as error:
            raise refusal(f"Cannot read {self.folder / names.HISTORY}: {error.strerror}.") from None


def read_rows(path: Path, columns: int, may_be_empty: bool = False, **options: Any) -> Floats:
    try:
        with warnings.catch_warnings(), path.open(encoding="latin-1") as file:
            warnings.simplefilter("ignore")  # a run that failed at once has no rows
            lines = (_EMPTY_CELL.sub("nan", line) for line in file) if may_be_empty else file
            rows = np.loadtxt(lines, ndmin=2, **options)
        return rows.reshape(len(rows), columns)
    except OSError as error:
        raise refusal(f"Cannot read {path}: {error.strerror}.") from None
    except ValueError:
        raise refusal(f"{path} is damaged: each row should hold {columns} numbers.") from None
