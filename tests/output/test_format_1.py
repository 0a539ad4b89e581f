"""Folders written in format 1 must stay readable. format_1/make.py says how these were made."""

import shutil
from pathlib import Path

import pytest

import flashpy
from flashpy.results.checkpoint import read_stored_state

STORED = Path(__file__).parent / "format_1"


def test_stored_results_and_their_final_state_open():
    result = flashpy.read_results(STORED / "completed")
    assert result.times.tolist() == [0, 2 * 86400]
    assert result.points[:, 0] == pytest.approx([0, 0.05, 0.1, 0.15, 0.2])
    assert result.series["water_budget"]["rain"] == pytest.approx([0, 0.005, 0.01])
    state = read_stored_state(STORED / "completed")
    assert state.fields["pressure head"] == pytest.approx(result.fields["pressure head"][-1])


def test_a_stored_checkpoint_resumes(cli, tmp_path):
    folder = shutil.copytree(STORED / "stopped", tmp_path / "site.out")
    assert flashpy.read_results(folder).summary["time"] == 1
    cli("run", STORED / "column.inp", "--out", folder, "--resume")
    resumed, whole = flashpy.read_results(folder), flashpy.read_results(STORED / "completed")
    assert resumed.series["water_budget"]["storage change"] == pytest.approx([0, 0.005, 0.01], rel=1e-5)
    assert resumed.fields["pressure head"] == pytest.approx(whole.fields["pressure head"], rel=1e-2)
