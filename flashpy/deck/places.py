"""Points and WHERE ranges."""

from flashpy.deck.context import LENGTH, Context, choice
from flashpy.deck.syntax import Node
from flashpy.errors import InputError, refusal
from flashpy.spec.geometry import AXES, OPPOSITE_AXIS
from flashpy.spec.values import Point, Span, Where
from flashpy.spec.words import listed


def axis_of(node: Node) -> str:
    return choice(node, AXES, "axis")


def upward_sign(axis: Node) -> int:
    """What turns a position along z or depth into an elevation."""
    return 1 if choice(axis, list(OPPOSITE_AXIS), "axis") == "z" else -1


def read_where(arguments: Node, context: Context) -> Where:
    where = arguments.find("where")
    spans = []
    for span in where.children if where else ():
        low, high = sorted(context.quantities(span.all("quantity"), LENGTH))
        spans.append(Span(axis_of(span["axis"]), low, high, origin=span.origin))
    return tuple(spans)


def read_points(lists: list[Node], context: Context) -> list[Point]:
    """Points written as numbers in the order of the deck's axes. A unit reaches back over earlier points."""
    count = len(_axes(context))
    for values in lists:
        if len(values.children) != count:
            raise refusal(f"a point here is written as {', '.join(context.axes)}", values.origin)
    numbers = context.quantities([each for values in lists for each in values.children], LENGTH)
    return [tuple(numbers[start : start + count]) for start in range(0, len(numbers), count)]


def read_point(point: Node, context: Context) -> Point:
    """AT 1, 2 or AT x 1 AND depth 2"""
    if point.find("values"):
        return read_points([point["values"]], context)[0]
    axes, numbers = [], []
    for clause in point.children:
        axes += [axis_of(each["axis"]) for each in clause.children]
        numbers += context.quantities([each["quantity"] for each in clause.children], LENGTH)
    return in_order(axes, [tuple(numbers)], point, context)[0]


def in_order(axes: list[str], points: list[Point], node: Node, context: Context) -> list[Point]:
    """Points along `axes` as points along the deck's axes."""
    columns = columns_for(axes, node, context)
    return [tuple(sign * point[column] + 0.0 for column, sign in columns) for point in points]


def columns_for(axes: list[str], node: Node, context: Context) -> list[tuple[int, int]]:
    """For each of the deck's axes, its place among `axes` and the sign that it takes from there."""
    own = [axis if axis in _axes(context) else OPPOSITE_AXIS.get(axis, axis) for axis in axes]
    if sorted(own) != sorted(context.axes):
        raise refusal(
            f"the model's axes are {listed(context.axes, 'and')}; name each of them once", node.origin
        )
    return [(own.index(axis), 1 if axis in axes else -1) for axis in context.axes]


def _axes(context: Context) -> tuple[str, ...]:
    if not context.axes:
        raise InputError([])  # the fault in the geometry is already noted
    return context.axes
