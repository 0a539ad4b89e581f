"""The table in a text file or workbook. A sweep loads one thousands of times, so results are remembered."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from flashpy.constants import MOST_TABLE_BYTES
from flashpy.errors import Origin, refusal
from flashpy.files.table import Table, parse_table
from flashpy.files.text import ZIP_MARK, decode, read_bytes

Made = TypeVar("Made")

_MOST_ENTRIES = 16
_MOST_BYTES = 20_000_000
_remembered: dict[Hashable, Any] = {}


def from_table(
    path: Path | str,
    origin: Origin | None,
    sheet: str | None,
    suits: Callable[[Table], bool],
    make: Callable[..., Made],
    *arguments: Hashable,
) -> Made:
    """`make(table, *arguments)`. The key holds the file's bytes, since a clock can miss a quick edit.

    `suits` tells which sheets of a workbook could be meant, where none is named.
    """
    content = read_bytes(path, MOST_TABLE_BYTES, origin)
    key = (str(path), content, sheet, make, arguments)
    made = _remembered.get(key)
    if made is None:
        if content.startswith(ZIP_MARK):
            from flashpy.files.workbook import sheet_table

            table = sheet_table(content, path, sheet, suits, origin)
        elif sheet is None:
            table = parse_table(decode(content, path, origin), str(path))
        else:
            raise refusal("only an .xlsx workbook has sheets; take out SHEET and its name", origin)
        made = make(table, *arguments)
        if len(_remembered) >= _MOST_ENTRIES:
            _remembered.clear()
        if len(content) <= _MOST_BYTES:
            _remembered[key] = made
    return made
