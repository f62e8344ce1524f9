"""What a person sees: real pixels from Slicer's slice logic, with the overlay on top."""

import numpy as np
import pytest
import vtk

from support.pixels import coloured
from support.poses import (
    A,
    L,
    S,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    columns,
    move,
    rotation,
    tool_matrix,
    translation,
    unit,
    voxel_positions,
)
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.annotations import annotate
from TrackedResliceLib.standalone.pictures import PictureMaker

SIZE = 200
CENTRED = np.diag([2.0, 2, 2, 1]) @ translation((-35.5, -35.5, -35.5))
LATTICES = {
    "straight": CENTRED,
    "oblique": rotation((1, 2, 3), 50) @ CENTRED,
    "left-handed": rotation((3, 1, 2), 20) @ np.diag([-1.0, 1, 1, 1]) @ CENTRED,
}
GREY, MARKER = 80, 170


@pytest.fixture
def screen(workspace, scene, reslicer, request):
    """A grey ball with a lighter marker 40 mm to the patient's left."""
    ijkToRAS = LATTICES[getattr(request, "param", "straight")]
    places = voxel_positions((72, 72, 72), ijkToRAS)
    voxels = np.select(
        [np.linalg.norm(places - 40 * L, axis=-1) < 12, np.linalg.norm(places, axis=-1) < 65], [MARKER, GREY]
    )
    volume = add_volume(scene, voxels.astype(np.uint8), ijkToRAS)
    volume.CreateDefaultDisplayNodes()
    volume.GetDisplayNode().AutoWindowLevelOff()
    volume.GetDisplayNode().SetWindowLevelMinMax(0, 255)
    with PictureMaker(workspace, volume, reslicer, (SIZE, SIZE)) as maker:
        maker.view = maker.addView("Red")
        maker.pixels = lambda: np.asarray(maker.picture(maker.view)).astype(int)
        yield maker


def texts(screen):
    screen.pixels()
    return screen.overlayOf(screen.view).drawn.texts


def looks_like_an_l(pixels):
    """A white letter whose ink fills its left edge and its foot, and leaves its upper right empty."""
    rows, columns = np.nonzero(pixels.min(axis=-1) > 200)
    ink = pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1].min(axis=-1) > 200
    return ink[:, 0].all() and ink[-1].all() and not ink[: len(ink) // 2, -2:].any()


@pytest.mark.parametrize("screen", LATTICES, indirect=True)
@pytest.mark.parametrize(("convention", "side"), [("radiological", 1), ("neurological", -1)])
def test_a_marker_on_the_patients_left_is_drawn_on_the_side_lettered_l(reslicer, scene, screen, convention, side):
    for view, axis in (("offAxial", (0, -0.6, -0.8)), ("perpendicular", (0, 0.9, 0.2)), ("perpendicular", -S)):
        needle = add_transform(scene, "Needle", tool_matrix(axis, roll=70))
        for flip in (False, True):
            reslicer.follow(screen.view, needle, view=view, convention=convention, fieldOfView=SIZE, flip=flip)
            expected = -side if flip else side
            assert_close(np.median(coloured(screen.pixels(), MARKER), axis=0), (40 * expected, 0), 1.5)
            middle = screen.pixels()[SIZE // 2 - 15 : SIZE // 2 + 15]
            assert (looks_like_an_l(middle[:, :25]), looks_like_an_l(middle[:, -25:])) == (expected < 0, expected > 0)
            assert ("mirrored" in texts(screen)) == flip


def test_a_tool_outside_the_volume_gives_a_blank_slice(reslicer, scene, screen):
    reslicer.follow(screen.view, add_transform(scene, "Needle", translation((0, 0, 500))), fieldOfView=SIZE)
    assert not screen.pixels()[60:-75, 30:85].any()
    assert {"L", "R", "A", "P", "Perpendicular", "Not tracked\nOutside the scan"} == set(texts(screen).values())


def test_the_shaft_is_drawn_behind_the_tip_and_the_extension_ahead(reslicer, scene, screen):
    needle = add_transform(scene, "Needle", tool_matrix((0.6, -0.8, 0)))
    reslicer.follow(screen.view, needle, view="axial", fieldOfView=SIZE)
    shaft, extension = (coloured(screen.pixels(), colour) for colour in ((255, 217, 25), (50, 230, 255)))
    towardHandle = np.array([0.6, 0.8])  # The patient's left is on the screen's right.
    assert_close(unit(shaft.mean(axis=0)), towardHandle, 0.03)
    assert_close(unit(extension.mean(axis=0)), -towardHandle, 0.05)
    move(needle, tool_matrix((0.6, -0.8, 0.5)))
    assert len(coloured(screen.pixels(), (255, 217, 25))) == 0, "a shaft that leaves the plane is only a shadow"


@pytest.mark.parametrize(("whenLost", "brightest"), [("dim", GREY / 2), ("hide", 0)])
def test_lost_tracking_covers_the_picture_and_says_why(reslicer, scene, screen, whenLost, brightest):
    needle = add_transform(scene, "Needle")
    reslicer.follow(screen.view, needle, fieldOfView=SIZE, whenLost=whenLost)
    move(needle, np.eye(4), "OK")
    live = screen.pixels()
    move(needle, np.eye(4), "MISSING")
    assert screen.pixels()[130:145, 80:120].max() <= brightest < live[130:145, 80:120].min()
    assert len(coloured(screen.pixels(), (191, 0, 0))) > 1000
    assert texts(screen)["banner"] == "TRACKING LOST\nNeedle is reported as MISSING"
    move(needle, np.eye(4), "OK")
    assert (screen.pixels() == live).all()


def test_a_name_with_markup_characters_is_drawn_as_plain_text(reslicer, scene, screen):
    window = vtk.vtkStringOutputWindow()
    original = vtk.vtkOutputWindow.GetInstance()
    vtk.vtkOutputWindow.SetInstance(window)
    try:
        needle = add_transform(scene, r"$\frac{$ | ü")
        move(needle, np.eye(4), "MISSING")
        reslicer.follow(screen.view, needle)
        assert len(coloured(screen.pixels(), (191, 0, 0))) > 1000
    finally:
        vtk.vtkOutputWindow.SetInstance(original)
    assert not window.GetOutput()


def test_a_released_view_has_no_overlay(reslicer, screen, tool):
    bare = screen.pixels()
    reslicer.follow(screen.view, tool)
    assert (screen.pixels() != bare).any()
    reslicer.release(screen.view)
    assert (screen.pixels() == bare).all()


def test_only_a_change_calls_for_a_render(reslicer, screen, tool, clock):
    overlay = screen.overlayOf(screen.view)
    reslicer.follow(screen.view, tool)
    move(tool, np.eye(4), "OK")
    assert overlay.hasNews()
    reslicer.poll()
    assert not overlay.hasNews()
    clock.now += 2
    reslicer.poll()
    assert [overlay.hasNews(), overlay.hasNews()] == [True, False]


def test_the_texts_give_the_distances_the_surgeon_and_the_letters_of_a_turned_patient(reslicer, scene, red, slices):
    plan = add_markups(scene, "Line", [(0, 0, 50), (0, 0, 0)])
    needle = add_transform(scene, "Needle", tool_matrix((0, 1, -1), tip=(3, 4, -2)))
    patient = add_transform(scene, "Patient", rotation(S, 90))
    reslicer.follow(red, needle, path=plan, anatomy=patient, rule="surgeon", surgeon="left")
    shown = annotate(red, monitorOf(reslicer).snapshot(red)).texts
    reslicer.follow(slices[1], needle, path=plan, view="axial")
    assert (
        annotate(slices[1], monitorOf(reslicer).snapshot(slices[1])).texts["distances"]
        == "5.4 mm beside\n5.0 mm, 45.0° off path"
    )
    assert shown["name"] == "Perpendicular\nSurgeon on the patient's left"
    assert (shown["top"], shown["right"]) == ("R", "A")
    assert_close(columns(red)[1], A)
