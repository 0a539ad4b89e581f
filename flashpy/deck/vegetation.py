"""VEGETATION blocks, and the boundaries that name them."""

from dataclasses import replace

from flashpy.deck.block import Block
from flashpy.deck.context import name_of
from flashpy.errors import Fault
from flashpy.spec.weather import (
    Feddes,
    LimitingPoints,
    SShaped,
    Vegetation,
)
from flashpy.spec.words import shown, suggestion


class Plants:
    """The deck's VEGETATION blocks."""

    def __init__(self, top: Block) -> None:
        self.known: dict[str, Vegetation] = {}
        self.used: set[str] = set()
        for statement in top.all("VEGETATION"):
            block = Block(statement, top.context)
            if block.name.casefold() in self.known:
                block.fault("another VEGETATION has this name; rename one")
            self.known[block.name.casefold()] = _vegetation(block)

    def of(self, boundary: Block) -> Vegetation | None:
        if (word := boundary.arguments("VEGETATION")) is None:
            return None
        name = name_of(word).casefold()
        self.used.add(name)
        if name not in self.known:
            cure = suggestion(name, [each.name for each in self.known.values()])
            message = f"no VEGETATION block is named {shown(word.text)}; {cure}"
            boundary.context.faults.add(message, word.origin)
        return self.known.get(name)

    def unused(self) -> list[Fault]:
        unused = [each for name, each in self.known.items() if name not in self.used]
        message = "{0} grows nowhere; add VEGETATION {0} to a boundary"
        return [Fault(message.format(each.name), each.origin) for each in unused]


def _vegetation(block: Block) -> Vegetation:
    points = block.build(LimitingPoints, needed=False)
    is_shaped = "HALF UPTAKE HEAD" in block or "STRESS EXPONENT" in block
    limit = points if block.taken else block.build(SShaped) if is_shaped else block.build(Feddes)
    vegetation = block.build(Vegetation, name=block.name, moisture_limit=limit)
    for statement in block.left_over():
        law = "MOISTURE LIMIT rows take" if limit is points else "HALF UPTAKE HEAD takes"
        block.fault(f"{law} the place of {statement.keyword}; keep one", statement.keyword)
    if "EXTINCTION" in block and "COVER" in block:
        block.fault("EXTINCTION acts on a LEAF AREA INDEX and not on a COVER; take it out", "EXTINCTION")
    return replace(vegetation, root_distribution=vegetation.root_distribution.casefold())
