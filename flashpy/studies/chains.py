"""Which of some decks start from the results of which others."""

import os
from collections.abc import Sequence
from pathlib import Path

from flashpy.files.identity import identity


def predecessors(runs: Sequence[tuple[Path, Path]], starts: Sequence[Sequence[Path]]) -> dict[int, int]:
    """By position, the run that each starts from, if that is among them.

    `runs` holds each deck and the folder that it writes, and `starts` where each looks for its first state.
    A deck names another's results as they would lie beside that deck, wherever they are sent.
    """
    if not any(starts):
        return {}
    written = {identity(folder): number for number, (_, folder) in enumerate(runs)}
    beside = {identity(deck.parent / f"{deck.stem}.out"): number for number, (deck, _) in enumerate(runs)}
    known = beside | written
    named = {}
    for number, places in enumerate(starts):
        place = next((each for each in places if each in known or os.path.lexists(each)), None)
        if place in known:
            named[number] = place
    firsts = {number: known[place] for number, place in named.items()}
    # Decks that go round in a cycle can only mean results that are already there.
    return {
        number: first
        for number, first in firsts.items()
        if named[number] in written or number not in ancestors(number, firsts)
    }


def ancestors(number: int, firsts: dict[int, int]) -> list[int]:
    """The runs that lead up to one, latest first. In a cycle it is among them."""
    found: list[int] = []
    while number in firsts and firsts[number] not in found:
        number = firsts[number]
        found.append(number)
    return found
