"""Each keyword is declared once, on the field that it fills.

Validation, the echo in the log, "did you mean" and the reference page all read the declaration.
"""

from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from typing import Any, get_args, get_type_hints

from flashpy.errors import Origin


@dataclass(frozen=True)
class Setting:
    """`unit` is the SI unit ("" for a pure number), or None for a word, a flag or a path.

    A soil law holds a value with a `scale`, "water" or "conductivity", as a share of the soil's range.
    `bare` is the unit of a number that has none, where that does not follow from the deck's.
    """

    keyword: str
    unit: str | None
    help: str
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    scale: str | None = None
    bare: str | None = None

    @property
    def is_head(self) -> bool:
        """A head or its inverse, which a deck may give as a pressure."""
        return self.unit == "1/m" or not {"HEAD", "SUCTION"}.isdisjoint(self.keyword.split())

    @property
    def bounds(self) -> str:
        """Such as "above 0 and at most 1"; empty if any number will do."""
        limits = self.above, self.at_least, self.below, self.at_most
        return " and ".join(
            f"{words} {limit:g} {self.unit if limit else ''}".rstrip()
            for words, limit in zip(("above", "at least", "below", "at most"), limits, strict=True)
            if limit is not None
        )

    def refuses(self, value: float) -> bool:
        return (
            (self.above is not None and value <= self.above)
            or (self.at_least is not None and value < self.at_least)
            or (self.below is not None and value >= self.below)
            or (self.at_most is not None and value > self.at_most)
        )


@dataclass(frozen=True)
class Declaration:
    """A setting with the field that it fills. `types` are those that the field can hold."""

    name: str
    setting: Setting
    types: tuple[type, ...]
    default: Any

    @property
    def required(self) -> bool:
        return self.default is MISSING


def setting(keyword: str, unit: str | None, help: str, default: Any = MISSING, **bounds: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(keyword, unit, help, **bounds)})


def settings_of(record: Any) -> dict[str, Setting]:
    """The declarations of a dataclass, by field name."""
    return {item.name: item.metadata["setting"] for item in fields(record) if "setting" in item.metadata}


def compared_fields(record: Any) -> tuple[Field[Any], ...]:
    """Those of a dataclass instance that say what it is, and not where it came from."""
    return _compared_fields(record.__class__)


@cache
def _compared_fields(kind: Any) -> tuple[Field[Any], ...]:
    return tuple(item for item in fields(kind) if item.compare)


def declarations_of(record: Any) -> tuple[Declaration, ...]:
    """The declarations of a dataclass or of one of its instances, in order."""
    kind: Any = record if isinstance(record, type) else type(record)
    return _declarations_of(kind)


@cache
def _declarations_of(record: Any) -> tuple[Declaration, ...]:
    types, settings = get_type_hints(record), settings_of(record)
    defaults = {item.name: item.default for item in fields(record)}
    kinds = {name: get_args(types[name]) or (types[name],) for name in settings}
    return tuple(Declaration(name, settings[name], kinds[name], defaults[name]) for name in settings)


@dataclass(frozen=True)
class Located:
    """Remembers the deck line, so that a fault found later can still point at it.

    `origins` holds the lines of a block, by keyword.
    """

    origin: Origin | None = field(default=None, compare=False, repr=False, kw_only=True)
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False, repr=False, kw_only=True)

    def origin_of(self, keyword: str) -> Origin | None:
        return self.origins.get(keyword, self.origin)


@dataclass(frozen=True)
class Curve(Located):
    """Data points of a material or plant property, with ascending arguments."""

    arguments: tuple[float, ...]
    values: tuple[float, ...]
