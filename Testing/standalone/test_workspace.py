import slicer

from TrackedResliceLib.standalone.workspace import Workspace


def test_a_slice_view_knows_the_orientation_presets(workspace):
    sliceNode = workspace.addSliceLogic("Red", (300, 200)).GetSliceNode()
    assert sliceNode.SetOrientation("Coronal")
    assert sliceNode.GetDimensions()[:2] == (300, 200)


def test_a_saved_bundle_keeps_its_markups_points(scene, tmp_path):
    scene.AddNewNodeByClass("vtkMRMLMarkupsFiducialNode", "Points").AddControlPoint(1, 2, 3)
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    with Workspace() as other:
        assert other.scene.ReadFromMRB(str(tmp_path / "scene.mrb"))
        points = other.scene.GetFirstNodeByName("Points")
        assert isinstance(points, slicer.vtkMRMLMarkupsFiducialNode)
        assert tuple(points.GetNthControlPointPosition(0)) == (1, 2, 3)
