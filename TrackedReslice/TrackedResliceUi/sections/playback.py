"""Try it, and opening and playing a Plus recording."""

from __future__ import annotations

from pathlib import Path

import qt
from slicer.i18n import tr as _

from TrackedResliceLib.errors import FileError
from TrackedResliceLib.mrml.nodes import isInScene
from TrackedResliceLib.panel.playback import OpenedRecording
from TrackedResliceLib.panel.trial import Trial
from TrackedResliceLib.playback.player import Player
from TrackedResliceLib.playback.transport import Transport

from .follow import chosenViewSet, offerAsTools, revealMainViews
from .section import Section, fill, selected

_TICK_MS = 15


class PlaybackSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self._trial = Trial()
        self._transport: Transport | None = None
        self._references: dict[str | None, str] = {}
        self._offerReferences([])
        self._timer = qt.QTimer()
        self._connections.add(self._timer, "timeout()", self._advance)
        self.on(ui.tryButton, "clicked()", self._onTryClicked)
        for path in (ui.recordingPath, ui.configPath):
            self.on(path, "currentPathChanged(QString)", lambda text: self._onPathChanged())
        self.on(ui.openRecordingButton, "clicked()", self._onOpenClicked)
        self.on(ui.playButton, "clicked()", self._onPlayClicked)
        self.on(ui.timeSlider, "valueChanged(double)", self._seek)

    def read(self) -> tuple[float, float, bool] | None:
        transport = self._current()
        return (transport.duration, round(transport.seconds, 1), transport.isPlaying) if transport else None

    def show(self, state: tuple[float, float, bool] | None) -> None:
        ui = self.ui
        ui.openRecordingButton.enabled = bool(ui.recordingPath.currentPath)
        ui.transportFrame.visible = state is not None
        if state is not None:
            ui.timeSlider.maximum, ui.timeSlider.value, isPlaying = state
            ui.playButton.text = _("Pause") if isPlaying else _("Play")

    def close(self) -> None:
        self._timer.stop()
        super().close()

    def _current(self) -> Transport | None:
        if self._transport and not isInScene(self.controls.scene, self._transport.player.tool):
            self._transport = None
        return self._transport

    def _advance(self) -> None:
        transport = self._current()
        if transport is None or not transport.isPlaying:
            self._timer.stop()
            return
        with self.controls.reslicer.batch():
            transport.advance()

    def _seek(self, seconds: float) -> None:
        if self._transport:
            self._transport.seek(seconds)

    def _play(self, player: Player) -> None:
        self._transport = Transport(player)
        self._onPlayClicked()

    def _onPlayClicked(self) -> None:
        if self._transport and self._transport.isPlaying:
            self._transport.pause()
        elif self._transport:
            self._transport.play()
            self._timer.start(_TICK_MS)

    def _onTryClicked(self) -> None:
        self._play(self._trial.start(self.controls, chosenViewSet(self.ui.viewSetBox)))
        revealMainViews()
        self.say(_("A generated head, with a lesion on the patient's left. The needle is lost for a while at 6 s."))

    def _read(self, notes: list[str]) -> OpenedRecording:
        config = self.ui.configPath.currentPath
        return OpenedRecording.read(
            Path(self.ui.recordingPath.currentPath), Path(config) if config else None, notes.append
        )

    def _offerReferences(self, frames: list[str]) -> None:
        references: dict[str | None, str] = {None: _("RAS, or else the tracker"), **{frame: frame for frame in frames}}
        if references != self._references:
            self._references = references
            fill(self.ui.referenceBox, references)

    def _onPathChanged(self) -> None:
        try:
            self._offerReferences(self._read([]).frames)
        except FileError:  # The path may be half typed. Open says what is wrong with it.
            self._offerReferences([])

    def _onOpenClicked(self) -> None:
        notes: list[str] = []
        player = self._read(notes).addTo(self.controls.scene, selected(self.ui.referenceBox, self._references))
        self._play(player)
        offerAsTools(self, player.nodes.values(), player.tool, notes)
