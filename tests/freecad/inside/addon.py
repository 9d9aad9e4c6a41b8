"""Gyradius as the Addon Manager installs it, and the setting up of its engine."""

import os
import socket
import sys
from pathlib import Path
from unittest import mock

import FreeCAD
from tools import CRUSHER, add, at, close, cylinder_inertia, here, new_document


def install(url):
    """By the Addon Manager's own installer. A second time, that updates it."""
    from Addon import Addon

    addon = Addon("gyradius", url, Addon.Status.NOT_INSTALLED, "main")
    try:
        from addonmanager_installer import AddonInstaller, InstallationMethod
    except ImportError:  # FreeCAD 0.20
        from addonmanager_workers import InstallWorkbenchWorker, have_git

        assert have_git, "the Addon Manager needs python3-git"
        InstallWorkbenchWorker(addon).run()
    else:
        installer = AddonInstaller(addon, allow_list=[])
        # FreeCAD 1.1 does not use git. It copies a local repository, and downloads others as ZIP.
        method = InstallationMethod.GIT if installer.git_manager else InstallationMethod.ANY
        assert installer.run(method)
    assert Path(FreeCAD.getUserAppDataDir(), "Mod/gyradius/.git").is_dir()


def is_loaded():
    import FreeCADGui

    assert "GyradiusWorkbench" in FreeCADGui.listWorkbenches()
    assert not any(Path(folder, "inertia").is_dir() for folder in sys.path if folder)


def measures():
    from freecad.gyradius import make_flywheel, measure

    wheel = make_flywheel(new_document(), Density=7800)
    assert type(wheel.Proxy).__module__ == "freecad.gyradius.objects"  # which documents save
    close(measure(wheel)["axial_inertia"], CRUSHER)


def measures_without_an_engine():
    """A disc with a bore, lying along Y. FreeCAD's own kernel gives its figures."""
    import FreeCADGui
    from user import choose, look, open_workbench, select, settled, text

    open_workbench()
    document = new_document()
    disc = add(document, "Part::Cylinder", "Disc", Radius=100, Height=20)
    disc.Placement = at(30, 0, 40, (1, 0, 0), 90)
    document.recompute()
    FreeCADGui.SendMsgToActiveView("ViewFit")
    select(disc)
    settled()
    choose("density", "aluminium")
    close(settled()["inertia"], cylinder_inertia(2700, 100, 20))
    assert text("beside") == "about Y through (30, 0, 40) mm · not checked", text("beside")
    assert "Mass 1.696 kg" in text("Inertia") and "set up once" in text("engine")
    look("28-no-engine")


def _attempt(**environment):
    """What the panel says once the set-up has ended."""
    from user import click, dialog, look, text, until, widget

    with mock.patch.dict(os.environ, environment):
        click("setUp")
        look("26-asking")
        assert "Go ahead?" in dialog().text()
        widget("agree", dialog()).click()
        assert "Setting up" in text("engine") and " of 4, 0:0" in text("engine")
        look("27-setting-up")
        until(lambda: not widget("cancelSetUp").isVisible(), 600)
    return text("engine") if widget("engine").isVisible() else ""


def set_up(python, borrowed):
    """The new environment borrows the tests' packages, so that pip has few to download."""
    import FreeCADGui
    from user import choose, look, settled, text

    from freecad.gyradius import engine

    measures_without_an_engine()
    assert not engine.home().exists()
    FreeCADGui.runCommand("Gyradius_Flywheel")
    settled()
    folder = here("bin")
    folder.mkdir()
    assert "No suitable Python" in _attempt(PATH=str(folder))
    (folder / "python3").symlink_to(python)
    with socket.socket() as deaf:  # it never listens
        deaf.bind(("127.0.0.1", 0))
        nowhere = {"PIP_INDEX_URL": "http://{}:{}/".format(*deaf.getsockname())}
        nowhere.update(PIP_CONFIG_FILE=os.devnull, PIP_FIND_LINKS="", NO_PROXY="127.0.0.1")
        assert "offline" in _attempt(PATH=str(folder), **nowhere), text("engine")
    look("29-offline")
    (packages,) = engine.home().glob("engine/lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(borrowed)
    if complaint := _attempt():
        return complaint
    settled()
    choose("density", "steel")
    close(settled()["inertia"], CRUSHER * 7850 / 7800)
    return ""


def updates_its_engine():
    from user import open_workbench, settled, until, widget

    from freecad.gyradius import engine

    assert engine.is_outdated()
    open_workbench()
    settled()
    until(lambda: not widget("cancelSetUp").isVisible(), 600)
    return engine.call("about").wait()["version"]
