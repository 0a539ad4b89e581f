"""Richards' equation in mixed form: ∂(θ + Ss h)/∂t = ∇·(K ∇(h + z))."""

from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import Dual, at_least, at_most, dual, far, near, store
from flashpy.kernel.physics.soil import cubic, head_at, is_drained, locate
from flashpy.kernel.records import WATER, Domain, Ground, Records

# A negative conductance may not draw on a node with more than this multiple of its own conductivity.
MOST_BORROWED = 4.0


@inlined
def evaluate(domain: Domain, index: int) -> None:
    """The head of a node, the water and conductivity of its parts, and all that it stores."""
    node = domain.nodes[index]
    stretch = domain.curves[node.curve]
    unknown = dual(domain.unknowns[WATER, index].value, 1.0)
    drained = is_drained(stretch, unknown.value)
    head = head_at(stretch, domain.rows, unknown)
    stored = dual(0.0)
    for part_index in range(node.first_part, node.end_part):
        part = domain.parts[part_index]
        curve = domain.curves[part.curve]
        if drained and curve.ground == Ground.SOIL:
            row, fraction = locate(stretch, unknown)
            water = cubic(domain.rows[curve.first_row + row].water, fraction)
            conductivity = cubic(domain.rows[curve.first_row + row].conductivity, fraction)
        elif curve.ground == Ground.UNCONFINED:
            thickness = at_least(head - curve.base, 0.0)
            water = curve.storage * thickness
            conductivity = curve.full_conductivity * thickness
        else:
            water = curve.full_water + curve.storage * (head - curve.base)
            conductivity = dual(curve.full_conductivity)
        store(part.water, water)
        store(part.conductivity, conductivity)
        stored += part.volume * water
    if node.pond_area > 0:
        stored += ponded(node, head)
    store(node.head, head)
    store(domain.unknowns[WATER, index].stored, stored)


@inlined
def ponded(node: Records, head: Dual) -> Dual:
    # The margin keeps the pond's capacity in view at the limit itself.
    return node.pond_area * at_most(at_least(head, 0.0), node.pond_limit * (1 + 1e-12))


@inlined
def flow(domain: Domain, edge: Records) -> Dual:
    """Darcy's law from the near node to the far one, with Petrov-Galerkin weighting.

    Conductivity up to the edge's central limit is averaged, as in Galerkin's method. The rest, whose cell
    Péclet number is too high for that, is taken from upstream.
    """
    fall = near(domain.nodes[edge.near_node].head) - far(domain.nodes[edge.far_node].head) + edge.drop
    push = edge.conductance * fall
    here = near(domain.parts[edge.near_part].conductivity)
    there = far(domain.parts[edge.far_part].conductivity)
    limit = edge.central_limit
    if here.value <= limit and there.value <= limit and edge.conductance > 0:
        return 0.5 * (here + there) * push
    upstream, downstream = (here, there) if push.value >= 0 else (there, here)
    conductivity = upstream + 0.5 * (at_most(downstream, limit) - at_most(upstream, limit))
    if edge.conductance < 0 and conductivity.value > MOST_BORROWED * upstream.value:
        conductivity = MOST_BORROWED * upstream
    return conductivity * push
