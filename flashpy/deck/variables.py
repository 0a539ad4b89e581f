"""SET defines a $name, and --set overrides it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from flashpy.deck.syntax import Node, check_spelling, words_of
from flashpy.errors import Fault, Origin, refusal
from flashpy.files.text import decode
from flashpy.spec.words import shown, suggestion
from flashpy.units import symbols_of

_NAME_IN_TEXT = re.compile(r"\$(?:(\w+)|\{(\w+)\})")
_DEEPEST = 20
_MOST_LETTERS = 100_000


class Variables:
    def __init__(self, overrides: Mapping[str, str]) -> None:
        self.overrides = {name.removeprefix("$").casefold(): str(text) for name, text in overrides.items()}
        self.names: dict[str, Node] = {}
        self.values: dict[str, list[Node]] = {}
        self.used: set[str] = set()
        self._written: dict[str, list[Node]] = {}  # the deck's own values, before overrides
        self._expanded: dict[str, list[Node]] = {}

    def define(self, line: Sequence[Node]) -> None:
        """Take a line that starts with SET."""
        if len(line) < 2 or not re.fullmatch(r"\w+", line[1].text):
            origin = line[:2][-1].origin
            raise refusal("SET needs a name of letters, digits and _, like: SET ks TO 25 cm/day", origin)
        name = line[1].text.casefold()
        if name in self.names:
            first = self.names[name].origin
            cure = f"keep this or {first.file}:{first.line}"
            raise refusal(f"SET {line[1].text} is given twice; {cure}", line[1].origin)
        # Until the value is known to be sound it is empty, and lines that use it are passed over.
        self.names[name], self.values[name] = line[1], []
        if len(line) < 4 or line[2].text.upper() != "TO":
            raise refusal(f"write it like: SET {line[1].text} TO 25 cm/day", line[:3][-1].origin)
        value = self._override(name, line[3]) if name in self.overrides else list(line[3:])
        check_spelling(value)
        self.values[name], self._written[name] = value, list(line[3:])

    def knows(self, words: Sequence[Node]) -> bool:
        """Whether every name that the words lead to has been SET."""
        names = {_name(match) for word in words for match in _NAME_IN_TEXT.finditer(word.text)}
        for _ in range(_DEEPEST):
            if not names <= self.values.keys():
                return False
            texts = [word.text for name in names for word in self.values[name]]
            names = {_name(match) for text in texts for match in _NAME_IN_TEXT.finditer(text)}
        return True

    def substituted(self, word: Node, chain: tuple[str, ...] = ()) -> list[Node]:
        """The words that a word stands for; none if its SET is at fault."""
        if word.kind == "STRING" and "$" in word.text:
            return [self._filled_in(word, chain)]
        if word.kind != "VARIABLE":
            return [word]
        name = word.text.strip("-${}").casefold()
        if name not in self.values:
            cure = suggestion(name, self.names) if self.names else f"add a line like: SET {name} TO 1"
            raise refusal(f"no SET defines {shown(word.text)}; {cure}", word.origin)
        value = self._value(name, word, chain)
        if word.text.startswith("-") and value:
            if not re.match(r"[-+]?\.?[0-9]", value[0].text) or value[0].kind == "STRING":
                raise refusal(f"{shown(value[0].text)} is not a number, so leave out the minus", word.origin)
            sign = "" if value[0].text.startswith("-") else "-"
            return [replace(value[0], text=sign + value[0].text.lstrip("+-")), *value[1:]]
        return value

    def unknown_overrides(self, deck: Origin) -> list[Fault]:
        return [
            Fault(f"--set {shown(name)} matches no SET in the deck; {suggestion(name, self.names)}", deck)
            for name in self.overrides
            if name not in self.names
        ]

    def unused(self) -> list[Fault]:
        return [
            Fault(f"SET {word.text} has no effect, since no line uses ${word.text}", word.origin)
            for name, word in self.names.items()
            if name not in self.used
        ]

    def dropped_units(self, bare: Collection[str]) -> Iterator[Fault]:
        """Overrides with no unit, where the SET has one that is not made of the `bare` symbols."""
        for name, written in self._written.items():
            given = self.values[name]
            unit = re.sub(r"(?i)^[-+]?[0-9.]+([ed][-+]?[0-9]+)?(?!/)", "", written[-1].text)
            if given[-1].kind == "NUMBER" and written[-1].kind == "WORD" and symbols_of(unit) - set(bare):
                word = self.names[name]
                problem = f"--set {word.text} has no unit, so it is in the deck's UNITS and not in {unit}"
                yield Fault(f"{problem}; give it its unit", word.origin)

    def _override(self, name: str, first: Node) -> list[Node]:
        file = f"--set {self.names[name].text}"
        text = decode(self.overrides[name].encode(errors="replace"), file).strip()
        folders = (*first.folders, Path())
        if not text or "\n" in text:
            raise refusal(f"{file} needs a value on one line, like {file}=1", first.origin)
        if first.kind == "STRING" and not re.fullmatch("\"[^\"]*\"|'[^']*'", text):
            # The shell has taken the quotes off.
            return [Node("STRING", text, Origin(file, 1, 1, text), (), folders)]
        if not (words := words_of(text, file, 1, folders)):
            raise refusal(f"{file} needs a value, not a comment", first.origin)
        return words

    def _value(self, name: str, use: Node, chain: tuple[str, ...]) -> list[Node]:
        self.used.add(name)
        if name in chain:
            raise refusal(f"${name} is defined by way of itself; give it a plain value", use.origin)
        if len(chain) >= _DEEPEST:
            raise refusal(f"SET lines can build on each other {_DEEPEST} deep; use plain values", use.origin)
        if name not in self._expanded:
            value: list[Node] = []
            letters = 0
            for word in self.values[name]:
                if not (words := self.substituted(word, (*chain, name))):
                    return []
                value += words
                letters += sum(len(each.text) + 1 for each in words)
                if letters > _MOST_LETTERS:
                    raise refusal(f"${name} is longer than {_MOST_LETTERS:,} letters; shorten it", use.origin)
            self._expanded[name] = value
        return self._expanded[name]

    def _filled_in(self, word: Node, chain: tuple[str, ...]) -> Node:
        """Inside quotes, a $ that names no SET is only a dollar sign."""
        pieces, done, letters, folders = [], 0, 0, word.folders
        for match in _NAME_IN_TEXT.finditer(word.text):
            if _name(match) in self.values:
                value = self._value(_name(match), word, chain)
                pieces += [word.text[done : match.start()], " ".join(each.text for each in value)]
                done, letters = match.end(), letters + len(pieces[-1])
                if letters > _MOST_LETTERS:
                    message = f"this text is longer than {_MOST_LETTERS:,} letters; shorten it"
                    raise refusal(message, word.origin)
                if value and match.start() == 0:
                    folders = tuple(dict.fromkeys(folders + value[0].folders))
        return replace(word, text="".join(pieces) + word.text[done:], folders=folders)


def _name(match: re.Match[str]) -> str:
    return (match[1] or match[2]).casefold()
