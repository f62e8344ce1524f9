"""Draws the figures of views.md with the product itself."""

from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from TrackedResliceLib import Reslicer
from TrackedResliceLib.mrml.vtkMatrices import homogeneous, toVtkMatrix
from TrackedResliceLib.playback import biopsy
from TrackedResliceLib.playback.phantom import LESION, addPhantom
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.replay.film import tiled
from TrackedResliceLib.standalone.workspace import Workspace

_VIEWS = (
    "axial",
    "sagittal",
    "coronal",
    "offAxial",
    "offSagittal",
    "offCoronal",
    "inline",
    "inline90",
    "perpendicular",
)
_RULES: dict[str, dict[str, Any]] = {
    "snap": {},
    'up="L"': {"rule": "up", "up": "L"},
    'surgeon="head"': {"rule": "surgeon", "surgeon": "head"},
    "tool": {"rule": "tool"},
}


_SIZE = 300
_DEPTH = float(np.linalg.norm(np.subtract(LESION, biopsy.ENTRY)))
_AXIS = np.subtract(LESION, biopsy.ENTRY) / _DEPTH


class _Studio:
    """A needle in the phantom, and a figure that grows by one captioned picture at a time."""

    def __init__(self, workspace: Workspace, reslicer: Reslicer, pictures: PictureMaker) -> None:
        self.scene, self.reslicer, self._pictures = workspace.scene, reslicer, pictures
        self.needle = self.scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "Needle")
        self.view = pictures.addView("Pane")
        self._images: list[Image.Image] = []

    def follow(self, **settings: Any) -> None:
        self.reslicer.follow(self.view, self.needle, **{"fieldOfView": 250, "live": [self.needle], **settings})

    def hold(self, tip: ArrayLike, forward: ArrayLike) -> None:
        z = np.divide(forward, np.linalg.norm(forward))
        x = np.cross((0.3, 0.1, 1), z) / np.linalg.norm(np.cross((0.3, 0.1, 1), z))
        self.needle.SetMatrixTransformToParent(toVtkMatrix(homogeneous(np.column_stack([x, np.cross(z, x), z]), tip)))

    def snap(self, caption: str) -> None:
        self._images.append(tiled([self._pictures.picture(self.view)], 1, 0, 22))
        ImageDraw.Draw(self._images[-1]).text((6, _SIZE + 3), caption, "white", ImageFont.load_default(14))

    def save(self, name: str, columns: int) -> None:
        tiled(self._images, columns, 4, 0).save(Path(__file__).parent / "images" / name, optimize=True)
        self._images = []


def _drawViewsAndRules(studio: _Studio) -> None:
    studio.hold(LESION - 8 * _AXIS, _AXIS)
    for name, columns, panes in (("views.png", 3, {view: {"view": view} for view in _VIEWS}), ("rules.png", 4, _RULES)):
        for caption, settings in panes.items():
            studio.reslicer.release(studio.view)
            studio.follow(centering="fixed", **settings)
            studio.snap(caption)
        studio.save(name, columns)


def _drawSteady(studio: _Studio) -> None:
    for isSteady in (False, True):
        for degrees in (35, 45, 55, 65):
            studio.hold((-10, 0, 20), (np.sin(np.radians(degrees)), 0, -np.cos(np.radians(degrees))))
            if degrees == 35:
                studio.follow(steady=isSteady)
            studio.snap(f"steady={isSteady}, pivoted to {degrees}°")
    studio.save("steady.png", 4)


def _drawGuidance(studio: _Studio) -> None:
    plan = studio.scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode", "Plan")
    for point in (biopsy.ENTRY, LESION):
        plan.AddControlPoint(*point)
    studio.follow(path=plan)
    for caption, depth, aside, tilt in (
        ("off: tip and line to either side", 25, 4, -0.21),
        ("aligned", 40, 0.6, -0.01),
        ("at the target", _DEPTH - 0.4, 0.3, 0),
        ("past it", _DEPTH + 5, 0, 0),
    ):
        studio.hold(biopsy.ENTRY + depth * _AXIS + (aside, 0, 0), np.add(_AXIS, (tilt, 0, 0)))
        studio.snap(caption)
    studio.save("guidance.png", 4)


if __name__ == "__main__":
    with (
        Workspace() as workspace,
        closing(Reslicer(workspace.scene, clock=lambda: 0.0)) as reslicer,
        PictureMaker(workspace, addPhantom(workspace.scene), reslicer, (_SIZE, _SIZE)) as pictures,
    ):
        studio = _Studio(workspace, reslicer, pictures)
        for draw in (_drawViewsAndRules, _drawSteady, _drawGuidance):
            draw(studio)
