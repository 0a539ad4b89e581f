"""Root uptake: potential transpiration × the node's share of the roots × a stress factor."""

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import Dual, dual
from flashpy.kernel.records import Exchanges, Records


@kernel
def distribute(exchanges: Exchanges, rule: Records) -> None:
    """Shares the planted area among the nodes that the roots reach today."""
    depth = max(exchanges.drives[rule.root_depth_drive].value, 1e-9)
    total = 0.0
    for index in range(rule.first, rule.end):
        contact = exchanges.contacts[index]
        above, below = min(contact.top / depth, 1.0), min(contact.bottom / depth, 1.0)
        contact.rooted_area = contact.weight * (below - above) * (1 + rule.taper * (1 - above - below))
        total += contact.rooted_area
    for index in range(rule.first, rule.end):
        exchanges.contacts[index].rooted_area *= rule.area / total


@inlined
def stress(exchanges: Exchanges, rule: Records, head: Dual) -> Dual:
    """Straight lines between points whose heads move with the level of demand."""
    level = exchanges.drives[rule.demand_level_drive].value
    last_head, last_factor = 0.0, exchanges.stresses[rule.first_stress].factor
    for index in range(rule.first_stress, rule.end_stress):
        point = exchanges.stresses[index]
        point_head = point.low_demand_head + level * (point.high_demand_head - point.low_demand_head)
        if head.value < point_head:
            if index == rule.first_stress:
                break
            gradient = (point.factor - last_factor) / (point_head - last_head)
            return last_factor + gradient * (head - last_head)
        last_head, last_factor = point_head, point.factor
    return dual(last_factor)
