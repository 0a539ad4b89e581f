"""The text of history.log. Each line of the run begins with a word that says what kind it is."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

import numpy as np

from flashpy.kernel.step_log import FIRST_REJECTION, STEP, Outcome
from flashpy.results.measures import heading
from flashpy.results.reports import Note, Report, Steps
from flashpy.results.summary import COMPLETED, Summary, percolation_in
from flashpy.results.text import number, one_line
from flashpy.results.time_series import ARRIVALS

OUTCOMES = {
    Outcome.KEPT: "kept",
    Outcome.DOUBLED: "doubled: small error and few iterations",
    Outcome.HALVED_FOR_ERROR: "halved: error near the tolerance",
    Outcome.HALVED_FOR_ITERATIONS: "halved: many iterations",
    Outcome.REJECTED_FOR_ERROR: "rejected and halved: error over the tolerance",
    Outcome.REJECTED_FOR_HEAD_CHANGE: "rejected and halved: head change over the limit",
    Outcome.REJECTED_FOR_ITERATIONS: "rejected and halved: no convergence",
    Outcome.REJECTED_FOR_NAN: "rejected and halved: a value was not a number",
    Outcome.REJECTED_FOR_DRYNESS: "rejected and halved: a head fell past oven-dry",
}

_STEP_PATTERN = re.compile(r"step +\d+ +(\S+) +(\S+) +(\d+) +(\d+) +(\S+) +(\S+) +(yes|no)  (.+)")


def opening(deck: str, notes: Iterable[str], summary: Summary) -> str:
    unit = summary["units"]["time"]["unit"]
    lines = [
        f"flashpy {summary['flashpy']}",
        "",
        "The deck as understood",
        *(f"  {one_line(line)}".rstrip() for line in deck.split("\n")),
        "",
        *(f"note {one_line(note)}" for note in notes),
        *(f"warning {one_line(warning)}" for warning in summary["warnings"]),
        "",
        f"#      number {f'time [{unit}]':>16} {f'size [{unit}]':>16} iterations order error/tolerance"
        " head-change clipped  outcome",
    ]
    return "\n".join(lines) + "\n"


def parse_opening(lines: Iterable[str]) -> tuple[str, list[str]]:
    """The deck as understood, and the notes on it."""
    opening = list(takewhile(lambda line: not line.startswith("#"), lines))
    deck = (line[2:].rstrip() for line in opening if line.startswith("  ") or not line.strip())
    return "\n".join(deck).strip(), [line[5:].strip() for line in opening if line.startswith("note ")]


def step_lines(steps: Steps, next_number: int, summary: Summary) -> tuple[str, int]:
    """The lines, and the next step's number. A rejected step has the number of the one that replaces it."""
    seconds, first_rejection = summary["units"]["time"]["scale"], int(FIRST_REJECTION)
    notes = sorted(steps.notes, key=lambda note: note.time)[::-1]
    lines = []
    # A plain loop: with daily budgets the batches are so short that numpy's overhead would dominate.
    for time, size, error, change, iterations, order, outcome, clipped in steps.records.tolist():
        accepted = outcome < first_rejection
        while notes and accepted and notes[-1].time < time:
            lines.append(_note_line(notes.pop(), summary))
        template = _step_template(size / seconds, iterations, order, change, clipped, outcome)
        lines.append(template % (next_number, time / seconds, error + 0.0))
        next_number += accepted
    lines += [_note_line(note, summary) for note in reversed(notes)]
    return "".join(lines), next_number


@lru_cache(maxsize=2048)
def _step_template(
    size: float, iterations: int, order: int, change: float, clipped: int, outcome: Outcome
) -> str:
    """A line but for its number, time and error. The rest recurs, since steps only halve and double."""
    return (
        f"step %8d %16.10g {size:16.10g} {iterations:10d} {order:5d} %15.4g "
        f"{change + 0.0:11.4g} {'yes' if clipped else 'no':>7}  {OUTCOMES[outcome]}\n"
    )


def _note_line(note: Note, summary: Summary) -> str:
    kind = "warning" if note.warning else "note"
    return f"{kind} at {_when(note.time, summary)}: {one_line(note.text)}\n"


def output_lines(label: str, report: Report, summary: Summary) -> str:
    lines = ["", f"output {label} at {_when(report.time, summary)}"]
    for stem, row in report.rows.items():
        if not stem.endswith("_budget") and stem != ARRIVALS:
            continue
        columns, subject = summary["series"][stem][1:], stem.removesuffix("_budget")
        terms = [
            (one_line(heading(column)), number(value / column["scale"]).replace("nan", "none"))
            for column, value in zip(columns, row.tolist(), strict=True)
        ]
        if subject in report.balance_errors:
            terms.append(("relative error", f"{report.balance_errors[subject] + 0.0:.3g}"))
        width = max(len(name) for name, _ in terms)
        lines.append(f"  {one_line(subject)}" + " budget, positive into the soil" * (stem != ARRIVALS))
        lines += [f"    {name:<{width}} {value:>17}" for name, value in terms]
    if way := summary.get("net_percolation"):
        lines.append(f"  net percolation [{way['unit']}] {number(percolation_in(summary, report))}")
    return "\n".join(lines) + "\n\n"


def closing(summary: Summary) -> str:
    counts = "{steps} steps, {rejected_steps} rejected, {iterations} iterations".format_map(summary)
    if summary["status"] == COMPLETED:
        return f"{COMPLETED}: {counts}\n"
    reason = "".join(f"  {one_line(line)}\n" for line in summary["message"].split("\n"))
    return f"{summary['status']}: {counts}\n{reason}"


def _when(seconds: float, summary: Summary) -> str:
    time = summary["units"]["time"]
    return "steady state" if summary["steady"] else f"{number(seconds / time['scale'])} {time['unit']}"


def parse_steps(lines: Iterable[str]) -> np.ndarray:
    """The steps of a log as STEP records, in the deck's time unit."""
    outcomes = {text: outcome for outcome, text in OUTCOMES.items()}
    matches = (match.groups() for match in map(_STEP_PATTERN.match, lines) if match and match[8] in outcomes)
    rows = (
        (time, size, error, change, iterations, order, outcomes[outcome], clipped == "yes")
        for time, size, iterations, order, error, change, clipped, outcome in matches
    )
    return np.fromiter(rows, dtype=STEP)
