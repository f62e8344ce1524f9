from contextlib import closing

import numpy as np
import pytest
import slicer
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.poses import assert_close, move
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.mrml.tools import Tool, remember, remembered
from TrackedResliceLib.panel.toolModel import ToolModels, needle


@pytest.fixture
def models(scene, reslicer):
    with closing(ToolModels(scene, monitorOf(reslicer))) as opened:
        yield opened


def model_of(models, tool):
    models.update()
    nodes = nodesOfClass(tool.GetScene(), "vtkMRMLModelNode")
    return next((node for node in nodes if node.GetParentTransformNode() is tool), None)


@pytest.mark.parametrize(("axis", "forward"), [("+Z", (0, 0, 1)), ("-X", (-1, 0, 0)), ("+Y", (0, 1, 0))])
@pytest.mark.parametrize("offset", [0, 200, -30])
def test_the_needle_comes_to_a_point_at_the_offset_tip(axis, forward, offset):
    points = vtk_to_numpy(needle(axis, offset).GetPoints().GetData())
    along = points @ forward
    assert_close(points[along > offset - 1] - np.multiply(offset, forward), 0, 1e-4)
    assert along.min() <= min(offset, 0) - 100
    assert np.linalg.norm(np.cross(points, forward), axis=1).max() == pytest.approx(1.5, abs=1e-4)


def test_a_followed_tool_has_a_model_while_it_asks_for_one_and_leaves_none(models, reslicer, scene, red, tool):
    count = scene.GetNumberOfNodes()
    reslicer.follow(red, tool, tipOffset=20)
    assert model_of(models, tool) is None, "a script's follow() adds nothing to the scene"
    remember(tool, Tool())
    assert model_of(models, tool).GetMesh().GetBounds()[5] == pytest.approx(20)
    reslicer.configure(red, tipOffset=35)
    assert model_of(models, tool).GetMesh().GetBounds()[5] == pytest.approx(35)
    remember(tool, Tool(showModel=False))
    assert model_of(models, tool) is None
    remember(tool, Tool())
    models.update()
    reslicer.release(red)
    models.update()
    assert scene.GetNumberOfNodes() == count


def test_a_lost_tool_is_not_shown_at_its_false_pose(models, reslicer, red, tool):
    remember(tool, Tool())
    reslicer.follow(red, tool)
    for status, isShown in (("OK", True), ("MISSING", False), ("OK", True)):
        move(tool, np.eye(4), status)
        assert bool(model_of(models, tool).GetDisplayVisibility()) is isShown
    reslicer.freeze()
    move(tool, np.eye(4), "MISSING")
    assert not model_of(models, tool).GetDisplayVisibility()


def test_the_tool_keeps_its_notes_through_saving_and_a_sequence(scene, tool, tmp_path):
    remember(tool, Tool("-Y", 0.1 + 0.2, False))
    tool.CopyContent(slicer.vtkMRMLLinearTransformNode())
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    remember(tool, Tool())
    assert scene.ReadFromMRB(str(tmp_path / "scene.mrb"), False)
    assert list(map(remembered, nodesOfClass(scene, tool.GetClassName()))) == [Tool(), Tool("-Y", 0.1 + 0.2, False)]
