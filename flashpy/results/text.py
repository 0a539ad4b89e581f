"""Users' text and numbers as they go into result files."""

from pathlib import PurePath

from flashpy.errors import Fault

NUMBER = "%.10g"


def number(value: float) -> str:
    return NUMBER % (value + 0.0)  # adding zero turns -0 into 0


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


def csv_cell(text: str) -> str:
    """Text that stays in one cell, and that a spreadsheet does not take for a formula."""
    text = one_line(text).strip()
    if text.startswith(("=", "+", "-", "@")):
        text = "'" + text
    if any(mark in text for mark in ',;"'):
        text = '"' + text.replace('"', '""') + '"'
    return text


def without_folder(fault: Fault) -> str:
    """A warning that reads the same wherever the deck is kept."""
    if fault.origin is None:
        return fault.message
    return f"{PurePath(fault.origin.file).name}:{fault.origin.line}: {fault.message}"
