"""A quantity through time, as the solver is driven by it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from flashpy.arrays import Floats


@dataclass(frozen=True, eq=False)
class Series:
    """Values at ascending times (s since the start of the run), constant past the ends.

    stepwise  holds each value until the next row; steps land on every jump.
    linear    is straight between rows; steps land on every row.
    smooth    is straight between rows that sample a smooth curve; a step may span several.
    """

    times: Floats
    values: Floats
    shape: Literal["stepwise", "linear", "smooth"] = "stepwise"

    @classmethod
    def constant(cls, value: float) -> "Series":
        return cls(np.zeros(1), np.array([float(value)]))

    def at(self, time: ArrayLike) -> Floats:
        if self.shape == "stepwise":
            return self.values[self._row(time)]
        return np.interp(np.asarray(time, dtype=float), self.times, self.values)

    def integral(self, time: ArrayLike) -> Floats:
        """The exact integral from time 0."""
        return self._from_first_row(time) - self._before_start

    def _row(self, time: ArrayLike) -> np.ndarray:
        return self.times[1:].searchsorted(np.asarray(time), side="right")

    def _from_first_row(self, time: ArrayLike) -> Floats:
        row = self._row(time)
        mean = self.values[row] if self.shape == "stepwise" else (self.values[row] + self.at(time)) / 2
        return self._row_integrals[row] + (np.asarray(time) - self.times[row]) * mean

    @cached_property
    def _before_start(self) -> Floats:
        return self._from_first_row(0.0)

    @cached_property
    def _row_integrals(self) -> Floats:
        means = self.values[:-1] if self.shape == "stepwise" else (self.values[:-1] + self.values[1:]) / 2
        return np.concatenate([[0.0], np.cumsum(means * np.diff(self.times))])
