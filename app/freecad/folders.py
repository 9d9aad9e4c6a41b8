"""Where FreeCAD keeps a user's addons and macros."""

import os
import re
import shutil
import sys
from pathlib import Path

_VERSION = re.compile(r"v\d+-\d+")  # from FreeCAD 1.1, each release has a folder of its own


def user_folders(platform: str = sys.platform) -> list[Path]:
    """List the user folders that exist, or else the one that FreeCAD will make at its start."""
    usual, *others = _candidates(platform)
    found: list[Path] = []
    for base in filter(Path.is_dir, dict.fromkeys([usual, *others])):
        releases = sorted(p for p in base.iterdir() if _VERSION.fullmatch(p.name) and p.is_dir())
        holds_only_releases = bool(releases) and len(releases) == len(list(base.iterdir()))
        if not holds_only_releases:
            found.append(base)
        found += releases
    if not found and console_program():
        return [usual]
    return found


def macro_folders(folder: Path) -> list[Path]:
    """List where FreeCAD looks for macros. If its user folder was moved, it also looks in that."""
    usual = folder.name == "FreeCAD" or (
        folder.parent.name == "FreeCAD" and _VERSION.match(folder.name)
    )
    if usual:
        return [folder / "Macro"]
    return [folder / "Macro", folder]


def is_snaps(folder: Path) -> bool:
    """Whether the folder belongs to a FreeCAD that was installed as a Snap package."""
    return "/snap/freecad/" in f"{folder.as_posix()}/"


def console_program() -> str | None:
    """Find the program that is FreeCAD without its window."""
    return shutil.which("freecadcmd") or shutil.which("FreeCADCmd")


def _candidates(platform: str) -> list[Path]:
    """List the folders in which FreeCAD may keep its user data. The standard one is first."""
    if chosen := os.environ.get("FREECAD_USER_DATA") or os.environ.get("FREECAD_USER_HOME"):
        return [Path(chosen)]
    home = Path.home()
    if platform == "win32":
        return [Path(os.environ.get("APPDATA") or home / "AppData/Roaming") / "FreeCAD"]
    if platform == "darwin":
        return [home / "Library/Application Support/FreeCAD"]
    return [
        Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share") / "FreeCAD",
        home / ".var/app/org.freecad.FreeCAD/data/FreeCAD",
        home / ".var/app/org.freecadweb.FreeCAD/data/FreeCAD",
        home / "snap/freecad/common",
    ]
