"""Lines as statements: each with its keyword, its parsed arguments, and the rows or block that it opens."""

from dataclasses import dataclass, field

from flashpy.deck.advice import advice_on
from flashpy.deck.faults import Faults
from flashpy.deck.line_kinds import complaint_about, fitting_form, is_end, is_row, keyword_of, opening_words
from flashpy.deck.source import Line
from flashpy.deck.syntax import Node, parse
from flashpy.deck.vocabulary import BLOCKS, TOP, Form, forms_of
from flashpy.errors import InputError, Origin
from flashpy.spec.words import shown


@dataclass
class Statement:
    """`arguments` is None if the statement has a fault that is already noted.

    A condition `follows` the UNTIL of the one before it.
    """

    keyword: str
    origin: Origin
    words: list[Node]
    arguments: Node | None = None
    rows: list[Node] = field(default_factory=list)
    body: list["Statement"] = field(default_factory=list)
    follows: Node | None = None

    @property
    def untils(self) -> list[Node]:
        """The grammar gives an UNTIL to the line, or to a table that stands before it."""
        holders = (self.arguments, *self.arguments.all("table")) if self.arguments else ()
        return [until for holder in holders for until in holder.all("until")]

    @property
    def until(self) -> Node | None:
        return next(iter(self.untils), None)


def statements_of(lines: list[Line], faults: Faults) -> list[Statement]:
    reader = _Reader(lines, faults)
    statements = reader.block(None)
    # A stray counts where it belongs, so that it is not also reported as missing.
    for stray in reader.strays:
        if forms_of(TOP)[stray.keyword].repeats or all(each.keyword != stray.keyword for each in statements):
            statements.append(stray)
    return statements


class _Reader:
    def __init__(self, lines: list[Line], faults: Faults) -> None:
        self.ahead, self.faults = lines[::-1], faults
        self.strays: list[Statement] = []  # top-level statements that were found inside blocks

    def block(self, opener: Statement | None) -> list[Statement]:
        block = opener.keyword if opener else TOP
        statements: list[Statement] = []
        first: dict[str, Statement] = {}
        while self.ahead:
            if is_end(self.ahead[-1]):
                end = self._end()
                if opener:
                    return statements
                cure = "take it out (a table FROM a file takes none)"
                self.faults.add(f"this END has nothing to close; {cure}", end.origin)
            elif opener and _belongs_outside(self.ahead[-1], block):
                if (closing := _closing_line(self.ahead[::-1], block)) is None:
                    break
                self._stray(block, closing)
            elif statement := self._statement(block):
                if statement.keyword in first and not forms_of(block)[statement.keyword.upper()].repeats:
                    other = first[statement.keyword].origin
                    cure = f"keep this or the one at {other.file}:{other.line}"
                    # A line at fault may have been taken for a keyword that it does not hold.
                    if statement.arguments and first[statement.keyword].arguments:
                        self.faults.add(f"{statement.keyword} is given twice; {cure}", statement.origin)
                    continue
                first[statement.keyword] = statement
                statements.append(statement)
        if opener:
            # A table that ends a block takes the one END that was meant for the block.
            table = statements[-1] if statements and statements[-1].rows else None
            hint = f" (the table on line {table.origin.line} takes an END of its own)" if table else ""
            self._unclosed(f"this {block} block", opener, hint)
        return statements

    def _stray(self, block: str, closing: Line) -> None:
        if statement := self._statement(TOP):
            self.strays.append(statement)
            cure = f"put it outside any block, after the END on line {closing.origin.line}"
            if statement.keyword.startswith("INITIAL"):
                cure += "; there it holds for the whole model"
            self.faults.add(f"{statement.keyword} cannot stand in a {block} block; {cure}", statement.origin)

    def _statement(self, block: str) -> Statement | None:
        line = self.ahead.pop()
        form, length = keyword_of(line, block)
        arguments = None
        if line.sound:
            try:
                if form is None:
                    raise InputError([])
                arguments = parse(form.rule, line.words[length:], line.origin, form.usage)
            except InputError as error:
                # The line may start with a shorter keyword only because a longer one is misspelt.
                advice = advice_on(opening_words(line), block, length)
                if advice or form is None:
                    self.faults.add(complaint_about(line, block, advice), line.origin)
                    form, length = (advice.form, advice.length) if advice else (None, 0)
                else:
                    self.faults.extend(error.faults)
        statement = Statement(form.keyword if form else "", line.origin, line.words[length:], arguments)
        if block == TOP and statement.keyword in BLOCKS:
            statement.body = self.block(statement)
        elif form and arguments and _takes_rows(form, arguments):
            self._rows(statement)
        elif arguments is None and self.ahead and is_row(self.ahead[-1]):
            # Rows under a line at fault are passed over, so that each does not draw a fault of its own.
            while self.ahead and is_row(self.ahead[-1]):
                self.ahead.pop()
            if self.ahead and is_end(self.ahead[-1]) and (block == TOP or _mentions_rows(line)):
                self._end()
        return statement if form else None

    def _rows(self, table: Statement) -> None:
        headings = table.arguments.all("table") if table.arguments else []
        is_scatter = any(len(heading.all("phrase")) > 1 for heading in headings)
        rule, width = ("triple", "three") if is_scatter else ("row", "two")
        while self.ahead and not is_end(self.ahead[-1]):
            line = self.ahead[-1]
            if not is_row(line) and any(keyword_of(line, block)[0] for block in (TOP, *BLOCKS)):
                break
            self.ahead.pop()
            count = len(table.rows)
            with self.faults.caught():
                if line.sound:
                    table.rows.append(
                        parse(rule, line.words, line.origin, f"{width} numbers a row, then END")
                    )
            if len(table.rows) == count:
                table.arguments = None
        if self.ahead and is_end(self.ahead[-1]):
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


def _belongs_outside(line: Line, block: str) -> bool:
    """Whether the line can only be a top-level statement."""
    return not keyword_of(line, block)[0] and fitting_form(line, TOP) is not None


def _closing_line(lines: list[Line], block: str) -> Line | None:
    """The END that closes a block in which these lines come next; None if it has lost its END."""
    opened, in_table = [block], False
    for line in lines:
        if is_end(line) and not in_table:
            opened.pop()
            if not opened:
                return line
        elif not (is_row(line) or keyword_of(line, opened[-1])[0]):
            form = keyword_of(line, TOP)[0] or getattr(advice_on(opening_words(line), TOP), "form", None)
            opened += [form.keyword] if form and form.keyword in BLOCKS else []
        in_table = is_row(line)
    return None


def _takes_rows(form: Form, arguments: Node) -> bool:
    tables = [arguments] if form.rule in ("curve", "polygon") else arguments.all("table")
    return any(table.find("file") is None for table in tables)


def _mentions_rows(line: Line) -> bool:
    return any(word.text.upper() in ("BY", "POLYGON") for word in line.words)
