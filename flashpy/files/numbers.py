"""A table's cells as numbers: decimal points or commas, and the marks of a missing value."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.files.table import Table

MISSING_MARKS = frozenset(
    ["", "-", "--", "---", ".", "?", "*", "m", "na", "n/a", "n.a.", "#n/a", "nan", "none", "null", "missing"]
)
_LONGEST_NUMBER = 100  # characters
_PLAIN = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([ed][-+]?[0-9]+)?")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_SURE_DECIMAL = re.compile(r"[-+]?[0-9]*([.,])[0-9]+(?:[eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Numbers:
    """`values` is NaN where a cell is missing or unreadable; `unreadable` says why, by row."""

    values: Floats
    unreadable: dict[int, str]


def read_numbers(
    table: Table, column: int, missing: Collection[str] = (), words: dict[str, float] | None = None
) -> Numbers:
    """`missing` and `words` are further marks, in lower case, for no value and for a fixed one."""
    cells = table.columns[column]
    if table.delimiter == "," and (values := _all_plain(cells)) is not None:
        return Numbers(values, {})
    decimal_mark = _decimal_mark(table)
    known = dict.fromkeys(MISSING_MARKS, math.nan) | (words or {}) | dict.fromkeys(missing, math.nan)
    is_percent = bool(table.headings) and table.headings[column].unit == "%"
    by_cell, reasons = {}, {}
    for cell in set(cells):
        word = cell.strip().strip("'").lower()
        try:
            digits = word.removesuffix("%" * is_percent)
            by_cell[cell] = known[word] if word in known else _number(digits, decimal_mark)
        except ValueError as error:
            by_cell[cell], reasons[cell] = math.nan, f'"{cell.strip()[:40]}" {error}'
    unreadable = {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons} if reasons else {}
    return Numbers(np.array([by_cell[cell] for cell in cells]), unreadable)


def _all_plain(cells: tuple[str, ...]) -> Floats | None:
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    joined = "".join(cells)
    return values if np.isfinite(values).all() and joined.isascii() and "_" not in joined else None


def _decimal_mark(table: Table) -> str:
    """The mark that the table's cells show to be its decimal one; empty if they show both or none."""
    marks = set()
    for row in table.rows[:: max(1, len(table.rows) // 500)]:
        for cell in map(str.strip, row):
            if (found := _SURE_DECIMAL.fullmatch(cell)) and not _MAY_BE_THOUSANDS.fullmatch(cell):
                marks.add(found[1])
    if not marks and table.delimiter == ";":
        return "either"
    return marks.pop() if len(marks) == 1 else ""


def _number(word: str, decimal_mark: str) -> float:
    word = word.strip()
    if len(word) > _LONGEST_NUMBER:
        raise ValueError("is too long to be a number; mend it")
    if _MAY_BE_THOUSANDS.fullmatch(word):
        mark = word[-4]
        if decimal_mark not in (mark, "either") and (mark, decimal_mark) != (".", ""):
            decimal, whole = word.replace(",", ".") + "0", word.replace(mark, "")
            raise ValueError(f"could be {decimal} or {whole}; write one of those")
    elif found := _GROUPED.fullmatch(word):
        word = found[1].replace(found[2], "") + "." + (found[3] or "")
    word = word.replace(",", ".")
    if not _PLAIN.fullmatch(word):
        raise ValueError("is not a number; write a bare one like -1.5")
    value = float(word.replace("d", "e"))
    if math.isinf(value):
        raise ValueError("is too large a number; mend it")
    return value
