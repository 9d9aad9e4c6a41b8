"""How to get STEP out of the CAD systems whose own files cannot be read."""

import re

_STEP = "save or export it as STEP (.step)"  # menus differ from one version to the next
# By the endings of its files: each system's name, and what to do there. A bare format has no
# advice.
_SYSTEMS = {
    "sldprt sldasm": ("SolidWorks", _STEP),
    "ipt iam": ("Inventor", _STEP),
    "f3d f3z": ("Fusion", _STEP),
    "catpart catproduct cgr 3dxml": ("CATIA", _STEP),
    "prt asm": ("Creo, NX or Solid Edge", _STEP),
    "par psm": ("Solid Edge", _STEP),
    "m3d a3d": ("KOMPAS-3D", _STEP),
    "3dm": ("Rhino", _STEP),
    "fcstd": ("FreeCAD", "export the bodies as STEP (.step), or use the Gyradius workbench"),
    "scad": ("OpenSCAD", "render it and export it as 3MF or STL"),
    "blend": ("Blender", "export it as STL"),
    "skp": ("SketchUp", "export it as STL"),
    "dwg dxf": ("AutoCAD", "export its 3D solids as IGES or STL; a flat drawing has no volume"),
    "x_t x_b": ("Parasolid", ""),
    "sat sab": ("ACIS", ""),
    "jt": ("JT", ""),
}


def export_advice(name: str) -> str | None:
    """Returns advice on exporting STEP if the name ends as a CAD system's own file does."""
    ending = re.sub(r"\.\d+$", "", name.lower()).rpartition(".")[2]  # Creo adds a version number
    for endings, (system, how) in _SYSTEMS.items():
        if ending in endings.split():
            advice = f"Open it there, and {how}" if how else f"Open it in your CAD, and {_STEP}"
            return f"it is a file of {system}, which cannot be read. {advice}"
    return None
