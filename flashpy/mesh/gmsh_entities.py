"""The physical groups of each curve and surface in a Gmsh file of version 4.

meshio keeps only an entity's first group, and the minus sign that marks an entity as reversed in a group.
"""

import io
import re
import struct
from collections.abc import Callable
from itertools import islice

Groups = dict[tuple[int, int], set[int]]  # by an entity's dimension and tag


def entity_groups(content: bytes) -> Groups | None:
    """None if the file lists no entities. Then each element carries its group."""
    header = re.search(rb"\$MeshFormat\s+(4\S*)\s+([01])\s+([0-9]+)", content)
    section = re.search(rb"(?s)\$Entities\r?\n(.*?)\$EndEntities", content) if header else None
    if header is None or section is None:
        return None
    take = _binary(section[1]) if header[2] == b"1" else _text(section[1])
    size = "Q" if header[3] == b"8" else "I"
    groups: Groups = {}
    for dimension, count in enumerate(take(size, 4)):
        for _ in range(count):
            (tag,) = take("i", 1)
            take("d", 6 if dimension or header[1] == b"4.0" else 3)  # its box, or a point's position
            groups[dimension, tag] = set(map(abs, take("i", *take(size, 1))))
            if dimension:
                take("i", *take(size, 1))  # its outline
    return groups


def _text(section: bytes) -> Callable[..., list]:
    words = iter(section.split())
    return lambda code, count: [float(word) if code == "d" else int(word) for word in islice(words, count)]


def _binary(section: bytes) -> Callable[..., list]:
    read = io.BytesIO(section).read
    return lambda code, count: list(struct.unpack(f"={count}{code}", read(count * struct.calcsize(code))))
