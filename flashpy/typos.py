"""Telling a slip of the fingers from another word that only looks alike."""

import math
from collections.abc import Iterable

_NEGATIONS = "un", "no", "non", "an"
_LENGTHS = 3, 11  # of the shortest words that may hold one slip, and two


def misspelt(typed: str, known: Iterable[str], most: int = 2) -> list[str]:
    """The nearest of the known phrases, if each word has at `most` so many slips; more than one in a tie.

    Case and the marks between words do not count. A real word is no slip: HEAT is never HEAD.
    """
    phrases = {phrase: _words(phrase) for phrase in known}
    real = {word for words in phrases.values() for word in words}
    words = _words(typed[:80])
    distances: dict[str, float] = {}
    for phrase, meant in phrases.items():
        if "".join(words) == "".join(meant):
            distances[phrase] = 0
        elif len(words) == len(meant):
            distances[phrase] = sum(_slips(*pair, real, most) for pair in zip(words, meant, strict=True))
    least = min(distances.values(), default=math.inf)
    return [phrase for phrase, slips in distances.items() if slips == least < math.inf]


def _words(text: str) -> list[str]:
    return text.casefold().replace("_", " ").replace("-", " ").split()


def _slips(word: str, meant: str, real: set[str], most: int) -> float:
    """Infinite if it is another word."""
    if word == meant:
        return 0
    allowed = min(most, sum(len(meant) >= length for length in _LENGTHS))
    is_opposite = any(word == prefix + meant or meant == prefix + word for prefix in _NEGATIONS)
    if word in real or is_opposite or len(word) < _LENGTHS[0] or abs(len(word) - len(meant)) > allowed:
        return math.inf
    return slips if (slips := _distance(word, meant)) <= allowed else math.inf


def _distance(first: str, second: str) -> int:
    """The fewest letters to add, drop, change or swap with a neighbour."""
    rows = [list(range(len(second) + 1))]
    for down, letter in enumerate(first, 1):
        row = [down]
        for across, other in enumerate(second, 1):
            least = min(rows[-1][across] + 1, row[-1] + 1, rows[-1][across - 1] + (letter != other))
            if down > 1 and across > 1 and (letter, first[down - 2]) == (second[across - 2], other):
                least = min(least, rows[-2][across - 2] + 1)
            row.append(least)
        rows.append(row)
    return rows[-1][-1]
