"""The overlay's share of a frame: a pose, a reslice and a render of one 512 × 512 view of a 256³ scan."""

from contextlib import closing
from functools import partial

import numpy as np
import slicer
import vtk
from vtkmodules.util.numpy_support import numpy_to_vtk

from TrackedResliceLib import Reslicer
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import Row, addTracker, medianRatio, poses, seconds


def _addScan(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLScalarVolumeNode:
    image = vtk.vtkImageData()
    image.SetDimensions(256, 256, 256)
    image.GetPointData().SetScalars(
        numpy_to_vtk(np.random.default_rng(0).integers(-1000, 3000, 256**3, np.int16), deep=True)
    )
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
        views = {pictures.addView(name): addTracker(workspace.scene)[0] for name in ("Without", "With")}
        without, withOverlay = views
        pictures.overlayOf(without).remove()
        for view, tool in views.items():
            reslicer.follow(view, tool, view="offAxial", fieldOfView=250, timeout=3600)

        def frame(view: slicer.vtkMRMLSliceNode, pose: vtk.vtkMatrix4x4) -> None:
            views[view].SetMatrixTransformToParent(pose)
            pictures.picture(view)

        pairs = []
        for index, pose in enumerate(poses(400)):
            # Whichever comes second finds the voxels in the cache, so both orders make one pair.
            times = {view: seconds(partial(frame, view, pose)) for view in list(views)[:: 1 if index % 2 else -1]}
            pairs.append((times[without], times[withOverlay]))
    summed = [(a[0] + b[0], a[1] + b[1]) for a, b in zip(pairs[::2], pairs[1::2], strict=True)]
    return [("the overlay's share of a frame", 1 - medianRatio(summed), "under 0.05")]
