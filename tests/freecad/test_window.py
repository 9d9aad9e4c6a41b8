"""FreeCAD in a window on a virtual screen. The steps themselves are in inside/."""

import pytest
from freecad.session import LOG, RELEASED, steps


@pytest.mark.parametrize("step", steps("clicking"))
def test_clicking(window, step):
    window.run(f"clicking.check_{step}")


def test_a_log_is_reconciled_saved_and_reopened(window, tmp_path):
    window.run("clicking.reconcile_a_log", LOG, tmp_path / "Mill.FCStd")


def test_shapes_show_without_gyradius_and_the_macro_alone_opens_the_panel(
    start_freecad, gyradius, tmp_path
):
    with start_freecad(window=True, user_dir=tmp_path / "user") as freecad:
        freecad.run("plain.shapes_show", RELEASED)
        assert gyradius("freecad", "install", "--user-dir", "user").status == 0
        freecad.run("plain.run_macro")
