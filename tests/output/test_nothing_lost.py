import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from flashpy.results.destination import store_results
from flashpy.results.folder import OwnedFolder

OUT = Path("site.out")


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def test_a_first_failure_keeps_its_outputs_in_the_usual_folder(deck, cli, failing):
    message = cli("run", deck(), *failing, status=3).stderr
    summary = summary_of(OUT)
    assert summary["status"] == "failed"
    assert summary["message"] in message
    assert "The outputs so far are in site.out." in message
    assert summary["message"].splitlines()[0] in (OUT / "history.log").read_text()
    assert (OUT / "water_content_000.dat").exists()
    assert np.isfinite(np.loadtxt(OUT / "pressure_head_last.dat")).all()


def test_a_failed_rerun_leaves_completed_results_alone(deck, cli, failing, contents):
    cli("run", deck())
    before = contents(OUT)
    message = cli("run", "site.inp", *failing, status=3).stderr
    assert str(OUT / "unfinished") in message
    assert before.items() <= contents(OUT).items()
    assert summary_of(OUT / "unfinished")["status"] == "failed"
    cli("run", "site.inp")
    assert contents(OUT) == before


def test_bad_input_changes_nothing(deck, cli, contents):
    cli("run", deck())
    before = contents(OUT)
    cli("run", deck("column", ("INFLOW", "INFLOE")), status=2)
    assert contents(OUT) == before


@pytest.mark.parametrize("earlier", ["completed", "failed", "copied without the ledger"])
def test_stale_files_go_and_the_users_stay(deck, cli, failing, contents, earlier):
    cli("run", deck(), "--set", "every=2", "--out", "clean")
    cli("run", "site.inp", *(failing if earlier == "failed" else []), status=3 if earlier == "failed" else 0)
    with OwnedFolder(OUT / "plots") as plots:
        plots.write("steps.png", [b"stale"])
    if earlier.startswith("copied"):
        (OUT / ".flashpy-files").unlink()
    mine = {"notes.txt": b"a", "water_content_099.dat": b"b", "plots/mine.png": b"c"}
    for name, content in mine.items():
        (OUT / name).write_bytes(content)
    cli("run", "site.inp", "--set", "every=2")
    assert contents(OUT) == contents("clean") | mine


@pytest.mark.parametrize("name", ["summary.json", "history.log", "probes.csv", "water_content_004.dat"])
def test_a_users_file_in_the_way_is_refused_before_the_run(deck, cli, contents, name):
    deck()
    OUT.mkdir()
    (OUT / name).write_text('{"format": 1}')
    assert name in cli("run", "site.inp", status=2).stderr
    assert {name: content for name, content in contents(OUT).items() if content} == {name: b'{"format": 1}'}


def test_a_damaged_ledger_cannot_reach_outside(deck, cli):
    cli("run", deck())
    with (OUT / ".flashpy-files").open("a") as ledger:
        ledger.write(f"../site.inp\n{Path('site.inp').resolve()}\n")
    cli("run", "site.inp")
    assert Path("site.inp").exists()


def test_a_file_cannot_be_the_folder(deck, cli):
    assert "Cannot write in site.inp" in cli("run", deck(), "--out", "site.inp", status=2).stderr


def test_two_runs_cannot_share_a_folder(deck, cli):
    deck()
    with OwnedFolder(OUT):
        assert "Another flashpy" in cli("run", "site.inp", status=2).stderr
    cli("run", "site.inp")


def test_a_write_that_breaks_off_leaves_the_old_file(tmp_path, contents):
    def pieces():
        yield b"half"
        raise KeyboardInterrupt

    with OwnedFolder(tmp_path) as folder:
        folder.write("table.dat", [b"old"])
        with pytest.raises(KeyboardInterrupt):
            folder.write("table.dat", pieces())
    assert contents(tmp_path) == {".flashpy-files": b"table.dat\n", "table.dat": b"old"}


def test_a_move_that_was_cut_short_is_finished(deck, cli, contents):
    cli("run", deck(), "--set", "every=2", "--out", "new")
    cli("run", "site.inp")
    shutil.copytree("new", OUT / "unfinished")
    (OUT / "summary.json").unlink()
    (OUT / "unfinished/history.log").replace(OUT / "history.log")
    cli("run", "site.inp", "--set", "every=2", "--resume")
    assert contents(OUT) == contents("new")


def test_results_made_elsewhere_follow_the_same_rules(deck, cli, failing, contents):
    cli("run", deck(), "--out", "good")
    cli("run", "site.inp", "--out", "bad", *failing, status=3)
    store_results(OUT, contents("good"))
    store_results(OUT, contents("bad"))
    assert contents(OUT / "unfinished") == contents("bad")
    store_results(OUT, contents("good"))
    assert contents(OUT) == contents("good")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_is_reported_and_can_be_resumed(deck, cli, python, contents):
    cli("run", deck(), "--out", "whole")
    cli("run", "site.inp", "--set", "rain=1")
    before = contents(OUT)
    process = python(
        "import resource; from flashpy.cli import main\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))\n"
        "main(['run', 'site.inp'])"
    )
    assert process.returncode == 3
    assert "disk is full" in process.stderr
    assert "Traceback" not in process.stderr
    assert before.items() <= contents(OUT).items()
    cli("run", "site.inp", "--resume")
    assert contents(OUT) == contents("whole")
