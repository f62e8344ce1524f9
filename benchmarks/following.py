"""Following a pose, against writing the same matrices into three other slice nodes."""

from collections.abc import Callable
from contextlib import closing

import numpy as np
import slicer
import vtk

from TrackedResliceLib import Reslicer
from TrackedResliceLib.playback.phantom import addPhantom
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import VIEWS, Row, addPath, addTracker, medianRatio, poses, seconds

_POSES = 50
_TURNS = 100


class Comparison:
    """Two tools get the same poses. Three views follow the one. For the other, three more are written directly."""

    def __init__(
        self,
        scene: slicer.vtkMRMLScene,
        reslicer: Reslicer,
        sixViews: list[slicer.vtkMRMLSliceNode],
        isNavigating: bool,
    ) -> None:
        self.reslicer, self.sliceNodes, self.bareSliceNodes = reslicer, sixViews[:3], sixViews[3:]
        self.tool, self.reference = addTracker(scene)
        self.bareTool, self.bareReference = addTracker(scene)
        self.toolPoses, self.referencePoses = poses(_POSES), poses(_POSES, seed=1)
        if isNavigating:
            reslicer.navigate(self.tool, self.sliceNodes, path=addPath(scene))
        else:
            for sliceNode, view in zip(self.sliceNodes, VIEWS, strict=True):
                reslicer.follow(sliceNode, self.tool, view=view)
        self.reference.SetMatrixTransformToParent(self.referencePoses[0])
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

        pairs = []
        for turn in range(_TURNS):
            self.reference.SetMatrixTransformToParent(self.referencePoses[turn % _POSES])  # Or it would time out.
            pairs.append((seconds(followed), seconds(written)))
        assert self.reslicer.status(self.sliceNodes[0]).state == "tracking"
        return medianRatio(pairs)

    def onePoseAgainstMovingViews(self) -> float:
        """With a path the long views stand still, and writing the same matrix again costs the direct side nothing."""
        kept, self.slicePoses = self.slicePoses, [[pose.GetData()] * 3 for pose in self.toolPoses]
        ratio = self.onePose()
        self.slicePoses = kept
        return ratio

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


def _compare(workspace: Workspace, reslicer: Reslicer, hasVolume: bool, isNavigating: bool) -> Comparison:
    logics = [workspace.addSliceLogic(f"View{index}", (512, 512)) for index in range(6)]
    if hasVolume:
        volume = addPhantom(workspace.scene)
        for logic in logics:
            logic.GetSliceCompositeNode().SetBackgroundVolumeID(volume.GetID())
    return Comparison(workspace.scene, reslicer, [logic.GetSliceNode() for logic in logics], isNavigating)


def _rowsFor(hasVolume: bool, isNavigating: bool) -> list[Row]:
    views = "three views of a volume" if hasVolume else "three empty views"
    what, target = (f"{views}, navigate and a path", "at most 1.35") if isNavigating else (views, "at most 1.2")
    with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:
        comparison = _compare(workspace, reslicer, hasVolume, isNavigating)
        rows = [(f"{what}: one pose, against writing them directly", comparison.onePose(), target)]
        if isNavigating:
            rows.append((f"{what}: against writing three views that move", comparison.onePoseAgainstMovingViews(), ""))
        else:
            rows.append(
                (
                    f"{what}: tool and reference in a batch, against writing twice",
                    comparison.batchedFrame(),
                    "at most 0.65",
                )
            )
        rows.append((f"{what}: writes for a repeated pose and a poll", comparison.writesWhenNothingChanges(), "none"))
        while workspace.scene.GetNumberOfNodes() < 2000:
            workspace.scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "Bystander")
        return [*rows, (f"{what}: one pose, in a scene of 2000 nodes", comparison.onePose(), target)]


def _stepAlongCurves() -> float:
    """One step of "Along" on a spiral of 2000 control points, against the same spiral of 20."""
    with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:

        def walk(count: int) -> Callable[[], None]:
            curve = workspace.scene.AddNewNodeByClass("vtkMRMLMarkupsCurveNode")
            turns = np.linspace(0, 4 * np.pi, count)
            points = vtk.vtkPoints()
            for point in zip(30 * np.cos(turns), 30 * np.sin(turns), 8 * turns, strict=True):
                points.InsertNextPoint(point)
            curve.SetControlPointPositionsWorld(points)
            views = [workspace.addSliceLogic(f"View{count}.{index}").GetSliceNode() for index in range(3)]
            reslicer.navigate(curve, views)

            def steps() -> None:
                for offset in range(-300, 0, 15):
                    with reslicer.batch():
                        for view in views:
                            reslicer.configure(view, tipOffset=offset)

            return steps

        long, short = walk(2000), walk(20)
        return medianRatio([(seconds(long), seconds(short)) for _ in range(15)])


def measure() -> list[Row]:
    rows = [
        row
        for isNavigating in (False, True)
        for hasVolume in (True, False)
        for row in _rowsFor(hasVolume, isNavigating)
    ]
    return [*rows, ("a step along a curve of 2000 points, against 20", _stepAlongCurves(), "under 2")]
