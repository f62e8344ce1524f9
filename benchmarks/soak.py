"""Hours of poses, and a thousand scenes. Exits with an error if anything is left behind."""

import argparse
import gc
import mmap
import sys
import weakref
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import slicer
import vtk
from tqdm import trange

from TrackedResliceLib import Reslicer
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.sliceOverlay import Overlay
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import VIEWS, addPath, addTracker, poses, pythonObservers

Finding = tuple[str, float, float]
"""What was measured, its value, and the most that it may be."""

_RATE = 60
_MOST_GROWTH_MB = 2.0


def _residentMb() -> float:
    """Without the pages of libraries, which the system drops and reads again as it likes."""
    gc.collect()
    statm = Path("/proc/self/statm")
    if not statm.exists():
        return float("nan")
    resident, ofFiles = map(int, statm.read_text().split()[1:3])
    return (resident - ofFiles) * mmap.PAGESIZE / 2**20


def _navigate(reslicer: Reslicer, views: list[slicer.vtkMRMLSliceNode]) -> list[slicer.vtkMRMLTransformNode]:
    """A connector feeds the tool and the reference, and a processor filters the tool. Plain nodes stand in for both."""
    scene = views[0].GetScene()
    filtered, reference = addTracker(scene)
    tool = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "Raw")
    connector, processor = (scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode") for _ in range(2))
    for node in (tool, reference):
        connector.AddNodeReferenceID("incoming", node.GetID())
    processor.SetNodeReferenceID("InputUnstabilizedTransform", tool.GetID())
    processor.SetNodeReferenceID("OutputTransform", filtered.GetID())
    reslicer.navigate(filtered, views, path=addPath(scene), smoothing=0.2)
    return [tool, filtered, reference]


def soakPoses(count: int) -> Iterator[Finding]:
    """Every 20 s the tool is flagged for one second, and silent for two. Then the views are frozen for two."""
    now, states = 0.0, []
    with Workspace() as workspace, closing(Reslicer(workspace.scene, lambda: now)) as reslicer:
        views = [workspace.addSliceLogic(view).GetSliceNode() for view in VIEWS]
        overlay = Overlay(vtk.vtkRenderer(), views[2], monitorOf(reslicer))
        tool, filtered, reference = _navigate(reslicer, views)
        reslicer.subscribe(lambda sliceNode, status: states.append(status.state) if sliceNode is views[0] else None)
        toolPoses, referencePoses = poses(1009), poses(1013, seed=1)
        worstSkew = settled = 0.0
        for frame in trange(count, desc="Poses", mininterval=5):
            now, second = frame / _RATE, frame // _RATE % 20
            with reslicer.batch():
                reference.SetMatrixTransformToParent(referencePoses[frame % 1013])
                if second not in (10, 11):
                    tool.SetAttribute("TransformStatus", "MISSING" if second == 5 else "OK")
                    tool.SetMatrixTransformToParent(toolPoses[frame % 1009])
                filtered.SetMatrixTransformToParent(toolPoses[frame % 1009])
            if frame % _RATE == 0 and second in (15, 17):
                (reslicer.freeze if second == 15 else reslicer.unfreeze)()
            if frame % 6 == 0 or frame == count - 1:
                reslicer.poll()
                overlay.update()
                axes = np.reshape([view.GetSliceToRAS().GetData() for view in views], (3, 4, 4))[:, :3, :3]
                worstSkew = max(worstSkew, np.abs(axes @ axes.transpose(0, 2, 1) - np.eye(3)).max())
            if frame == count // 10:
                settled = _residentMb()
        yield "MB of growth after the first tenth of the poses", _residentMb() - settled, _MOST_GROWTH_MB
        yield "the worst departure from orthonormal, up to the last pose", worstSkew, 1e-12
        dropouts = sum(len(range(start * _RATE, count, 20 * _RATE)) for start in (5, 11))
        yield f"of {dropouts} dropouts, those missed or invented", abs(states.count("stale") - dropouts), 0
        freezes = len(range(15 * _RATE, count, 20 * _RATE))
        yield f"of {freezes} freezes, those missed or interrupted", abs(states.count("frozen") - freezes), 0
        overlay.remove()


def soakScenes(count: int) -> Iterator[Finding]:
    """Every other round closes the scene while the views still follow."""
    with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:
        scene, renderer, window = workspace.scene, vtk.vtkRenderer(), vtk.vtkRenderWindow()
        window.AddRenderer(renderer)
        views = [workspace.addSliceLogic(view).GetSliceNode() for view in VIEWS]
        tools: weakref.WeakSet[vtk.vtkObject] = weakref.WeakSet()
        settled = (0.0, 0)
        for turn in trange(count, desc="Scenes", mininterval=5):
            overlay = Overlay(renderer, views[2], monitorOf(reslicer))
            for tool in _navigate(reslicer, views):
                tools.add(tool)
                for pose in poses(6, seed=turn):
                    tool.SetMatrixTransformToParent(pose)
            if turn % 3 == 0:
                reslicer.freeze()
            overlay.update()
            for sliceNode in views if turn % 2 else ():
                reslicer.release(sliceNode)
            scene.Clear(False)
            reslicer.poll()
            overlay.remove()
            if turn == count // 10:
                settled = (_residentMb(), sum(map(pythonObservers, (scene, renderer, *views))))
        del tool
        yield "MB of growth after the first tenth of the scenes", _residentMb() - settled[0], _MOST_GROWTH_MB
        yield "observers gained", sum(map(pythonObservers, (scene, renderer, *views))) - settled[1], 0
        yield "renderers left", window.GetRenderers().GetNumberOfItems() - 1, 0
        yield "tools still in memory", len(tools), 0


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.py soak", description=__doc__)
    parser.add_argument("--poses", type=int, default=1_000_000)
    parser.add_argument("--scenes", type=int, default=1000)
    options = parser.parse_args()
    findings = [*soakPoses(options.poses), *soakScenes(options.scenes)]
    for what, value, most in findings:
        print(f"{value:10.3g}  {what} (at most {most:g})")
    sys.exit(any(value > most for _, value, most in findings))


if __name__ == "__main__":
    main()
