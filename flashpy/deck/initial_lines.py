"""INITIAL lines."""

from dataclasses import replace
from typing import Any, TypeVar

from flashpy.deck.block import Block, refuse_until
from flashpy.deck.context import LENGTH, UNKNOWN
from flashpy.deck.places import upward_sign
from flashpy.deck.solute_lines import read_for_each_solute
from flashpy.spec.solutes import InitialConcentration
from flashpy.spec.start import Initial, InitialValues, StoredState
from flashpy.spec.values import Profile, Value

Values = TypeVar("Values", bound=InitialValues)


def read_initial(top: Block) -> Initial:
    return read_values(top, Initial, stored=_stored(top))


def read_values(block: Block, record: type[Values], **rest: Any) -> Values:
    origins = {
        keyword: each for keyword, each in block.origins.items() if keyword.startswith(("INITIAL", "SPIN"))
    }
    origin = next((each.origin for each in block.statements if each.keyword in origins), None)
    rest["concentrations"] = read_for_each_solute(block, InitialConcentration)
    return block.build(record, water_table=_water_table(block), origin=origin, origins=origins, **rest)


def _water_table(block: Block) -> Value | None:
    for statement in block.all("INITIAL WATER TABLE"):
        with block.context.faults.caught():
            if arguments := statement.arguments:
                sign = upward_sign(arguments["axis"])
                refuse_until(arguments.find("table") or arguments)
                level = block.value(statement, arguments, LENGTH)
                if isinstance(level, Profile):
                    return replace(level, values=tuple(sign * each + 0.0 for each in level.values))
                return sign * level + 0.0
        return UNKNOWN
    return None


def _stored(top: Block) -> StoredState | None:
    if "INITIAL STATE FROM" not in top:
        return None
    from flashpy.results.checkpoint import read_stored_state  # few decks need it

    with top.context.faults.caught():
        if arguments := top.arguments("INITIAL STATE FROM"):
            folder = top.context.path(arguments["STRING"])
            start = top.context.start = top.context.start or folder
            state = start if isinstance(start, StoredState) else read_stored_state(start, arguments.origin)
            return replace(state, file_name=folder.name, origin=top.origins["INITIAL STATE FROM"])
    top.context.sound = False
    return None
