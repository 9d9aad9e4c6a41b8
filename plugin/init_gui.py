"""The workbench. FreeCAD imports this module when its window opens."""

from __future__ import annotations

from pathlib import Path

import FreeCADGui


class GyradiusWorkbench(FreeCADGui.Workbench):
    MenuText = "Gyradius"
    ToolTip = "The moment of inertia of a rotor, and whether the machine agrees"
    Icon = str(Path(__file__).parent / "icons" / "gyradius.svg")

    def Initialize(self) -> None:
        import PartGui  # noqa: F401 - it draws the shapes

        from .gui.commands import register

        names = register()
        self.appendToolbar("Gyradius", names)
        self.appendMenu("G&yradius", names)

    def Activated(self) -> None:
        from .gui.panel import show_panel

        show_panel()

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


FreeCADGui.addWorkbench(GyradiusWorkbench())
