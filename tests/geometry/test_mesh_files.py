"""Each mesh format, its dialects, and damaged files."""

import io
import random
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import trimesh
from mesh_samples import assert_same, box, exact_box, total

from gyradius.geometry.mesh.reading import read_mesh
from gyradius.inertia.errors import InputError

AT = (5, -7, 9)
BOX, EXACT = box(at=AT), exact_box(at=AT)
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
POLYGONS = [(0, 1, 3), (0, 3, 2), *QUADS[1:]]
STL = BOX.export(file_type="stl")
TEXT_STL = BOX.export(file_type="stl_ascii").encode()


def xml_mesh(mesh):
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*v) for v in mesh.vertices)
    faces = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*f) for f in mesh.faces)
    return f"<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>"


BLOCK = f'<object id="1" name="block">{xml_mesh(BOX)}</object>'


def model(objects=BLOCK, build='<item objectid="1"/>', unit="millimeter"):
    return f'<model unit="{unit}"><resources>{objects}</resources><build>{build}</build></model>'


def archive(root, **others):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("3D/3dmodel.model", root)
        for name, text in others.items():
            file.writestr(name, text)
    return out.getvalue()


def obj(corner=lambda index: index + 1):
    lines = [
        "# a comment",
        "mtllib none.mtl",
        *("v {} {} {} 1 0 0".format(*v) for v in BOX.vertices),
    ]
    lines += ["vn 0 0 1", *("f " + " ".join(str(corner(i)) for i in face) for face in POLYGONS)]
    return "\n".join(lines).encode()


def big_endian_ply():
    header = (
        "ply\nformat binary_big_endian 1.0\ncomment x\nelement vertex 8\nproperty double x\n"
        "property double y\nproperty double z\nproperty uchar red\nelement face 7\n"
        "property list uchar uint vertex_index\nproperty short flags\nend_header\n"
    )
    rows = [struct.pack(">dddB", *vertex, 10) for vertex in BOX.vertices]
    rows += [struct.pack(f">B{len(face)}Ih", len(face), *face, 13) for face in POLYGONS]
    return header.encode() + b"".join(rows)


FILES = {
    "binary.STL": STL,
    "header says solid.stl": b"solid facet".ljust(80) + STL[80:],
    "no count.stl": STL[:80] + bytes(4) + STL[84:],
    "padded.stl": STL + bytes(300),
    "text.stl": TEXT_STL,
    "capitals.stl": TEXT_STL.upper().replace(b"\n", b"\r\n"),
    "old line ends.stl": TEXT_STL.replace(b"\n", b"\r"),
    "one line.stl": TEXT_STL.replace(b"\n", b" "),
    "commas.stl": TEXT_STL.replace(b".", b","),
    "named.stl": TEXT_STL.replace(b"solid", "solid vertex solid маховик".encode("cp1251")),
    "маховик.stl": TEXT_STL.decode().encode("utf-16"),
    "plain.obj": BOX.export(file_type="obj").encode(),
    "polygons.OBJ": obj(lambda index: f"{index + 1}//1"),
    "relative.obj": b"\xef\xbb\xbf" + obj(lambda index: f"{index - 8}/1/1").replace(b" ", b"\t"),
    "binary.ply": BOX.export(file_type="ply"),
    "text.ply": BOX.export(file_type="ply", encoding="ascii").replace(b"\n", b"\r\n"),
    "big.PLY": big_endian_ply(),
    "plain.3MF": archive(model()),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(name, content, units=None):
        (tmp_path / name).write_bytes(content)
        return read_mesh(tmp_path / name, units)

    return write_and_read


@pytest.mark.parametrize("name", FILES)
def test_every_dialect_gives_the_same_box(read, name):
    found = read(name, FILES[name], "mm")
    assert_same(found, EXACT)
    assert not found.warnings
    assert found.parts[0].density is None


def test_assumed_units_are_told_with_the_size(read):
    (warning,) = read("part.stl", STL).warnings
    assert "part.stl" in warning and "10 × 20 × 30 mm" in warning
    inches = exact_box((254, 508, 762), np.multiply(AT, 25.4))
    assert_same(read("part.stl", STL, "in"), inches)
    assert_same(read("part.3mf", archive(model(unit="inch"))), inches)
    overruled = read("part.3mf", archive(model(unit="inch")), "m")
    assert_same(overruled, inches)
    assert "'m' was not used" in overruled.warnings[0]
    with pytest.raises(InputError, match="not a unit"):
        read("part.stl", STL, "kg")


def test_bodies_take_their_names_from_the_file(read):
    other = box(at=(50, 0, 0)).export(file_type="stl_ascii").encode()
    both = TEXT_STL.replace(b"solid", b"solid Rim") + other.replace(b"solid", b"solid Hub")
    assert [part.name for part in read("two.stl", both).parts] == ["Rim", "Hub"]


def test_a_distant_stl_says_what_its_short_numbers_have_lost(read):
    far = box((10.03, 20.03, 30.03), (1e6, 0, 0))
    found = read("far.stl", far.export(file_type="stl"), "mm")
    error = abs(total(found).properties.volume - far.volume * 1e-9)
    assert 1e-3 * far.volume * 1e-9 < error < total(found).bound.mass
    assert "far from the origin" in found.warnings[0]


def test_few_decimals_widen_the_bound(read):
    ball = trimesh.creation.icosphere(3, 0.005)
    short, full = (
        total(read("ball.obj", ball.export(file_type="obj", digits=digits).encode(), "m"))
        for digits in (6, 12)
    )
    skin = ball.area * 0.5e-6
    assert skin < short.bound.mass - full.bound.mass < 4 * skin


CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"


def with_root(text, attributes):
    return text.replace("<model ", f"<model {attributes} ", 1)


def test_3mf_surfaces_are_no_material_and_the_type_of_a_group_is_ignored(read):
    sheet = f'<object id="2" name="skin" type="surface">{xml_mesh(box(at=(90, 0, 0)))}</object>'
    group = (
        '<object id="3" type="other"><components><component objectid="1"/></components></object>'
    )
    build = '<item objectid="3"/><item objectid="2"/>'
    found = read("part.3mf", archive(model(BLOCK + sheet + group, build)))
    assert_same(found, EXACT)
    assert found.warnings[0].endswith("left out: 'skin'.")


def test_3mf_elements_of_other_namespaces_are_passed_over(read):
    others = (
        '<q:list><q:item name="a"/><item objectid="1"/></q:list><q:beamlattice/>'
        '<list xmlns="urn:r"><object id="1"/><vertex x="a" y="b" z="c"/></list>'
    )
    text = model(BLOCK + others, '<item objectid="1" q:path="/nowhere"/>')
    assert_same(read("a.3mf", archive(with_root(text, f'xmlns="{CORE}" xmlns:q="urn:q"'))), EXACT)
    prefixed = with_root(model(), f'xmlns:c="{CORE}"').replace("<", "<c:").replace("<c:/", "</c:")
    assert_same(read("b.3mf", archive(prefixed)), EXACT)


def test_3mf_that_requires_an_extension_is_read_only_if_that_leaves_the_shape_alone(read):
    colours = 'xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"'
    text = with_root(model(), f'{colours} xmlns:q="urn:q" requiredextensions="m"')
    assert_same(read("a.3mf", archive(text)), EXACT)
    with pytest.raises(InputError, match="requires the extension 'urn:q'"):
        read("b.3mf", archive(text.replace('="m"', '="m q"')))


@pytest.mark.parametrize("seed", range(12))
def test_3mf_is_filled_where_more_shells_face_out_than_in(read, seed):
    """Against a count of the shells round each cell of a grid."""
    rng = np.random.default_rng(seed)
    count, shells = np.zeros((12, 12, 12), int), []
    for sign in (1, 1, 1, -1, -1):
        low, high = (
            (rng.integers(2, 5, 3), rng.integers(6, 10, 3)) if shells else ([1] * 3, [8] * 3)
        )
        low = np.add(low, 2 * (seed % 2) * (len(shells) == 1))
        high = np.maximum(high, low + 1)
        count[tuple(map(slice, low, high))] += sign
        shells.append(trimesh.creation.box(bounds=[low, high]))
        if sign < 0:
            shells[-1].invert()
    groups = [[shell] for shell in shells] if seed % 3 else [shells]
    objects = "".join(
        f'<object id="{n}">{xml_mesh(trimesh.util.concatenate(group))}</object>'
        for n, group in enumerate(groups)
    )
    build = "".join(f'<item objectid="{n}"/>' for n in range(len(groups)))
    found = total(read("part.3mf", archive(model(objects, build)))).properties
    assert found.volume * 1e9 == pytest.approx((count > 0).sum())
    assert found.center_of_mass * 1e3 == pytest.approx(np.argwhere(count > 0).mean(axis=0) + 0.5)


def test_a_3mf_object_that_is_wholly_inside_out_is_turned_right(read):
    turned = BOX.copy()
    turned.invert()
    found = read("part.3mf", archive(model(f'<object id="1">{xml_mesh(turned)}</object>')))
    assert_same(found, EXACT)
    assert "inside out" in found.warnings[0]


def test_3mf_components_are_turned_scaled_mirrored_and_found_in_other_models(read):
    pair = (
        '<object id="2"><components>'
        '<component objectid="1" p:path="/block.model" transform="0 1 0 -1 0 0 0 0 1 100 0 0"/>'
        '<component objectid="1" p:path="/block.model" transform="-2 0 0 0 1 0 0 0 1 0 0 0"/>'
        f'</components></object><object id="3" type="support">{xml_mesh(BOX)}</object>'
    )
    build = '<item objectid="2" transform="1 0 0 0 -1 0 0 0 -1 0 0 50"/><item objectid="3"/>'
    found = read("pair.3mf", archive(model(pair, build), **{"block.model": model(build="")}))
    turned, stretched = (
        exact_box((20, 10, 30), (107, -5, 41)),
        exact_box((20, 20, 30), (-10, 7, 41)),
    )
    assert_same(found, turned + stretched)
    assert [part.name for part in found.parts] == ["block 1", "block 2"]
    assert not found.warnings


LOOP = '<object id="1"><components><component objectid="1"/></components></object>'
DOUBLING = '<object id="{0}"><components>' + '<component objectid="{1}"/>' * 2
DOUBLING = "".join(f"{DOUBLING}</components></object>".format(i, i + 1) for i in range(1, 40))
DAMAGED = {
    "empty.stl": (b"", "is empty"),
    "header.stl": (STL[:50], "not an STL"),
    "cut.stl": (STL[:-50], "promises 12 triangles.*room for 11"),
    "cut solid.stl": (b"solid".ljust(80) + STL[80:-10], "truncated"),
    "longer.stl": (STL + STL[84:], "bytes follow"),
    "none.stl": (bytes(84), "no triangles"),
    "nan.stl": (STL[:146] + struct.pack("<f", np.nan) + STL[150:], "triangle 2 .* NaN"),
    "huge.stl": (STL[:80] + b"\xff" * 4 + STL[84:], "promises"),
    "cut text.stl": (TEXT_STL[:-30], "before 'endsolid'"),
    "word.stl": (TEXT_STL.replace(b"10.0", b"1.#QNAN", 1), "triangle 2 .* no number"),
    "short facet.stl": (TEXT_STL.replace(b"vertex", b"", 1), "three whole vertices"),
    "page.stl": (b"<html>" + b"Not found " * 30, "not an STL"),
    "step.stl": (b"ISO-10303-21;\nHEADER;" * 9, "looks like a .step"),
    "stl.obj": (TEXT_STL, "looks like a .stl"),
    "binary.obj": (STL, "not text"),
    "cut.obj": (obj()[:-6], "line 18 is incomplete"),
    "index.obj": (obj(lambda index: index), "not there"),
    "points.obj": (b"v 0 0 0\n", "no triangles"),
    "cut.ply": (FILES["binary.ply"][:-5], "truncated"),
    "cut text.ply": (FILES["text.ply"][:-6], "truncated"),
    "huge.ply": (big_endian_ply().replace(b"face 7", b"face 99999999999"), "the limit"),
    "cloud.ply": (trimesh.PointCloud(BOX.vertices).export(file_type="ply"), "point cloud"),
    "stl.ply": (STL, "not a PLY"),
    "cut.3mf": (archive(model())[:-40], "truncated"),
    "xml.3mf": (archive(model()[:-30]), "line 1"),
    "unit.3mf": (archive(model(unit="furlong")), "unknown unit"),
    "absent.3mf": (archive(model(build='<item objectid="7"/>')), "object 7"),
    "unbuilt.3mf": (archive(model(build="")), "no triangles"),
    "loop.3mf": (archive(model(LOOP)), "contain themselves"),
    "doubling.3mf": (archive(model(DOUBLING + '<object id="40"/>')), "number over"),
    "bomb.3mf": (archive(model(BLOCK + " " * 40_000_000)), "unpacks to 40 MB"),
    "entities.3mf": (archive('<!DOCTYPE a [<!ENTITY b "c">]>' + model()), "document type"),
    "slicer.3mf": (
        archive(model(), **{"Metadata/model_settings.config": '<part subtype="negative_part">'}),
        "modifier",
    ),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(read, name):
    content, cause = DAMAGED[name]
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read(name, content)


@pytest.mark.parametrize("size", [84 + 50 * 41_000_000, 3_000_000_000])
def test_files_past_the_limits_are_refused_unread(tmp_path, size):
    with (tmp_path / "vast.stl").open("wb") as file:
        file.write(bytes(80) + struct.pack("<I", 41_000_000))
        file.truncate(size)
    with pytest.raises(InputError, match="over the limit"):
        read_mesh(tmp_path / "vast.stl")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_random_damage_never_raises_anything_else(read, name):
    rng = random.Random(name)
    refused = 0
    for _ in range(30):
        data = bytearray(FILES[name])
        start = rng.randrange(len(data))
        data[start : start + rng.choice([0, 1, 1, 4, 999])] = rng.randbytes(rng.choice([0, 1, 4]))
        try:
            assert total(read(name, data)).properties.volume > 0
        except InputError:
            refused += 1
    assert refused


def test_an_ordinary_stl_loads_no_heavy_library(tmp_path):
    (tmp_path / "part.stl").write_bytes(STL)
    script = (
        "import sys, pathlib; from gyradius.geometry.mesh.reading import read_mesh;"
        "read_mesh(pathlib.Path(sys.argv[1]));"
        "assert not {'OCP', 'scipy', 'trimesh', 'manifold3d', 'pint'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "part.stl"], check=True)
