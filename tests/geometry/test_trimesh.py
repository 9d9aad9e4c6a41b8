"""Meshes that come from trimesh, or go to it."""

import json
import math
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
import trimesh
from cad.made import STEEL, assert_same, box, box_formula, cylinder, together

from gyradius.app import measure
from gyradius.geometry.mesh.reading import is_trimesh, read_trimesh
from gyradius.geometry.occ.kernel import assembly_of
from gyradius.geometry.parts.to_trimesh import trimesh_of
from gyradius.inertia import InputError

PAIR = box_formula(10, 20, 30) + box_formula(10, 40, 30, (-110, 0, 0))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "model").mkdir()
    monkeypatch.chdir(tmp_path / "model")


def brick():
    return trimesh.creation.box(bounds=[(0, 0, 0), (10, 20, 30)])


def scene(scale=1.0):
    """One mesh used twice: the second is mirrored, stretched and moved."""
    whole, mirror = trimesh.Scene(), np.diag([-1.0, 2, 1, 1])
    mirror[0, 3] = -100 * scale
    whole.add_geometry(brick().apply_scale(scale), node_name="hub", geom_name="brick")
    whole.graph.update("weight", matrix=mirror, geometry="brick")
    return whole


def measured(source, units=None):
    found = measure(source, density=7850, units=units).measurement
    return found, found.warnings


def gltf(change=lambda tree: None):
    for name, data in trimesh.exchange.gltf.export_gltf(scene(1e-3), merge_buffers=True).items():
        Path(name).write_bytes(data)
    tree = json.loads(Path("model.gltf").read_text("utf-8"))
    change(tree)
    Path("model.gltf").write_text(json.dumps(tree))
    return "model.gltf"


def test_a_scene_keeps_its_names_and_placements():
    found, warnings = measured(scene(), "mm")
    assert_same(found.properties, PAIR)
    assert {body.name for body in found.bodies} == {"hub", "weight"} and not warnings
    assert is_trimesh(scene()) and is_trimesh(brick()) and not is_trimesh(box(1, 1, 1))


def test_the_unit_is_the_users_then_the_meshs_and_then_millimetres_with_a_warning():
    mesh = brick()
    found, (warning,) = measured(mesh)
    assert "10 × 20 × 30 mm" in warning and "`units`" in warning
    mesh.units = "inches"
    found, warnings = measured(mesh)
    assert_same(found.properties, box_formula(254, 508, 762))
    assert not warnings
    found, (warning,) = measured(mesh, "cm")
    assert_same(found.properties, box_formula(100, 200, 300))


def test_a_mesh_is_checked_as_a_file_is_and_is_not_changed():
    mesh = brick()
    mesh.invert()
    found, (warning,) = measured(mesh, "mm")
    assert_same(found.properties, box_formula(10, 20, 30))
    assert "inside out" in warning and mesh.volume < 0
    with pytest.raises(InputError, match="not closed"):
        read_trimesh(trimesh.Trimesh(mesh.vertices, mesh.faces[1:]))
    for empty in (trimesh.Scene(), trimesh.Trimesh(), trimesh.PointCloud(mesh.vertices)):
        with pytest.raises(InputError, match="no triangles"):
            read_trimesh(empty)


def test_glb_and_gltf_are_in_metres():
    scene(1e-3).export("model.glb")
    for name in ("model.glb", gltf()):
        found = measure(name, density=7850).measurement
        assert_same(found.properties, PAIR, 1e-6)
        assert not found.warnings
    assert [path.suffix for path in found.inputs] == [".gltf", ".bin"]


def test_a_glb_that_has_a_mesh_for_each_face_is_one_body():
    cq.Assembly(box(10, 20, 30).cut(box(2, 2, 30, (4, 9, 0))), name="tube").export("tube.glb")
    found = measure("tube.glb", density=7850, units="mm").measurement
    assert found.properties.volume == pytest.approx(5880e-9) and len(found.bodies) == 1


def test_the_bodies_of_a_glb_have_the_names_of_their_nodes():
    pair = cq.Assembly().add(box(10, 20, 30), name="hub").add(box(5, 5, 5, (40, 0, 0)), name="key")
    pair.export("pair.glb")
    assert {body.name for body in measure("pair.glb", density=7850).bodies} == {"hub", "key"}


@pytest.mark.parametrize("uri", ["../data.bin", "%2E%2E/data.bin", "link.bin", "absolute", "file"])
def test_gltf_reads_nothing_outside_its_folder(uri, tmp_path):
    gltf()
    outside = next(Path().glob("*.bin")).rename(tmp_path / "data.bin")
    Path("link.bin").symlink_to(outside)
    uri = {"absolute": str(outside), "file": outside.as_uri()}.get(uri, uri)
    with pytest.raises(InputError, match="outside its own folder"):
        measure(gltf(lambda tree: tree["buffers"][0].update(uri=uri)), density=7850)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.update(extensionsRequired=["KHR_draco_mesh_compression"]), "KHR_draco"),
        (lambda t: t["meshes"][0]["primitives"][0].update(mode=6), "fans"),
        (lambda t: t["accessors"][0].update(sparse={}), "sparse"),
        (lambda t: t["accessors"][0].update(count=10**12), "over the limit"),
        (lambda t: t["nodes"][-1].update(children=[0, 1]), "two parents"),
        (lambda t: t["buffers"][0].update(uri="lost.bin"), "not beside it"),
        (lambda t: t["bufferViews"].pop(), "damaged"),
    ],
)
def test_gltf_that_would_be_misread_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        measure(gltf(change), density=7850)


@pytest.mark.parametrize("name", ["part.off", "part.glb"])
def test_a_file_that_is_cut_anywhere_is_refused(name):
    trimesh.util.concatenate([brick(), brick().apply_translation((50, 0, 0))]).export(name)
    assert measure(name, density=7850, units="mm").properties.volume == pytest.approx(12e-6)
    data = Path(name).read_bytes().rstrip()
    last_body = len(b"\n".join(data.split(b"\n")[:-12]))
    for end in (3, last_body, *range(20, len(data) - 4, 53)):
        Path(name).write_bytes(data[:end])
        with pytest.raises(InputError) as error:
            measure(name, density=7850, units="mm")
        assert error.value.file == Path(name)


def test_an_assembly_becomes_a_watertight_mesh_in_millimetres():
    cone = cq.Solid.makeCone(10, 0, 30, (0, 0, 20))
    mesh = trimesh_of(assembly_of(together(cylinder(50, 20), cone), density=STEEL))
    assert mesh.is_watertight and mesh.units == "mm"
    assert mesh.volume == pytest.approx(math.pi * (50_000 + 1000), rel=1e-3)
