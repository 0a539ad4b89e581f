"""The results of trials as tables, which are also Markdown, and as records for JSON."""

import math
from collections.abc import Sequence

from flashpy.verification.outcomes import Against, Check, Outcome
from flashpy.verification.trial import Trial

CHECK_HEADINGS = ("Case", "Error in", "Against", "Value", "Limit", "Result", "FLASH grade", "Other code")


def report(trials: Sequence[Trial]) -> str:
    parts = checks_table(trials), notes(trials), outcomes_table(trials), verdict(trials)
    return "\n\n".join(filter(None, parts))


def checks_table(trials: Sequence[Trial]) -> str:
    rows = [
        (
            *(trial.case, check.metric, check.against, _number(check.value), _number(check.limit)),
            *(_result(check), check.grade, check.report),
        )
        for trial in trials
        for check in trial.checks
    ]
    return _table(CHECK_HEADINGS, rows)


def outcomes_table(trials: Sequence[Trial]) -> str:
    rows = [(trial.case, trial.outcome, _reference(trial)) for trial in trials]
    return _table(("Case", "Outcome", "Compared with"), rows)


def notes(trials: Sequence[Trial]) -> str:
    return "\n".join(f"- {trial.case}: {note}" for trial in trials for note in trial.notes)


def verdict(trials: Sequence[Trial]) -> str:
    outcomes = [trial.outcome for trial in trials]
    counts = "; ".join(f"{outcomes.count(outcome)} {outcome}" for outcome in Outcome)
    missed = ", ".join(trial.case for trial in trials if trial.outcome is Outcome.MISSED)
    cases = "1 case" if len(trials) == 1 else f"{len(trials)} cases"
    return f"{cases}: {counts}." + (f" Missed: {missed}." if missed else "")


def records(trials: Sequence[Trial]) -> list[dict[str, object]]:
    return [
        {
            "case": trial.case,
            "metric": check.metric,
            "value": check.value if math.isfinite(check.value) else None,  # JSON has no NaN
            "limit": check.limit,
            "passed": check.passed,
            "against": check.against,
            "other_code": check.report or None,
            "outcome": trial.outcome,
            "compared_with": _reference(trial),
        }
        for trial in trials
        for check in trial.checks
    ]


def _reference(trial: Trial) -> str:
    return "; ".join(trial.references) or "nothing independent"


def _result(check: Check) -> str:
    if check.against is Against.MEASUREMENT:
        return "no worse" if check.passed else "WORSE"
    return "met" if check.passed else "MISSED"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    rule = ["-" * width for width in widths]
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in (headings, rule, *rows))


def _number(value: float) -> str:
    return f"{value:.1e}" if 0 < value < 1e-3 else f"{value:.3g}"
