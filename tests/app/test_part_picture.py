"""The picture of a part, with its section through the axis."""

from itertools import pairwise

import cadquery as cq
import numpy as np
import pytest

from gyradius.app.view.output.plots import figure_with
from gyradius.app.view.parts.pictures import part_picture
from gyradius.geometry.assembly import Assembly, Part
from gyradius.inertia.frames import Z


@pytest.mark.parametrize("thickness", [3, 25, 300])
def test_the_figures_under_the_section_of_a_disc_do_not_overlap(thickness):
    disc = cq.Workplane().circle(250).circle(20).extrude(thickness).val().wrapped
    center = np.array([0, 0, thickness / 2000])
    figure = figure_with([part_picture(Assembly.of(Part("disc", disc)), Z, center)])
    figure.draw_without_rendering()
    section = figure.axes[1]
    low, high = section.get_xlim()
    shown = [each for each in section.get_xticklabels() if low <= each.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in shown]
    assert len(boxes) >= 2
    assert not any(first.overlaps(second) for first, second in pairwise(boxes))
