"""The guidance as it is drawn, read from real pixels against geometry."""

import numpy as np
import pytest
import vtk

from support.pixels import coloured
from support.poses import (
    PRESETS,
    A,
    I,
    L,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    move,
    tool_matrix,
    unit,
)
from TrackedResliceLib.standalone.pictures import PictureMaker

SIZE = 400
TIP, LINE, RIM, GREEN = (50, 230, 255), (255, 217, 25), (170, 170, 170), (60, 230, 90)


@pytest.fixture
def screen(workspace, scene, reslicer):
    with PictureMaker(
        workspace, add_volume(scene, np.zeros((2, 2, 2), np.uint8), np.eye(4)), reslicer, (SIZE, SIZE)
    ) as maker:
        maker.view = maker.addView("Red")
        maker.pixels = lambda: np.asarray(maker.picture(maker.view)).astype(int)
        yield maker


@pytest.fixture
def plan(scene):
    return add_markups(scene, "Line", [(0, 0, 80), (0, 0, 0)])


def drawn(screen):
    screen.pixels()
    return screen.overlayOf(screen.view).drawn


def middle(points):
    return (points.min(axis=0) + points.max(axis=0)) / 2


def read_marks(pixels, rimMm=10):
    """In mm, by the rim alone: the tip's cross, and the pixels of the line's mark."""
    pixels[:, : SIZE // 2 + 30] = 0
    rim = coloured(pixels, RIM, 0)
    rim = rim[rim[:, 1] < -40]
    rim = rim[rim[:, 0] > rim[:, 0].max() - np.ptp(rim[:, 1]) - 2]
    perMm = (np.ptp(rim[:, 1]) - 1) / 2 / rimMm
    tip, line = ((coloured(pixels, colour, 0) - middle(rim)) / perMm for colour in (TIP, LINE))
    return middle(tip), line


def ring_in(points, tip):
    """The centre of the ring at the far end of the line from the tip."""
    far = points[np.linalg.norm(points - tip, axis=1).argmax()]
    return middle(points[np.linalg.norm(points - far, axis=1) < 2.9])


@pytest.mark.parametrize("convention", PRESETS)
@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("view", ["perpendicular", "inline"])
def test_the_marks_lie_where_the_tip_and_its_line_are(reslicer, scene, screen, plan, tool, convention, flip, view):
    patient = add_transform(scene, "Patient")
    for node in (plan, tool):
        node.SetAndObserveTransformNodeID(patient.GetID())
    tip, arrival = 4 * L + 1 * A - 50 * I, -3 * L - 5 * A
    move(tool, tool_matrix(arrival - tip, tip))
    reslicer.follow(
        screen.view, tool, path=plan, anatomy=patient, view=view, convention=convention, flip=flip, overlay=["guidance"]
    )
    right, up, _ = PRESETS[convention]["axial"]
    onScreen = np.array([-right if flip else right, up])
    for patientToWorld, height in ((np.eye(4), 250), (tool_matrix((1, 2, 0.5), (30, 40, 50), roll=100), 40)):
        move(patient, patientToWorld)
        reslicer.configure(screen.view, fieldOfView=height)
        cross, line = read_marks(screen.pixels())
        assert_close(cross, onScreen @ tip, 0.25)
        assert_close(ring_in(line, cross), onScreen @ arrival, 0.35)


def test_a_mark_beyond_the_rim_is_an_arrow_on_it(reslicer, screen, plan, tool):
    move(tool, tool_matrix(I, 30 * L + 40 * A - 50 * I))
    reslicer.follow(screen.view, tool, path=plan, overlay=["guidance"], tolerance=1)
    cross, _ = read_marks(screen.pixels(), 5)
    assert_close(unit(cross), (0.6, 0.8), 0.05)
    assert 4.3 < np.linalg.norm(cross) < 5.5


@pytest.mark.parametrize(
    ("forward", "tip", "verdict", "number"),
    [
        (I, (6, 0, 30), "OFF 6.0 mm", "30.0 mm to go"),
        (I, (1, 0, 30), "ALIGNED", "30.0 mm to go"),
        (I, (0.5, 0, 0.4), "AT TARGET", "0.4 mm to go"),
        (I, (15, 0, 0.1), "BESIDE TARGET", "15.0 mm beside"),
        (I, (0, 0, -5), "PAST TARGET", "5.0 mm past"),
        ((1, 0, 0.14), (0, 0, 30), "OFF 29.7 mm", "30.0 mm to go"),
    ],
)
def test_each_phase_has_its_words_and_only_aligned_is_green(
    reslicer, screen, plan, tool, forward, tip, verdict, number
):
    move(tool, tool_matrix(forward, tip))
    reslicer.follow(screen.view, tool, path=plan)
    readout = drawn(screen).bullsEye.readout
    assert (drawn(screen).texts["verdict"], f"{readout.number} {readout.caption}") == (verdict, number)
    red, green, blue = screen.pixels().T
    assert (green > np.maximum(red, blue) + 60).any() == reslicer.status(screen.view).aligned == (verdict[0] == "A")
    reslicer.freeze()
    assert not len(coloured(screen.pixels(), GREEN, 30))
    assert (drawn(screen).texts["frozen"], drawn(screen).veil) == ("FROZEN", None)


def test_only_the_perpendicular_view_has_the_bulls_eye_if_there_is_one(reslicer, screen, plan, tool):
    other = screen.addView("Green")
    reslicer.follow(screen.view, tool, path=plan, view="inline")
    assert drawn(screen).bullsEye.letters == ("L", "A")
    reslicer.follow(other, tool, path=plan)
    assert drawn(screen).bullsEye is None


def test_each_part_can_be_switched_off_but_not_the_banner(reslicer, screen, plan, tool):
    bare = screen.pixels()
    reslicer.follow(screen.view, tool, path=plan, flip=True, overlay=[])
    assert (screen.pixels() == bare).all()
    reslicer.configure(screen.view, overlay=["letters"])
    assert set(drawn(screen).texts) == {"left", "right", "top", "bottom", "mirrored"}
    reslicer.configure(screen.view, overlay=[])
    tool.SetAttribute("TransformStatus", "MISSING")
    assert len(coloured(screen.pixels(), (191, 0, 0))) > 1000


@pytest.mark.parametrize(("height", "mm"), [(400, 50), (100, 20), (7, 1)])
def test_the_scale_bar_is_as_long_as_it_says(reslicer, screen, tool, height, mm):
    reslicer.follow(screen.view, tool, overlay=["name"], fieldOfView=height)
    row = screen.pixels()[3 * SIZE // 4]
    assert (row == 255).all(axis=1).sum() == pytest.approx(mm * SIZE / height + 2, abs=1)


def test_the_three_numbers_that_move_a_view_have_their_own_names(reslicer, scene, screen, plan, tool):
    lead = add_markups(scene, "Fiducial", [(0, 0, 0), (3.5, 0, 0), (7, 0, 0)], "LA")
    for driver, settings, lines in (
        (tool, {"tipOffset": 20, "lookAhead": 5}, ["Tip offset 20.0 mm", "Look ahead 5.0 mm"]),
        (plan, {"tipOffset": -30}, ["Along 50.0 mm"]),
        (lead, {"tipOffset": -3.5}, ["LA-2", "Along 3.5 mm"]),
    ):
        reslicer.follow(screen.view, driver, **settings)
        assert drawn(screen).texts["name"].splitlines()[1:] == lines


@pytest.mark.parametrize("whenLost", ["dim", "hide"])
def test_what_is_added_to_a_view_later_stays_under_the_veil_and_the_banner(reslicer, screen, tool, whenLost):
    reslicer.follow(screen.view, tool, whenLost=whenLost, overlay=[])
    sheet, cover = vtk.vtkPlaneSource(), vtk.vtkActor2D()
    sheet.SetOrigin(0, 0, 0), sheet.SetPoint1(SIZE, 0, 0), sheet.SetPoint2(0, SIZE, 0)
    cover.SetMapper(vtk.vtkPolyDataMapper2D())
    cover.GetMapper().SetInputConnection(sheet.GetOutputPort())
    screen.overlayOf(screen.view).renderer.AddViewProp(cover)
    assert screen.pixels().min() == 255
    tool.SetAttribute("TransformStatus", "MISSING")
    assert screen.pixels()[SIZE // 2 :].max() <= (0 if whenLost == "hide" else 100)
    assert len(coloured(screen.pixels(), (191, 0, 0))) > 10 * SIZE
