"""Targets, refusals, and all or nothing."""

import numpy as np
import pytest
import slicer
import vtk

from support.hardenables import EVERY_KIND, add_linear_transform, add_markups, add_model, add_volume, bits, in_world
from support.transformTrees import MIRROR, RIGID, STRETCH, add_transform, grid, put_under
from TrackedResliceLib import HardenError, Reslicer, harden, unharden
from TrackedResliceLib.hardening import HARDENABLE_CLASSES, canUnharden
from TrackedResliceLib.hardening.kinds.markups import MarkupsKind


@pytest.mark.parametrize("target", ["grandparent", "uncle", "sibling", "stranger"])
def test_a_node_goes_to_any_transform(scene, target):
    tree = {"grandparent": add_transform(scene, RIGID), "stranger": add_transform(scene, STRETCH)}
    parent, tree["uncle"] = (add_transform(scene, matrix, tree["grandparent"]) for matrix in (STRETCH, MIRROR))
    tree["sibling"] = add_transform(scene, RIGID, parent)
    points = add_markups(scene, parent)
    place = in_world(points)
    harden(points, to=tree[target])
    assert points.GetParentTransformNode() is tree[target]
    np.testing.assert_allclose(in_world(points), place, atol=1e-9)


def test_a_transform_cannot_go_under_itself_or_its_child(scene):
    node = add_transform(scene, RIGID)
    for target in (node, add_transform(scene, RIGID, node)):
        with pytest.raises(HardenError, match="itself or lies under it"):
            harden(node, to=target)


def test_a_node_that_is_listed_twice_moves_once(scene):
    model = add_model(scene, add_transform(scene, RIGID))
    place = in_world(model)
    assert harden([model, model]).nodes == (model,)
    np.testing.assert_allclose(in_world(model), place, atol=1e-5)


def test_a_node_that_is_there_already_is_left_alone(scene):
    model = add_model(scene)
    changed, report = model.GetMTime(), harden(model)
    assert (report.nodes, model.GetMTime(), canUnharden(model)) == ((), changed, False)
    assert "already at the root" in report.notes[0]


@pytest.mark.parametrize("className", ["vtkMRMLCameraNode", "vtkMRMLROINode", "vtkMRMLTableNode"])
def test_an_unknown_kind_is_refused_by_name(scene, className):
    node = scene.AddNewNodeByClass(className, "Odd")
    assert not any(map(node.IsA, HARDENABLE_CLASSES))
    with pytest.raises(HardenError, match=f'"Odd".*{className}'):
        harden(node)


def test_wrong_arguments_are_named(scene):
    model = add_model(scene)
    for arguments, words in [
        (("Model",), "Expected a MRML node"),
        (([model, None],), "None"),
        ((slicer.vtkMRMLModelNode(),), "not in a scene"),
        ((model, model), "must be a transform node"),
        ((model, slicer.vtkMRMLTransformNode()), "not in its scene"),
    ]:
        with pytest.raises(HardenError, match=words):
            harden(*arguments)


def test_a_sequence_proxy_is_refused_and_so_is_one_made_after_hardening(scene):
    model = add_model(scene, add_transform(scene, RIGID))
    harden(model, to=add_transform(scene, MIRROR))
    sequence = scene.AddNewNodeByClass("vtkMRMLSequenceNode")
    sequence.SetDataNodeAtValue(model, "0")
    browser = scene.AddNewNodeByClass("vtkMRMLSequenceBrowserNode", "Browser")
    browser.AddProxyNode(model, sequence, False)
    for change in (harden, unharden):
        with pytest.raises(HardenError, match='sequence browser "Browser"'):
            change(model)


def test_a_tool_that_a_reslicer_saw_stream_is_refused(workspace):
    tool = add_transform(workspace.scene, RIGID, add_transform(workspace.scene, RIGID))
    reslicer = Reslicer(workspace.scene, clock=lambda: 0.0)
    reslicer.follow(workspace.addSliceLogic("Red").GetSliceNode(), tool)
    for _ in range(8):
        tool.SetMatrixTransformToParent(vtk.vtkMatrix4x4())
    try:
        with pytest.raises(HardenError, match="live"):
            harden(tool)
        needle = add_model(workspace.scene, tool)
        assert harden(needle).nodes == (needle,)
    finally:
        reslicer.close()


def test_a_pose_that_the_tracker_flags_is_never_hardened_in(scene):
    tool = add_transform(scene, np.eye(4), name="Stylus")
    tool.SetAttribute("TransformStatus", "OUT_OF_VIEW")
    with pytest.raises(HardenError, match="Stylus is reported as OUT_OF_VIEW"):
        harden(add_model(scene, tool))


def test_one_refusal_leaves_every_node_untouched(scene):
    warp = add_transform(scene, grid())
    nodes = [add(scene, warp) for add in (add_model, add_markups, add_volume, add_linear_transform, add_model)]
    changed, count = [node.GetMTime() for node in nodes], scene.GetNumberOfNodes()
    with pytest.raises(HardenError, match='"Scalar"'):
        harden(nodes)
    assert ([node.GetMTime() for node in nodes], scene.GetNumberOfNodes()) == (changed, count)


@pytest.fixture
def markups_fail_half_way(monkeypatch):
    """Call it with an error, and the next markups node raises that after its points have been moved."""
    install = MarkupsKind.install

    def arm(error):
        errors = [error]

        def failing(self, node, state):
            install(self, node, state)
            if errors:
                raise errors.pop()

        monkeypatch.setattr(MarkupsKind, "install", failing)

    return arm


@pytest.mark.parametrize(("error", "raised"), [(MemoryError, HardenError), (KeyboardInterrupt, KeyboardInterrupt)])
@pytest.mark.parametrize("change", [harden, unharden])
def test_a_failure_half_way_through_one_node_rolls_back_all(scene, markups_fail_half_way, change, error, raised):
    parent = add_transform(scene, MIRROR)
    kinds = ("segment label maps", "surface", "vectors", "tensors", "roi", "scalars", "transform")
    nodes = [EVERY_KIND[kind](scene, parent) for kind in kinds]
    if change is unharden:
        harden(nodes)
    before, count = [bits(node) for node in nodes], scene.GetNumberOfNodes()
    markups_fail_half_way(error)
    with pytest.raises(raised):
        change(nodes)
    assert [bits(node) for node in nodes] == before
    assert scene.GetNumberOfNodes() == count
    assert all(canUnharden(node) == (change is unharden) for node in nodes)
    assert change(nodes).nodes == tuple(nodes)


def test_a_rolled_back_model_follows_its_pipeline_again(scene, markups_fail_half_way):
    parent, source = add_transform(scene, RIGID), vtk.vtkSphereSource()
    model = put_under(scene.AddNewNodeByClass("vtkMRMLModelNode"), parent)
    model.SetPolyDataConnection(source.GetOutputPort())
    markups_fail_half_way(MemoryError)
    with pytest.raises(HardenError):
        harden([model, add_markups(scene, parent)])
    source.SetRadius(40)
    assert model.GetMesh().GetBounds()[5] == 40
