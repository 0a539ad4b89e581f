"""The sheets of an .xlsx workbook as text, with a line for each row, so that one reader serves all tables."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path

from flashpy.constants import MOST_TABLE_BYTES
from flashpy.errors import InputError, Origin, refusal
from flashpy.files.table import Table, parse_table
from flashpy.files.text import decode

_MOST_CELLS = 20_000_000
_CELL = re.compile(rb'<(?:\w+:)?c [^>]{0,80}?r="([A-Z]{1,3})([0-9]{1,9})"')


def sheet_table(
    content: bytes, path: Path | str, sheet: str | None, suits: Callable[[Table], bool], origin: Origin | None
) -> Table:
    """The sheet that is named, or else the only visible one that `suits` the reader."""
    origin = origin or Origin(str(path))
    texts = _texts(content, path, sheet, origin)
    if len(texts) == 1:
        ((name, text),) = texts.items()
        return parse_table(text, f"{path}[{name}]" if sheet else str(path))
    tables = {}
    for name, text in texts.items():
        with suppress(InputError):  # a sheet of notes
            tables[name] = parse_table(text, f"{path}[{name}]")
    chosen = [name for name, table in tables.items() if suits(table)] or list(tables)
    if not chosen:
        raise refusal(f'no sheet of "{Path(path).name}" has rows of numbers; add them', origin)
    if len(chosen) > 1:
        cure = f'name one, as in FROM "{Path(path).name}" SHEET "{chosen[0]}"'
        raise refusal(f"the table could be on any of the sheets {_listed(chosen)}; {cure}", origin)
    return tables[chosen[0]]


def _texts(content: bytes, path: Path | str, sheet: str | None, origin: Origin) -> dict[str, str]:
    import python_calamine as calamine  # only decks with a workbook pay for its import

    try:
        _check_size(content, origin)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible]
        if sheet is not None:
            known = [each.name for each in sheets]
            names = [name for name in known if name.strip().casefold() == sheet.strip().casefold()]
            if not names:
                raise refusal(f'there is no sheet "{sheet}"; write one of {_listed(known)}', origin)
        cells = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
        return {name: decode(_text(rows).encode(), path, origin) for name, rows in cells.items()}
    except InputError:
        raise
    except Exception:  # a damaged archive can raise anything
        message = "it is a damaged workbook, or another kind of zip archive; unpack it, or save it again"
        raise refusal(f'cannot read "{path}": {message}', origin) from None


def _check_size(content: bytes, origin: Origin) -> None:
    """calamine holds a sheet as a full rectangle, so one stray cell far away would exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        archive.getinfo("xl/workbook.xml")
        if sum(each.file_size for each in archive.infolist()) > 2 * MOST_TABLE_BYTES:
            raise refusal("this workbook is too large; cut it to what the run needs", origin)
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and (cells := _CELL.findall(archive.read(part))):
                letters = max((each for each, _ in cells), key=lambda each: (len(each), each))
                width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                height = max(int(row) for _, row in cells)
                if width * height > _MOST_CELLS:
                    reach = f"a sheet reaches to column {letters.decode()} and row {height:,}"
                    raise refusal(f"{reach}; delete the stray cells, or save the table as CSV", origin)


def _text(rows: list[list]) -> str:
    used = sorted({index for row in rows for index, cell in enumerate(row) if cell != ""})
    return "\n".join(",".join(_spelt(row[index]) for index in used) for row in rows)


def _spelt(cell: object) -> str:
    half_second = timedelta(seconds=0.5)  # times are stored as inexact fractions of a day
    if isinstance(cell, datetime):
        return (cell + half_second).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    words = " ".join(str(cell).split())
    return '"' + words.replace('"', '""') + '"' if re.search(r'[,"]|\s[#!]', words) else words


def _listed(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
