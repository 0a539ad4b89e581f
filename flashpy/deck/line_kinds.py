"""What a line is, by its first words: a statement of some block, a row, an END, or none of them."""

from flashpy.deck.advice import Advice, explained, related
from flashpy.deck.source import Line
from flashpy.deck.syntax import parse
from flashpy.deck.vocabulary import BLOCKS, TOP, Form, forms_of
from flashpy.errors import InputError
from flashpy.spec.words import listed, shown

_LONGEST_KEYWORD = 7  # words


def _leading_words(line: Line) -> int:
    words = line.words[:_LONGEST_KEYWORD]
    return next((index for index, word in enumerate(words) if word.kind != "WORD"), len(words))


def _phrase(line: Line, length: int) -> str:
    return " ".join(word.text for word in line.words[:length]).upper()


def keyword_of(line: Line, block: str) -> tuple[Form | None, int]:
    """The longest keyword that starts the line, and its length in words."""
    forms = forms_of(block)
    for length in range(_leading_words(line), 0, -1):
        if form := forms.get(_phrase(line, length)):
            return form, length
    return None, 0


def opening_words(line: Line) -> list[str]:
    return _phrase(line, _leading_words(line)).split()


def fitting_form(line: Line, block: str) -> Form | None:
    """The line's keyword, if the whole line is a statement of that block."""
    form, length = keyword_of(line, block)
    try:
        if form:
            parse(form.rule, line.words[length:], line.origin, "")
    except InputError:
        return None
    return form


def is_end(line: Line) -> bool:
    return _leading_words(line) > 0 and _phrase(line, 1) == "END"


def is_row(line: Line) -> bool:
    return not line.words or line.words[0].text[:1] in tuple("+-.0123456789")


def complaint_about(line: Line, block: str, advice: Advice | None) -> str:
    """For a line that is no statement of its block."""
    length = advice.length if advice else _leading_words(line) or 1
    typed = " ".join(word.text for word in line.words[:length])
    others = (other for other in (TOP, *BLOCKS) if other != block)
    homes = {other: form for other in others if (form := fitting_form(line, other))}
    if advice:
        message = f"unknown keyword {shown(typed)}; {advice.cure}"
    elif homes:
        form = next(iter(homes.values()))
        if "BOUNDARY" in homes and not form.keyword.startswith("TOTAL"):
            homes.pop("SOURCE", None)  # it knows the word only to refuse it
        place = "outside any block" if TOP in homes else f"in a {listed(homes)} block"
        message = f"{explained(form)} cannot stand here; put it {place}"
        if cure := related(form.keyword.split(), block):
            message += f". Or, {cure}"
    elif cure := related(opening_words(line), block):
        message = f"unknown keyword {shown(typed)}; {cure}"
    elif is_row(line):
        message = "a row of numbers stands outside any table; open one with a line like: INFLOW BY time"
    else:
        keywords = sorted({form.keyword for form in forms_of(block).values()})
        cure = f"write {listed(keywords)}" if len(keywords) < 15 else "see the keyword reference"
        message = f"unknown keyword {shown(typed)}; {cure}, or start a comment with #"
    return message
