"""Which decks a batch runs, in what order, and where their results go."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from flashpy.constants import MOST_DECK_BYTES
from flashpy.errors import Fault, InputError, refusal
from flashpy.files.identity import identity
from flashpy.studies.chains import predecessors
from flashpy.studies.outcomes import BAD_INPUT, COMPLETED, NOT_RUN, Job, Outcome, Runner
from flashpy.studies.trees import walk

_MAY_LINK = re.compile(rb"(?i)include|state|\0")  # the last is for UTF-16


@dataclass(frozen=True)
class Batch:
    """`needs` gives, by job number, the job whose final state it starts from."""

    jobs: list[Job]
    needs: dict[int, Job]
    included: list[Path]  # the files that are not run


def plan_batch(
    roots: Sequence[Path],
    out: Path | None,
    overrides: Mapping[str, str],
    resume: bool,
    steps_from: Path | None = None,
) -> Batch:
    if steps_from and not steps_from.is_dir():
        raise refusal(f"--steps-from {steps_from}: there is no such folder.")
    found = [(deck, relative, identity(deck)) for root in roots for deck, relative in _decks_below(root)]
    if not found:
        raise refusal(f"There is no *.inp file below {', '.join(map(str, roots))}.")
    links = {real: _links(deck, overrides) for deck, _, real in found}
    included = set().union(*(files for files, _ in links.values()))
    # Files that include only each other are run, so that the cycle is reported.
    included = set().union(*(files for deck, (files, _) in links.items() if deck not in included))

    by_folder: dict[Path, Job] = {}
    starts, clashes = [], []
    for deck, relative, real in found:
        if real in included:
            continue
        folder = (out / relative if out else deck).with_suffix(".out")
        recorded = (steps_from / relative).with_suffix(".out") if steps_from else None
        job = Job(len(by_folder), deck.as_posix(), deck, overrides, folder, resume, steps_from=recorded)
        other = by_folder.setdefault(identity(folder), job)
        if other is job:
            starts.append(links[real][1])
        elif identity(other.deck) != real:
            clashes.append(Fault(f"{other.deck} and {deck} would both write {folder}. Rename one."))
    if clashes:
        raise InputError(clashes)
    jobs = list(by_folder.values())
    firsts = predecessors([(job.deck, folder) for folder, job in by_folder.items()], starts)
    needs = {number: jobs[first] for number, first in firsts.items()}
    jobs = [replace(job, start=needs[job.number].folder) if job.number in needs else job for job in jobs]
    return Batch(jobs, needs, [deck for deck, _, real in found if real in included])


def run_batch(batch: Batch, runner: Runner) -> Iterator[tuple[Job, Outcome]]:
    """A deck that starts from another's final state waits for it, and never takes a stale one."""
    statuses: dict[int, str] = {}
    waiting, needs = batch.jobs, batch.needs
    while ready := [
        job for job in waiting if job.number not in needs or needs[job.number].number in statuses
    ]:
        sound = []
        for job in ready:
            first = needs.get(job.number)
            if first is None or statuses[first.number] == COMPLETED:
                sound.append(job)
            else:
                statuses[job.number] = NOT_RUN
                yield job, Outcome(NOT_RUN, f"It starts from {first.name}, which did not complete.")
        for job, outcome in runner(sound):
            statuses[job.number] = outcome.status
            yield job, outcome
        waiting = [job for job in waiting if job.number not in statuses]
    for job in waiting:
        yield job, Outcome(BAD_INPUT, "Its INITIAL STATE FROM leads round in a cycle.")


def _links(deck: Path, overrides: Mapping[str, str]) -> tuple[set[Path], list[Path]]:
    """Most decks have none, and to load the parser takes as long as twenty short runs."""
    with suppress(OSError):
        is_plain = deck.is_file() and deck.stat().st_size <= MOST_DECK_BYTES
        if is_plain and not _MAY_LINK.search(deck.read_bytes()):
            return set(), []
    from flashpy.deck import links_of

    return links_of(deck, overrides)


def _decks_below(root: Path) -> Iterator[tuple[Path, Path]]:
    """Each deck, with its path from the root."""
    if root.is_file():
        yield root, Path(root.name)
        return
    if not root.is_dir():
        raise refusal(f"{root}: there is no such folder.")
    for folder, _, files in walk(root):
        for name in files:
            if name.lower().endswith(".inp"):
                yield folder / name, folder.relative_to(root) / name
