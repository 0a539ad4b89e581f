"""Flux sections, as a water balance of the ground on one side of a line.

An edge's flow holds at its middle. So what crosses the line is what the edges across it pass, corrected by
what the ground between their middles and the line keeps, and by what boundaries and sources bring it.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import refusal
from flashpy.kernel import records
from flashpy.kernel.records import Action, Cuts, Records
from flashpy.mesh.elements import upward
from flashpy.mesh.sampling import interpolation
from flashpy.model.rule_set import Rule, RuleSet
from flashpy.spec.conditions import Source
from flashpy.spec.run import Line


def section_cuts(rule_set: RuleSet) -> Cuts:
    lists: list[list[Records]] = [[np.zeros(0, records.CUT)] for _ in Cuts._fields]
    for number, line in enumerate(rule_set.spec.output.sections):
        section = _Section(rule_set, line)
        shares = section.edge_shares(), section.part_shares(), np.concatenate([[], *section.contact_shares()])
        if not shares[0].any():
            raise refusal(f"section {line.name} does not cross the model. Move it.", line.origin)
        for cuts, share in zip(lists, shares, strict=True):
            index = np.flatnonzero(np.abs(share) > 1e-12)
            cuts.append(np.zeros(len(index), records.CUT))
            cuts[-1]["index"], cuts[-1]["section"], cuts[-1]["share"] = index, number, share[index]
    return Cuts(*map(np.concatenate, lists))


def positive_direction(axes: tuple[str, ...], line: Line) -> Floats:
    """Along the axis in 1-D, and to the line's right with the model upright in 2-D."""
    if len(axes) == 1:
        return np.ones(1)
    along = np.subtract(line.end, line.start)
    return np.array([along[1], -along[0]]) / np.linalg.norm(along) * (-1 if axes[1] == "depth" else 1)


class _Section:
    """A side runs from -1 to 1: the share of something beyond the line, less the share before it."""

    def __init__(self, rule_set: RuleSet, line: Line) -> None:
        self._plan, self._line, self._mesh, self._edges = rule_set, line, rule_set.mesh, rule_set.layout.edges
        self._normal = positive_direction(rule_set.mesh.axes, line)
        self._slack = 1e-9 * np.ptp(rule_set.mesh.points, axis=0).max()
        self._across = self._distance(rule_set.mesh.points)
        lean = self._sides_of("node", len(rule_set.mesh.points))
        # On the outline a node has one side only, and counts as the other.
        on_line = np.where(np.abs(lean) > 1 - 1e-9, -lean, lean)
        self._node_side = np.where(self._across == 0, on_line, np.sign(self._across))
        self._part_side = self._sides_of("part", len(rule_set.layout.parts))

    def edge_shares(self) -> Floats:
        near, far = self._edges["near_node"], self._edges["far_node"]
        shares = (self._node_side[far] - self._node_side[near]) / 2
        if len(self._mesh.axes) == 2 and shares.any():
            cut, meetings, crosses = self._meetings
            between_ends = (meetings > 0) & (meetings < self._length)
            shares[cut] *= np.where(crosses, self._covered(meetings), between_ends)
        return shares

    def part_shares(self) -> Floats:
        return self._beyond_its_node(self._plan.layout.part_node, self._part_side)

    def contact_shares(self) -> Iterator[Floats]:
        for rule in self._plan.ordered():
            is_roots = rule.record["action"] == Action.ROOTS
            side = self._root_sides(rule) if is_roots else self._patch_sides(rule)
            yield -self._beyond_its_node(rule.contacts["node"], side)

    def _distance(self, points: Floats) -> Floats:
        across = (points - self._line.start) @ self._normal
        return np.where(np.abs(across) > self._slack, across, 0.0)

    def _sides_of(self, owner: str, count: int) -> Floats:
        """Of nodes or parts. Each is made of the nearer halves of its edges."""
        edges = self._edges
        own = self._across[np.concatenate([edges["near_node"], edges["far_node"]])]
        step = np.roll(own, len(edges)) - own
        owners = np.concatenate([edges[f"near_{owner}"], edges[f"far_{owner}"]])
        pull = np.abs(np.tile(edges["conductance"], 2)) * step
        signed = np.bincount(owners, 2 * pull * (np.abs(own + step / 2) - np.abs(own)), count)
        whole = np.bincount(owners, pull * step, count)
        return np.divide(signed, whole, np.zeros(count), where=whole > 0).round(9)

    def _root_sides(self, rule: Rule) -> Floats:
        """Roots that end inside a node take only from its upper part."""
        contacts, parts = rule.contacts, self._plan.layout.parts
        volumes = np.bincount(parts["node"], parts["volume"])
        side = (np.bincount(parts["node"], parts["volume"] * self._part_side) / volumes)[contacts["node"]]
        upper = np.round(self._normal[-1] * upward(self._mesh.axes))
        if upper == 0:
            return side
        deepest = self._plan.drives[rule.record["drive"] + 1].series.values.max()
        rooted = np.clip((deepest - contacts["top"]) / (contacts["bottom"] - contacts["top"]), 1e-12, 1)
        return upper * (2 * np.minimum((1 + upper * side) / 2, rooted) / rooted - 1)

    def _patch_sides(self, rule: Rule) -> Floats:
        """The side on which the flow of a boundary or source enters each of its nodes."""
        exchange, patch, layout = rule.window.exchange, rule.window.patch, self._plan.layout
        sides = np.sign(self._distance(patch.centre))
        if not isinstance(exchange, Source):
            meeting = (layout.nodes["end_part"] - layout.nodes["first_part"])[patch.node] > 1
            sides = np.where(meeting & (sides != 0), sides, self._node_side[patch.node])
        elif exchange.point is None:
            sides = self._part_side[layout.part_of(patch.node, patch.material)]
        weight = patch.weight + 1e-300
        node = rule.contacts["node"]
        return np.bincount(patch.node, weight * sides)[node] / np.bincount(patch.node, weight)[node]

    def _beyond_its_node(self, node: Integers, side: Floats) -> Floats:
        """The share of something at a node that the edges count on the wrong side of the line."""
        shares = (side - self._node_side[node]) / 2
        if len(self._mesh.axes) == 2 and (near := np.flatnonzero(shares)).size:
            shares[near] *= self._covered(self._along[node[near]])
        return shares

    @cached_property
    def _length(self) -> float:
        return float(np.linalg.norm(np.subtract(self._line.end, self._line.start)))

    @cached_property
    def _direction(self) -> Floats:
        return np.subtract(self._line.end, self._line.start) / self._length

    @cached_property
    def _along(self) -> Floats:
        return (self._mesh.points - self._line.start) @ self._direction

    @cached_property
    def _meetings(self) -> tuple[Integers, Floats, np.ndarray]:
        """The edges that the endless line cuts, where it meets each, and whether they cross or follow it."""
        near, far = self._edges["near_node"], self._edges["far_node"]
        cut = np.flatnonzero(self._node_side[far] != self._node_side[near])
        first, second = near[cut], far[cut]
        gap = self._across[first] - self._across[second]
        crosses = np.abs(gap) > 2 * self._slack
        fraction = np.where(crosses, self._across[first] / np.where(crosses, gap, 1.0), 0.5)
        return cut, self._along[first] + (self._along[second] - self._along[first]) * fraction, crosses

    def _covered(self, positions: Floats) -> Floats:
        """Each station, where edges cross the endless line, stands for the stretch halfway to the next.

        Returns the share of that stretch which lies between the line's ends, for each position along it.
        """
        _, meetings, crosses = self._meetings
        stations = np.unique(np.round(meetings[crosses] / (100 * self._slack))) * 100 * self._slack
        if not len(stations):
            return np.zeros(len(positions))
        start, direction, length = np.array(self._line.start), self._direction, self._length
        middles = (stations[:-1] + stations[1:]) / 2
        in_ground = ~np.isnan(interpolation(self._mesh, start + np.outer(middles, direction))[1]).any(axis=1)
        low = np.concatenate([stations[:1], np.where(in_ground, middles, stations[1:])])
        high = np.concatenate([np.where(in_ground, middles, stations[:-1]), stations[-1:]])

        def area(first: Floats, last: Floats) -> Floats:
            radius = start[0] + direction[0] * (first + last) / 2
            return (last - first) * (radius if self._mesh.axes[0] == "radius" else 1)

        whole, inside = area(low, high), area(np.clip(low, 0, length), np.clip(high, 0, length))
        covered = np.where(
            whole > 0, inside / np.where(whole > 0, whole, 1.0), (stations >= 0) & (stations <= length)
        )
        covered = np.where(covered < 1e-5, 0.0, np.where(covered > 1 - 1e-5, 1.0, covered))
        return covered[np.searchsorted(middles, positions)]
