"""Two result folders, file by file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import InputError
from flashpy.kernel.step_log import FIRST_REJECTION
from flashpy.results import names
from flashpy.results.destination import latest_run
from flashpy.results.measures import Measure, heading
from flashpy.results.reports import DISTANCE
from flashpy.results.stored import StoredResults, read_rows
from flashpy.results.summary import COMPLETED, read_summary
from flashpy.results.text import number
from flashpy.results.time_series import (
    ARRIVALS,
    CALENDAR,
    MAY_BE_EMPTY,
    SNOW,
    WATER_TABLES,
    YEARLY,
    depth_columns,
)
from flashpy.spec.run import VECTORS
from flashpy.studies.diff.findings import Findings, magnitude
from flashpy.studies.diff.reading import read_series
from flashpy.studies.diff.tolerances import (
    AS_MANY_STEPS,
    FRONT_SHIFT,
    SAME_STEPS,
    Tolerances,
    quantities_in,
    quantity_of,
)
from flashpy.studies.terms import amount_moved, arrival_span, budget_of, is_budget

_TABLE_NAME = re.compile(r"[a-z_]+_[0-9]{3,}\.dat")
_SAME = 2e-9  # positions and times are written with ten digits
_OF_SERIES = 2e-4  # of a column's largest value: a cumulative term carries its error through zero
_OF_IMBALANCE = 1e-4  # so that in a replay it still allows what Newton's method may leave
_OF_PROBE = 1e-3  # of a probe's range: a front may pass it a little early


def compare_folders(
    first: Path, second: Path, label: str, tolerances: Tolerances, findings: Findings
) -> None:
    """`label` goes before the name of each file in the findings."""
    findings.folders += 1
    try:
        if problems := [problem for folder in (first, second) if (problem := _unfinished(folder))]:
            findings.add(label + names.SUMMARY, "; ".join(problems))
        else:
            _Pair(StoredResults(first), StoredResults(second), label, tolerances, findings).compare()
    except InputError as error:
        findings.add(label + names.SUMMARY, str(error))
    except (KeyError, TypeError, IndexError) as error:
        findings.add(label + names.SUMMARY, f"one of the two is damaged ({type(error).__name__}: {error})")


def _unfinished(folder: Path) -> str | None:
    status = read_summary(latest_run(folder))["status"]
    if status != COMPLETED:
        return f"the latest run in {folder} did not complete (it says {status})"
    if latest_run(folder) != folder:
        return f"the latest run in {folder} did not complete the move of its files; finish it with --resume"
    return None


def _took_the_same_steps(*runs: StoredResults) -> bool:
    """Steady runs count as such, since their answers do not depend on their steps."""
    if all(run.summary["steady"] for run in runs):
        return True
    counts = {run.summary["steps"] for run in runs}
    if len(counts) > 1 or not all((run.folder / names.HISTORY).is_file() for run in runs):
        return False
    a, b = (steps["time"][steps["outcome"] < FIRST_REJECTION] for steps in (run.steps() for run in runs))
    return {len(a), len(b)} == counts and np.allclose(a, b, 2 * _SAME, 0)


def _jumps_along(rows: Floats) -> Floats:
    """For each point of a profile, the larger change to a neighbour. A contact does not move."""
    distances, changes = np.abs(np.diff(np.nan_to_num(rows, posinf=0, neginf=0), axis=0)).T
    changes = np.pad(changes * (distances > 0), 1)
    return np.maximum(changes[:-1], changes[1:])


class _Pair:
    def __init__(
        self, a: StoredResults, b: StoredResults, label: str, tolerances: Tolerances, findings: Findings
    ) -> None:
        self._runs, self._label, self._tolerances, self._findings = (a, b), label, tolerances, findings
        self._summary, self._quantities = a.summary, quantities_in(a.summary)
        if _took_the_same_steps(a, b):
            self._tolerances = replace(tolerances, share=SAME_STEPS)
        elif all(a.summary[key] == b.summary[key] for key in ("steps", "rejected_steps", "iterations")):
            self._tolerances = replace(tolerances, share=AS_MANY_STEPS)
        findings.loose += self._tolerances.share != SAME_STEPS
        if a.summary["flashpy"] != b.summary["flashpy"]:
            findings.versions.add((a.summary["flashpy"], b.summary["flashpy"]))
        self._extremes: dict[str, tuple[float, float]] = {}
        self._tables_agree_in_mesh = True

    def compare(self) -> None:
        if not self._alike():
            return
        shared = self._shared_files()
        for output in self._summary["outputs"]:
            self._compare_output(output, shared)
        self._compare_series([stem for stem in self._summary["series"] if names.series_name(stem) in shared])

    def _add(self, name: str, text: str) -> None:
        self._findings.add(self._label + name, text)

    def _alike(self) -> bool:
        """Whether there is any sense in comparing the numbers."""
        a, b = (
            {
                "meshes": f"{summary['nodes']} nodes in {', '.join(summary['axes'])}",
                "units": ", ".join(item["unit"] for item in summary["units"].values()),
                "kinds of run": "steady" if summary["steady"] else "transient",
            }
            for summary in (run.summary for run in self._runs)
        )
        for first, second in zip(*(run.summary["outputs"] for run in self._runs), strict=False):
            if abs(first["time"] - second["time"]) > _SAME * abs(first["time"]):
                key = f"times of output {first['label']}"
                a[key], b[key] = number(first["time"]), number(second["time"])
                break
        for key in a:
            if a[key] != b[key]:
                self._add(names.SUMMARY, f"the {key} differ: {a[key]} against {b[key]}")
        return a == b

    def _shared_files(self) -> set[str]:
        """Only the first folder, the reference, may do without the files that hold no results."""
        present = [{path.name for path in run.folder.iterdir() if path.is_file()} for run in self._runs]
        listed = [set(run.summary["files"]) for run in self._runs]
        tables = {name for name in present[0] | present[1] if _TABLE_NAME.fullmatch(name)}
        results = tables | {name for name in listed[0] | listed[1] if name.endswith((".dat", ".csv"))}
        if YEARLY not in self._summary["series"]:  # the reference may be older than this file
            results.discard(names.series_name(YEARLY))
        for name in sorted(results | (listed[0] & listed[1] & present[0])):
            for run, files, own in zip(self._runs, present, listed, strict=True):
                if name not in files:
                    self._add(name, f"missing from {run.folder}")
                elif name not in own and name in listed[0] | listed[1]:
                    self._add(name, f"not written by the run in {run.folder}")
        return results & present[0] & present[1] & listed[0] & listed[1]

    def _compare_output(self, output: dict[str, Any], shared: set[str]) -> None:
        loaded = []
        for field in self._summary["fields"]:
            name = names.table_name(field["name"], output["label"])
            if name in shared and self._tables_agree_in_mesh and (pair := self._load_tables(name)):
                loaded.append((name, field, pair))
                # A vector's components share a span, since one may be nothing but round-off.
                self._widen(quantity_of(field["name"], self._quantities), pair[0][:, -1])
        for name, field, (first, second) in loaded:
            self._compare_table(name, field, output["time"], first, second)
            for profile in self._runs[0].profiles:
                if (along := names.profile_name(profile["name"], field["name"], output["label"])) in shared:
                    self._compare_profile(along, field, output["time"])

    def _load_tables(self, name: str) -> list[Floats] | None:
        try:
            a, b = (read_rows(run.folder / name, len(self._summary["axes"]) + 1) for run in self._runs)
        except InputError as error:
            self._add(name, str(error))
            return None
        if not len(a) == len(b) == self._summary["nodes"]:
            self._add(name, f"{len(a)} rows against {len(b)}, for {self._summary['nodes']} nodes")
            return None
        apart = ~(np.abs(a - b)[:, :-1] <= _SAME * magnitude(a[:, :-1])).all(axis=1)
        if apart.any():
            row = apart.argmax()
            self._add(name, f"the meshes differ: {self._position(a[row])} against {self._position(b[row])}")
            self._tables_agree_in_mesh = False
            return None
        return [a, b]

    def _compare_profile(self, name: str, field: Measure, time: float) -> None:
        try:
            a, b = (read_rows(run.folder / name, 2) for run in self._runs)
        except InputError as error:
            self._add(name, str(error))
            return
        if len(a) != len(b) or not len(a):
            self._add(name, f"{len(a)} rows against {len(b)}")
        elif (apart := ~(np.abs(a - b)[:, 0] <= _SAME * magnitude(a[:, 0]))).any():
            first, second = (self._position(rows[apart.argmax()], [DISTANCE]) for rows in (a, b))
            self._add(name, f"the lines differ: {first} against {second}")
        else:
            self._compare_table(name, field, time, a, b, [DISTANCE])

    def _compare_table(
        self, name: str, field: Measure, time: float, first: Floats, second: Floats, axes: Sequence[str] = ()
    ) -> None:
        """A profile has `axes` of its own."""
        a, b, quantity = first[:, -1], second[:, -1], quantity_of(field["name"], self._quantities)
        jumps = _jumps_along if axes else self._jumps
        shift = 0.0 if np.array_equal(a, b) else FRONT_SHIFT * np.minimum(jumps(first), jumps(second))
        size = np.maximum(np.abs(a), np.abs(b))
        self._findings.compare(
            self._label + name,
            a,
            b,
            self._tolerances.allowed(quantity, size, self._span(quantity), field["scale"], shift),
            lambda row: f"{heading(field)} at {self._position(first[row], axes)}, {self._when(time)}",
        )

    def _jumps(self, rows: Floats) -> Floats:
        """For each node, the largest change across an element that it belongs to."""
        values = rows[:, -1]
        jumps = np.zeros(len(values))
        for run in self._runs:
            if (run.folder / names.MESH).is_file() and len(run.mesh.points) == len(values):
                cells = np.where(run.mesh.cells < 0, run.mesh.cells[:, :1], run.mesh.cells)
                np.maximum.at(
                    jumps, cells, np.ptp(np.nan_to_num(values, posinf=0, neginf=0)[cells], 1)[:, None]
                )
                break
        return jumps

    def _compare_series(self, stems: list[str]) -> None:
        loaded = {stem: pair for stem in stems if (pair := self._load_series(stem))}
        amounts = {stem: self._amount(stem, loaded[stem][0]) for stem in filter(is_budget, loaded)}
        for stem, (first, second) in loaded.items():
            time, *columns = self._summary["series"][stem]
            for column in columns:
                a, b = first[heading(column)], second[heading(column)]
                if stem == "probes":
                    quantity = quantity_of(column["name"], self._quantities)
                    self._widen(quantity, a)
                    span, extra = self._span(quantity), _OF_PROBE * magnitude(a - a[:1])
                elif stem == WATER_TABLES:  # its zero is arbitrary
                    self._widen(stem, a)
                    quantity, span, extra = "water tables", self._span(stem), 0.0
                elif stem == YEARLY:
                    quantity, span = self._of_the_years(column, first)
                    extra = _OF_SERIES * magnitude(a)
                else:
                    quantity, extra = stem.replace("_", " "), _OF_SERIES * magnitude(a)
                    amount = amounts.get(budget_of(self._summary, stem, column) or "", 0.0)
                    span = magnitude(a) if stem in ("fronts", SNOW) else amount
                    if stem == ARRIVALS:
                        row = {title.rpartition(" [")[0]: values for title, values in first.items()}
                        span = arrival_span(column["name"], row, amount)
                if column["name"] == "error" and (is_budget(stem) or stem == YEARLY):
                    extra += _OF_IMBALANCE * span
                size = np.maximum(np.abs(a), np.abs(b))
                allowed = self._tolerances.allowed(quantity, size, span, column["scale"], extra)
                allowed *= stem != YEARLY or column["name"] not in CALENDAR
                self._compare_column(stem, heading(column), first[heading(time)], a, b, allowed)

    def _of_the_years(self, column: Measure, rows: dict[str, Floats]) -> tuple[str, float]:
        """The quantity whose tolerance a yearly column takes, and its span."""
        columns = self._summary["series"][YEARLY][1 + len(CALENDAR) :]
        depths = depth_columns(self._summary["series"][YEARLY])
        if column in depths:
            return "fronts", magnitude(rows[heading(column)])
        water = [rows[heading(each)] for each in columns if each not in depths]
        return "water budget", magnitude(np.zeros(1), *water)

    def _compare_column(
        self, stem: str, title: str, times: Floats, a: Floats, b: Floats, allowed: Floats
    ) -> None:
        file = self._label + names.series_name(stem)
        if stem in MAY_BE_EMPTY:
            ignored = np.full(len(a), stem == ARRIVALS)  # its totals say whether anything arrived
            if (alone := (np.isnan(a) != np.isnan(b)) & ~ignored).any():
                row = alone.argmax()
                first, second = ("empty" if np.isnan(each[row]) else number(each[row]) for each in (a, b))
                self._findings.add(file, f"{title} at {self._when(times[row])}: {first} against {second}")
                return
            times, a, b, allowed = (each[~np.isnan(a + b)] for each in (times, a, b, allowed))
        self._findings.compare(file, a, b, allowed, lambda row: f"{title} at {self._when(times[row])}")

    def _amount(self, stem: str, columns: dict[str, Floats]) -> float:
        """How much a budget moved."""
        _, *terms = columns.values()
        moved = (amount_moved(run.summary, stem) for run in self._runs)
        return max(magnitude(*terms), min(filter(None, moved), default=0.0))

    def _load_series(self, stem: str) -> list[dict[str, Floats]] | None:
        name = names.series_name(stem)
        try:
            a, b = (read_series(run, stem) for run in self._runs)
        except InputError as error:
            self._add(name, str(error))
            return None
        first, second = next(iter(a.values())), next(iter(b.values()))
        if a.keys() != b.keys():
            self._add(name, f"only one of the two has {', '.join(sorted(a.keys() ^ b.keys()))}")
        elif len(first) != len(second) or not len(first):
            self._add(name, f"{len(first)} rows against {len(second)}")
        elif (apart := ~(np.abs(first - second) <= _SAME * np.abs(first))).any():
            row = apart.argmax()
            self._add(name, f"the times differ: {number(first[row])} against {number(second[row])}")
        else:
            return [a, b]
        return None

    def _widen(self, quantity: str, values: Floats) -> None:
        """Spans cover the run so far, since errors outlast the changes that made them."""
        low, high = self._extremes.get(quantity, (0.0, 0.0) if quantity in VECTORS else (np.inf, -np.inf))
        finite = values[np.isfinite(values)]
        self._extremes[quantity] = finite.min(initial=low), finite.max(initial=high)

    def _span(self, quantity: str) -> float:
        low, high = self._extremes[quantity]
        return max(high - low, 0.0)

    def _position(self, row: Floats, axes: Sequence[str] = ()) -> str:
        unit = self._summary["units"]["length"]["unit"]
        pairs = zip(axes or self._summary["axes"], row, strict=False)
        return ", ".join(f"{axis} {number(value)} {unit}" for axis, value in pairs)

    def _when(self, time: float) -> str:
        unit = self._summary["units"]["time"]["unit"]
        return "steady state" if self._summary["steady"] else f"time {number(time)} {unit}"
