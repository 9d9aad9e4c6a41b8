"""The repository as an addon, installed by FreeCAD's Addon Manager from a local git URL."""

import os
import shutil
import subprocess
import sys
import tomllib
import xml.etree.ElementTree as xml
from pathlib import Path
from unittest import mock

import numpy
import pytest
from packaging.specifiers import SpecifierSet

from gyradius.plugin import engine_setup
from gyradius.plugin.setup_progress import SetUpProgress

ROOT = Path(__file__).parents[2]
SOURCES = ("api", "app", "freecad", "geometry", "inertia", "models", "plugin")
FILES = ("package.xml", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def commit(repository):
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    for words in (("init", "-b", "main"), ("add", "."), (*identity, "commit", "-m", "A release")):
        subprocess.run(["git", *words], cwd=repository, check=True, capture_output=True)


@pytest.fixture
def repository(tmp_path):
    folder = tmp_path / "published"
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in FILES:
        shutil.copy(ROOT / name, folder)
    commit(folder)
    return folder


def test_the_addon_describes_itself_as_the_installed_workbench_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    installed = (ROOT / "plugin/package.xml").read_text("utf-8")
    expected = installed.replace("$version", project["version"])
    expected = expected.replace("freecad/gyradius/", "plugin/")
    assert (ROOT / "package.xml").read_text("utf-8") == expected
    assert (ROOT / xml.parse(ROOT / "package.xml").findtext("{*}icon")).is_file()


def test_the_set_up_takes_the_pythons_that_the_project_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    allowed = SpecifierSet(project["requires-python"])
    versions = [(3, minor) for minor in range(8, 20) if f"3.{minor}" in allowed]
    assert (versions[0], versions[-1]) == (engine_setup.OLDEST, engine_setup.NEWEST)


def test_the_set_up_counts_downloads_and_installed_packages(tmp_path):
    progress = SetUpProgress(tmp_path)
    progress.read("  Downloading vtk-9.3.1-cp312-cp312-manylinux_2_17_x86_64.whl (92.1 MB)")
    progress.read("Progress 23000000 of 92100000")
    text, *bar = progress.now()
    assert text.endswith("Downloading vtk (92.1 MB)") and bar == [23000, 92100]
    progress.read("Installing collected packages: numpy, vtk, gyradius")
    assert progress.now()[0].endswith("Installing package 1 of 3: numpy")
    installed = tmp_path / "lib/python3.12/site-packages/numpy-2.0.dist-info"
    installed.mkdir(parents=True)
    (installed / "INSTALLER").write_text("pip")
    text, *bar = progress.now()
    assert text.endswith("Installing package 2 of 3: vtk") and bar == [1, 3]


def test_the_command_lends_its_python_and_leaves_the_clone(
    start_freecad, repository, gyradius, tmp_path
):
    user = tmp_path / "user"
    with start_freecad(window=True, user_dir=user) as freecad:
        freecad.run("addon.install", repository.as_uri())
    if "GYRADIUS_PYTHON" in os.environ:  # otherwise the test of the set-up does this
        with (
            mock.patch.dict(os.environ, GYRADIUS_PYTHON=""),
            start_freecad(window=True, user_dir=user) as freecad,
        ):
            freecad.run("addon.measures_without_an_engine")
    assert "Addon Manager" in gyradius("freecad", "install", "--user-dir", user).text
    assert [path.name for path in (user / "Mod").iterdir() if path.is_dir()] == ["gyradius"]
    with start_freecad(window=True, user_dir=user) as freecad:
        freecad.run("addon.is_loaded")
        freecad.run("addon.measures")
    assert len(gyradius("freecad", "uninstall", "--user-dir", user, "--json").json["removed"]) == 3
    assert (user / "Mod/gyradius/.git").is_dir()


@pytest.mark.skipif("GYRADIUS_PYTHON" in os.environ, reason="this FreeCAD cannot run our Python")
def test_a_button_sets_the_engine_up_and_an_update_renews_it(start_freecad, repository, tmp_path):
    user, packages = tmp_path / "user", Path(numpy.__file__).parents[1]
    with start_freecad(window=True, user_dir=user) as freecad:
        freecad.run("addon.install", repository.as_uri())
    with start_freecad(window=True, user_dir=user) as freecad:
        complaint = freecad.run("addon.set_up", Path(sys.executable).resolve(), packages)
        if "offline" in complaint:
            pytest.skip("pip must be able to download setuptools")
        assert not complaint
        project = repository / "pyproject.toml"
        project.write_text(project.read_text("utf-8").replace('\nversion = "', '\nversion = "9', 1))
        commit(repository)
        freecad.run("addon.install", repository.as_uri())
    with start_freecad(window=True, user_dir=user) as freecad:
        assert freecad.run("addon.updates_its_engine").startswith("9")
