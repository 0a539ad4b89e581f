import json

import pytest

from flashpy.verification.catalogue import CASES, choose


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("VT-1", ["VT-1"]),
        ("vt1", ["VT-1"]),
        ("Vt_1", ["VT-1"]),
        ("mizoguchi", ["TC3"]),
        ("spokane_cover.inp", ["TC2"]),
        ("val", ["VAL-1", "VAL-2", "VAL-3"]),
    ],
)
def test_names_match_loosely(name, expected):
    assert [case.name for case in choose([name])] == expected


@pytest.mark.parametrize(("name", "words"), [("celai", "Did you mean Celia?"), ("", "--list")])
def test_an_unknown_case_is_bad_input(verify, name, words):
    outcome = verify(name)
    assert outcome.exit_code == 2
    assert words in outcome.stderr


def test_list_names_every_case(verify):
    assert [line.split()[0] for line in verify("--list").stdout.splitlines()] == [case.name for case in CASES]


def test_the_table_has_the_grade_and_the_reports_figure_and_plots_are_drawn(verify, tmp_path):
    outcome = verify("vt2", "--plots", tmp_path / "plots")
    assert outcome.exit_code == 0
    for words in (
        "excellent",
        "FLASH 2e-4",
        "a Fourier series",
        "TOLERANCE 1e-06",
        "1 case: 1 within its limit",
    ):
        assert words in outcome.stdout
    assert (tmp_path / "plots" / "vt-2.png").read_bytes().startswith(b"\x89PNG")


def test_json_is_the_same_from_two_processes(verify):
    records = json.loads(verify("vt2", "val1", "--json", "--jobs", 1).stdout)
    assert {tuple(record)[:5] for record in records} == {("case", "metric", "value", "limit", "passed")}
    assert {record["case"] for record in records} == {"VT-2", "VAL-1"}
    assert json.loads(verify("vt2", "val1", "--json", "--jobs", 2).stdout) == records


def test_data_that_is_asked_for_must_be_there(verify, tmp_path):
    assert verify("vt2", "--data", tmp_path / "absent").exit_code == 2
    outcome = verify("TC3", "--data", tmp_path)
    assert outcome.exit_code == 2
    assert "mizoguchi/total_water.csv" in outcome.stderr
