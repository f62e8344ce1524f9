"""Slicer's real slice views, with the panel closed."""

from contextlib import nullcontext

import numpy as np
import pytest
import qt
import slicer
import vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.application import choose, pick, screenshot, turn_wheel, wait, wait_until
from support.hardenables import sphere
from support.manual import PAGES, examples
from support.poses import (
    L,
    Writes,
    add_markups,
    add_transform,
    array,
    assert_close,
    assert_sound,
    columns,
    move,
    pose_of,
    tool_matrix,
    translation,
)
from TrackedResliceUi import service


@pytest.fixture(autouse=True)
def panel_closed():
    slicer.util.selectModule("Data")


def window_of(view):
    return slicer.app.layoutManager().viewWidget(view).sliceView().renderWindow()


def texts(view):
    """What the view's overlay said when Slicer last drew it."""
    widget = service.current()._sliceViews._widgets.get(view)
    return list(widget.overlay.drawn.texts.values()) if widget else []


def last_picture(view):
    """As Slicer drew it, without drawing again."""
    grabber = vtk.vtkWindowToImageFilter()
    grabber.SetInput(window_of(view))
    grabber.ShouldRerenderOff()
    grabber.Update()
    return vtk_to_numpy(grabber.GetOutput().GetPointData().GetScalars()).copy()


def banner_pixels(view):
    return (last_picture(view) == (191, 0, 0)).all(axis=1).sum()


@pytest.fixture
def each_render():
    """Collects what `look` returns whenever Slicer starts to draw a view."""
    observed = []

    def watch(view, look):
        seen, window = [], window_of(view)
        observed.append((window, window.AddObserver(vtk.vtkCommand.StartEvent, lambda *_: seen.append(look()))))
        return seen

    yield watch
    for window, tag in observed:
        window.RemoveObserver(tag)


def drawn_origin(view):
    return (array(view.GetXYToRAS()) @ np.linalg.inv(array(view.GetXYToSlice())))[:3, 3]


def test_the_slider_and_the_wheel_are_off_while_a_view_follows(logic, layout, phantom, red, tool):
    widget = layout.viewWidget(red)
    slider = widget.sliceController().sliceOffsetSlider()
    logic.follow(red, tool)
    writes = Writes(red)
    turn_wheel(widget.sliceView().VTKWidget())
    assert not slider.enabled
    assert all((pose == pose_of(red)).all() for pose in writes)
    logic.release(red)
    offset = red.GetSliceOffset()
    turn_wheel(widget.sliceView().VTKWidget())
    assert slider.enabled
    assert red.GetSliceOffset() != offset


def test_no_other_plane_is_drawn_whatever_moves_the_view(
    logic, layout, scene, phantom, red, tool, real_data, each_render
):
    logic.follow(red, tool, view="offAxial")
    wait()
    following, origins = pose_of(red), each_render(red, lambda: drawn_origin(red))
    for disturb in (
        lambda: layout.viewWidget(red).sliceController().sliceOffsetSlider().setValue(30),
        lambda: slicer.modules.markups.logic().JumpSlicesToLocation(40, 40, 40, True),
        lambda: red.SetOrientation("Coronal"),
        lambda: slicer.util.loadVolume(str(real_data / "volumes" / "CT_pitch.nii.gz")),
    ):
        disturb()
        wait()
        assert_close(pose_of(red), following)
        assert_sound(red)
    screenshot("volume-loaded")
    assert origins
    assert_close(origins, np.broadcast_to((5, 6, 7), np.shape(origins)), 1e-2)


def test_a_forced_render_draws_no_other_plane_either(logic, layout, phantom, red, tool):
    def picture():
        layout.viewWidget(red).sliceView().forceRender()
        return last_picture(red)

    logic.follow(red, tool, view="offAxial")
    wait()
    following = picture()
    red.SetSliceOffset(red.GetSliceOffset() + 30)
    assert (picture() == following).all()


@pytest.mark.parametrize("block", ["none", "pause", "batch"])
def test_no_picture_has_the_new_tool_and_the_old_slice(logic, scene, phantom, slices, tool, each_render, block):
    model = slicer.modules.models.logic().AddModel(sphere((0, 0, 0), 5))
    model.SetAndObserveTransformNodeID(tool.GetID())
    model.GetDisplayNode().SetVisibility2D(True)
    for view in slices:
        logic.follow(view, tool)
    wait()
    gaps = [
        each_render(view, lambda: [drawn_origin(each) - tool.GetTransformToParent().GetPosition() for each in slices])
        for view in slices
    ]
    for step in range(1, 20):
        with {"none": nullcontext, "pause": slicer.util.RenderBlocker, "batch": logic.batch}[block]():
            move(tool, translation((0, 0, step)))
            wait(0.02 * (step % 2))
        wait(0.02 * (step % 3))
    assert all(gaps)
    assert_close(np.concatenate(gaps), 0, 1e-2)


def mouse(widget, kind, x, y, held):
    button = qt.Qt.NoButton if kind == qt.QEvent.MouseMove else qt.Qt.LeftButton
    buttons = qt.Qt.LeftButton if held else qt.Qt.NoButton
    slicer.app.sendEvent(widget, qt.QMouseEvent(kind, qt.QPointF(x, y), button, buttons, qt.Qt.NoModifier))
    wait(0.05)


def test_a_point_dragged_in_a_following_view_stays_under_the_mouse(logic, layout, scene, phantom, slices):
    red, yellow, _ = slices
    plan = add_markups(scene, "Line", [(0, 60, 0), (0, 0, 0)])
    logic.follow(red, plan, view="axial")
    logic.follow(yellow, plan, view="sagittal")
    wait()
    widget = layout.viewWidget(red).sliceView().VTKWidget()
    x, y = widget.width / 2, widget.height / 2
    mouse(widget, qt.QEvent.MouseMove, x, y, held=False)
    mouse(widget, qt.QEvent.MouseButtonPress, x, y, held=True)
    for step in range(1, 11):
        mouse(widget, qt.QEvent.MouseMove, x + 4 * step, y, held=True)
    target = np.array(plan.GetNthControlPointPosition(1))
    assert_close(target, 40 * red.GetFieldOfView()[0] / widget.width * L, 1.0)
    assert_close(columns(yellow)[3], target)
    mouse(widget, qt.QEvent.MouseButtonRelease, x + 40, y, held=False)
    assert_close(columns(red)[3], target)


def test_the_console_example_of_the_readme(logic, scene, phantom, slices, capsys):
    add_transform(scene, "Needle", tool_matrix((0, 0.6, 0.8), tip=(1, 2, 3)))
    add_markups(scene, "Line", [(1, -4, -5), (1, 32, 43)], "Plan")
    exec(examples(PAGES[0])[0], {"slicer": slicer})
    assert capsys.readouterr().out.splitlines()[-1] == "static True 50.0 mm to go"
    assert_close([abs(columns(view)[2] @ (0, 0.6, 0.8)) for view in slices], [0, 0, 1])


def test_the_panel_and_the_views_show_the_same_three_distances(ui, scene, slices, tool):
    def says(*lines):
        wait()
        return all(set(lines) <= set("\n".join(texts(view)).splitlines()) for view in slices)

    pick(ui.toolSelector, tool)
    choose(ui.viewSetBox, "Inline, inline 90, perpendicular")
    ui.tipOffsetField.value = 20
    ui.followButton.click()
    ui.lookAheadField.value = 7.5
    assert says("Tip offset 20.0 mm", "Look ahead 7.5 mm")
    for kind in ("Line", "Curve", "Fiducial"):
        pick(ui.toolSelector, add_markups(scene, kind, [(0, 0, 0), (0, 30, 40)]))
        ui.walkSlider.value = 12.5
        assert says("Along 12.5 mm")
        assert (ui.tipOffsetField.value, ui.lookAheadField.value) == (0, 0)
    pick(ui.toolSelector, tool)
    assert (ui.tipOffsetField.value, ui.lookAheadField.value) == (20, 7.5)
    assert says("Tip offset 20.0 mm", "Look ahead 7.5 mm")


def test_a_silent_tool_gets_its_banner_drawn_and_then_nothing_more_is_drawn(logic, phantom, red, tool, each_render):
    logic.follow(red, tool)
    move(tool, np.eye(4), "OK")
    wait_until(lambda: any("TRACKING LOST" in text for text in texts(red)))
    assert banner_pixels(red) > 1000
    assert "silent" in slicer.util.mainWindow().statusBar().currentMessage()
    wait(0.5)
    renders = each_render(red, lambda: 1)
    wait(0.5)
    assert renders == []


def test_a_view_made_later_by_a_layout_gets_the_overlay_and_loses_it_on_release(logic, layout, scene, phantom, tool):
    layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutThreeOverThreeView)
    wait()
    view = scene.GetSingletonNode("Red+", "vtkMRMLSliceNode")
    actors = window_of(view).GetRenderers().GetFirstRenderer().GetViewProps()
    count = actors.GetNumberOfItems()
    logic.follow(view, tool, view="inline")
    wait_until(lambda: "Inline" in texts(view))
    logic.release(view)
    assert actors.GetNumberOfItems() == count
    logic.follow(view, tool, view="inline90")
    layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
    scene.RemoveNode(view)
    wait()
    layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutThreeOverThreeView)
    view = scene.GetSingletonNode("Red+", "vtkMRMLSliceNode")
    logic.follow(view, tool, view="coronal")
    wait_until(lambda: "Coronal" in texts(view))


def test_a_scene_that_is_saved_closed_and_loaded_follows_again(logic, layout, scene, phantom, red, tool, tmp_path):
    move(tool, tool_matrix((0.2, -0.3, -0.9), tip=(5, 6, 7)), "OK")
    logic.follow(red, tool, view="offAxial", live=[tool])
    following = pose_of(red)
    assert slicer.util.saveScene(str(tmp_path / "scene.mrb"))
    scene.Clear()
    wait()
    assert "Off-axial" not in texts(red)
    assert layout.viewWidget(red).sliceController().sliceOffsetSlider().enabled
    slicer.util.loadScene(str(tmp_path / "scene.mrb"))
    wait_until(lambda: any("Tool has been silent" in text for text in texts(red)))
    screenshot("scene-loaded")
    assert_close(pose_of(red), following, 1e-4)
    move(slicer.util.getNode("Tool"), translation((1, 2, 3)))
    assert_close(columns(red)[3], (1, 2, 3))
    wait_until(lambda: not any("LOST" in text for text in texts(red)))
    assert slicer.util.mainWindow().statusBar().currentMessage() == ""


def test_a_tracker_frame_is_announced_once_and_reaches_the_slider(logic, phantom, red, tool):
    logic.follow(red, tool, view="axial")
    wait()
    widget, heard = slicer.app.layoutManager().viewWidget(red), []
    tag = widget.sliceLogic().AddObserver("ModifiedEvent", lambda *_: heard.append(red.GetSliceOffset()))
    with slicer.util.RenderBlocker():
        move(tool, tool_matrix((0, 1, 0), (0, 0, 23)))
    widget.sliceLogic().RemoveObserver(tag)
    assert heard == [23]
    assert widget.sliceController().sliceOffsetSlider().value == pytest.approx(23, abs=1)


def test_narrow_views_keep_their_size_while_the_offset_in_their_bar_gains_digits(logic, layout, phantom, slices, tool):
    layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutConventionalView)
    bar = layout.viewWidget(slices[0]).sliceController()
    policy = bar.sizePolicy.horizontalPolicy()
    logic.navigate(tool, timeout=None)
    slicer.util.mainWindow().resize(1100, 700)
    sizes = set()
    for forward, tip in (((0, 0, 1), (0, 0, 0)), ((1, 1, 1), (-150, -90, -120)), ((0, 1, 0), (1, 2, 3))):
        move(tool, tool_matrix(forward, tip))
        wait()
        sizes.add((slicer.util.mainWindow().width, *(view.GetDimensions() for view in slices)))
    screenshot("narrow-views")
    assert len(sizes) == 1
    logic.release(slices[0])
    assert bar.sizePolicy.horizontalPolicy() == policy
