"""Following a pose, against writing the same matrices into three other slice nodes."""

from contextlib import closing

import slicer
import vtk

from TrackedResliceLib import Reslicer
from TrackedResliceLib.playback.phantom import addPhantom
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import VIEWS, Row, addTracker, medianRatio, poses, seconds

_POSES = 50
_TURNS = 40


class Comparison:
    """Two tools get the same poses. Three views follow the one. For the other, three more are written directly."""

    def __init__(self, scene: slicer.vtkMRMLScene, reslicer: Reslicer, sixViews: list[slicer.vtkMRMLSliceNode]) -> None:
        self.reslicer, self.sliceNodes, self.bareSliceNodes = reslicer, sixViews[:3], sixViews[3:]
        self.tool, self.reference = addTracker(scene)
        self.bareTool, self.bareReference = addTracker(scene)
        self.toolPoses, self.referencePoses = poses(_POSES), poses(_POSES, seed=1)
        for sliceNode, view in zip(self.sliceNodes, VIEWS, strict=True):
            reslicer.follow(sliceNode, self.tool, view=view, timeout=3600)
        self.slicePoses = []
        for pose in self.toolPoses:
            self.tool.SetMatrixTransformToParent(pose)
            self.slicePoses.append([sliceNode.GetSliceToRAS().GetData() for sliceNode in self.sliceNodes])

    def onePose(self) -> float:
        def followed() -> None:
            for pose in self.toolPoses:
                self.tool.SetMatrixTransformToParent(pose)

        def written() -> None:
            for index, pose in enumerate(self.toolPoses):
                self.bareTool.SetMatrixTransformToParent(pose)
                self.write(index)

        return medianRatio([(seconds(followed), seconds(written)) for _ in range(_TURNS)])

    def batchedFrame(self) -> float:
        def followed() -> None:
            for index in range(_POSES):
                with self.reslicer.batch():
                    self.tool.SetMatrixTransformToParent(self.toolPoses[index])
                    self.reference.SetMatrixTransformToParent(self.referencePoses[index])

        def writtenTwice() -> None:
            for index in range(_POSES):
                self.bareTool.SetMatrixTransformToParent(self.toolPoses[index])
                self.write(index - _POSES // 2)
                self.bareReference.SetMatrixTransformToParent(self.referencePoses[index])
                self.write(index)

        return medianRatio([(seconds(followed), seconds(writtenTwice)) for _ in range(_TURNS)])

    def writesWhenNothingChanges(self) -> float:
        self.reslicer.poll()
        writes = []
        tags = [node.AddObserver(vtk.vtkCommand.ModifiedEvent, lambda *_: writes.append(1)) for node in self.sliceNodes]
        for _ in range(_POSES):
            self.tool.SetMatrixTransformToParent(self.toolPoses[-1])
            self.reslicer.poll()
        for sliceNode, tag in zip(self.sliceNodes, tags, strict=True):
            sliceNode.RemoveObserver(tag)
        return len(writes) / _POSES

    def write(self, index: int) -> None:
        for sliceNode, pose in zip(self.bareSliceNodes, self.slicePoses[index], strict=True):
            sliceNode.GetSliceToRAS().DeepCopy(pose)
            sliceNode.UpdateMatrices()


def _compare(workspace: Workspace, reslicer: Reslicer, hasVolume: bool) -> Comparison:
    logics = [workspace.addSliceLogic(f"View{index}", (512, 512)) for index in range(6)]
    if hasVolume:
        volume = addPhantom(workspace.scene)
        for logic in logics:
            logic.GetSliceCompositeNode().SetBackgroundVolumeID(volume.GetID())
    return Comparison(workspace.scene, reslicer, [logic.GetSliceNode() for logic in logics])


def measure() -> list[Row]:
    rows = []
    for hasVolume, views in ((True, "three views of a volume"), (False, "three empty views")):
        with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:
            comparison = _compare(workspace, reslicer, hasVolume)
            rows += [
                (f"{views}: one pose, against writing them directly", comparison.onePose(), "at most 1.25"),
                (
                    f"{views}: tool and reference in a batch, against writing twice",
                    comparison.batchedFrame(),
                    "at most 0.65",
                ),
                (f"{views}: writes for a repeated pose and a poll", comparison.writesWhenNothingChanges(), "none"),
            ]
            while workspace.scene.GetNumberOfNodes() < 2000:
                workspace.scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "Bystander")
            rows.append((f"{views}: one pose, in a scene of 2000 nodes", comparison.onePose(), "at most 1.25"))
    return rows
