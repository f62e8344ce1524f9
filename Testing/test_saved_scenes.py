"""Scenes that released versions saved. Every later version must open them whole: never replace these files."""

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.commandLine import ROOT
from support.poses import A, L, S, add_transform, assert_close, assert_state, columns, move, translation
from TrackedResliceLib import unharden
from TrackedResliceLib.mrml.tools import remembered

POINTS = [(0.1, 0.2, 0.3), (4, 0, 0), (0, 5, 0)]


@pytest.fixture
def opened(scene, slices, reslicer):
    """Imports a version's scene into one whose IDs clash, and returns the way to find its nodes by name."""

    def open_version(version):
        for _ in range(3):
            add_transform(scene, "Bystander", translation((900, 0, 0)))
        assert scene.ReadFromMRB(str(ROOT / "Testing" / "scenes" / f"version{version}.mrb"), False)
        return scene.GetFirstNodeByName

    return open_version


@pytest.fixture
def version1(opened):
    return opened(1)


def test_the_views_and_the_camera_of_version_1_follow_and_are_released(version1, reslicer, slices):
    red, yellow, green = slices
    assert_close(columns(red)[[0, 1, 3]], [(-1, 0, 0), (0, 0.6, 0.8), (10, 17, 26)], 1e-5)
    assert (
        vars(reslicer.settings(yellow)).items()
        >= {
            "view": "inline90",
            "rule": "up",
            "toolAxis": "+Z",
            "tipOffset": 0,
            "spin": 12.5,
            "centering": "fixed",
            "convention": "neurological",
            "hysteresis": 5,
            "up": (1, 2, 3),
            "backupUp": "L",
            "surgeon": "head",
            "prone": True,
            "rotation": -7,
            "flip": True,
            "fieldOfView": 120,
            "path": version1("Plan"),
            "anatomy": version1("Patient"),
            "timeout": None,
            "live": (version1("Needle"),),
            "notLive": (version1("Patient"),),
            "whenLost": "hide",
            "allowNonRigid": True,
        }.items()
    )
    assert (reslicer.status(green).state, reslicer.status(green).reason) == ("invalid", "Gone was deleted")
    move(version1("Needle"), translation((0, 0, 5)))
    camera = version1("Camera")
    assert_close([camera.GetFocalPoint(), (camera.GetCamera().GetDistance(), 0, 0)], [(0, 0, 0), (200, 0, 0)])
    reslicer.release(camera)
    reslicer.release(red)
    assert camera.GetPosition() == (0, 400, 0)
    assert_close(columns(red), [L, A, S, (1, 2, 3)])


def test_the_views_the_camera_and_the_tool_of_version_2_are_whole(opened, reslicer, slices):
    node, (red, yellow, green) = opened(2), slices
    assert_close(columns(red)[[0, 1, 3]], [(-1, 0, 0), (0, 0.6, 0.8), (10, 11, 18)], 1e-5)
    assert_close([*reslicer.status(red).tip, reslicer.status(red).distanceToTarget], (10, 17, 26, 30), 1e-5)
    assert (
        vars(reslicer.settings(yellow)).items()
        >= {
            "steady": True,
            "smoothing": 0.2,
            "centering": "inView",
            "path": node("Plan"),
            "tolerance": 1.5,
            "overlay": ("letters", "guidance"),
            "timeout": "auto",
            "anatomy": node("Patient"),
        }.items()
    )
    assert_state(reslicer, green, "stale", "Stylus")
    assert remembered(node("Needle")) == ("-Z", 5, False)
    camera = node("Camera")
    assert_close([camera.GetFocalPoint(), (camera.GetCamera().GetDistance(), 0, 0)], [(10, 11, 18), (200, 0, 0)], 1e-5)
    reslicer.release(camera)
    reslicer.release(red)
    assert camera.GetPosition() == (0, 400, 0)
    assert_close(columns(red), [L, A, S, (1, 2, 3)])


LINEAR = dict.fromkeys(["Model", "Volume", "Points", "Calibration", "Segmentation"], "Registration")
PARENTS = {1: LINEAR | dict.fromkeys(["Warped model", "Warped volume"], "Warp")}
PARENTS[2] = PARENTS[1] | {"Warped points": "Warp", "Warped segmentation": "Warp", "Regridded volume": "Registration"}


@pytest.mark.parametrize(("version", "parents"), PARENTS.items(), ids=map(str, PARENTS))
def test_every_saved_hardening_is_undone_exactly(opened, version, parents):
    node = opened(version)

    def each(kind):
        return [node(name) for name in parents if name.lower().endswith(kind)]

    assert_close(node("Points").GetNthControlPointPosition(1), (100, 4, 0))
    unharden(map(node, parents))
    assert {name: node(name).GetParentTransformNode().GetName() for name in parents} == parents
    for model in each("model"):
        assert (vtk_to_numpy(model.GetMesh().GetPoints().GetData()) == np.float32(POINTS)).all()
    for volume in each("volume"):
        assert (volume.GetOrigin(), volume.GetSpacing()) == (POINTS[0], (1, 2, 3))
        assert vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars()).tolist() == list(range(24))
    for points in each("points"):
        assert [tuple(points.GetNthControlPointPosition(index)) for index in range(3)] == POINTS
    assert node("Calibration").GetTransformToParent().TransformDoublePoint(0, 0, 0) == POINTS[0]
    for segmentation in each("segmentation"):
        labels = segmentation.GetSegmentation().GetNthSegment(0).GetRepresentation("Binary labelmap")
        assert (labels.GetOrigin(), labels.GetSpacing()) == (POINTS[0], (1, 2, 3))
