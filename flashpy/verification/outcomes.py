"""A check, and the one outcome that a case's checks add up to."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class Against(StrEnum):
    """What a check compares flashpy with."""

    REFERENCE = "reference"  # a formula, or a method that owes nothing to flashpy
    MEASUREMENT = "measurement"  # the value is a score, and the limit only guards it against getting worse
    ITSELF = "itself"  # its own budget, input, finer mesh or prototype: this can find a fault, and no more


class Outcome(StrEnum):
    WITHIN = "within its limit"
    SCORED = "scored"
    RAN = "ran, not compared"
    MISSED = "missed"


@dataclass(frozen=True)
class Check:
    """An error and its limit. `report` is what another code achieved; only an RRMS has a `grade`."""

    against: Against
    metric: str
    value: float
    limit: float
    report: str = ""
    grade: str = ""

    @property
    def passed(self) -> bool:
        return bool(self.value <= self.limit)  # false for a NaN


def outcome_of(checks: Sequence[Check]) -> Outcome:
    """A check of any kind can miss, but only a reference can put a case within its limit."""
    if not checks or not all(check.passed for check in checks):
        return Outcome.MISSED
    compared = {check.against for check in checks}
    if Against.MEASUREMENT in compared:
        return Outcome.SCORED
    return Outcome.WITHIN if Against.REFERENCE in compared else Outcome.RAN
