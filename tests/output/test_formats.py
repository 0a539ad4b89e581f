import csv
import io
import zipfile

import numpy as np
import pytest

from flashpy import InputError
from flashpy.errors import Fault, Origin
from flashpy.kernel.step_log import STEP, Outcome
from flashpy.results import history
from flashpy.results.archive import read_arrays, write_arrays
from flashpy.results.measures import measure, series_measures
from flashpy.results.reports import Column, Note, Steps
from flashpy.results.text import without_folder
from flashpy.results.time_series import SeriesFormat
from flashpy.spec.run import Units

UNITS = Units("cm", 0.01, "day", 86400.0)
SUMMARY = {"units": {"time": measure("time", "s", UNITS)}, "steady": False}


@pytest.mark.parametrize(
    ("si_unit", "unit", "written_value_of_one"),
    [
        ("m", "cm", 100),
        ("m3", "cm3", 1e6),
        ("m2/s", "cm2/day", 1e4 * 86400),
        ("J/m2", "J/cm2", 1e-4),
        ("J/m/s", "J/cm/day", 864),
        ("W/m2", "J/cm2/day", 8.64),
        ("kg/m3", "g/m3", 1000),
        ("kg/m2", "g/cm2", 0.1),
        ("kg/s", "g/day", 86400e3),
        ("C", "C", 1),
        ("", "-", 1),
    ],
)
def test_units_follow_the_deck(si_unit, unit, written_value_of_one):
    item = measure("name", si_unit, UNITS)
    assert item["unit"] == unit
    assert 1 / item["scale"] == pytest.approx(written_value_of_one, rel=1e-14)


def series_format(*names):
    return SeriesFormat(series_measures({"budget": [Column(name, "m") for name in names]}, UNITS)["budget"])


def test_rows_have_ten_digits_and_no_negative_zero():
    row = series_format("a", "b").row(43200.0, np.array([-0.0, 1 / 300]))
    assert row == "0.5,0,0.3333333333\n"


@pytest.mark.parametrize(
    "name", ["=1+1", "+a", "-a", "@a", " =a", "\t=a", 'a,"b"', "a;=b", "a\nb", "a\u2028b"]
)
def test_a_name_stays_one_cell_of_text(name):
    header = series_format(name).header
    (cells,) = csv.reader(io.StringIO(header))
    assert len(header.splitlines()) == 1
    assert len(cells) == 2
    assert cells[1][0] not in "=+-@\t "


def test_fixed_columns_keep_their_names():
    header = series_format("Time", "error", "storage change", "error").header
    assert header == "time [day],Time (named) [cm],error (named) [cm],storage change [cm],error [cm]\n"


def test_warnings_do_not_say_where_the_deck_is():
    assert without_folder(Fault("coarse", Origin("/some/where/site.inp", 3))) == "site.inp:3: coarse"


def test_every_outcome_can_be_read_back_from_the_log():
    records = np.array(
        [(86400.0 * (1 + kind), 43200.0, 0.25, 0.5, 3, 2, kind, kind % 2) for kind in Outcome], dtype=STEP
    )
    parsed = history.parse_steps(history.step_lines(Steps(records), 1, SUMMARY)[0].splitlines())
    records["time"] /= 86400
    records["size"] /= 86400
    assert parsed.tolist() == records.tolist()


def test_notes_stand_among_the_steps_on_one_line_each():
    outcomes = [Outcome.KEPT, Outcome.REJECTED_FOR_ERROR, Outcome.KEPT, Outcome.DOUBLED]
    records = np.array(
        [(time, 1, 0, 0, 1, 1, kind, 0) for time, kind in zip([1, 3, 2, 3], outcomes, strict=True)],
        dtype=STEP,
    )
    first, second = Note(1.0, "ponded"), Note(2.0, "dry\nstep 9", warning=True)
    whole, next_number = history.step_lines(Steps(records, (first, second)), 11, SUMMARY)
    assert next_number == 14
    starts = [" ".join(line.split()[:2]) for line in whole.splitlines()]
    assert starts == ["step 11", "step 12", "note at", "step 12", "warning at", "step 13"]


def test_archives_hold_no_clock_time_and_load_in_numpy(tmp_path):
    write_arrays(tmp_path / "a.npz", {"values": np.arange(3.0), "count": np.array(4)})
    with zipfile.ZipFile(tmp_path / "a.npz") as archive:
        assert {member.date_time for member in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    with np.load(tmp_path / "a.npz") as arrays:
        assert arrays["values"].tolist() == [0, 1, 2]
        assert arrays["count"] == 4


def test_pickles_are_refused(tmp_path):
    np.savez(tmp_path / "a.npz", values=np.array([{}], dtype=object))
    with pytest.raises(InputError, match="damaged"):
        read_arrays(tmp_path / "a.npz")
