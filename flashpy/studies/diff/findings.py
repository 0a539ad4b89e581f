"""What a comparison finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from flashpy.arrays import Floats
from flashpy.results.text import number


@dataclass(frozen=True)
class Finding:
    """`excess` is the difference over its tolerance; it is infinite where no tolerance could excuse it."""

    file: str
    text: str
    excess: float = math.inf

    def __str__(self) -> str:
        return f"{self.file}: {self.text}"


@dataclass
class Findings:
    """One difference a table or column at most: its worst. `closest` is the worst that is tolerated."""

    differences: list[Finding] = field(default_factory=list)
    closest: Finding | None = None
    folders: int = 0
    numbers: int = 0
    loose: int = 0  # the folders whose steps differ, or are not known
    versions: set[tuple[str, str]] = field(default_factory=set)  # of pairs that differ in it

    def add(self, file: str, text: str) -> None:
        self.differences.append(Finding(file, text))

    def compare(self, file: str, a: Floats, b: Floats, allowed: Floats, place: Callable[[int], str]) -> None:
        """`place` names the quantity, the position and the time of a row."""
        self.numbers += len(a)
        if len(broken := np.flatnonzero(~(np.isfinite(a) & np.isfinite(b)))):
            row = int(broken[0])
            self.add(file, f"{place(row)}: {number(a[row])} against {number(b[row])}, not a finite number")
            return
        gap = np.abs(a - b)
        if not gap.any():
            return
        excess = gap / np.maximum(allowed, 1e-15 * np.maximum(np.abs(a), np.abs(b)) + 1e-300)
        row, count = int(excess.argmax()), np.count_nonzero(excess > 1)
        text = (
            f"{place(row)}: {number(a[row])} against {number(b[row])}, "
            f"{gap[row]:.3g} apart where {allowed[row]:.3g} is allowed"
        )
        if count:
            self.differences.append(Finding(file, f"{text} ({count:,} of {len(a):,} differ)", excess[row]))
        elif self.closest is None or excess[row] > self.closest.excess:
            self.closest = Finding(file, text, excess[row])


def magnitude(*arrays: Floats) -> float:
    """The largest finite size."""
    return max(float(np.abs(values[np.isfinite(values)]).max(initial=0.0)) for values in arrays)
