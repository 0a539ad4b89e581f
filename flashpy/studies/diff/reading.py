"""The numbers of a result folder as they stand in its files, positions and headers included."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import refusal
from flashpy.results import names
from flashpy.results.measures import heading
from flashpy.results.stored import StoredResults
from flashpy.results.text import csv_cell


def read_series(run: StoredResults, stem: str) -> dict[str, Floats]:
    """By heading. The file's own header must agree with the summary."""
    path = run.folder / names.series_name(stem)
    titles = [heading(column) for column in run.summary["series"][stem]]
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if _bare(file.readline()) != _bare(",".join(map(csv_cell, titles))):
            raise refusal(f"{path} has another header than its run wrote.")
    return dict(zip(titles, read_rows(path, len(titles), delimiter=",", skiprows=1).T, strict=True))


def _bare(header: str) -> str:
    return header.strip().replace('"', "")  # a spreadsheet may have quoted it in its own way


def read_rows(path: Path, columns: int, **options: Any) -> Floats:
    try:
        with warnings.catch_warnings(action="ignore"), path.open(encoding="latin-1") as file:
            rows = np.loadtxt(file, ndmin=2, **options)
        return rows.reshape(len(rows), columns)
    except ValueError:
        raise refusal(f"{path} is damaged: each row should hold {columns} numbers.") from None
