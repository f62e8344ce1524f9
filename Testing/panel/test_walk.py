import numpy as np
import pytest

from support.poses import add_markups, add_transform, assert_close, translation, unit
from TrackedResliceLib.panel.walk import walkOf

ELECTRODE = [(10, 5, 0) + depth * unit((1, 0.2, 0.1)) for depth in (0, 3.5, 7, 15)]
POINTS = {
    "Fiducial": ELECTRODE,
    "Line": [(0, 0, 50), (30, 40, 50)],
    "Curve": [(0, 0, 0), (30, 0, 10), (40, 30, 0), (40, 60, 30)],
}


@pytest.mark.parametrize("kind", POINTS)
def test_next_and_previous_visit_every_point_in_turn(controls, reslicer, scene, slices, kind):
    driver = add_markups(scene, kind, POINTS[kind])
    driver.SetAndObserveTransformNodeID(add_transform(scene, "Shift", translation((1, 2, 3))).GetID())
    controls.follow(driver, "inlinePair")
    walkOf(reslicer, slices).goTo(reslicer, -5)
    order = list(range(len(POINTS[kind])))
    for step, indices in ((1, order), (-1, order[-2::-1])):
        for index in indices:
            walk = walkOf(reslicer, slices)
            walk.goTo(reslicer, walk.neighbour(step).position)
            assert walkOf(reslicer, slices).here.name == driver.GetNthControlPointLabel(index)
            for view in slices:
                assert_close(reslicer.status(view).tip, np.add(POINTS[kind][index], (1, 2, 3)), 1e-4)
        assert walkOf(reslicer, slices).neighbour(step) is None


def test_the_position_is_in_mm_from_the_first_point(controls, reslicer, scene, slices, red):
    controls.follow(add_markups(scene, "Line", POINTS["Line"]), "offAxis")
    walk = walkOf(reslicer, slices)
    assert (walk.position, walk.limits) == (pytest.approx(50), pytest.approx((-10, 60)))
    walk.goTo(reslicer, 10)
    assert_close(reslicer.status(red).tip, (6, 8, 50))
    assert walkOf(reslicer, slices).here is None


def test_a_tool_and_a_half_placed_line_have_no_slider(controls, reslicer, scene, slices, tool):
    for driver in (tool, add_markups(scene, "Line", [(0, 0, 0)])):
        controls.follow(driver, "offAxis")
        assert walkOf(reslicer, slices) is None
