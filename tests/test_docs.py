"""Every `sh` and `python` block of the manual runs, and every link leads somewhere."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from gyradius.app.examples import descriptions

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_shell(block, gyradius):
    """`gyradius` runs in this process, to load the kernel once. `|| …` marks a check that fails."""
    for match in re.finditer(r"(?ms)^(?:[^\n]*<<-?'?(\w+)'?\n.*?^\1|[^\n]+)$", block):
        if match[0].startswith("gyradius "):
            command, expected_failure, _ = match[0].partition(" || ")
            run = gyradius(*shlex.split(command, comments=True)[1:])
            assert run.status == bool(expected_failure), (command, run.out, run.err)
        else:
            subprocess.run(match[0], shell=True, check=True)


@pages
def test_the_examples_on_a_page_run(page, gyradius):
    names = {}
    for language, block in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif os.name == "posix":
            run_shell(block.replace("\\\n", " "), gyradius)


@pages
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", descriptions())
def test_every_example_is_shown_in_the_manual(name):
    assert any(re.search(rf"gyradius example {name}\s", page.read_text("utf-8")) for page in PAGES)
