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
import vtk
from tqdm import trange

from TrackedResliceLib import Reslicer
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.sliceOverlay import Overlay
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import VIEWS, addTracker, poses

Finding = tuple[str, float, float]
"""What was measured, its value, and the most that it may be."""

_RATE = 60
_MOST_GROWTH_MB = 2.0


def _residentMb() -> float:
    gc.collect()
    statm = Path("/proc/self/statm")
    return int(statm.read_text().split()[1]) * mmap.PAGESIZE / 2**20 if statm.exists() else float("nan")


def pythonObservers(subject: vtk.vtkObject) -> int:
    """Tags count up, so a fresh one bounds all that are in use."""
    newest = subject.AddObserver(vtk.vtkCommand.UserEvent, print)
    subject.RemoveObserver(newest)
    return sum(1 for tag in range(newest) if (command := subject.GetCommand(tag)) and command.IsA("vtkPythonCommand"))


def soakPoses(count: int) -> Iterator[Finding]:
    """Every 20 s the tool is flagged for one second, and silent for two."""
    now, states = 0.0, []
    with Workspace() as workspace, closing(Reslicer(workspace.scene, lambda: now)) as reslicer:
        tool, reference = addTracker(workspace.scene)
        views = [workspace.addSliceLogic(view).GetSliceNode() for view in VIEWS]
        overlay = Overlay(vtk.vtkRenderer(), views[0], monitorOf(reslicer))
        for sliceNode, view in zip(views, VIEWS, strict=True):
            reslicer.follow(sliceNode, tool, view=view)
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
        overlay.remove()


def soakScenes(count: int) -> Iterator[Finding]:
    """Every other round closes the scene while the views still follow."""
    with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:
        scene, renderer = workspace.scene, vtk.vtkRenderer()
        views = [workspace.addSliceLogic(view).GetSliceNode() for view in VIEWS]
        tools: weakref.WeakSet[vtk.vtkObject] = weakref.WeakSet()
        settled = (0.0, 0)
        for turn in trange(count, desc="Scenes", mininterval=5):
            tool, _ = addTracker(scene)
            tools.add(tool)
            overlay = Overlay(renderer, views[0], monitorOf(reslicer))
            for sliceNode, view in zip(views, VIEWS, strict=True):
                reslicer.follow(sliceNode, tool, view=view)
            tool.SetMatrixTransformToParent(poses(1, seed=turn)[0])
            overlay.update()
            for sliceNode in views if turn % 2 else ():
                reslicer.release(sliceNode)
            scene.Clear(False)
            overlay.remove()
            if turn == count // 10:
                settled = (_residentMb(), sum(map(pythonObservers, (scene, renderer, *views))))
        del tool
        yield "MB of growth after the first tenth of the scenes", _residentMb() - settled[0], _MOST_GROWTH_MB
        yield "observers gained", sum(map(pythonObservers, (scene, renderer, *views))) - settled[1], 0
        yield "actors left", renderer.GetViewProps().GetNumberOfItems(), 0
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
