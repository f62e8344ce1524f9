"""The overlay's share of a frame: a pose, a reslice and a render of one 512 × 512 view of a 256³ scan."""

from contextlib import closing

import numpy as np
import slicer
import vtk

from TrackedResliceLib import Reslicer
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.mrml.arrays import imageOf
from TrackedResliceLib.overlay.sliceOverlay import Overlay
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import Row, addTracker, medianRatio, poses, seconds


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
        view, tool = pictures.addView("View"), addTracker(workspace.scene)[0]
        renderer = pictures.overlayOf(view).renderer
        pictures.overlayOf(view).remove()
        reslicer.follow(view, tool, view="offAxial", fieldOfView=250, timeout=3600)

        def frames(run: list[vtk.vtkMatrix4x4]) -> None:
            for pose in run:
                tool.SetMatrixTransformToParent(pose)
                pictures.picture(view)

        def timed(run: list[vtk.vtkMatrix4x4], hasOverlay: bool) -> float:
            overlay = Overlay(renderer, view, monitorOf(reslicer))
            if not hasOverlay:
                overlay.remove()
            frames(run[:1])  # A new overlay's first picture sets up its shaders.
            result = seconds(lambda: frames(run[1:]))
            overlay.remove()
            return result

        pairs, allPoses = [], poses(600)
        for turn in range(200):
            run = allPoses[3 * turn : 3 * turn + 3]
            times = {hasOverlay: timed(run, hasOverlay) for hasOverlay in (turn % 2 == 0, turn % 2 == 1)}
            pairs.append((times[False], times[True]))
    return [("the overlay's share of a frame", 1 - medianRatio(pairs), "under 0.05")]
