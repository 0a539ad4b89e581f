"""--strict turns a warning into exit status 1."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from flashpy.results.reports import Note
from flashpy.simulation.notes import Notes

UNUSED = "SET spare TO 1\n"


@pytest.mark.parametrize("command", [["check"], ["run"], ["batch"], ["sweep", "--vary", "ks=9, 10 cm/day"]])
def test_a_warning_is_shown_and_sets_the_status(cli, write, texts, command):
    clean = cli(*command, write("a.inp", texts["good"]), "--strict", "--quiet")
    assert (clean.exit_code, clean.output) == (0, "")
    write("a.inp", texts["good"] + UNUSED)
    again = ["--resume"] * (command != ["check"])
    for options, status, shown in [(["--strict", "-q"], 1, 1), (["-q"], 0, 0), ([], 0, 1)]:
        result = cli(*command, "a.inp", *again, *options)
        assert (result.exit_code, result.stderr.count("SET spare has no effect")) == (status, shown)


def test_a_warning_from_solving_counts_also_when_there_is_nothing_to_resume(cli, write, texts, monkeypatch):
    monkeypatch.setattr(
        Notes, "of_report", lambda self, report: [Note(report.time, "doubtful", warning=True)]
    )
    write("a.inp", texts["good"])
    for options in (["run"], ["run", "--resume"], ["batch", "--resume"]):
        result = cli(*options, "a.inp", "--strict", "--quiet")
        assert result.exit_code == 1 and "doubtful" in result.stderr
    assert Path("a.out/water_content_002.dat").exists()


def test_a_worse_status_wins_and_junit_fails_the_deck(cli, write, texts, rows_of):
    write("d/a.inp", texts["good"] + UNUSED)
    write("d/b.inp", texts["wrong"])
    assert cli("check", "d/b.inp", "d/a.inp", "--strict").exit_code == 2
    assert cli("batch", "d", "--strict", "--junit", "report.xml", "-j", 1).exit_code == 2
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("errors")) == ("1", "1")
    assert "SET spare" in suite[0].find("failure").text
    assert rows_of("d/batch.csv")[0]["status"] == "completed"
