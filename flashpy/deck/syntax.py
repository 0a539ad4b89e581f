"""One line of text as words, and words as the tree of a rule in grammar.lark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from lark import Token, Tree, UnexpectedToken

from flashpy.deck import grammar
from flashpy.errors import InputError, Origin, refusal
from flashpy.spec.geometry import AXES
from flashpy.spec.words import closest, listed, shown
from flashpy.units import symbols_of

_TERMINALS = {
    "NUMBER": "a number",
    "STRING": "text in quotes",
    "WORD": "a word",
    "COMMA": "a comma",
    "$END": "",
}
_LEADING_NUMBER = re.compile(r"(?i)[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([ed][-+]?[0-9]+)?")
_PLAIN_NUMBER = r"(-?[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?)"
_PLAIN_ROW = re.compile(rf" *{_PLAIN_NUMBER}[ \t]+{_PLAIN_NUMBER} *")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_MOST_WORDS = 50_000


@dataclass(slots=True)  # not frozen, which would triple the cost of making one
class Node:
    """A word, whose `kind` is a terminal in capitals, or a rule with its children.

    `folders` are where a quoted path is looked for.
    """

    kind: str
    text: str
    origin: Origin
    children: tuple["Node", ...] = ()
    folders: tuple[Path, ...] = ()

    def all(self, kind: str) -> list["Node"]:
        return [child for child in self.children if child.kind == kind]

    def find(self, kind: str) -> "Node | None":
        for child in self.children:
            if child.kind == kind:
                return child
        return None

    def without(self, child: "Node") -> "Node":
        return replace(self, children=tuple(each for each in self.children if each is not child))

    def __getitem__(self, kind: str) -> "Node":
        return self.all(kind)[0]

    @property
    def folded(self) -> str:
        """The text as it is compared with the language's own words."""
        return " ".join(self.text.replace("-", " ").replace("_", " ").casefold().split())


class _Mismatch(Exception):
    """The word at `index` is not among the terminals `expected`."""

    def __init__(self, index: int, expected: set[str]) -> None:
        self.index, self.expected = index, expected


@lru_cache(maxsize=4096)
def _scan(text: str) -> tuple[tuple[str, str, int], ...]:
    if row := _PLAIN_ROW.fullmatch(text):  # the bulk of a long deck, ten times faster than by the lexer
        return ("NUMBER", row[1], row.start(1)), ("NUMBER", row[2], row.start(2))
    # Every keyword starts as a plain word; `_tree` promotes it where a rule expects it.
    tokens = islice(grammar.parser().lex(text), _MOST_WORDS + 1)
    kept = *_TERMINALS, "VARIABLE", "OPEN_QUOTE"
    return tuple(
        (each.type if each.type in kept else "WORD", str(each), each.start_pos or 0) for each in tokens
    )


def words_of(text: str, file: str, line: int, folders: tuple[Path, ...]) -> list[Node]:
    """The words of a line, without its comment."""
    scanned = _scan(text)
    if len(scanned) > _MOST_WORDS:
        raise refusal(f"a line can hold {_MOST_WORDS:,} words; split this one", Origin(file, line, 1, text))
    return [
        Node(kind, word[1:-1] if kind == "STRING" else word, Origin(file, line, start + 1, text), (), folders)
        for kind, word, start in scanned
    ]


def check_spelling(words: Sequence[Node]) -> None:
    """Refuse what no rule could read, by its name."""
    for index, word in enumerate(words):
        if word.kind == "OPEN_QUOTE":
            raise refusal(f"this quote is never closed; add {word.text} on the same line", word.origin)
        if word.kind == "NUMBER" and index and words[index - 1].text in ("-", "+"):
            raise refusal("a sign stands apart from its number; take out the space", words[index - 1].origin)
        if word.kind == "COMMA" and index:
            text, column = word.origin.text, word.origin.column
            if re.fullmatch("[0-9],[0-9]", text[max(column - 2, 0) : column + 1]):
                before = words[index - 1]
                after = re.match("[0-9]*", text[column : column + 30])[0]  # type: ignore[index]
                raise refusal(
                    f"{shown(f'{before.text},{after}')} has a decimal comma or a thousands separator; "
                    "write a decimal point and no separator, or put a space after the comma in a list",
                    before.origin,
                )


def parse(rule: str, words: Sequence[Node], start: Origin, usage: str) -> Node:
    """`start` is where the line begins, and `usage` is the cure if the words do not fit the rule."""
    check_spelling(words)
    # Lines that differ only in their numbers and quoted text share a tree.
    outline = tuple((word.kind, word.text if word.kind == "WORD" else "") for word in words)
    try:
        return _filled(_tree(rule, outline), words, start)
    except _Mismatch as mismatch:
        raise _explained(mismatch, words, start, usage) from None


@lru_cache(maxsize=4096)
def _tree(rule: str, outline: tuple[tuple[str, str], ...]) -> Tree:
    """Each token holds its word's index as its line, and its text if that is only a part of the word."""
    parser = grammar.parser().parse_interactive(start=rule)
    index = 0
    try:
        for index, (kind, text) in enumerate(outline):
            expected = parser.choices()
            if text.upper() in expected and text.upper() not in _TERMINALS:
                kind = text.upper()
            elif "NUMBER" in expected and "name" not in expected and (number := _split(rule, text)):
                parser.feed_token(Token("NUMBER", number, line=index))
                parser.feed_token(Token("WORD", text[len(number) :], line=index))
                continue
            parser.feed_token(Token(kind, "", line=index))
        index = len(outline)
        return parser.feed_eof()
    except UnexpectedToken:
        raise _Mismatch(index, parser.accepts()) from None


def _split(rule: str, text: str) -> str | None:
    """The number in a word such as 5cm."""
    match = None if rule in ("date", "marks") or _DATE.match(text) else _LEADING_NUMBER.match(text)
    return match[0] if match and not re.match(r"[-+.0-9]", text[match.end() :]) else None


def _filled(tree: Tree | Token, words: Sequence[Node], start: Origin) -> Node:
    if isinstance(tree, Token):
        word = words[tree.line or 0]
        return Node(tree.type, str(tree), word.origin) if tree else word
    children = tuple(_filled(child, words, start) for child in tree.children)
    text = " ".join(child.text for child in children)
    return Node(str(tree.data), text, children[0].origin if children else start, children)


def _explained(mismatch: _Mismatch, words: Sequence[Node], start: Origin, usage: str) -> InputError:
    keywords = sorted(mismatch.expected - _TERMINALS.keys())
    # A misspelt keyword after a number passes for its unit, so the fault shows one word late.
    for word in reversed(words[max(mismatch.index - 1, 0) : mismatch.index + 1]):
        is_unknown = word.kind == "WORD" and word.text.upper() not in keywords
        if is_unknown and (meant := closest(word.text, keywords, 0.75)):
            return refusal(f"unknown word {shown(word.text)}; did you mean {meant}?", word.origin)
    wanted = [_TERMINALS[kind] for kind in _TERMINALS if kind in mismatch.expected and kind != "$END"]
    if mismatch.index == len(words):
        origin = words[-1].origin if words else start
        return refusal(f"this line ends too soon; write it like: {usage}", origin)
    word = words[mismatch.index]
    if word.text.startswith(("=", ":")):
        return refusal(f"leave out the '{word.text[0]}'; write it like: {usage}", word.origin)
    if "NUMBER" in mismatch.expected and _DATE.match(word.text):
        cure = "write a time since the start of the run, like 30 days"
        return refusal(f"{shown(word.text)} is a date; {cure}", word.origin)
    if stray := _taken_for_a_unit(words[: mismatch.index + 1], keywords):
        cure = f"write it like: {usage}"
        if "AND" in keywords and stray.folded in AXES:
            cure = "put AND before it"
        elif "UNTIL" in keywords:
            cure = "a condition ends with UNTIL and a time since the start of the run"
        return refusal(f"unexpected {shown(stray.text)}; {cure}", stray.origin)
    instead = "" if "$END" in mismatch.expected else f" in place of {listed([*wanted, *keywords])}"
    return refusal(f"unexpected {shown(word.text)}{instead}; write it like: {usage}", word.origin)


def _taken_for_a_unit(words: Sequence[Node], keywords: Sequence[str]) -> Node | None:
    """The word between two numbers, as in 1 FOR 2, that can be no unit."""
    if len(words) < 3 or words[-1].kind != "NUMBER" or words[-2].kind != "WORD":
        return None
    stray, follows_number = words[-2], words[-3].kind == "NUMBER" or symbols_of(words[-3].text)
    is_axis = "AND" in keywords and stray.folded in AXES  # y is also a year
    return stray if follows_number and (is_axis or not symbols_of(stray.text)) else None
