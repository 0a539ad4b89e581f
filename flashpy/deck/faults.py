"""Faults are gathered as the deck is read, so that one attempt shows them all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from flashpy.errors import Fault, InputError, Origin

MOST_FAULTS = 100


class TooManyFaults(Exception):
    """Reading stops: this is probably not a deck."""


class Faults:
    def __init__(self) -> None:
        self.found: dict[Fault, None] = {}

    def add(self, message: str, origin: Origin | None) -> None:
        self.extend([Fault(message, origin)])

    def extend(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            if len(self.found) >= MOST_FAULTS:
                raise TooManyFaults
            self.found[fault] = None

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Note the faults of an InputError, and go on after the `with` block."""
        try:
            yield
        except InputError as error:
            self.extend(error.faults)

    def in_order(self) -> list[Fault]:
        """By line, one file after another."""
        origins = {fault: fault.origin or Origin("") for fault in self.found}
        files = list(dict.fromkeys(each.file for each in origins.values()))
        places = {fault: (files.index(each.file), each.line, each.column) for fault, each in origins.items()}
        return sorted(places, key=places.__getitem__)
