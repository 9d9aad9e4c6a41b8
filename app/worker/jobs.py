"""What FreeCAD can ask for. Each function takes its `WorkerTask` and the request's arguments.

Most requests have a `subject`, which describes the selection; see `Selected.read`. `asked` names a
job that has a form, with the inputs of that form; see `runs.run`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from ...geometry.measuring.measure import Measurement
from ...inertia.errors import InputError
from ...inertia.material.materials import MATERIALS
from ..jobs.mass.run import mass
from . import designs, outputs, panel, runs, studies
from .forms import FORMS, form_fields
from .selected import Selected
from .task import WorkerTask, for_the_panel

Keys = Mapping[str, Any]


def about(task: WorkerTask) -> dict[str, Any]:
    """Return the engine's version, its materials' densities and the fields of every form."""
    return {
        "version": version("gyradius"),
        "materials": {name: material.density for name, material in MATERIALS.items()},
        "forms": {job: form_fields(job) for job in FORMS},
    }


def measure(task: WorkerTask, subject: Keys) -> dict[str, Any]:
    """Run `mass` on the selection, and return its JSON."""
    selected = Selected.read(task, subject)
    # Z is the default. It is treated as not given, so that there is a warning if the part turns
    # about another axis, as the command gives.
    if selected.axis == "z":
        selected = replace(selected, axis=None)
    result = mass(selected.subject)
    return selected.warned(replace(result, warnings=(*task.notes, *result.warnings))).to_json()


def check(task: WorkerTask, subject: Keys) -> dict[str, Any]:
    return studies.checked(Selected.read(task, subject)).to_json()


def decompose(task: WorkerTask, subject: Keys) -> dict[str, Any]:
    selected = Selected.read(task, subject)
    return selected.warned(selected.decomposed()).to_json()


def run(task: WorkerTask, subject: Keys, asked: Keys) -> dict[str, Any]:
    return runs.run(Selected.read(task, subject), asked).to_json()


def show(task: WorkerTask, subject: Keys, bodies: bool, asked: Keys | None) -> panel.Page:
    """Make the panel's page. Each stage is sent as soon as it is known, and the plots come last.

    Bad input to a job or to a test is shown in its own tab, and does not cost the user the others.
    """
    selected = Selected.read(task, subject)
    page = _part_page(task, selected, bodies)
    if asked is None and selected.readings is None:
        return page
    task.reply(partial=page)
    try:
        make_tab = _job_page(selected, asked) if asked else _rundown_page(selected)
    except InputError as error:
        blocks = panel.warning_blocks([for_the_panel(error)])
        if asked:
            return page | {"job": {"blocks": blocks}}
        return page | {"Rundown": blocks}
    task.reply(partial=page | make_tab(False))  # first without the plots
    task.progress("Drawing")
    return page | make_tab(True)


def _job_page(selected: Selected, asked: Keys) -> Callable[[bool], panel.Page]:
    """Run a job. Return a function that makes its tab, with or without the plots."""
    ran = runs.run(selected, asked)
    return lambda with_plots: {"job": panel.job_page(ran, with_plots)}


def _rundown_page(selected: Selected) -> Callable[[bool], panel.Page]:
    """Evaluate the test. Return a function that makes its tab, with or without the plots."""
    result = studies.checked(replace(selected, with_decomposition=False))
    return lambda with_plots: {"Rundown": panel.rundown_blocks(result, with_plots)}


def _part_page(task: WorkerTask, selected: Selected, with_bodies: bool) -> panel.Page:
    """Make the Inertia and Verify tabs, and send each earlier stage as a partial answer.

    The stages are the closed form (for models only), the integrals, the cross-check, and the
    decomposition if that was asked for.
    """
    selection = selected.selection
    stated = selection.stated_axis(selected.axis)
    if stated and selection.is_all_models and not selection.fuse:
        task.reply(partial=panel.closed_form_page(selection, stated.axis))

    def preview(found: Measurement) -> None:
        if stated:  # Without an axis, the panel keeps FreeCAD's own figures for now.
            task.reply(partial=panel.first_page(selection, found, stated.axis, selected.warnings))

    selection.measurement(preview)
    plain = replace(selected, with_decomposition=False)
    page = panel.part_page(plain, task.notes)
    bodies = selected.subject.bodies
    if selected.with_decomposition:
        task.reply(partial=page)
        try:
            found = selected.decomposed()
        except InputError as error:
            return page | {"Verify": panel.warning_blocks([for_the_panel(error)]) + page["Verify"]}
        page = panel.decomposition_page(found, panel.part_page(selected, task.notes))
        bodies = found.bodies
    if with_bodies and bodies:
        return page | {"bodies": panel.body_marks(bodies)}
    return page


JOBS: dict[str, Callable[..., Any]] = {
    "solve": designs.solve_for,
    **{job.__name__: job for job in (designs.build, designs.balance, designs.target)},
    **{job.__name__: job for job in (outputs.step, outputs.report, outputs.study)},
    **{job.__name__: job for job in (about, measure, check, decompose, run, show)},
}
