"""What is known of the deck so far, and numbers in its light."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from flashpy.deck.advice import choice_advice
from flashpy.deck.faults import Faults
from flashpy.deck.paths import path_of
from flashpy.deck.syntax import Node
from flashpy.errors import Fault, InputError, Origin, refusal
from flashpy.files.identity import identity
from flashpy.spec.conditions import StoredState
from flashpy.spec.declaration import Setting
from flashpy.spec.solutes import Solute
from flashpy.spec.words import shown
from flashpy.units import Unit, deck_unit, needs_unit, parse_unit

# A value at fault. No comparison with it holds, so it draws no further faults.
UNKNOWN = math.nan
LARGEST_NUMBER = 1e50
LENGTH = Setting("a position", "m", "")
TIME = Setting("a time", "s", "")


@dataclass
class Context:
    """`units` holds the symbols of UNITS by "m" and "s".

    `sound` and `whole_geometry` fall when a fault leaves too little for later checks to go on.
    `start`, if given, takes the place of what INITIAL STATE FROM names, and else is set to that.
    """

    faults: Faults
    units: dict[str, str] = field(default_factory=dict)
    physics: tuple[str, ...] = ()
    duration: float | None = None
    spin_up: float = 0.0
    start_date: datetime | None = None
    axes: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    solutes: tuple[Solute, ...] = ()
    inputs: list[Path] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    start: Path | StoredState | None = None
    sound: bool = True
    whole_geometry: bool = True
    units_at_fault: bool = False

    def warn(self, message: str, origin: Origin | None) -> None:
        self.warnings.append(Fault(message, origin))

    def pass_over(self, part: Node, what: str, reason: str) -> None:
        """For words that are not refused, since decks that hold them run."""
        self.warn(f"this {what} has no effect, since {reason}", part.origin)

    def path(self, word: Node) -> Path:
        path = path_of(word)
        self.inputs.append(identity(path))
        return path

    def unit(self, given: Node | None, setting: Setting, origin: Origin) -> Unit:
        """The unit that is given, or else that of a bare number at `origin`."""
        like = setting.unit or ""
        if given:
            try:
                return parse_unit(given.text, like, setting.is_head)
            except ValueError as error:
                other = (
                    f" ({setting.bare}), or give the SOLUTE another UNIT"
                    if setting.bare and "wrong kind" in str(error)
                    else ""
                )
                raise refusal(f"{setting.keyword}: {error}{other}", given.origin) from None
        if setting.bare:
            return parse_unit(setting.bare, like)
        if needs_unit(like):
            raise refusal(f"{setting.keyword} must carry its unit, such as {like}", origin)
        if any(symbol in like and symbol not in self.units for symbol in "ms"):
            if self.units_at_fault:
                raise InputError([])
            self.units_at_fault = True
            raise refusal("this number has no unit; give it one, or add a line like: UNITS cm, days", origin)
        return deck_unit(like, self.units.get("m", "m"), self.units.get("s", "s"))

    def quantity(self, node: Node, setting: Setting, unit: Node | None = None) -> float:
        """A number in SI. Its own unit comes before `unit`, and that before the deck's."""
        return self.unit(node.find("unit") or unit, setting, node.origin).to_si(number(node["NUMBER"]))

    def quantities(self, nodes: Sequence[Node], setting: Setting, unit: Node | None = None) -> list[float]:
        """A list or a range, in which a unit applies to the bare numbers before it."""
        values = []
        for node in reversed(nodes):
            unit = node.find("unit") or unit
            values.append(self.quantity(node, setting, unit))
        return values[::-1]


def number(word: Node) -> float:
    value = float(word.text.lower().replace("d", "e"))
    if abs(value) > LARGEST_NUMBER:
        raise refusal(f"{shown(word.text)} is too large; numbers go up to {LARGEST_NUMBER:g}", word.origin)
    if 0 < abs(value) < 1 / LARGEST_NUMBER:
        least = 1 / LARGEST_NUMBER
        raise refusal(f"{shown(word.text)} is too small; numbers go down to {least:g}, or 0", word.origin)
    return value + 0.0  # without the sign of -0


def whole(value: float, keyword: str, origin: Origin) -> int:
    if value < 1 or value > 1e15 or value != int(value):
        raise refusal(f"{keyword} must be a whole number, at least 1 and below 1e15", origin)
    return int(value)


def choice(node: Node, known: Sequence[str], what: str) -> str:
    """One of the language's own words, whatever its case and hyphens."""
    if node.folded not in known:
        raise refusal(f"unknown {what} {shown(node.text)}; {choice_advice(node.folded, known)}", node.origin)
    return node.folded


def name_of(node: Node) -> str:
    """An accented letter has two spellings in Unicode, and editors differ in the one that they save."""
    return unicodedata.normalize("NFC", node.text)
