"""Nodes, parts, edges and soil tables, and the pattern of the matrix."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats, Integers, among
from flashpy.kernel import records
from flashpy.kernel.records import Ground, Records
from flashpy.mesh.indexing import distinct
from flashpy.mesh.mesh import Mesh, Network
from flashpy.model.mixing import mixing_of
from flashpy.model.soil_tables import MARGIN, Stretch, Tables, central_limit, tabulate
from flashpy.spec.fields import COUPLED, Field
from flashpy.spec.material import ConfinedAquifer, Hydraulics, Soil, UnconfinedAquifer


@dataclass(frozen=True, eq=False)
class Meeting:
    """The nodes at which one set of materials meets. They share a stretch."""

    materials: tuple[int, ...]
    nodes: Integers
    stretch: Stretch | None


class Pattern(NamedTuple):
    starts: Integers
    columns: Integers
    diagonal: Integers
    mirrors: Integers


@dataclass(frozen=True, eq=False)
class Layout:
    """The part of a model that the mesh and the materials settle."""

    unknowns: int  # at each node
    nodes: Records
    parts: Records
    edges: Records
    curves: Records
    rows: Records
    plain_conductances: Floats
    mixing: Records
    part_node: Integers
    pattern: Pattern
    meetings: tuple[Meeting, ...]

    def part_of(self, node: Integers, material: Integers) -> Integers:
        part = self.nodes["first_part"][node].astype(np.int64)
        while (wrong := self.parts["material"][part] < material).any():
            part[wrong] += 1
        return part

    def entries(self, row: Integers, column: Integers) -> Integers:
        """Their places in the matrix."""
        count = len(self.nodes)
        return np.searchsorted(_keys_of(self.pattern, count), row.astype(np.int64) * count + column)

    def joining(self, pairs: Integers) -> "Layout":
        """With room in the matrix for these pairs of nodes, whether or not an edge joins them."""
        count, (first, second) = len(self.nodes), pairs.astype(np.int64).T
        more = np.concatenate([_keys_of(self.pattern, count), first * count + second, second * count + first])
        return replace(self, pattern=_pattern(self.edges, count, more))

    def curves_at(self, node: Integers) -> Records:
        return self.curves[self.nodes["curve"][node]]

    def full_conductivity(self, part: Integers) -> Floats:
        return self.curves["full_conductivity"][self.parts["curve"][part]]

    def ground_at(self, node: Integers) -> Integers:
        return self.curves["ground"][self.nodes["curve"][node]]

    def at_nodes(self, values: Floats, shares: Floats | float = 1.0) -> Floats:
        """The mean of the values in each node's parts, by those shares of their volumes."""
        weight = self.parts["volume"] * shares
        return np.bincount(self.part_node, weight * values) / np.bincount(self.part_node, weight)

    def unknown_at(self, node: Integers, head: Floats | float) -> Floats:
        heads = np.broadcast_to(head, node.shape)
        unknowns = heads.astype(float)
        for meeting in self.meetings:
            if meeting.stretch is not None and (inside := among(node, meeting.nodes)).any():
                unknowns[inside] = -meeting.stretch.dryness(-heads[inside] - MARGIN)
        return unknowns

    def heads(self, unknowns: Floats) -> Floats:
        """The head of all the water at each node, as the tables give it, whether or not some is ice."""
        curves = self.curves[self.nodes["curve"]]
        heads = curves["entry_head"] + curves["length"] * unknowns
        drained = (unknowns < 0) & (curves["ground"] == Ground.SOIL)
        along, row = np.modf(-unknowns[drained] * curves["rows_per_unit"][drained])
        piece = self.rows["head"][curves["first_row"][drained] + row.astype(int)]
        curving = along * (piece["square"] + along * piece["cube"])
        heads[drained] = piece["constant"] + along * (piece["linear"] + curving)
        return heads


def lay_out(mesh: Mesh, network: Network, grounds: list[Hydraulics], fields: tuple[Field, ...]) -> Layout:
    count, unknowns = len(mesh.points), sum(field in COUPLED for field in fields)
    nodes = np.zeros(count, records.node_record(unknowns))
    bounds = np.searchsorted(network.part_node, np.arange(count + 1))
    nodes["first_part"], nodes["end_part"] = bounds[:-1], bounds[1:]
    nodes["volume"] = np.bincount(network.part_node, network.part_volume, count)
    parts = np.zeros(len(network.part_node), records.part_record(unknowns))
    parts["node"], parts["material"] = network.part_node, network.part_material
    parts["volume"] = network.part_volume

    curves: list[Records] = []
    rows, meetings = [np.zeros(1, records.ROW)], []
    for materials, members in _meetings(network, bounds):
        soils = tuple(ground for material in materials if isinstance(ground := grounds[material], Soil))
        tables = tabulate(soils) if soils else None
        meetings.append(Meeting(materials, members, tables.stretch if tables else None))
        first_curve = len(curves)
        for offset, material in enumerate(materials):
            parts["curve"][bounds[members] + offset] = len(curves)
            curves.append(_curve(grounds[material]))
            if tables and isinstance(soil := grounds[material], Soil):
                rows.append(_tabulated(curves[-1], tables, soils.index(soil), sum(map(len, rows))))
        # A node follows a soil if it has one, and else the aquifer that reaches deepest.
        nodes["curve"][members] = min(range(first_curve, len(curves)), key=lambda index: _rank(curves[index]))

    edges = _edges(mesh, network, grounds)
    pattern = _pattern(edges, count, np.zeros(0, np.int64))
    plain = network.edge_isotropic_conductance if len(fields) > 1 else np.zeros(0)
    table = np.array(curves), np.concatenate(rows)
    mixing = mixing_of(mesh, network)
    return Layout(
        unknowns, nodes, parts, edges, *table, plain, mixing, network.part_node, pattern, tuple(meetings)
    )


def _meetings(network: Network, bounds: Integers) -> list[tuple[tuple[int, ...], Integers]]:
    counts = np.diff(bounds)
    label = np.zeros(len(counts), np.int64)
    for offset in range(counts.max()):
        part = np.minimum(bounds[:-1] + offset, bounds[1:] - 1)
        material = np.where(counts > offset, network.part_material[part], -1)
        label = np.unique(label * (network.part_material.max() + 2) + material + 1, return_inverse=True)[1]
    groups = [np.flatnonzero(label == value) for value in range(label.max() + 1)]
    materials = (network.part_material[bounds[group[0]] : bounds[group[0] + 1]].tolist() for group in groups)
    return list(zip(map(tuple, materials), groups, strict=True))


def _rank(curve: Records) -> tuple[bool, float]:
    return curve["ground"] != Ground.SOIL, curve["driest"]


def _curve(ground: Hydraulics) -> Records:
    curve = np.zeros((), records.CURVE)
    curve["ground"], curve["length"], curve["power"], curve["driest"] = Ground.SATURATED, 1.0, 1.0, -np.inf
    if isinstance(ground, ConfinedAquifer):
        curve["full_conductivity"], curve["storage"] = ground.transmissivity, ground.storativity
    elif isinstance(ground, UnconfinedAquifer):
        curve["ground"], curve["storage"] = Ground.UNCONFINED, ground.specific_yield
        curve["full_conductivity"] = ground.saturated_conductivity
        curve["base"] = curve["driest"] = ground.base_elevation
    else:
        curve["full_conductivity"], curve["storage"] = ground.saturated_conductivity, ground.specific_storage
        curve["full_water"] = ground.saturated_water_content
    return curve


def _tabulated(curve: Records, tables: Tables, soil: int, first_row: int) -> Records:
    """Points a curve at its rows, and returns them."""
    stretch = tables.stretch
    curve["ground"], curve["first_row"], curve["rows_per_unit"] = Ground.SOIL, first_row, 1 / tables.spacing
    curve["power"], curve["length"] = stretch.power, stretch.length
    curve["entry_head"] = curve["base"] = -stretch.entry_suction - MARGIN
    curve["nearly_saturated"] = -stretch.dryness(np.array(stretch.entry_suction + 1e-4 * stretch.length))
    curve["landing"] = tables.landing
    curve["driest"] = -(len(tables.head) - 0.5) * tables.spacing
    curve["full_water"] = tables.water[soil][0, 0]
    curve["full_conductivity"] = tables.conductivity[soil][0, 0]
    curve["full_potential"] = tables.potential[soil][0, 0]
    columns = tables.head, tables.water[soil], tables.conductivity[soil], tables.potential[soil]
    return np.hstack(columns).view(records.ROW)[:, 0]


def _edges(mesh: Mesh, network: Network, grounds: list[Hydraulics]) -> Records:
    edges = np.zeros(len(network.edge_parts), records.EDGE)
    edges["near_part"], edges["far_part"] = network.edge_parts.T
    near, far = network.part_node[network.edge_parts].T
    edges["near_node"], edges["far_node"], edges["conductance"] = near, far, network.edge_conductance
    elevation = mesh.elevation
    edges["drop"] = elevation[near] - elevation[far]
    edges["central_limit"] = np.inf
    material = network.part_material[edges["near_part"]]
    for index, ground in enumerate(grounds):
        if isinstance(ground, Soil) and (inside := material == index).any():
            lengths = np.linalg.norm(mesh.points[near[inside]] - mesh.points[far[inside]], axis=1)
            edges["central_limit"][inside] = central_limit(ground, lengths)
    return edges


def _keys_of(pattern: Pattern, count: int) -> Integers:
    return np.repeat(np.arange(count) * count, np.diff(pattern.starts)) + pattern.columns


def _pattern(edges: Records, count: int, more: Integers) -> Pattern:
    """Also tells each edge its two entries."""
    near, far = edges["near_node"].astype(np.int64), edges["far_node"].astype(np.int64)
    forward, backward, own = near * count + far, far * count + near, np.arange(count) * (count + 1)
    keys = distinct(np.concatenate([forward, backward, own, more]))
    edges["forward"], edges["backward"] = np.searchsorted(keys, forward), np.searchsorted(keys, backward)
    starts = np.searchsorted(keys, np.arange(count + 1) * count)
    rows, columns = np.divmod(keys, count)
    diagonal, mirrors = np.searchsorted(keys, own), np.searchsorted(keys, columns * count + rows)
    return Pattern(*(part.astype(np.uint32) for part in (starts, columns, diagonal, mirrors)))
