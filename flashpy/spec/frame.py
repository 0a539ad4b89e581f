"""A run's frame of space, time and units: the small pieces of a spec that most parts need."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from flashpy.arrays import Floats


@dataclass(frozen=True)
class Units:
    """The deck's units, in which results are written: each a short symbol and its size in SI."""

    length: str = "m"
    metres: float = 1.0
    time: str = "s"
    seconds: float = 1.0


@dataclass(frozen=True)
class Period:
    """`duration` is None for a steady run."""

    start_date: datetime | None
    duration: float | None


@dataclass(frozen=True)
class Frame:
    """It words places, times and amounts for messages, in the deck's units."""

    axes: tuple[str, ...]
    units: Units
    missing_dimensions: int

    def number(self, metres: float) -> str:
        return f"{round(metres / self.units.metres, 12) + 0.0:.8g}"

    def length(self, metres: float) -> str:
        return f"{float(f'{metres / self.units.metres:.3g}'):g} {self.units.length}"

    def position(self, axis: str, metres: float) -> str:
        return f"{axis} {self.number(metres)} {self.units.length}"

    def place(self, point: Iterable[float]) -> str:
        return ", ".join(self.position(axis, value) for axis, value in zip(self.axes, point, strict=True))

    def extent(self, points: Floats) -> str:
        """The box round some points."""
        return " and ".join(
            f"{axis} {self.number(low)} to {self.number(high)} {self.units.length}"
            for axis, low, high in zip(self.axes, points.min(axis=0), points.max(axis=0), strict=True)
        )

    def time(self, seconds: float) -> str:
        return f"{seconds / self.units.seconds:.8g} {self.units.time}"

    def water(self, amount: float) -> str:
        power = 3 - self.missing_dimensions
        unit = f"{self.units.length}{power if power > 1 else ''}"
        return f"{amount / self.units.metres**power + 0.0:.6g} {unit}"

    def water_rate(self, rate: float) -> str:
        return f"{self.water(rate * self.units.seconds)}/{self.units.time}"
