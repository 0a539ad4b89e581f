from pathlib import Path

import pytest

import flashpy
from flashpy.cli import COMMANDS
from flashpy.files.shipped import DECKS

IMPORTS = """
import os, sys
from flashpy.cli import main
try:
    main({arguments})
except SystemExit as exit:
    print("status", exit.code, "threads", os.environ.get("OPENBLAS_NUM_THREADS"), *sys.modules)
"""


def test_help_imports_next_to_nothing(python):
    words = python(IMPORTS.format(arguments=["--help"])).stdout.split()
    assert set(COMMANDS) <= set(words)
    assert not {"numpy", "numba", "rich", "lark"} & set(words)


@pytest.mark.parametrize("arguments", [["check", "site.inp"], ["diff", "site.out", "site.out"]])
def test_check_and_diff_do_not_import_numba(deck, cli, python, arguments):
    cli("run", deck())
    printed = python(IMPORTS.format(arguments=arguments)).stdout
    assert "status 0 threads 1" in printed
    assert not {"numba", "matplotlib"} & set(printed.split())


def test_a_batch_leaves_the_simulator_to_its_workers(deck, python):
    printed = python(IMPORTS.format(arguments=["batch", deck(), "--jobs", "1"])).stdout
    assert "1 completed" in printed
    assert not {"numpy", "lark"} & set(printed.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    assert "Usage:" in cli(name, "--help").stdout


def test_version(cli):
    assert cli("--version").stdout == f"flashpy {flashpy.__version__}\n"


def test_check_reports_on_every_deck(deck, cli):
    Path(deck("column", ("INFLOW", "[/bold]INFLOE"))).rename("bad.inp")
    result = cli("check", "bad.inp", "absent.inp", deck(), status=2)
    assert "bad.inp:15:" in result.stderr
    assert "[/bold]" in result.stderr
    assert "absent.inp" in result.stderr
    assert result.stdout == "site.inp: ready to run, with 26 nodes\n"
    assert not Path("site.out").exists()


@pytest.mark.parametrize("options", [["rain"], ["rain="], ["rain=1", "--set", "RAIN=2"], ["snow=1"]])
def test_a_wrong_set_is_bad_input(deck, cli, options):
    assert cli("run", deck(), "--set", *options, status=2).stderr


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyError("x"), 3, "fault in flashpy"),
        (MemoryError(), 3, "memory"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_nothing_ends_in_a_traceback(deck, cli, monkeypatch, error, status, message):
    def load_deck(*arguments):
        raise error

    monkeypatch.delenv("FLASHPY_TRACEBACK", raising=False)
    monkeypatch.setattr("flashpy.deck.load_deck", load_deck)
    assert message in cli("run", deck(), status=status).stderr


def test_the_starter_runs_without_a_warning(cli, tmp_path):
    cli("new", tmp_path)
    cli("run", tmp_path / "site.inp")
    assert flashpy.read_results(tmp_path / "site.out").summary["warnings"] == []


def test_new_never_overwrites(deck, cli, contents):
    deck()
    Path("meshes").mkdir()
    Path("meshes/patch.msh").write_text("mine")
    before = contents(".")
    assert "site.inp already exists" in cli("new", status=2).stderr
    assert "patch.msh already exists" in cli("new", "patch_test", status=2).stderr
    assert contents(".") == before


def test_examples_come_with_their_files_and_can_share_them(cli, tmp_path):
    for name in ("wet_surface", "drying_surface", "patch_test"):
        cli("new", tmp_path / "a folder" / f"my {name}.inp", "--example", name)
        cli("check", tmp_path / "a folder" / f"my {name}.inp")


def test_examples_are_listed_and_suggested(cli):
    assert len(cli("new", "--list").stdout.splitlines()) == len(list(DECKS.glob("*.inp"))) + 2  # the chains
    assert "Did you mean celia?" in cli("new", "--example", "cellia", status=2).stderr


def test_new_says_when_a_name_is_no_example(deck, cli):
    assert "starter deck; for the example, write flashpy new celia" in cli("new", "celai").stdout
    assert "starter" not in cli("new", "Celia").stdout
    assert Path("Celia.inp").read_bytes() == (DECKS / "celia.inp").read_bytes()


@pytest.mark.parametrize("command", ["run", "check", "plot", "refine"])
def test_a_deck_named_without_its_ending_is_suggested(deck, cli, command):
    deck()
    Path("site.csv").touch()
    assert "did you mean site.inp?" in cli(command, "site", status=2).stderr


def test_a_folder_of_many_runs_says_what_it_holds(deck, cli):
    cli("run", deck(), "--out", "all/first.out")
    assert str(Path("all/first.out")) in cli("plot", "all", status=2).stderr
    Path("all/sweep.csv").touch()
    assert f"{Path('all/sweep.csv')} is damaged" in cli("plot", "all", status=2).stderr


@pytest.mark.parametrize("name", ["time", "error", "Error", "storage change"])
def test_a_boundary_may_have_the_name_of_a_fixed_column(deck, cli, name):
    plain = flashpy.run(flashpy.load(deck())).series["water_budget"]
    cli("run", deck("column", ("BOUNDARY base", f'BOUNDARY "{name}"')))
    result, headed = flashpy.read_results("site.out"), f"{name} (named)"
    assert result.summary["outlets"] == ["rain", headed]
    assert list(result.series["water_budget"]) == ["time", "rain", headed, "storage change", "error"]
    for written, expected in zip(result.series["water_budget"].values(), plain.values(), strict=True):
        assert written == pytest.approx(expected, rel=1e-9)
    cli("diff", "site.out", "site.out")


def test_there_is_no_ice_where_heat_is_not_solved(deck):
    result = flashpy.run(flashpy.load(deck("column", ("TABLES water content", "TABLES ice content"))))
    assert result.fields["ice content"].shape == (5, 26) and not result.fields["ice content"].any()


def test_a_chain_of_examples_is_written_as_a_folder_that_checks(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "flashpy batch embankment" in cli("new", "embankment").stdout
    assert cli("check", "embankment/1_ground.inp", "embankment/2_road.inp", "--strict").exit_code == 0
