"""The part of the application's benchmark that runs inside it."""

from collections.abc import Callable

import slicer

from TrackedResliceLib.following.navigation import mainViews
from TrackedResliceLib.playback.phantom import addPhantom

from .rig import VIEWS, addTracker, medianRatio, poses, seconds

_POSES = 10
_TURNS = 31


def _compare(isDrawn: bool) -> float:
    """The same three views, first following and then written directly, each frame inside a pause of rendering."""
    logic, sliceNodes = slicer.util.getModuleLogic("TrackedReslice"), mainViews(slicer.mrmlScene)
    views = [slicer.app.layoutManager().viewWidget(sliceNode).sliceView() for sliceNode in sliceNodes]
    tool, reference = addTracker(slicer.mrmlScene)
    toolPoses, referencePoses = poses(_POSES), poses(_POSES, seed=1)
    slicePoses: dict[int, list[tuple[float, ...]]] = {}

    def frames(inPause: Callable[[int], None], afterPause: Callable[[int], None]) -> None:
        for index in range(_POSES):
            with slicer.util.RenderBlocker():
                tool.SetMatrixTransformToParent(toolPoses[index])
                reference.SetMatrixTransformToParent(referencePoses[index])
                inPause(index)
            afterPause(index)
            slicer.app.processEvents()
            for view in views if isDrawn else ():
                view.forceRender()

    def remember(index: int) -> None:
        slicePoses[index] = [sliceNode.GetSliceToRAS().GetData() for sliceNode in sliceNodes]

    def write(index: int) -> None:
        for sliceNode, pose in zip(sliceNodes, slicePoses[index], strict=True):
            sliceNode.GetSliceToRAS().DeepCopy(pose)
            sliceNode.UpdateMatrices()

    pairs = []
    for _ in range(_TURNS):
        for sliceNode, view in zip(sliceNodes, VIEWS, strict=True):
            logic.follow(sliceNode, tool, view=view, timeout=3600)
        followed = seconds(lambda: frames(lambda index: None, remember))
        for sliceNode in sliceNodes:
            logic.release(sliceNode)
        pairs.append((followed, seconds(lambda: frames(write, lambda index: None))))
    return medianRatio(pairs)


def measure() -> list[tuple[str, float]]:
    slicer.app.layoutManager().setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
    slicer.util.setSliceViewerLayers(background=addPhantom(slicer.mrmlScene), fit=True)
    slicer.app.processEvents()
    slicer.app.layoutManager().pauseRender()  # So that both sides draw each frame exactly once, or never.
    against = "against writing the three views directly"
    rows = [
        (f"in Slicer: a tracker frame, not drawn, {against}", _compare(isDrawn=False)),
        (f"in Slicer: a tracker frame, drawn with the overlay, {against}", _compare(isDrawn=True)),
    ]
    slicer.util.selectModule("TrackedReslice")
    rows.append(("in Slicer: the same with the panel open", _compare(isDrawn=True)))
    return rows
