"""Opening a Plus recording, and the buttons that play it or the trial."""

from __future__ import annotations

from pathlib import Path

from slicer.i18n import tr as _

from TrackedResliceLib.errors import FileError
from TrackedResliceLib.panel.sources.playback import OpenedRecording
from TrackedResliceLib.playback.transport import Transport

from ... import service
from ..follow import offerAsTools
from ..section import Section, fill, select, selected
from .trial import endTrial


class PlaybackSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self._references: dict[str | None, str] = {}
        self._offerReferences([])
        for path in (ui.recordingPath, ui.configPath):
            self.on(path, "currentPathChanged(QString)", lambda text: self._onPathChanged())
        self.on(ui.openRecordingButton, "clicked()", self._onOpenClicked)
        self.on(ui.playButton, "clicked()", self._onPlayClicked)
        self.on(ui.timeSlider, "valueChanged(double)", self._seek)

    def read(self) -> tuple[float, float, bool] | None:
        transport = service.current().deck.top
        return (transport.duration, round(transport.seconds, 1), transport.isPlaying) if transport else None

    def show(self, state: tuple[float, float, bool] | None) -> None:
        ui = self.ui
        ui.openRecordingButton.enabled = bool(ui.recordingPath.currentPath)
        ui.transportFrame.visible = state is not None
        if state is not None:
            ui.timeSlider.maximum, ui.timeSlider.value, isPlaying = state
            ui.playButton.text = _("Pause") if isPlaying else _("Play")

    def _seek(self, seconds: float) -> None:
        if transport := service.current().deck.top:
            transport.seek(seconds)

    def _onPlayClicked(self) -> None:
        deck = service.current().deck
        if deck.top and deck.top.isPlaying:
            deck.top.pause()
        elif deck.top:
            deck.play(deck.top)

    def _read(self, notes: list[str]) -> OpenedRecording:
        config = self.ui.configPath.currentPath
        return OpenedRecording.read(
            Path(self.ui.recordingPath.currentPath), Path(config) if config else None, notes.append
        )

    def _offerReferences(self, frames: list[str]) -> None:
        references: dict[str | None, str] = {None: _("RAS, or else the tracker"), **{frame: frame for frame in frames}}
        if references != self._references:
            chosen = selected(self.ui.referenceBox, self._references)
            self._references = references
            fill(self.ui.referenceBox, references)
            select(self.ui.referenceBox, references, chosen if chosen in references else None)

    def _onPathChanged(self) -> None:
        try:
            self._offerReferences(self._read([]).frames)
        except FileError:  # The path may be half typed. Open says what is wrong with it.
            self._offerReferences([])

    def _onOpenClicked(self) -> None:
        notes: list[str] = []
        opened = self._read(notes)
        endTrial(self)
        player = opened.addTo(self.controls, selected(self.ui.referenceBox, self._references), notes.append)
        service.current().deck.load("recording", Transport(player))
        offerAsTools(self, player.nodes.values(), player.tool, notes)
