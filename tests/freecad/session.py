"""A real FreeCAD that runs the steps in inside/, one at a time, for a test or a benchmark."""

import ast
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

from gyradius.app import examples

INSIDE = Path(__file__).with_name("inside")
LOG = Path(examples.__file__).with_name("mill-rundown.csv")  # simulated, with J = 0.85 kg·m²
RELEASED = Path(__file__).with_name("release-0.1.FCStd")  # as each release's, never remade
# Without the start page, which 0.20 will not show as root, and without the system's file dialogs.
SETTINGS = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences">
<FCParamGroup Name="General">
  <FCText Name="AutoloadModule">PartWorkbench</FCText><FCBool Name="ShowSplasher" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="Mod"><FCParamGroup Name="Start">
  <FCBool Name="ShowOnStartup" Value="0"/><FCBool Name="Migration2024Complete" Value="1"/>
</FCParamGroup></FCParamGroup>
<FCParamGroup Name="OutputWindow">
  <FCBool Name="checkShowReportViewOnError" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="NotificationArea">
  <FCBool Name="NonIntrusiveNotificationsEnabled" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="View">
  <FCBool Name="UseNavigationAnimations" Value="0"/><FCBool Name="UseAutoRotation" Value="0"/>
</FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def lacking(window):
    """The programs that are needed and not installed."""
    programs = ("freecad", "Xvfb") if window else ("freecadcmd",)
    return [program for program in programs if not shutil.which(program)]


def steps(module):
    """The names of the functions in inside/`module`.py that are tests by themselves."""
    tree = ast.parse((INSIDE / f"{module}.py").read_text(encoding="utf-8"))
    names = (node.name for node in tree.body if isinstance(node, ast.FunctionDef))
    return [name.removeprefix("check_") for name in names if name.startswith("check_")]


class Session:
    def __init__(self, folder, user_dir, display=None):
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        user_dir.mkdir(parents=True, exist_ok=True)
        (folder / "user.cfg").write_text(SETTINGS)
        environment = {
            **os.environ,
            "FREECAD_USER_HOME": str(folder),
            "FREECAD_USER_DATA": str(user_dir),
            "FREECAD_USER_TEMP": str(folder),
            "GYRADIUS_STEPS": str(INSIDE),
            "PYTHONDONTWRITEBYTECODE": "1",
            "DISPLAY": display or "",
            "QT_QPA_PLATFORM": "xcb",
            "LC_ALL": "C.UTF-8",
        }
        program = "freecad" if display else "freecadcmd"
        script = shutil.copy(INSIDE / "serve.py", folder / "serve.FCMacro")
        with (folder / "output.txt").open("wb") as output:
            self.process = subprocess.Popen(
                [program, "-u", folder / "user.cfg", script],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )

    @property
    def output(self):
        return (self.folder / "output.txt").read_text(errors="replace")

    def run(self, step, *arguments, seconds=300):
        """Call "module.function" in FreeCAD. An exception there, even one in a slot, fails here."""
        request, reply = self.folder / "request.json", self.folder / "reply.json"
        printed = len(self.output)
        request.with_suffix(".new").write_text(json.dumps([step, arguments], default=str))
        request.with_suffix(".new").replace(request)
        deadline = time.monotonic() + seconds
        while not reply.exists():
            running = self.process.poll() is None and time.monotonic() < deadline
            assert running, f"FreeCAD did not finish {step}:\n{self.output[-3000:]}"
            time.sleep(0.01)
        result, failure = json.loads(reply.read_text("utf-8"))
        reply.unlink()
        assert not failure, f"{failure}\n{self.output[printed:][-3000:]}"
        # FreeCAD only prints an exception in a proxy or an observer.
        unexpected = re.search(r"(Attribute|Type|Key|Name|Reference)Error", self.output[printed:])
        assert not unexpected, self.output[printed:][-3000:]
        return result

    def close(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def screen():
    """A virtual X display."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1372x860x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextmanager
def started(folder, user_dir, window=False):
    with (
        screen() if window else nullcontext() as display,
        closing(Session(folder, user_dir, display)) as session,
    ):
        yield session
