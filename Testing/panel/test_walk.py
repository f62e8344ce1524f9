import cProfile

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


def test_a_refresh_does_no_more_for_a_curve_of_more_points(controls, reslicer, scene, slices):
    def calls(count):
        helix = [(30 * np.cos(turn), 30 * np.sin(turn), 5 * turn) for turn in np.linspace(0, 12, count)]
        controls.follow(add_markups(scene, "Curve", helix), "inlinePair")
        assert walkOf(reslicer, slices).ends[1] == pytest.approx(12 * np.hypot(30, 5), rel=0.01)
        with cProfile.Profile() as profile:
            walkOf(reslicer, slices)
        return sum(entry.callcount for entry in profile.getstats())

    assert calls(300) == calls(20)


def test_the_stops_follow_an_edit_of_the_curve(controls, reslicer, scene, slices):
    curve = add_markups(scene, "Curve", [(0, 0, 0), (10, 0, 0), (30, 0, 0)])
    controls.follow(curve, "inlinePair")
    assert walkOf(reslicer, slices).neighbour(-1).position == pytest.approx(10, abs=1e-3)
    curve.SetNthControlPointPosition(1, 17, 0, 0)
    assert walkOf(reslicer, slices).neighbour(-1).position == pytest.approx(17, abs=1e-3)
    curve.SetNthControlPointLabel(1, "Bend")
    assert walkOf(reslicer, slices).neighbour(-1).name == "Bend"
