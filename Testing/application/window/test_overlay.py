"""The overlay's pixels in Slicer's real slice views."""

import os

import numpy as np
import pytest
import slicer
import vtk

from support.application import screenshot, wait, wait_until
from support.pixels import coloured
from support.poses import A, add_markups, move, tool_matrix
from TrackedResliceLib.mrml.arrays import valuesOf

BANNER = (191, 0, 0)


def pixels_of(view):
    wait()
    widget = slicer.app.layoutManager().viewWidget(view).sliceView()
    widget.forceRender()
    return drawn_in(widget)


def drawn_in(widget):
    """As Slicer drew it, without drawing again."""
    grabber = vtk.vtkWindowToImageFilter()
    grabber.SetInput(widget.renderWindow())
    grabber.ShouldRerenderOff()
    grabber.Update()
    return np.flipud(valuesOf(grabber.GetOutput())[0]).astype(int)


def band_of(pixels):
    return pixels[(pixels[:, 1] == BANNER).all(axis=-1)]


@pytest.mark.parametrize("whenLost", ["dim", "hide"])
def test_segmentations_markups_and_handles_stay_under_the_veil_and_the_banner(
    logic, scene, phantom, red, tool, whenLost
):
    logic.follow(red, tool, whenLost=whenLost, overlay=[], timeout=None)
    tool.SetAttribute("TransformStatus", "MISSING")
    bare = pixels_of(red)
    sphere = vtk.vtkSphereSource()
    sphere.SetRadius(150)
    sphere.Update()
    segmentation = scene.AddNewNodeByClass("vtkMRMLSegmentationNode")
    segmentation.CreateDefaultDisplayNodes()
    segmentation.AddSegmentFromClosedSurfaceRepresentation(sphere.GetOutput(), "Ball", (1, 1, 0))
    segmentation.GetDisplayNode().SetOpacity2DFill(1)
    add_markups(scene, "Fiducial", [(5, 6, 7)]).GetDisplayNode().SetHandlesInteractive(True)
    covered = pixels_of(red)
    screenshot(f"covered-{whenLost}")
    assert (band_of(covered) == band_of(bare)).all()
    assert len(band_of(covered)) > 20
    assert covered[len(covered) // 3 : -len(covered) // 4].max() <= (0 if whenLost == "hide" else 91)
    tool.SetAttribute("TransformStatus", "OK")
    assert len(coloured(pixels_of(red), (255, 255, 0), 40)) > 10000


def test_a_3d_view_has_the_banner_while_its_camera_follows_a_lost_view(logic, layout, phantom, slices, red, tool):
    view = layout.threeDWidget(0).threeDView()

    def has_banner():
        return len(band_of(drawn_in(view))) > 20

    logic.follow(red, tool, timeout=None)
    logic.followCamera(view.cameraNode(), red)
    wait()
    assert not has_banner()
    tool.SetAttribute("TransformStatus", "MISSING")
    wait_until(has_banner)
    screenshot("banner-3d")
    logic.followCamera(view.cameraNode(), slices[1])
    wait_until(lambda: not has_banner())
    logic.followCamera(view.cameraNode(), red)
    wait_until(has_banner)
    logic.release(view.cameraNode())
    wait_until(lambda: not has_banner())


@pytest.mark.parametrize("names", [("Игла", "Зонд"), ("穿刺针", "探针头")], ids=["Cyrillic", "Chinese"])
def test_a_name_in_another_script_shows_in_the_banner(logic, phantom, red, tool, names):
    if not slicer.util.mainWindow().fontMetrics().inFontUcs4(ord(names[0][0])):
        pytest.skip("NOT RUN: this system has no font for that script")
    logic.follow(red, tool)
    tool.SetAttribute("TransformStatus", "MISSING")
    banners = []
    for name in names:
        tool.SetName(name)
        banners.append(band_of(pixels_of(red)))
    screenshot(f"banner-{ord(names[0][0])}")
    assert (banners[0] != banners[1]).any(axis=-1).sum() > 50


def test_lines_are_as_wide_on_a_scaled_screen(logic, red, tool):
    """Run it with the variable QT_SCALE_FACTOR=2 too."""
    move(tool, tool_matrix(A))
    logic.follow(red, tool, view="axial", overlay=["tool"])
    pixels = pixels_of(red)
    screenshot("scaled")
    shaft = (pixels[3 * len(pixels) // 4] == (255, 217, 25)).all(axis=-1).sum()
    assert shaft == pytest.approx(3 * float(os.environ.get("QT_SCALE_FACTOR", "1")), abs=1)
