"""--steps-from, and the tight diff that it allows."""

import json
from pathlib import Path

import pytest


@pytest.fixture
def baseline(cli, texts):
    Path("decks").mkdir()
    Path("decks/site.inp").write_text(texts["good"])
    assert cli("run", "decks/site.inp", "--out", "base/site.out").exit_code == 0
    return Path("base/site.out")


def replay(cli, baseline, *settings):
    result = cli("run", "decks/site.inp", "--out", "new.out", "--steps-from", baseline, *settings)
    assert result.exit_code == 0, result.output
    return result


def test_the_same_input_gives_the_same_numbers(cli, baseline):
    assert "Warning" not in replay(cli, baseline).output
    result = cli("diff", baseline, "new.out", "--rtol", 1e-8)
    assert result.exit_code == 0 and "Note" not in result.output


@pytest.mark.parametrize(("conductivity", "status"), [("25.000000000001", 0), ("25.005", 1)])
def test_round_off_passes_and_a_small_real_change_does_not(cli, baseline, conductivity, status):
    replay(cli, baseline, "--set", f"ks={conductivity} cm/day")
    result = cli("diff", baseline, "new.out")
    assert result.exit_code == status and "Note" not in result.output


def test_a_replay_leaves_steps_that_are_too_long_and_says_so(cli, baseline):
    Path("decks/site.inp").write_text(Path("decks/site.inp").read_text().replace("UNTIL 2", "UNTIL 2.7"))
    assert "had to leave the recorded steps" in replay(cli, baseline).output
    assert cli("run", "decks/site.inp", "--out", "own.out").exit_code == 0
    replayed, own = (json.loads(Path(name, "summary.json").read_text()) for name in ("new.out", "own.out"))
    assert replayed["totals"]["water_budget"]["surface"] == pytest.approx(4 * 2.7)
    assert replayed["totals"]["water_budget"] == pytest.approx(own["totals"]["water_budget"], abs=5e-3)
    assert "time steps differ" in cli("diff", baseline, "new.out").output


def test_a_batch_takes_each_deck_its_own_steps(cli, baseline):
    assert (
        cli("batch", "decks", "--out", "new", "--steps-from", "base", "--set", "ks=26", "-j", 1).exit_code
        == 0
    )
    result = cli("diff", "base", "new")
    assert result.exit_code == 1 and "Note" not in result.output


def test_steps_that_are_not_there_are_refused(cli, baseline):
    (baseline / "history.log").write_text("")
    result = cli("run", "decks/site.inp", "--steps-from", baseline)
    assert result.exit_code == 2 and "history.log is missing or cut" in result.output


def test_diff_names_two_versions(cli, baseline):
    replay(cli, baseline)
    summary = json.loads((baseline / "summary.json").read_text())
    (baseline / "summary.json").write_text(json.dumps(summary | {"flashpy": "0.0.7"}))
    assert "these come from flashpy 0.0.7 and" in cli("diff", baseline, "new.out").output


def test_a_replay_keeps_a_new_maximum_step_and_can_itself_be_replayed(cli, baseline):
    assert "had to leave" in replay(cli, baseline, "--set", "longest=0.03 day").output
    Path("new.out").rename("first.out")
    assert "Warning" not in replay(cli, "first.out", "--set", "longest=0.03 day").output
    assert cli("diff", "first.out", "new.out").exit_code == 0
