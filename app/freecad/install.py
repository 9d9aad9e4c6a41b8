"""Copying the workbench and the macro into FreeCAD's user folder, and taking them out.

The workbench is in a user folder in one of two forms. A copy is what `install` puts there. A clone
is the whole repository, as FreeCAD's Addon Manager fetches it. The record is a small file that
tells the workbench which Python runs the worker.
"""

import json
import shutil
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from string import Template

from ... import plugin
from ...inertia.errors import InputError
from ...plugin.launch import HOME, RECORD, SNAP, record_in
from ..view.blocks import Notice, Verdict
from .folders import is_snaps, macro_folders, user_folders

ADDON = Path("Mod/Gyradius")
PACKAGE = Path("freecad/gyradius")  # within the addon
MACRO = "Gyradius.FCMacro"
SOURCE = Path(plugin.__file__).parent


def chosen_folders(user_dir: Path | None) -> list[Path]:
    """Return the folder that the user has named, or else all of FreeCAD's user folders."""
    folders = [user_dir.expanduser().absolute()] if user_dir else user_folders()
    if not folders:
        raise InputError(
            "FreeCAD's user folder was not found. Start FreeCAD once, or give --user-dir: "
            "App.getUserAppDataDir() in its Python console prints the folder"
        )
    return folders


def macros(folder: Path) -> list[Path]:
    return [each / MACRO for each in macro_folders(folder)]


def cloned_addon(folder: Path) -> Path | None:
    """Find the Addon Manager's clone of the repository, which only it may update or remove."""
    addons = (path.parents[2] for path in folder.glob(f"Mod/*/{PACKAGE.as_posix()}/__init__.py"))
    return next((addon for addon in addons if (addon / "pyproject.toml").is_file()), None)


def addon_files() -> dict[Path, bytes]:
    """Return the addon's files by their paths, without the record of the worker's Python."""
    sources = [path for path in sorted(SOURCE.rglob("*")) if path.suffix in (".py", ".svg")]
    files = {PACKAGE / path.relative_to(SOURCE): path.read_bytes() for path in sources}
    metadata = Template((SOURCE / "package.xml").read_text(encoding="utf-8"))
    ours = distribution("gyradius")
    files[Path("package.xml")] = metadata.substitute(version=ours.version).encode()
    if licence := ours.read_text("licenses/LICENSE") or ours.read_text("LICENSE"):
        files[Path("LICENSE")] = licence.encode()
    return files


def install(user_dir: Path | None) -> Notice:
    """Put the workbench and the macro in each user folder, and record this Python as its engine."""
    folders = chosen_folders(user_dir)
    # The path is not resolved: in a virtual environment it is a link to the base Python.
    record = json.dumps({"python": sys.executable}).encode()
    for folder in folders:
        _require_ours(folder / ADDON)
    written = []
    notes = []
    for folder in folders:
        if clone := cloned_addon(folder):
            written.append(_put(folder / HOME / RECORD, record))
            kept = f"{clone} is the Addon Manager's. It is kept, and will use this Python."
            notes.append(Verdict("open", kept))
        if not clone or _has_copy(folder):  # FreeCAD may load a copy that is beside a clone.
            _replace(folder / ADDON, {**addon_files(), PACKAGE / RECORD: record})
            written.append(folder / ADDON)
        written += [_put(macro, (SOURCE / MACRO).read_bytes()) for macro in macros(folder)]
        if is_snaps(folder):
            notes.append(Verdict("open", SNAP))
    text = "Installed. Restart FreeCAD, and choose Gyradius in its list of workbenches."
    data = {"folders": [str(folder) for folder in folders], "python": sys.executable}
    return Notice(
        "Gyradius for FreeCAD", data, [Verdict("pass", text), *notes], written=tuple(written)
    )


def uninstall(user_dir: Path | None) -> Notice:
    """Remove what `install` has put in each user folder."""
    folders = chosen_folders(user_dir)
    for folder in folders:
        _require_ours(folder / ADDON)
    removed = [path for f in folders for path in _installed(f) if path.exists()]
    for path in removed:
        try:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
        except OSError as error:
            raise InputError(f"cannot be removed: {error.strerror}", file=path) from None
    verdicts = [Verdict("pass", f"Removed {path}") for path in removed]
    nothing = Verdict("open", f"It is not installed in {', '.join(map(str, folders))}.")
    data = {"removed": [str(path) for path in removed]}
    return Notice("Gyradius for FreeCAD", data, verdicts or [nothing])


def _has_copy(folder: Path) -> bool:
    return (folder / ADDON).exists() and not (folder / ADDON / "pyproject.toml").exists()


def _installed(folder: Path) -> list[Path]:
    """List what `install` has put in a user folder."""
    record = record_in(folder / HOME)
    paths = [folder / ADDON] if _has_copy(folder) else []
    paths += macros(folder)
    if record and "requirements" not in record:  # The addon wrote any record with requirements.
        paths.append(folder / HOME / RECORD)
    return paths


def _put(path: Path, content: bytes) -> Path:
    """Write a file without a backup, which FreeCAD would list among the macros."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=path) from None
    return path


def _require_ours(addon: Path) -> None:
    """Refuse to go on if the addon's folder exists and holds something other than Gyradius."""
    if addon.exists() and not (addon / PACKAGE).is_dir():
        raise InputError(f"{addon}: was not put there by Gyradius; move it away first")


def _replace(addon: Path, files: dict[Path, bytes]) -> None:
    """Replace the addon in one step. It is made outside Mod, where FreeCAD would load it."""
    try:
        addon.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=addon.parent.parent) as scratch:
            new = Path(scratch, "new")
            old = Path(scratch, "old")
            for path, content in files.items():
                (new / path).parent.mkdir(parents=True, exist_ok=True)
                (new / path).write_bytes(content)
            if addon.exists():
                addon.rename(old)
            shutil.move(new, addon)
    except OSError as error:
        raise InputError(f"{addon}: cannot be written: {error.strerror}") from None
