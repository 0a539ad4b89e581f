"""Synthetic workbooks, written here with openpyxl."""

import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from flashpy.errors import InputError

HEADER = ["Date", "Rain, total", "Rain\n[mm]", "PET [mm]"]
DAILY = [["Site #4, by hand"], [], HEADER, *([date(2021, 1, day), "ok", 1.125, 2] for day in (1, 2, 3))]
NOTES = [["Latitude", 52.1], ["Altitude", 4]]


@pytest.fixture
def book(tmp_path):
    def save(**sheets):
        workbook = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in rows:
                sheet.append([None, *row])
        workbook.save(tmp_path / "w.xlsx")

    return save


def test_the_only_visible_sheet_of_weather_is_read(book, site):
    book(notes=NOTES, daily=DAILY, hidden=DAILY)
    read = site(None, source='"w.xlsx"', days=3)
    assert (read.record.start, read.rain, read.demand) == (
        datetime(2021, 1, 1),
        pytest.approx(3.375),
        pytest.approx(6),
    )


def test_two_sheets_of_weather_need_a_name(book, site):
    book(wet=DAILY, dry=[HEADER, [date(2021, 1, 1), "", 0.5, 1]])
    with pytest.raises(
        InputError, match='"wet", "dry"; name one, as in FROM ("w.xlsx" SHEET "wet")'
    ) as caught:
        site(None, source='"w.xlsx"', days=1)
    cure = caught.value.faults[0].message.partition("FROM ")[2]
    assert site(None, source=cure, days=1).rain == pytest.approx(1.125)
    assert site(None, source='"w.xlsx" SHEET Dry UNTIL 1 day', days=1).rain == pytest.approx(0.5)
    with pytest.raises(InputError, match='no sheet "damp"'):
        site(None, source='"w.xlsx" SHEET damp', days=1)


@pytest.mark.parametrize("is_apart", [False, True])
def test_cells_of_time(book, site, is_apart):
    moments = [datetime(2021, 1, 1) + timedelta(minutes=10 * step) for step in range(144)]
    rows = [[each.date(), time(each.hour, each.minute), 1] if is_apart else [each, 1] for each in moments]
    book(data=[["date", *["time"] * is_apart, "rain [mm]"], *rows])
    read = site(None, source='"w.xlsx"', days=1)
    assert (read.record.interval, read.rain) == (600, pytest.approx(144))


def test_a_fault_names_the_sheet_and_row(book, site):
    book(notes=NOTES, daily=[*DAILY, [date(2021, 1, 4), "", "#DIV/0!", 2]])
    with pytest.raises(InputError, match=r"w.xlsx\[daily\]:7:"):
        site(None, source='"w.xlsx"', days=4)


def test_a_series(book, deck):
    book(
        notes=NOTES,
        heads=[["date", "head [cm]"], [datetime(2021, 1, 1), -1e-5], [datetime(2021, 1, 2, 12), -30]],
    )
    spec = deck('PRESSURE HEAD BY time FROM "w.xlsx"', days=1, top="START DATE 2021-01-01")
    table = spec.boundaries[0].conditions[0].value
    assert (table.positions, table.values) == ((0, 36 * 3600), pytest.approx((-1e-7, -0.3)))


def test_what_is_no_sound_workbook(tmp_path, site):
    with zipfile.ZipFile(tmp_path / "w.zip", "w") as archive:
        archive.writestr("produkt.txt", "1;2")
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1000000"] = 1
    workbook.save(tmp_path / "w.xlsx")
    for source, words in (
        ('"w.zip"', "unpack it"),
        ('"w.xlsx"', "stray"),
        ('"w.csv" SHEET a', "take out SHEET"),
    ):
        with pytest.raises(InputError, match=words):
            site("date,rain [mm]\n2021-01-01,1", source=source, days=1)
