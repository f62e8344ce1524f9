"""Things to follow without a tracker: the generated biopsy, and a Plus recording."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import slicer

from ..errors import FileError
from ..files.frames import splitName
from ..files.numbers import Array
from ..files.plusConfig import readPlusConfig
from ..files.recording import Recording, readRecording
from ..files.reporting import Note
from ..following.slices import isInScene, setHeight
from ..playback import biopsy
from ..playback.phantom import addPhantom
from ..playback.player import Player, frameNames, notRecorded
from .controls import Controls, mainViews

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


class OpenedRecording(NamedTuple):
    path: Path
    recording: Recording
    fixed: dict[str, Array]

    @classmethod
    def read(cls, path: Path, config: Path | None, note: Note) -> OpenedRecording:
        recording = readRecording(path, note)
        return cls(path, recording, notRecorded(readPlusConfig(config, note) if config else {}, recording))

    @property
    def frames(self) -> list[str]:
        return frameNames(self.recording, self.fixed)

    def addTo(self, scene: slicer.vtkMRMLScene, reference: str | None) -> Player:
        """A node for every frame that is linked to `reference`. The tool to follow is chosen among them later."""
        refusal = None
        for frame in [*(splitName(name)[0] for name in self.recording.tracks), *self.frames]:
            try:
                return Player(scene, self.recording, frame, reference, self.fixed)
            except FileError as error:
                refusal = refusal or error
        raise FileError(f"{self.path}: {refusal}")
