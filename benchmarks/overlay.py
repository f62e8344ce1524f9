"""The overlay's share of a frame: the reslicing and rendering of 512 × 512 views of a 256³ scan."""

from contextlib import closing
from functools import partial

import numpy as np
import slicer

from TrackedResliceLib import Reslicer
from TrackedResliceLib.mrml.arrays import imageOf
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import Row, addPath, addTracker, medianRatio, poses, seconds


def _addScan(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLScalarVolumeNode:
    image = imageOf(np.random.default_rng(0).integers(-1000, 3000, (256, 256, 256, 1), np.int16))
    volume = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode")
    volume.SetOrigin(-128, -128, -128)
    volume.SetAndObserveImageData(image)
    volume.CreateDefaultDisplayNodes()
    return volume


def measure() -> list[Row]:
    with (
        Workspace() as workspace,
        closing(Reslicer(workspace.scene)) as reslicer,
        PictureMaker(workspace, _addScan(workspace.scene), reslicer, (512, 512)) as pictures,
    ):
        tool, path = addTracker(workspace.scene)[0], addPath(workspace.scene)
        drawnOver, bare = ([pictures.addView(f"{name}{index}") for index in range(3)] for name in ("Over", "Bare"))
        for view in bare:
            pictures.overlayOf(view).remove()
        for views in (drawnOver, bare):
            reslicer.navigate(tool, views, path=path, centering="tip", fieldOfView=250, timeout=3600)
        frames = []
        for turn, pose in enumerate(poses(200)):
            tool.SetMatrixTransformToParent(pose)
            order = bare + drawnOver if turn % 2 else drawnOver + bare
            frames.append({view: seconds(partial(pictures.picture, view)) for view in order})

    def share(indices: slice) -> float:
        totals = [[sum(map(times.__getitem__, views[indices])) for views in (bare, drawnOver)] for times in frames]
        return 1 - medianRatio([(without, within) for without, within in totals])

    return [
        ("the overlay's share of three views, one of them with the bull's-eye", share(slice(3)), "under 0.06"),
        ("of that one view alone", share(slice(2, 3)), ""),
    ]
