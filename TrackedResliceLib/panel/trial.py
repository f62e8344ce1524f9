"""Try it: the phantom, and the views following the generated needle."""

from __future__ import annotations

import slicer

from ..following.navigation import mainViews
from ..mrml.nodes import isInScene
from ..mrml.slices import setHeight
from ..playback import biopsy
from ..playback.phantom import addPhantom
from ..playback.player import Player
from .follow import Controls

_MIDDLE_OF_THE_HEAD = (0.0, 5.0, 5.0)
_HEIGHT_OF_THE_HEAD = 240.0


class Trial:
    """Adds to the scene and removes nothing. A second start uses what is left of the first."""

    def __init__(self) -> None:
        self._phantom: slicer.vtkMRMLScalarVolumeNode | None = None
        self._player: Player | None = None

    def start(self, controls: Controls, viewSet: str) -> Player:
        scene, views = controls.scene, mainViews(controls.scene)
        if not isInScene(scene, self._phantom):
            self._phantom = addPhantom(scene)
        if self._player is None or not isInScene(scene, self._player.tool):
            self._player = Player(scene, biopsy.needleRecording(), biopsy.TOOL)
        assert self._phantom is not None
        controls.stop()
        for view in views:
            view.JumpSliceByCentering(*_MIDDLE_OF_THE_HEAD)
            setHeight(view, _HEIGHT_OF_THE_HEAD)
            if layers := scene.GetSingletonNode(view.GetLayoutName(), "vtkMRMLSliceCompositeNode"):
                layers.SetBackgroundVolumeID(self._phantom.GetID())
        controls.follow(self._player.tool, viewSet, centering="fixed")
        return self._player
