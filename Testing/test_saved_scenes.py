"""Scenes that released versions saved. Every later version must open them whole: never replace these files."""

import numpy as np
import pytest
import slicer
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.commandLine import ROOT
from support.poses import A, L, S, add_transform, assert_close, columns, move, translation
from TrackedResliceLib import unharden

POINTS = [(0.1, 0.2, 0.3), (4, 0, 0), (0, 5, 0)]


@pytest.fixture
def version1(scene, slices, reslicer):
    """Finds its nodes by name. It is imported into a scene whose IDs clash."""
    for _ in range(3):
        add_transform(scene, "Bystander", translation((900, 0, 0)))
    assert scene.ReadFromMRB(str(ROOT / "Testing" / "scenes" / "version1.mrb"), False)
    return scene.GetFirstNodeByName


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


def test_every_hardening_of_version_1_is_undone_exactly(version1):
    parents = dict.fromkeys(["Model", "Volume", "Points", "Calibration", "Segmentation"], "Registration")
    parents.update(dict.fromkeys(["Warped model", "Warped volume"], "Warp"))
    assert_close(version1("Points").GetNthControlPointPosition(1), (100, 4, 0))
    unharden(map(version1, parents))
    assert {name: version1(name).GetParentTransformNode().GetName() for name in parents} == parents
    for name in ("Model", "Warped model"):
        assert (vtk_to_numpy(version1(name).GetMesh().GetPoints().GetData()) == np.float32(POINTS)).all()
    for name in ("Volume", "Warped volume"):
        assert (version1(name).GetOrigin(), version1(name).GetSpacing()) == (POINTS[0], (1, 2, 3))
        assert vtk_to_numpy(version1(name).GetImageData().GetPointData().GetScalars()).tolist() == list(range(24))
    assert [tuple(version1("Points").GetNthControlPointPosition(index)) for index in range(3)] == POINTS
    assert version1("Calibration").GetTransformToParent().TransformDoublePoint(0, 0, 0) == POINTS[0]
    segment = version1("Segmentation").GetSegmentation().GetNthSegment(0)
    labels = segment.GetRepresentation(
        slicer.vtkSegmentationConverter.GetSegmentationBinaryLabelmapRepresentationName()
    )
    assert (labels.GetOrigin(), labels.GetSpacing()) == (POINTS[0], (1, 2, 3))
