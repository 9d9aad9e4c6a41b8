"""FreeCAD in a window on a virtual screen. The steps themselves are in inside/."""

import pytest
from freecad.session import LOG, RELEASED, steps


@pytest.mark.parametrize("step", steps("clicking"))
def test_clicking(window, step):
    window.run(f"clicking.check_{step}")


def test_a_log_is_reconciled_saved_and_reopened(window, tmp_path):
    window.run("clicking.reconcile_a_log", LOG, tmp_path / "Mill.FCStd")


def test_a_colleague_without_gyradius_and_then_with_the_macro_alone(
    start_freecad, gyradius, tmp_path, console, window
):
    with start_freecad(window=True, user_dir=tmp_path / "user") as freecad:
        freecad.run("plain.shapes_show", RELEASED)
        edited = freecad.run("plain.edit_and_save", RELEASED)
        for ours in (console, window):
            ours.run("opening.a_colleagues_document_comes_back_to_life", edited)
        assert gyradius("freecad", "install", "--user-dir", "user").status == 0
        freecad.run("plain.run_macro")


@pytest.mark.parametrize("step", steps("drawn"))
def test_drawn(window, step):
    window.run(f"drawn.check_{step}")


@pytest.mark.parametrize("step", steps("tabling"))
def test_tabling(window, step):
    window.run(f"tabling.check_{step}")


@pytest.mark.parametrize("step", steps("filling_in"))
def test_filling_in(window, step):
    window.run(f"filling_in.check_{step}")


def test_a_written_study_gets_the_panels_review(window, gyradius, tmp_path):
    lines, said = window.run("filling_in.review_and_write_a_study", tmp_path / "fan.toml")
    assert said.endswith("The study leaves out: “Running speed”, “Radius”.")
    checks = gyradius("review", "fan.toml", "--json").json["checks"]
    for line, check in zip(lines, checks, strict=True):
        assert line["status"] == check["status"] and line["text"].startswith(check["figure"])
    statuses = {check["check"]: check["status"] for check in checks}
    assert [statuses[name] for name in ("balance", "bearings", "start")] == ["failed", "ok", "ok"]


def test_a_run_up(window):
    window.run("more_jobs.run_up", LOG.with_name("mill-runup.csv"))


def test_one_button_decomposes_and_the_study_keeps_the_bodies(window, gyradius, tmp_path):
    inertia = window.run("more_jobs.decompose", tmp_path)
    (part,) = gyradius("verify", "ring.toml", "--json").json["parts"].values()
    assert part["agree"]
    assert part["methods"]["analytic"]["axial_inertia"] == pytest.approx(inertia)
    assert "Calculation" in (tmp_path / "ring.html").read_text("utf-8")


def test_strength(window):
    window.run("more_jobs.strength")
