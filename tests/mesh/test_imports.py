import struct
from dataclasses import replace

import meshio
import numpy as np
import pytest

from flashpy.errors import InputError, Origin
from flashpy.mesh.gmsh import read_mesh
from flashpy.mesh.patches import boundary_patches
from flashpy.mesh.quality import network_warnings
from flashpy.model.build import mesh_of
from flashpy.spec.geometry import ImportedMesh, Zone

# A quadrilateral of sand beside two clockwise triangles of clay, all of it also in "site".
NAMES = """$PhysicalNames
5
1 1 "Pond"
1 2 "contact"
2 1 "Sand"
2 2 "clay"
2 3 "site"
$EndPhysicalNames
"""
VERSION_2 = f"""$MeshFormat
2.2 0 8
$EndMeshFormat
{NAMES}$Nodes
7
1 0 0 0
2 100 0 0
3 300 0 0
4 300 100 0
5 100 100 0
6 0 100 0
9 900 900 0
$EndNodes
$Elements
8
1 1 2 1 1 5 6
2 1 2 2 2 2 5
3 3 2 1 1 1 2 5 6
4 3 2 3 1 1 2 5 6
5 2 2 2 2 2 4 3
6 2 2 3 2 2 4 3
7 2 2 2 2 2 5 4
8 2 2 3 2 2 5 4
$EndElements
"""
VERSION_4 = f"""$MeshFormat
4.1 0 8
$EndMeshFormat
{NAMES}$Entities
0 2 2 0
1 0 100 0 100 100 0 1 1 0
2 100 0 0 100 100 0 1 2 0
1 0 0 0 100 100 0 2 1 3 0
2 100 0 0 300 100 0 2 2 3 0
$EndEntities
$Nodes
1 6 1 6
2 1 0 6
1
2
3
4
5
6
0 0 0
100 0 0
300 0 0
300 100 0
100 100 0
0 100 0
$EndNodes
$Elements
4 5 1 5
1 1 1 1
1 5 6
1 2 1 1
2 2 5
2 1 3 1
3 1 2 5 6
2 2 2 2
4 2 4 3
5 2 5 4
$EndElements
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "site.msh").write_text(text)
        return read_mesh(tmp_path / "site.msh", 0.01, Origin("site.inp", 4))

    return read_text


@pytest.mark.parametrize("text", [VERSION_2, VERSION_4], ids=["2.2", "4.1"])
@pytest.mark.parametrize("refinement", [1, 2, 3])
def test_groups_name_zones_and_sides(kit, read, text, refinement):
    sides = [kit.boundary("pond"), kit.boundary("bottom")]
    spec = kit.spec(("x", "z"), ("clay", "sand"), sides, imported=read(text), refinement=refinement)
    mesh, network = kit.reduce(spec)
    assert (len(mesh.cells), len(mesh.points)) == (3 * refinement**2, (2 * refinement + 1) * (refinement + 1))
    assert np.bincount(network.part_material, network.part_volume) == pytest.approx([2, 1])
    assert [
        patch.horizontal_weight.sum() for patch in boundary_patches(mesh, spec.boundaries)
    ] == pytest.approx([1, -3])


@pytest.mark.parametrize("text", [VERSION_2, VERSION_4], ids=["2.2", "4.1"])
def test_zones_paint_groups(kit, read, text):
    zones = Zone("loam", group="Site"), Zone("peat", group="sand")
    mesh = mesh_of(kit.spec(("x", "z"), ("loam", "peat"), imported=read(text), zones=zones))
    assert mesh.cell_material.tolist() == [1, 0, 0]
    unknown = kit.spec(("x", "z"), imported=read(text), zones=(Zone("sand", group="rock"),))
    assert "no group of elements named rock" in kit.refusal(unknown)


def in_binary(text):
    """A file of version 4.1 whose entities have no outlines, as Gmsh writes it in binary."""

    def packed(rows, codes):
        return b"".join(
            struct.pack(
                "=" + code,
                *(float(word) if kind == "d" else int(word) for kind, word in zip(code, row, strict=True)),
            )
            for row, code in zip(rows, codes, strict=True)
        )

    def section(name, codes):
        rows = [line.split() for line in text.split(f"${name}\n")[1].split("$")[0].splitlines()]
        return f"${name}\n".encode() + packed(rows, codes(rows)) + f"\n$End{name}\n".encode()

    names = text[text.index("$EndMeshFormat") : text.index("$Entities")].encode()
    return b"".join(
        [
            b"$MeshFormat\n4.1 1 8\n" + struct.pack("=i", 1) + b"\n" + names,
            section(
                "Entities", lambda rows: ["QQQQ", *(f"iddddddQ{'i' * int(row[7])}Q" for row in rows[1:])]
            ),
            section("Nodes", lambda rows: ["QQQQ", "iiiQ", *"Q" * 6, *["ddd"] * 6]),
            section(
                "Elements",
                lambda rows: ["QQQQ", *["iiiQ", "QQQ"] * 2, "iiiQ", "Q" * 5, "iiiQ", "QQQQ", "QQQQ"],
            ),
        ]
    )


@pytest.mark.parametrize("encode", [str.encode, in_binary], ids=["text", "binary"])
def test_reversed_entities_are_in_all_their_groups_named_or_not(tmp_path, encode):
    text = VERSION_4.replace("0 1 1 0\n", "0 2 -1 7 0\n").replace("0 1 2 0\n", "0 3 2 -7 -1 0\n")
    text = text.replace("2 1 3 0\n", "3 -1 3 9 0\n").replace("2 2 3 0\n", "3 -9 2 -3 0\n")
    (tmp_path / "site.msh").write_bytes(encode(text))
    mesh = read_mesh(tmp_path / "site.msh", 1.0)
    assert {name: len(lines) for name, lines in mesh.line_groups.items()} == {"pond": 2, "contact": 1, "7": 2}
    cells = {name: rows.tolist() for name, rows in mesh.cell_groups.items()}
    assert cells == {"sand": [0], "clay": [1, 2], "site": [0, 1, 2], "9": [0, 1, 2]}


def test_a_surface_that_is_reversed_in_one_of_its_groups_is_still_turned(read):
    text = VERSION_2.replace("3 2 2 4 3", "3 2 2 3 4").replace("3 2 2 5 4", "3 2 2 4 5")
    assert read(text).cells.tolist() == read(VERSION_2).cells.tolist()


def test_a_line_inside_the_mesh_is_no_side(kit, read):
    spec = kit.spec(("x", "z"), boundaries=[kit.boundary("contact")], imported=read(VERSION_2))
    assert "not on the outline" in kit.refusal(spec)


def test_a_binary_file_drawn_in_the_x_z_plane(tmp_path):
    points = np.array([[0.0, 5, 0], [2, 5, 0], [0, 5, 3]])
    meshio.gmsh.write(tmp_path / "site.msh", meshio.Mesh(points, [("triangle", [[0, 1, 2]])]), binary=True)
    assert read_mesh(tmp_path / "site.msh", 1.0).points.tolist() == [[0, 0], [2, 0], [0, 3]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("$MeshFormat", "solid", "is not a Gmsh mesh"),
        ("2.2 0 8", "7.0 0 8", "version"),
        ("$Nodes\n7", "$Nodes\n99999999999", "past the limit"),
        ("3 300 0 0", "3 300 0 50", "does not lie in a plane"),
        ("3 300 0 0", "3 nan 0 0", "not a finite number"),
        ("3 3 2 1 1", "3 4 2 1 1", "has tetra elements"),
        ("5 2 2 2 2 2 4 3", "5 2 2 2 2 2 4 8", "a node that it does not list"),
    ],
)
def test_bad_files_are_refused(read, old, new, words):
    with pytest.raises(InputError, match=f"site.inp:4:1: the mesh file site.msh .*{words}"):
        read(VERSION_2.replace(old, new))


@pytest.mark.parametrize("text", [VERSION_2, VERSION_4], ids=["2.2", "4.1"])
def test_a_file_cut_short_is_refused_without_other_output(read, text, capsys):
    for length in range(0, len(text) - 1, 7):
        with pytest.raises(InputError):
            read(text[:length])
    assert tuple(capsys.readouterr()) == ("", "")


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_mesh(tmp_path / "none.msh", 1.0)


def test_a_wholly_clockwise_mesh_is_fine(kit):
    mirrored = replace(kit.distorted(), points=kit.distorted().points * [-1, 1])
    _, network = kit.reduce(kit.spec(("x", "z"), imported=mirrored))
    assert network.part_volume.sum() == pytest.approx(1)


def with_cells(kit, *added):
    """Two triangles in a square of 6 cm, and others. Nodes 6 and 7 double nodes 1 and 2."""
    points = np.array(
        [(0, 0), (6, 0), (6, 6), (0, 6), (9, 3), (6, 3), (6, 0), (6, 6), (3, 3), (9, 9), (7, 3), (6.2, 3)]
    )
    cells = np.array([(*cell, -1)[:4] for cell in [(0, 1, 2), (0, 2, 3), *added]])
    return kit.spec(("x", "z"), imported=ImportedMesh(points / 100, cells, {}, {}), cm=True)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([(1, 2, 4)], "the element at x 7 cm, z 3 cm is inverted"),
        ([(1, 5, 2)], "has no area"),
        ([(1, 4, 2, 10)], "is not convex"),
        ([(6, 4, 7)], "has a crack"),
        ([(1, 4, 5), (5, 4, 2)], "has a crack, where nodes are doubled or hang, at x 6 cm, z 3 cm"),
        ([(0, 1, 8)], "overlaps itself"),
        ([(10, 4, 9)], "has a separate piece"),
    ],
)
def test_broken_meshes_are_refused_with_the_place(kit, cells, words):
    assert words in kit.refusal(with_cells(kit, *cells))


def test_a_nearly_flat_triangle_draws_warnings(kit):
    spec = with_cells(kit, (1, 11, 2))
    mesh, network = kit.reduce(spec)
    assert "an angle of 172 degrees at x 6.2 cm, z 3 cm" in mesh.warnings[0].message
    assert "too skewed" in network_warnings(mesh, network, spec.physics, is_steady=False)[0].message
