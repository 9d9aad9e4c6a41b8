"""Trying each link from FreeCAD to the worker, to say which one is broken."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from ...plugin.errors import GyradiusError, NoEngineError
from ...plugin.launch import HOME, SNAP, record_in
from ...plugin.worker import Worker
from ..view.blocks import Notice, Verdict
from .folders import console_program, is_snaps
from .install import ADDON, PACKAGE, addon_files, chosen_folders, cloned_addon, macros

_AGAIN = "Run `gyradius freecad install`."
# FreeCAD runs this script. It weighs FreeCAD's default box, a 10 mm cube, at the density of water.
_TRIAL = """
import json, pathlib, FreeCAD
found = {{"version": ".".join(FreeCAD.Version()[:2])}}
try:
    from freecad.gyradius import measure
    found["mass"] = measure(FreeCAD.newDocument().addObject("Part::Box", "Box"), 1000)["mass"]
except Exception as error:
    found["error"] = str(error)
pathlib.Path({answer!a}).write_text(json.dumps(found))
"""


def doctor(user_dir: Path | None) -> Notice:
    """Examine the installation in each of FreeCAD's user folders, and report every verdict."""
    verdicts = [verdict for folder in chosen_folders(user_dir) for verdict in _examine(folder)]
    healthy = all(verdict.status != "fail" for verdict in verdicts)
    data = {"healthy": healthy, "checks": [asdict(verdict) for verdict in verdicts]}
    return Notice("Gyradius for FreeCAD", data, verdicts)


def _examine(folder: Path) -> Iterator[Verdict]:
    """Judge the files, the worker and FreeCAD in turn, for one user folder."""
    clone = cloned_addon(folder)
    addon = clone or folder / ADDON
    if is_snaps(folder):  # FreeCAD from a Snap package cannot start a Python outside itself.
        yield Verdict("fail", SNAP)
        return
    if not (addon / PACKAGE).is_dir():
        yield Verdict("fail", f"The workbench is not installed in {folder}. {_AGAIN}")
        return
    if clone:
        yield Verdict("pass", f"The workbench in {folder} is the Addon Manager's.")
    else:
        yield from _examine_files(folder)
    if (addon / "ADDON_DISABLED").exists():
        yield Verdict("fail", "The workbench is disabled. Enable it in FreeCAD's Addon Manager.")
    # A clone belongs to the Addon Manager, so its record is in our own folder beside the addons.
    worker = _try_worker(record_in(folder / HOME if clone else addon / PACKAGE))
    yield worker
    if worker.status == "pass":
        yield _try_freecad(folder)


def _examine_files(folder: Path) -> Iterator[Verdict]:
    """Check that the installed files are those of this release, and that the macro is there."""
    addon = folder / ADDON
    files = addon_files().items()
    if all(
        (addon / path).is_file() and (addon / path).read_bytes() == ours for path, ours in files
    ):
        yield Verdict("pass", f"The workbench in {folder} is this release's.")
    else:
        yield Verdict(
            "fail", f"The workbench in {folder} is another release's or damaged. {_AGAIN}"
        )
    for macro in macros(folder):
        if not macro.is_file():
            yield Verdict("fail", f"The macro {macro} is missing. {_AGAIN}")


def _try_worker(record: dict[str, str]) -> Verdict:
    """Start the recorded Python as a worker, and check its version of Gyradius."""
    if not (python := record.get("python")):
        return Verdict("fail", f"No Python is recorded for the worker. {_AGAIN}")
    try:
        worker = Worker(python)
        try:
            theirs = worker.call("about").wait()["version"]
        finally:
            worker.stop()
    # Only the cause is shown, because the error's own advice is to run the doctor.
    except NoEngineError as error:
        return Verdict("fail", f"{error.cause} Mend that, or: {_AGAIN}")
    except GyradiusError as error:
        return Verdict("fail", str(error))
    # A record with requirements is of an engine that the addon set up for itself.
    if theirs != version("gyradius") and "requirements" not in record:
        return Verdict("fail", f"The worker, {python}, runs Gyradius {theirs}. {_AGAIN}")
    return Verdict("pass", f"The worker runs, with {python}.")


def _try_freecad(folder: Path) -> Verdict:
    """Have FreeCAD weigh a cube through the workbench."""
    program = console_program()
    if program is None:
        return Verdict("open", "FreeCAD itself was not tried: freecadcmd is not on the PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "gyradius_trial.py")
        answer = Path(scratch, "answer.json")
        script.write_text(_TRIAL.format(answer=str(answer)))
        # FreeCAD gets a settings folder of its own, so that it does not rewrite the user's.
        environment = {**os.environ, "FREECAD_USER_HOME": scratch, "FREECAD_USER_DATA": str(folder)}
        try:
            subprocess.run(
                [program, str(script)], env=environment, input=b"", capture_output=True, timeout=120
            )
            found = json.loads(answer.read_text())
        except (OSError, subprocess.TimeoutExpired):
            return Verdict("fail", f"{program} did not run a script. Is FreeCAD itself in order?")
    name = f"FreeCAD {found['version']}"
    if "error" in found:
        return Verdict("fail", f"{name} cannot measure: {found['error']}")
    if abs(found["mass"] - 1e-3) > 1e-12:
        return Verdict("fail", f"{name} makes a cubic centimetre of water {found['mass']} kg.")
    return Verdict("pass", f"{name} loads the workbench and measures through the worker.")
