"""A Plus recording that has been read, and awaits the choice of its reference."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import slicer

from ..errors import FileError
from ..files.recordings.plusConfig import readPlusConfig
from ..files.recordings.recording import Recording, readRecording
from ..files.recordings.transformNames import splitName
from ..files.text.numbers import Array
from ..files.text.reporting import Note
from ..playback.player import Player, frameNames, notRecorded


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
