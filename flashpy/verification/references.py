"""Tables of reference values: those that ship, and those in a folder given by --data."""

import csv
from pathlib import Path

import numpy as np

from flashpy.files.shipped import REFERENCE_DATA

Table = dict[str, np.ndarray]


def read_table(path: Path) -> Table:
    """The columns of a CSV file by name: numbers where every row has one, and text otherwise."""
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    names, *rows = csv.reader(line for line in lines if line.strip() and not line.startswith("#"))
    return {name: _column(cells) for name, cells in zip(names, zip(*rows, strict=True), strict=True)}


def table(name: str) -> Table:
    return read_table(REFERENCE_DATA / f"{name}.csv")


def published(key: str) -> float:
    values = table("published_values")
    return values["value"][values["key"] == key].item()


def recorded_score(case: str, metric: str) -> float:
    scores = table("recorded_scores")
    return scores["score"][(scores["case"] == case) & (scores["metric"] == metric)].item()


def report_figure(key: str) -> str:
    figures = table("report_figures")
    return figures["figure"][figures["key"] == key].item()


def _column(cells: tuple[str, ...]) -> np.ndarray:
    try:
        return np.array(cells, float)
    except ValueError:
        return np.array(cells)
