"""The tabs whose forms come from the jobs' requests, and the first figure, in the window."""

import math
import random

import FreeCAD
import FreeCADGui
import Mesh
from calling import MOTOR, disc, unbalanced_rotor
from clicking import show
from freecad.gyradius.parts import Preview
from freecad.gyradius.subject import Subject, whole_parts
from solving import padded_disc
from tools import add, at, close, cylinder_inertia, here, new_document
from user import (
    QtCore,
    choose,
    click,
    click_at,
    click_in_view,
    dialog,
    give_file,
    look,
    marks,
    open_workbench,
    plain_words,
    select,
    settled,
    text,
    type_in,
    until,
    view,
    widget,
)

from freecad import gyradius


def open_tab(name):
    click(f"tab{name}")
    settled()


def fill_in(job, **values):
    for key, words in values.items():
        type_in(f"{job}.{key}", str(words))
    return settled()


def check_balance_by_picking_the_bearings():
    open_workbench()
    document = new_document()
    rotor = unbalanced_rotor(document, at(about=(0, 1, 0), degrees=90))
    show(rotor)
    open_tab("Balance")
    assert "click the two faces" in text("Balance")
    view().viewFront()
    view().fitAll()
    click("rotor.pick")
    click_in_view((-30, -15, 0))
    look("33-picking-bearings")
    click_in_view((50, -15, 0))
    until(lambda: not widget("rotor.pick").isChecked(), 10)
    settled()
    assert text("name") == "Fan" and text("rotor.bearings") == "Two picked faces"
    assert widget("axis").currentText() == "Through the bearings"
    spots = fill_in("rotor", grade="G6.3", speed="3000 rpm")["job"]["marks"]["spots"]
    close(sorted(each["at"][0] for each in spots if each["kind"] == "bearing"), [-30, 50])
    assert "Failed" in text("Balance") and marks("correction") and len(marks("bearing")) == 2
    plain_words("Balance")
    view().viewIsometric()
    view().fitAll()
    look("34-balance")
    document.Pin.Visibility = False
    settled()
    assert "Failed" not in text("Balance") and not marks("correction"), text("Balance")


def click_line(title):
    """Click a line of the review's table with the mouse."""
    results = widget("Review")
    found = results.document().find(title)
    assert not found.isNull(), text("Review")
    found.setPosition(found.selectionStart() + 1)
    results.setTextCursor(found)
    results.ensureCursorVisible()
    click_at(results.viewport(), QtCore.QPointF(results.cursorRect(found).center()))
    settled()


def check_a_review_takes_the_other_tabs_inputs_and_opens_a_check():
    open_workbench()
    document = new_document()
    obj, _ = disc(document)
    show(obj)
    FreeCADGui.runCommand("Gyradius_Review")
    assert statuses()["strength"] == "skipped" and "give “Running speed”" in text("Review")
    plain_words("Review")
    open_tab("Strength")
    click("strength.more")
    fill_in("strength", allowable="5 MPa")
    click("strength.more")
    open_tab("Review")
    fill_in("review", speed="3000 rpm")
    assert statuses()["strength"] == "failed" and statuses()["balance"] == "ok", text("Review")
    assert "a motor in the Motor tab" in text("Review") and not marks("stress")
    plain_words("Review")
    look("40-review")
    click_line("MPa")
    assert "All checks" in text("Review") and "5.00 MPa" in text("Review") and marks("stress")
    plain_words("Review")
    look("41-review-opened")
    click_line("All checks")
    assert "a motor in the Motor tab" in text("Review") and not marks("stress")


def statuses():
    return {line["title"]: line["status"] for line in settled()["job"]["checks"]}


def review_and_write_a_study(path):
    """Fill in two tabs. Return the review's lines, and what the panel says of the study."""
    open_workbench()
    rotor = unbalanced_rotor(new_document(), at(x=20, about=(0, 1, 0), degrees=90))
    show(rotor)
    open_tab("Balance")
    view().viewFront()
    view().fitAll()
    click("rotor.pick")
    for middle in (-10, 70):
        click_in_view((middle, -15, 0))
    until(lambda: not widget("rotor.pick").isChecked(), 10)
    settled()
    click("rotor.more")
    fill_in("rotor", grade="G6.3", bearing_rating="5 kN", speed="1440 rpm", radius="40")
    click("rotor.more")
    open_tab("Motor")
    fill_in("drive", **{f"motor.{key}": value for key, value in MOTOR.items()})
    FreeCADGui.runCommand("Gyradius_Review")
    lines = settled()["job"]["checks"]
    give_file("study", path)
    settled()
    return lines, text("status")


def check_a_study_names_the_bearings_that_a_rotors_own_would_override():
    open_workbench()
    show(gyradius.make_rotor(new_document(), Density="steel", Flywheel=False, Bearings=True))
    open_tab("Balance")
    fill_in("rotor", bearings="30, 390")
    give_file("study", here("mill.toml"))
    settled()
    assert text("status").endswith("The study leaves out: “Bearings”."), text("status")


def check_what_is_entered_is_saved_and_can_be_undone():
    open_workbench()
    obj, inertia = disc(new_document("Saved"))
    show(obj)
    open_tab("Motor")
    click("drive.run")
    settled()
    assert "“Rated power”: must be given" in text("Motor"), text("Motor")
    fill_in("drive", **{f"motor.{key}": value for key, value in MOTOR.items()}, ratio=2)
    assert "OK" in text("Motor")
    plain_words("Motor")
    look("35-start")

    open_tab("Pendulum")
    period, log = 2 * math.pi * math.sqrt(inertia / 12), here("swing.csv")
    rows = (f"{n / 50},{5 * math.sin(2 * math.pi * n / 50 / period):.4f}" for n in range(1500))
    log.write_text("\n".join(["time (s),angle (deg)", *rows]))
    give_file("pendulum.log.choose", log)
    log.unlink()
    fill_in("pendulum", stiffness="12 N*m/rad")
    assert f"Measured, about the rig's axis {inertia:.2f}"[:-1] in text("Pendulum"), text(
        "Pendulum"
    )
    plain_words("Pendulum")
    look("36-pendulum")
    before = text("Pendulum")

    open_tab("Sizing")
    fill_in("flywheel", speed="600 rpm", fluctuation="10 %", energy="300 J")
    assert f"{300 / 0.1 / (20 * math.pi) ** 2:.2f}"[:-1] in text("Sizing"), text("Sizing")
    plain_words("Sizing")
    look("37-sizing")
    open_tab("Sweep")
    click("sweep.run")
    settled()
    assert "disc.diameter, disc.height" in text("Sweep"), text("Sweep")
    fill_in("sweep", vary="disc.height=20:80:7; disc.diameter=300,400")
    assert "14" in text("Sweep"), text("Sweep")
    plain_words("Sweep")
    look("38-sweep")
    obj.Document.undo()
    settled()
    assert text("sweep.vary") == ""

    obj.Document.saveAs(str(here("Saved.FCStd")))
    FreeCAD.closeDocument("Saved")
    select(FreeCAD.openDocument(str(here("Saved.FCStd"))).Disc)
    open_tab("Pendulum")
    assert (text("drive.motor.power"), text("strength.speed")) == ("4 kW", "600 rpm")
    click("pendulum.run")
    settled()
    assert text("Pendulum") == before


def check_solving_the_designers_own_model_and_following_it():
    open_workbench()
    document = new_document()
    show(padded_disc(document))
    FreeCADGui.runCommand("Gyradius_Follow")
    close(settled()["inertia"], cylinder_inertia(7850, 50, 20))
    FreeCADGui.runCommand("Gyradius_Solve")
    choose("dimension", "Sketch: radius", dialog())
    assert widget("now", dialog()).text() == "50 mm"
    look("39-solve-own")
    type_in("target", "0.01 kg*m^2", dialog())
    close(settled()["inertia"], 0.01, 1e-7)
    close(document.MassProperties.Inertia.Value, 1e4, 1e-7)
    document.undo()
    close(settled()["inertia"], cylinder_inertia(7850, 50, 20))


def check_freecads_first_figure_is_the_engines_for_any_placement():
    chance = random.Random(3)
    for axis in ("x", "y", "z"):
        document = new_document()
        parts = [
            add(document, "Part::Cone", "Cone", Angle=200),
            add(document, "Mesh::Feature", "Mesh", Mesh=Mesh.createBox(3, 4, 5)),
        ]
        for part, density in zip(list(parts), ("brass", "2.5 g/cm^3 ± 0.1"), strict=True):
            gyradius.set_density(part, density)
            parts.append(add(document, "App::Link", "Link", LinkedObject=part))
        parts[-1].ScaleVector = FreeCAD.Vector(-1, 2, 3)
        for part in parts:
            numbers = [chance.uniform(-200, 200) for _ in range(7)]
            part.Placement = at(*numbers[:3], numbers[3:6], numbers[6])
        record, preview = gyradius.measure(parts, axis=axis), Preview()
        list(Subject(tuple(whole_parts(parts)), axis).request(preview))
        close(preview.figures["inertia"], record["axial_inertia"], 1e-6)
        close(preview.figures["mass"], record["mass"], 1e-6)
