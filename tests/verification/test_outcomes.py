"""Each outcome is earned, and each can turn into a miss that exits 1."""

import json
import math

import numpy as np
import pytest

from flashpy.verification import trial, wording
from flashpy.verification.outcomes import Against, Check, Outcome, outcome_of

REFERENCE, MEASUREMENT, ITSELF = Against


def ending(command):
    """The exit status, the outcome and the checks that failed, of one case run with --json."""
    records = json.loads(command.stdout)
    (outcome,) = {record["outcome"] for record in records}
    return command.exit_code, outcome, [record["metric"] for record in records if not record["passed"]]


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ({REFERENCE: 0.5, ITSELF: 0.5}, Outcome.WITHIN),
        ({MEASUREMENT: 0.5, REFERENCE: 0.5}, Outcome.SCORED),
        ({ITSELF: 0.5}, Outcome.RAN),
        ({}, Outcome.MISSED),
        *(
            ({**dict.fromkeys(Against, 0.5), kind: bad}, Outcome.MISSED)
            for kind in Against
            for bad in (2, math.nan)
        ),
    ],
)
def test_checks_add_up_to_one_outcome(errors, expected):
    assert outcome_of([Check(kind, "any", error, 1) for kind, error in errors.items()]) is expected


def test_the_closing_line_counts_each_case_once():
    trials = [
        trial.Trial(name, checks=[Check(kind, "any", error, 1)] * 2)
        for name, kind, error in zip("abcde", (REFERENCE, *Against, ITSELF), (0, 0, 0, 0, 2), strict=True)
    ]
    assert wording.report(trials).endswith(
        "5 cases: 2 within its limit; 1 scored; 1 ran, not compared; 1 missed. Missed: e."
    )


def test_a_case_within_its_limit_misses_on_a_change_of_one_per_cent(verify, spoil):
    assert ending(verify("vt2", "--json")) == (0, "within its limit", [])
    spoil("vt2_reservoir", "STORATIVITY 0.003", "STORATIVITY 0.00303")
    assert ending(verify("vt2", "--json")) == (1, "missed", ["head on day 110, RRMS"])
    command = verify("vt2")
    assert command.exit_code == 1
    assert "Missed: VT-2." in command.stdout


def test_a_score_that_gets_worse_is_a_miss(verify, spoil, shared_data):
    spoil("vauclin", "CONDUCTIVITY 35", "CONDUCTIVITY 36")
    command = verify("vauclin", "--json", "--data", shared_data)
    assert ending(command) == (1, "missed", ["water table, RMS in cm"])
    (score,) = (record for record in json.loads(command.stdout) if record["against"] == "measurement")
    assert score["value"] < 2.7  # to beat the authors' model is no excuse


@pytest.mark.parametrize(
    ("factor", "expected"), [(0.5, Outcome.SCORED), (1, Outcome.SCORED), (1.03, Outcome.MISSED)]
)
def test_a_score_may_only_improve(factor, expected):
    found = trial.Trial("TC3")
    found.score("θ at 12 h, mean", factor * trial.recorded_score("TC3", "θ at 12 h, mean"), "Hansson 0.010")
    assert found.outcome is expected
    assert ("WORSE" in wording.report([found])) == (expected is Outcome.MISSED)


def test_a_case_that_only_ran_misses_if_its_budget_is_open(verify, tamper):
    assert ending(verify("vauclin", "--json")) == (0, "ran, not compared", [])
    tamper(lambda result: result.summary["balance_errors"].update(water=1e-5))
    assert ending(verify("vauclin", "--json")) == (1, "missed", ["water balance error"])


def test_a_run_that_cannot_finish_is_a_miss(verify, spoil):
    spoil("celia", "SOLVE", "STEPPING\nMINIMUM STEP 1 hour\nMAXIMUM ITERATIONS 1\nEND\nSOLVE")
    assert ending(verify("celia", "--json")) == (1, "missed", ["runs that failed"])


def test_oxygen_lost_to_clipping_is_a_miss(verify, tamper):
    def let_in_more(result):
        result.series["oxygen_budget"]["air"][-1] *= 1.0001

    tamper(let_in_more)
    assert ending(verify("oxygen", "--json")) == (1, "missed", ["inflow when full, relative"])


def test_the_prototype_is_no_reference_and_a_short_table_of_it_is_a_miss(verify, tmp_path):
    (tmp_path / "peers").mkdir()
    (tmp_path / "peers/hard_soils.csv").write_text("texture,draining_outflow_cm\nsand,36\n")
    command = verify("hard-draining", "--json", "--data", tmp_path)
    assert ending(command) == (1, "missed", ["outflow from the prototype's, largest relative"])
    assert {record["against"] for record in json.loads(command.stdout) if not record["passed"]} == {"itself"}


def test_not_a_number_never_passes():
    found = trial.Trial("any", balances={"water": [0.0, math.nan, 1e-9]})
    found.check_balances()
    (record,) = wording.records([found])
    assert (record["value"], record["passed"], record["outcome"]) == (None, False, "missed")


def test_a_verdict_on_numpy_numbers_can_go_into_json():
    check = Check(next(iter(Against)), "head", np.float64(1), np.float64(2))
    assert json.dumps(check.passed) == "true"
