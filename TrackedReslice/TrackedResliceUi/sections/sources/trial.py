"""The button Try it, which also ends the trial."""

from __future__ import annotations

from slicer.i18n import tr as _

from TrackedResliceLib.panel.sources import trial
from TrackedResliceLib.playback.transport import Transport

from ... import service
from ..follow import chosenViewSet
from ..section import Section

_SLOT = "trial"


def endTrial(section: Section) -> None:
    if trial.isOn(section.controls.scene):
        chosenTool = trial.end(section.controls)
        section.ui.toolSelector.setCurrentNode(chosenTool)


class TrialSection(Section):
    def setUp(self) -> None:
        self.on(self.ui.tryButton, "clicked()", self._onClicked)
        self._isStarting = False

    def refresh(self) -> None:
        """The scene decides: Stop following ends a trial, and one that was saved with the scene plays on."""
        scene, deck = self.controls.scene, service.current().deck
        if self._isStarting or scene.IsBatchProcessing():
            return
        if trial.isAbandoned(self.controls):
            endTrial(self)
        elif (needle := trial.needleOf(scene)) and _SLOT not in deck.loaded():
            deck.load(_SLOT, Transport(trial.playerOf(needle)))
        super().refresh()

    def read(self) -> bool:
        return trial.isOn(self.controls.scene)

    def show(self, isOn: bool) -> None:
        self.ui.tryButton.text = _("End the trial") if isOn else _("Try it")
        story = _("A generated head and needle. Blue cross: the tip. Yellow ring: where it aims. Lost once, at 6 s.")
        self.say(story if isOn else "")

    def _onClicked(self) -> None:
        if self.read():
            endTrial(self)
            return
        self._isStarting = True  # A change of layout lets timers fire.
        try:
            trial.start(self.controls, chosenViewSet(self.ui.viewSetBox), self.ui.toolSelector.currentNode())
        finally:
            self._isStarting = False
