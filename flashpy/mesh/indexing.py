"""Grouping by whole-number keys."""

from collections.abc import Iterator

import numpy as np

from flashpy.arrays import Flags, Floats, Integers

CHUNK = 16_384  # cells handled at once: small enough to stay in the processor's cache


def chunks(count: int) -> Iterator[slice]:
    return (slice(start, start + CHUNK) for start in range(0, count, CHUNK))


def pair_keys(first: Integers, second: Integers | int, count: int) -> Integers:
    """One number for each pair, ordered by `first`. `count` exceeds every `second`."""
    return first.astype(np.int64) * count + second


def edge_keys(first: Integers, second: Integers, count: int) -> Integers:
    """One number for each pair, whichever way round it is given."""
    return pair_keys(np.minimum(first, second), np.maximum(first, second), count)


def side_keys(pairs: Integers, count: int) -> Integers:
    """The `edge_keys` of pairs that stand in rows."""
    return edge_keys(pairs[:, 0], pairs[:, 1], count)


def starts_run(ordered: Integers) -> Flags:
    first = np.ones(len(ordered), bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return first


def distinct(keys: Integers) -> Integers:
    """Like `np.unique`, which is several times slower on large, nearly sorted keys."""
    ordered = np.sort(keys, axis=None)
    return ordered[starts_run(ordered)]


def distinct_edges(pairs: Integers, count: int) -> Integers:
    """Each pair once, with its lower number first, in the order of `side_keys`."""
    return np.column_stack(np.divmod(distinct(side_keys(pairs, count)), count))


def sum_by_key(keys: Integers, values: Floats) -> tuple[Integers, Floats]:
    """The distinct keys in order, and the sum of the rows of `values` for each."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    starts = np.flatnonzero(starts_run(ordered))
    return ordered[starts], np.add.reduceat(values.take(order, axis=0), starts)


def expand(counts: Integers) -> tuple[Integers, Integers]:
    """Each row repeated by its count, and 0, 1, 2 … within each row."""
    row = np.repeat(np.arange(len(counts)), counts)
    return row, np.arange(len(row)) - (np.cumsum(counts) - counts)[row]


def components(count: int, first: Integers, second: Integers) -> Integers:
    """For each of `count` items, the number of the group that the given links join it to."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def drop_unused(points: Floats, cells: Integers) -> tuple[Floats, Integers]:
    """The points that cells use, and each old point's new row (-1 if dropped, and at index -1)."""
    used = distinct(cells[cells >= 0])
    number = np.full(len(points) + 1, -1, np.int32)
    number[used] = np.arange(len(used))
    return points[used], number
