"""The parametric objects, and what is saved and exported."""

import math
import shutil
from pathlib import Path

import FreeCAD
import Mesh
from calling import PIN_MASS, unbalanced_rotor
from freecad.gyradius.axis import between, middles, picked, picked_bearing
from freecad.gyradius.subject import whole_parts
from tools import CRUSHER, READINGS, add, at, close, cylinder_inertia, here, new_document, refused

from freecad import gyradius
from freecad.gyradius import choices, inputs

PLAIN = {"Keyway": False, "Counterbore": False, "Grooves": False}


def inertia(obj):
    return obj.Inertia.getValueAs("kg*m^2").Value


def ring(width):
    return cylinder_inertia(7800, 115.75, width) - cylinder_inertia(7800, 35, width)


def check_a_flywheel_follows_edits_undo_and_expressions():
    document = new_document()
    wheel = gyradius.make_flywheel(document, Density=7800, Placement=at(100, 0, 0, (1, 0, 0), 90))
    close(inertia(wheel), CRUSHER)
    close(wheel.Mass.Value, 40.395975, 1e-7)
    document.openTransaction("edit")
    for name, value in {**PLAIN, "Width": "2 in"}.items():
        setattr(wheel, name, value)
    document.recompute()
    document.commitTransaction()
    close(inertia(wheel), ring(50.8))
    close(wheel.Shape.Volume, math.pi * (115.75**2 - 35**2) * 50.8)
    close(list(wheel.Shape.Solids[0].CenterOfMass), [100, -25.4, 0])
    assert wheel.getEditorMode("Keyway_Depth") == ["Hidden"]
    document.undo()
    close(inertia(wheel), CRUSHER)
    close(wheel.Shape.Volume * 7800e-9, 40.395975, 1e-7)
    assert wheel.getEditorMode("Keyway_Depth") == []
    document.redo()
    sheet = add(document, "Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "=30 mm")
    sheet.set("B1", "=Flywheel.Inertia")
    gauge = add(document, "Part::Box", "Gauge", Length=25)
    wheel.setExpression("Width", "2 * Gauge.Length")
    document.recompute()
    close(sheet.B1.getValueAs("kg*m^2").Value, ring(50))
    gauge.Length = 35
    document.recompute()
    close(sheet.B1.getValueAs("kg*m^2").Value, ring(70))


def check_an_impossible_flywheel_keeps_its_shape_but_not_its_figures():
    document = new_document()
    wheel = gyradius.make_flywheel(document, Density=7800)
    volume = wheel.Shape.Volume
    wheel.Keyway_Depth = 300
    document.recompute()
    assert "Invalid" in wheel.State and wheel.Shape.Volume == volume and inertia(wheel) == 0
    with refused("'Flywheel' failed to recompute", "Keyway_Depth: must be under"):
        gyradius.measure(wheel)
    wheel.Keyway_Depth = 4.9
    close(gyradius.measure(wheel)["axial_inertia"], CRUSHER)
    with refused("no property 'Diameter'"):
        gyradius.make_flywheel(document, Diameter=3)
    assert document.Objects == [wheel]


def check_every_switch_gives_a_shape_that_freecad_weighs_alike():
    wheel, rotor = gyradius.make_flywheel, gyradius.make_rotor
    for make, properties in (
        (wheel, {"Wheel": True, "Holes": True}),
        (wheel, {"Wheel": True, "Spokes": True, "WebOffCentre": True, "HubLength": 100}),
        (rotor, {"Weights_First": True, "Weights_Last": True, "Wheel": True}),
        (rotor, {"Flywheel": False, "Hammer_Pattern": "in-line", "Spacers_OnPins": 0}),
        (rotor, {"Discs_OffCentre": True, "Holes": True, "Grooves": True, "Bearings": True}),
    ):
        obj = make(new_document(), Density="steel", **properties)
        assert obj.State == ["Up-to-date"], obj.Fault
        close(obj.Mass.Value, obj.Shape.Volume * 7850e-9, 1e-6)


def check_a_rotor_agrees_three_ways_with_parts_of_their_own_density():
    masses = ["190 g"] * 23 + ["150 g"]
    rotor = gyradius.make_rotor(
        new_document(), Density="steel", Flywheel_Density=7200, Hammer_Masses=masses
    )
    rotor.Placement = at(5, 6, 7, (1, 1, 1), 40)
    found = gyradius.check(rotor)["parts"]["Rotor"]
    assert found["agree"] and len(found["methods"]) == 3, found
    close(found["methods"]["brep"]["axial_inertia"], inertia(rotor))


def check_solving_for_inertia():
    wheel = gyradius.make_flywheel(new_document(), Density=7800, **PLAIN)
    close(gyradius.solve_for_inertia(wheel, "Width", "0.5 kg*m^2"), 0.5 / ring(1))
    close(inertia(wheel), 0.5)
    close(gyradius.solve_for_inertia(wheel, "Width", wheel.Inertia / 2), 0.25 / ring(1))
    with refused("it can give from"):
        gyradius.solve_for_inertia(wheel, "Bore", 9)
    with refused("choose from: Bore, OuterDiameter, Width"):
        gyradius.solve_for_inertia(wheel, "Keyway_Depth", 1)
    wheel.setExpression("Width", "100 mm")
    with refused("expression"):
        gyradius.solve_for_inertia(wheel, "Width", 1)


def check_balancing_gives_the_published_hammer():
    hammer = gyradius.make_hammer(new_document(), PivotOffset=90)  # impossible as it stands
    close(gyradius.balance_for_impact(hammer, "2 cm"), 34.639468, 1e-7)
    close([hammer.ReducedLength.Value, hammer.ImpactOffset.Value], [69.639468, 20], 1e-7)
    with refused("impact"):
        gyradius.balance_for_impact(hammer, 33)
    close(hammer.PivotOffset.Value, 34.639468, 1e-7)
    close(gyradius.balance_for_impact(gyradius.make_rotor(), 10), 28.115254, 1e-7)


def check_the_published_rundown_follows_the_model():
    wheel = gyradius.make_flywheel(new_document(), Density=7800)
    rundown = gyradius.make_rundown(wheel, **READINGS, Loss="constant-power", Complete=False)
    found = gyradius.check(rundown)["reconciliation"]
    close([found[key]["value"] for key in ("measured", "remainder")], [0.9169, 0.6261], 1e-4)
    assert found["verdict"] == "incomplete"
    rundown.Complete, rundown.Loss = True, "automatic"
    assert gyradius.check(rundown)["reconciliation"]["verdict"] == "inconsistent"
    gyradius.solve_for_inertia(wheel, "Width", 0.4517)
    assert gyradius.check(rundown)["reconciliation"]["verdict"] == "consistent"
    rundown.Ratio = "0"
    with refused("ratio", "above zero"):
        gyradius.check(rundown)


def check_a_picked_axis_survives_the_renumbering_of_faces():
    document = new_document()
    wheel = gyradius.make_flywheel(document, Density=7800, Holes=True)
    for index, face in enumerate(wheel.Shape.Faces, 1):
        if getattr(face.Surface, "Radius", 0) == 35:
            rundown = gyradius.make_rundown(wheel, **READINGS, Axis=(wheel, f"Face{index}"))
    for changes in (
        {"Holes_Count": 9},
        PLAIN,
        {"Holes": False, "Placement": at(9, 9, 9, (1, 0, 0), 9)},
    ):
        for name, value in changes.items():
            setattr(wheel, name, value)
        close(gyradius.check(rundown)["reconciliation"]["modelled"]["value"], inertia(wheel))


def check_outputs_refuse_what_would_mislead_or_destroy():
    document = new_document()
    pair = [add(document, "Part::Box", "Box"), add(document, "Part::Box", "Box", Placement=at(5))]
    with refused("overlap"):
        gyradius.export_step(pair, here("pair.step"), density=1000)
    with refused("ends in .step"):
        gyradius.export_step(pair[0], here("machine.FCStd"), density=1000)
    mesh = add(document, "Mesh::Feature", "Mesh", Mesh=Mesh.createBox(1, 1, 1))
    with refused("only solids"):
        gyradius.export_step(mesh, here("pair.step"), density=1000)
    assert not here("pair.step").exists()


def export(kind, folder, log):
    """Every output of one kind of subject. Returns what FreeCAD found, to compare them with."""
    document, folder = new_document(), Path(folder)
    wheel = gyradius.make_flywheel(
        document, Density="7800 ± 30", Placement=at(0, 50, 0, (1, 0, 0), 30)
    )
    parts, readings = [wheel], READINGS
    if kind != "model":
        shaft = add(
            document, "Part::Cylinder", "Shaft", Radius=35, Height=400, Placement=wheel.Placement
        )
        shaft.Label = "<script> вал"
        gyradius.set_density(shaft, "aluminium")
        parts.append(shaft)
        readings = {"Log": log, "Power": "900 W"}
    if kind == "decomposed":
        gyradius.set_decomposition(shaft, [shaft])
    if kind == "with a mesh":
        parts.append(add(document, "Mesh::Feature", "Lug", Mesh=Mesh.createBox(10, 20, 30)))
        parts[-1].Placement = at(300, 0, 0, (1, 2, 3), 40)
        gyradius.set_density(parts[-1], "brass")
    rundown = gyradius.make_rundown(parts, **readings, Complete=False)
    gyradius.write_study(rundown, folder / "study.toml")
    if kind == "solids":
        gyradius.export_step(rundown, folder / "rotor.step")
        gyradius.save_report(rundown, folder / "report.html")
    return gyradius.check(rundown)


def crusher(report):
    """The example that `gyradius example crusher` writes, as a user would model it."""
    wheel = gyradius.make_flywheel(new_document(), Density="7800 kg/m^3", Label="flywheel")
    rundown = gyradius.make_rundown(wheel, **READINGS, Loss="constant-power", Complete=False)
    gyradius.save_report(rundown, report)
    return gyradius.check(rundown)


def save(path, log):
    """A document with one of everything. Its log is then taken away."""
    document = new_document()
    wheel = gyradius.make_flywheel(document, Density="7800 kg/m^3")
    gyradius.make_hammer(document, Density="steel", Placement=at(200))
    gyradius.make_rotor(document, Density="steel", Placement=at(0, 600), Discs_Count=2)
    shaft = add(document, "Part::Cylinder", "Shaft", Radius=35, Height=300)
    gyradius.set_density(shaft, "steel")
    gyradius.set_decomposition(shaft, [shaft])
    document.recompute()
    copy = shutil.copy(log, here("coast.csv"))
    gyradius.make_rundown([wheel, shaft], Log=copy, Power="900 W", Axis=(shaft, "Face1"))
    Path(copy).unlink()
    rise = Path(log).with_name("mill-runup.csv")
    gyradius.make_rundown(wheel, Test="run-up", Log=rise, TorqueColumn="torque", Label="Start")
    document.Rotor.Bearings, document.Rotor.Bearings_Near = True, 25
    pin = add(document, "Part::Cylinder", "Pin", Radius=10, Height=40, Placement=at(-400))
    folder = add(document, "App::DocumentObjectGroup", "Folder", Group=[pin])
    gyradius.set_density(folder, "Steel-Generic")
    document.recompute()
    choices.keep(whole_parts(pin), picked(shaft, "Face1"), False)
    _add_what_the_third_release_added(document, log)
    document.saveAs(path)


def _add_what_the_third_release_added(document, log):
    fan = unbalanced_rotor(document, at(0, -600))
    places = whole_parts(fan)
    bearings = between(
        picked_bearing(document.Near, "Face1"), picked_bearing(document.Far, "Face1")
    )
    choices.keep(places, bearings, False)
    for job, key, value in (
        ("rotor", "bearings", bearings),
        ("rotor", "speed", "3000 rpm"),
        ("rotor", "correct", True),
        ("drive", "motor.power", "4 kW"),
    ):
        inputs.keep(places, job, key, value)
    inputs.keep_file(places, "pendulum", "log", log)
    follower = gyradius.make_mass_properties(fan)
    add(document, "Spreadsheet::Sheet", "Sheet").set("A1", f"={follower.Name}.Inertia")
    gyradius.make_rundown(fan, Test="run-up", FinalSpeed="2900 rpm", Label="Sound")
    document.Rotor.Flywheel_Material = "EN-GJS-500-7"
    document.recompute()


def _has_what_the_third_release_added(document):
    places = whole_parts(document.Fan)
    saved = inputs.recall(places, "rotor")
    assert (saved["speed"], saved["correct"]) == ("3000 rpm", True)
    assert inputs.recall(places, "drive")["motor.power"] == "4 kW"
    close(middles(document, saved["bearings"]), [[0, -600, -30], [0, -600, 50]])
    assert choices.recall(places) == (saved["bearings"], False)
    log = inputs.file_path(places, inputs.recall(places, "pendulum")["log"])
    assert len(Path(log).read_text("utf-8").splitlines()) > 100
    assert document.Rundown002.FinalSpeed == "2900 rpm"
    assert document.Rotor.Proxy.built_from(document.Rotor)["flywheel_material"] == "EN-GJS-500-7"
    others = cylinder_inertia(7850, 15, 120) + cylinder_inertia(7850, 5, 10) + PIN_MASS * 0.08**2
    close(inertia(document.MassProperties), cylinder_inertia(7850, 100, 20) + others)
    document.Disc.Radius = 110
    document.recompute()
    close(document.Sheet.A1.getValueAs("kg*m^2").Value, cylinder_inertia(7850, 110, 20) + others)


def _has_what_the_second_release_added(document):
    close(gyradius.check(document.Rundown001)["reconciliation"]["measured"]["value"], 0.85, 0.02)
    assert document.Rotor.Proxy.built_from(document.Rotor)["bearings"] == [25, 380]
    about_shaft = cylinder_inertia(7900, 10, 40) + 7900e-9 * math.pi * 4000 * 0.4**2
    close(gyradius.check(document.Pin)["inertias"]["Pin"]["value"], about_shaft)


def reopen(path, release=3):
    document = FreeCAD.openDocument(str(shutil.copy(path, here("reopened.FCStd"))))
    if release >= 2:
        _has_what_the_second_release_added(document)
    if release >= 3:
        _has_what_the_third_release_added(document)
    wheel = document.Flywheel
    close(inertia(wheel), CRUSHER)
    found = gyradius.check(document.Rundown)
    close(found["reconciliation"]["modelled"]["value"], CRUSHER + cylinder_inertia(7850, 35, 300))
    close(found["reconciliation"]["measured"]["value"], 0.85, 0.02)
    assert all(len(part["methods"]) == 3 and part["agree"] for part in found["parts"].values())
    for name, value in PLAIN.items():
        setattr(wheel, name, value)
    document.Hammer.Thickness, document.Rotor.Discs_Count = 10, 3
    before = document.Rotor.Mass.Value
    document.recompute()
    close(inertia(wheel), ring(140))
    close(document.Hammer.Shape.Volume, (110 * 50 - 200 * math.pi) * 10)
    assert document.Rotor.Mass.Value > before
    wheel.GyradiusSchema = 2
    with refused("later Gyradius"):
        gyradius.measure(wheel)
