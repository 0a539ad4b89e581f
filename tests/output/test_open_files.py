"""A file that another program has open, which Windows lets nobody rename, replace or delete."""

import errno
import os
from contextlib import contextmanager
from pathlib import Path

import pytest

from flashpy.results import swapping
from flashpy.results.folder import OwnedFolder

OUT = Path("site.out")
OTHER = "--set", "every=2", "--set", "rain=1"


@pytest.fixture
def held(monkeypatch):
    monkeypatch.setattr(swapping, "PATIENCE", 0.0)

    @contextmanager
    def held(name, unseen=False):
        """If `unseen`, it is opened only after flashpy has looked."""

        def guarded(action):
            def call(*paths, **options):
                is_look = len(paths) == 2 and paths[0] == paths[1]
                for path in () if unseen and is_look else paths:
                    if Path(path).resolve() == Path(name).resolve() and Path(name).exists():
                        raise PermissionError(errno.EACCES, "The file is in use", str(path))
                return action(*paths, **options)

            return call

        with monkeypatch.context() as patch:
            for action in ("replace", "rename", "unlink"):
                patch.setattr(os, action, guarded(getattr(os, action)))
            yield

    return held


@pytest.mark.parametrize("unseen", [False, True])
@pytest.mark.parametrize("name", ["water_budget.csv", "water_content_004.dat", "summary.json", "plots/a.png"])
def test_earlier_results_stay_whole_until_all_can_be_replaced(deck, cli, contents, held, name, unseen):
    cli("run", deck(), *OTHER, "--out", "new")
    cli("run", "site.inp")
    with OwnedFolder(OUT / "plots") as plots:
        plots.write("a.png", [b"old"])
    before = contents(OUT)
    with held(OUT / name, unseen):
        for again in ([], ["--resume"]):
            message = cli("run", "site.inp", *OTHER, *again, status=3).stderr
            assert f"Cannot change {OUT / name}" in message and "--resume" in message
            assert contents(OUT) == before | {
                f"unfinished/{each}": data for each, data in contents("new").items()
            }
    assert "finish it with --resume" in cli("diff", OUT, "new", status=1).stdout
    assert "Nothing to resume" in cli("run", "site.inp", *OTHER, "--resume").stdout
    assert contents(OUT) == contents("new")


def test_a_new_file_that_is_open_holds_up_the_move_too(deck, cli, contents, held):
    cli("run", deck(), *OTHER, "--out", "new")
    cli("run", "site.inp")
    before = contents(OUT)
    with held(OUT / "unfinished/water_budget.csv"):
        cli("run", "site.inp", *OTHER, status=3)
    assert before.items() <= contents(OUT).items()
    cli("run", "site.inp", *OTHER)
    assert contents(OUT) == contents("new")


@pytest.mark.parametrize("unseen", [False, True])
def test_an_unfinished_run_is_cleared_whole_or_not_at_all(deck, cli, contents, held, failing, unseen):
    cli("run", deck(), *failing, status=3)
    before = contents(OUT)
    with held(OUT / "water_budget.csv", unseen):
        assert "Close any program" in cli("run", "site.inp", status=3).stderr
    assert contents(OUT) == before


def test_no_picture_is_drawn_if_one_cannot_be_replaced(deck, cli, contents, held):
    deck()
    with OwnedFolder(Path("site.plots")) as plots:
        for name in ("mesh.png", "soil_curves.png"):
            plots.write(name, [b"old"])
    with held("site.plots/soil_curves.png"):
        assert "soil_curves.png" in cli("plot", "site.inp", status=3).stderr
    assert Path("site.plots/mesh.png").read_bytes() == b"old"


@pytest.mark.parametrize(
    ("command", "table"),
    [(["batch"], "batch.csv"), (["sweep", "--vary", "every=1, 2"], "site.sweep/sweep.csv")],
)
def test_a_table_that_is_open(deck, cli, contents, held, command, table):
    command = [*command, deck(), "-j", 1, "--junit", "report.xml"]
    cli(*command)
    before = contents(".")
    command += "--set", "rain=1"
    with held(table):
        assert "Close any program" in cli(*command, status=3).stderr
    assert contents(".") == before
    Path("report.xml").unlink()
    with held(table, unseen=True):
        assert "--resume" in cli(*command, status=3).stderr
    assert Path("report.xml").exists() and Path(table).read_bytes() == before[table]
    assert "unchanged and skipped" in cli(*command, "--resume").stdout
    assert Path(table).read_bytes() != before[table]
