"""Budgets, probes, sections and fronts as CSV: one row a time."""

from collections.abc import Sequence

import numpy as np

from flashpy.arrays import Floats
from flashpy.results.measures import Measure, heading
from flashpy.results.text import NUMBER, csv_cell


class SeriesFormat:
    def __init__(self, columns: Sequence[Measure]) -> None:
        self.header = ",".join(csv_cell(heading(column)) for column in columns) + "\n"
        self._seconds = columns[0]["scale"]
        self._scales = np.array([column["scale"] for column in columns[1:]])
        self._template = ",".join([NUMBER] * len(columns)) + "\n"

    def row(self, time: float, values: Floats) -> str:
        return self._template % (time / self._seconds + 0.0, *(values / self._scales + 0.0).tolist())
