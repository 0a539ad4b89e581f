"""Lines as statements: each with its keyword, its parsed arguments, and the rows or block that it opens."""

from dataclasses import dataclass, field

from flashpy.deck.advice import USUAL_WORDS
from flashpy.deck.faults import Faults
from flashpy.deck.source import Line
from flashpy.deck.syntax import Node, parse
from flashpy.deck.vocabulary import BLOCKS, TOP, Form, forms_of
from flashpy.errors import InputError, Origin
from flashpy.spec.words import closest, listed, shown

_LONGEST_KEYWORD = 7  # words


@dataclass
class Statement:
    """`arguments` is None if the statement has a fault that is already noted."""

    keyword: str
    origin: Origin
    words: list[Node]
    arguments: Node | None = None
    rows: list[Node] = field(default_factory=list)
    body: list["Statement"] = field(default_factory=list)


def statements_of(lines: list[Line], faults: Faults) -> list[Statement]:
    return _Reader(lines, faults).block(None)


class _Reader:
    def __init__(self, lines: list[Line], faults: Faults) -> None:
        self.ahead, self.faults = lines[::-1], faults

    def block(self, opener: Statement | None) -> list[Statement]:
        block = opener.keyword if opener else TOP
        statements: list[Statement] = []
        first: dict[str, Origin] = {}
        while self.ahead:
            if _is_end(self.ahead[-1]):
                end = self._end()
                if opener:
                    return statements
                self.faults.add(
                    "this END has nothing to close; take it out (a table FROM a file takes none)", end.origin
                )
            elif opener and _belongs_outside(self.ahead[-1], block):
                break
            elif statement := self._statement(block):
                if statement.keyword in first and not forms_of(block)[statement.keyword.upper()].repeats:
                    other = first[statement.keyword]
                    cure = f"keep this or the one at {other.file}:{other.line}"
                    self.faults.add(f"{statement.keyword} is given twice; {cure}", statement.origin)
                    continue
                first[statement.keyword] = statement.origin
                statements.append(statement)
        if opener:
            # A table that ends a block takes the one END that was meant for the block.
            table = statements[-1] if statements and statements[-1].rows else None
            hint = f" (the table on line {table.origin.line} takes an END of its own)" if table else ""
            self._unclosed(f"this {block} block", opener, hint)
        return statements

    def _statement(self, block: str) -> Statement | None:
        line = self.ahead.pop()
        form, length = _keyword(line, block)
        arguments = None
        if line.sound:
            try:
                if form is None:
                    raise InputError([])
                arguments = parse(form.rule, line.words[length:], line.origin, form.usage)
            except InputError as error:
                # The line may start with a shorter keyword only because a longer one is misspelt.
                meant, meant_length = _misspelt(line, block, length)
                if meant or form is None:
                    self._unknown(line, block, meant, meant_length)
                    form, length = meant, meant_length
                else:
                    self.faults.extend(error.faults)
        statement = Statement(form.keyword if form else "", line.origin, line.words[length:], arguments)
        if block == TOP and statement.keyword in BLOCKS:
            statement.body = self.block(statement)
        elif form and arguments and _takes_rows(form, arguments):
            self._rows(statement)
        elif arguments is None and self.ahead and _is_row(self.ahead[-1]):
            # Rows under a line at fault are passed over, so that each does not draw a fault of its own.
            while self.ahead and _is_row(self.ahead[-1]):
                self.ahead.pop()
            if self.ahead and _is_end(self.ahead[-1]) and (block == TOP or _mentions_rows(line)):
                self._end()
        return statement if form else None

    def _rows(self, table: Statement) -> None:
        while self.ahead and not _is_end(self.ahead[-1]):
            line = self.ahead[-1]
            if not _is_row(line) and any(_keyword(line, block)[0] for block in (TOP, *BLOCKS)):
                break
            self.ahead.pop()
            count = len(table.rows)
            with self.faults.caught():
                if line.sound:
                    table.rows.append(parse("row", line.words, line.origin, "two numbers a row, then END"))
            if len(table.rows) == count:
                table.arguments = None
        if self.ahead and _is_end(self.ahead[-1]):
            self._end()
        else:
            self._unclosed("this table", table)

    def _end(self) -> Line:
        line = self.ahead.pop()
        if len(line.words) > 1:
            self.faults.add("END stands alone on its line; take out what follows it", line.words[1].origin)
        return line

    def _unclosed(self, what: str, opener: Statement, hint: str = "") -> None:
        place = "at the end of the deck"
        if self.ahead:
            place = f"before {shown(self.ahead[-1].words[0].text)} on line {self.ahead[-1].origin.line}"
        self.faults.add(f"{what} is never closed; add END {place}{hint}", opener.origin)

    def _unknown(self, line: Line, block: str, meant: Form | None, length: int) -> None:
        typed = " ".join(word.text for word in line.words[: length or _leading_words(line) or 1])
        homes = [other for other in (TOP, *BLOCKS) if other != block and _keyword(line, other)[0]]
        if meant:
            message = f"unknown keyword {shown(typed)}; did you mean {meant.keyword}?"
        elif homes and (form := _keyword(line, homes[0])[0]):
            place = (
                f"in a {listed(home for home in homes if home)} block" if homes[0] else "outside any block"
            )
            message = f"{form.keyword} cannot stand here; put it {place}"
        elif _is_row(line):
            message = "a row of numbers stands outside any table; open one with a line like: INFLOW BY time"
        else:
            keywords = sorted({form.keyword for form in forms_of(block).values()})
            cure = f"write {listed(keywords)}" if len(keywords) < 15 else "see the keyword reference"
            message = f"unknown keyword {shown(typed)}; {cure}, or start a comment with #"
        self.faults.add(message, line.origin)


def _leading_words(line: Line) -> int:
    words = line.words[:_LONGEST_KEYWORD]
    return next((index for index, word in enumerate(words) if word.kind != "WORD"), len(words))


def _phrase(line: Line, length: int) -> str:
    return " ".join(word.text for word in line.words[:length]).upper()


def _keyword(line: Line, block: str) -> tuple[Form | None, int]:
    """The longest keyword that starts the line, and its length in words."""
    forms = forms_of(block)
    for length in range(_leading_words(line), 0, -1):
        if form := forms.get(_phrase(line, length)):
            return form, length
    return None, 0


def _misspelt(line: Line, block: str, matched: int) -> tuple[Form | None, int]:
    """The keyword that the line probably means, among those longer than `matched` words."""
    forms = {keyword: form for keyword, form in forms_of(block).items() if keyword.count(" ") >= matched}
    lengths = range(_leading_words(line), matched, -1)
    for length in lengths:
        if form := forms.get(USUAL_WORDS.get(_phrase(line, length).replace("_", ""), "")):
            return form, length
    if meant := _alike(line, forms, lengths, (0.95, 0.9, 0.87)):
        return meant
    if matched or not lengths or any(_keyword(line, other)[0] for other in (TOP, *BLOCKS)):
        return None, 0
    # A keyword may have lost some of its words, as CONDUCTIVITY has.
    vocabulary = {word for keyword in forms for word in keyword.split()}
    typed = {closest(word, vocabulary, 0.8) for word in _phrase(line, lengths[0]).split()}
    for keyword, form in forms.items():
        if typed <= set(keyword.split()):
            return form, lengths[0]
    return _alike(line, forms, lengths, (0.8, 0.7)) or (None, 0)


def _alike(
    line: Line, forms: dict[str, Form], lengths: range, cutoffs: tuple[float, ...]
) -> tuple[Form, int] | None:
    for cutoff in cutoffs:
        for length in lengths:
            if match := closest(_phrase(line, length).replace("_", " "), forms, cutoff):
                return forms[match], length
    return None


def _belongs_outside(line: Line, block: str) -> bool:
    """Whether the line can only be a top-level statement, so that the block has lost its END."""
    form, length = _keyword(line, TOP)
    if form is None or _keyword(line, block)[0]:
        return False
    try:
        parse(form.rule, line.words[length:], line.origin, "")
    except InputError:
        return False
    return True


def _takes_rows(form: Form, arguments: Node) -> bool:
    table = arguments if form.rule in ("curve", "polygon") else arguments.find("table")
    return table is not None and table.find("file") is None


def _mentions_rows(line: Line) -> bool:
    return any(word.text.upper() in ("BY", "POLYGON") for word in line.words)


def _is_end(line: Line) -> bool:
    return _leading_words(line) > 0 and _phrase(line, 1) == "END"


def _is_row(line: Line) -> bool:
    return not line.words or line.words[0].text[:1] in tuple("+-.0123456789")
