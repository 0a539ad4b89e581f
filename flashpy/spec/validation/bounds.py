"""Each number against its declaration, and each table's shape."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from flashpy.errors import Fault, Origin
from flashpy.spec.declaration import Located, Setting, compared_fields, declarations_of
from flashpy.spec.material import Soil
from flashpy.spec.run import RunSpec
from flashpy.spec.values import Curve, Profile, Scatter

Held = tuple[Any, Located, str]
_TABLES = Profile, Curve, Scatter
_PLAIN = frozenset({type(None), bool, int, float, str, dict})


def records_in(spec: RunSpec) -> list[Held]:
    """Every dataclass in a spec, with the nearest one that has a deck line and the start of its messages."""
    found: list[Held] = []
    _gather(spec, spec, "", found)
    return found


def _gather(record: Any, holder: Located, owner: str, found: list[Held]) -> None:
    if isinstance(record, Located):
        holder = record if record.origin else holder
        if hasattr(record, "name"):
            owner = f"{type(record).__name__.removeprefix('Surface').lower()} {record.name}: "
    found.append((record, holder, owner))
    for name, value in vars(record).items():
        if type(value) in _PLAIN or name in ("origin", "warnings"):
            continue
        parts = value if isinstance(value, (tuple, list)) else (value,)
        if parts and hasattr(parts[0], "__dataclass_fields__"):
            for part in parts:
                _gather(part, holder, owner, found)


def non_finite_faults(spec: RunSpec) -> Iterator[Fault]:
    for record, holder, owner in records_in(spec):
        for item in compared_fields(record):
            if (value := getattr(record, item.name)) is not None and not _finite(value):
                keyword = item.metadata["setting"].keyword if "setting" in item.metadata else item.name
                yield Fault(f"{owner}{keyword} must be a finite number", holder.origin_of(keyword))


def _finite(value: Any) -> bool:
    if isinstance(value, (float, np.floating)):
        return math.isfinite(value)
    if isinstance(value, np.ndarray):
        return bool(np.isfinite(value).all())
    return not isinstance(value, (tuple, list)) or all(map(_finite, value))


def bound_faults(spec: RunSpec) -> Iterator[Fault]:
    shares: list[Any] = []  # laws whose rows are relative, and are checked as the deck wrote them
    for record, holder, owner in records_in(spec):
        if isinstance(record, Soil):
            shares = [record.retention, record.conductivity]
        if isinstance(record, (Profile, Curve)):
            yield from _shape_faults(record, holder.origin, owner)
        for declaration in declarations_of(record):
            value, setting = getattr(record, declaration.name), declaration.setting
            if setting.unit is None or value is None:
                continue
            if isinstance(value, Curve) and any(record is each for each in shares):
                continue
            origin = holder.origin_of(setting.keyword)
            if isinstance(value, _TABLES) and type(value) not in declaration.types:
                yield Fault(f"{owner}{setting.keyword} cannot be a table; give one number", origin)
            elif int in declaration.types and value % 1 > 0:
                yield Fault(f"{owner}{setting.keyword} must be a whole number", origin)
            else:
                yield from value_faults(value, setting, origin, owner)


def value_faults(
    value: float | Profile | Curve | Scatter, setting: Setting, origin: Origin | None, owner: str
) -> Iterator[Fault]:
    if any(map(setting.refuses, value.values if isinstance(value, _TABLES) else (value,))):
        yield Fault(f"{owner}{setting.keyword} must be {setting.bounds}", origin)


def _shape_faults(table: Profile | Curve, origin: Origin | None, owner: str) -> Iterator[Fault]:
    arguments = table.positions if isinstance(table, Profile) else table.arguments
    if not 0 < len(arguments) == len(table.values):
        yield Fault(f"{owner}a table needs at least one row, and two numbers in each", origin)
    elif any(later <= earlier for earlier, later in pairwise(arguments)):
        yield Fault(f"{owner}the rows of a table must ascend in their first column", origin)
