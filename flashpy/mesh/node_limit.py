"""The limit on the size of a mesh."""

from flashpy import constants
from flashpy.errors import Origin, refusal


def check_node_count(nodes: float, cure: str, origin: Origin | None) -> None:
    if nodes > constants.MOST_NODES:
        count = f"{nodes:,.0f}" if nodes < 1e15 else "over 1e15"
        most = constants.MOST_NODES
        raise refusal(f"the mesh would have {count} nodes and the limit is {most:,}; {cure}", origin)
