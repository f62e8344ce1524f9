"""The state of the views and its reason, in a place whose size never changes."""

from __future__ import annotations

import html

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.panel.implant import splitIntoLeads
from TrackedResliceLib.panel.summary import Summary, summaryOf
from TrackedResliceLib.tracking.states import State

from .section import Section, showState

_LINES = 4
_MEANINGS = {
    State.OFF: _("Select a tool, check its axis and tip offset, and press Follow. Without a tracker, press Try it."),
    State.TRACKING: _("Poses keep arriving. If they stop, every view that needs them is held and says so."),
    State.STATIC: _("No tracker moves these views."),
    State.FROZEN: _("The views do not show where the tool is now. Press Freeze again to follow it."),
}


class SummarySection(Section):
    def setUp(self) -> None:
        ui = self.ui
        ui.reasonLabel.setFixedHeight(_LINES * ui.reasonLabel.fontMetrics().lineSpacing())
        self.on(ui.noTrackerButton, "clicked()", self._onNoTrackerClicked)
        self.on(ui.splitButton, "clicked()", self._onSplitClicked)

    def read(self) -> Summary:
        return summaryOf(self.controls)

    def show(self, summary: Summary) -> None:
        ui = self.ui
        showState(ui.stateLabel, summary.state)
        ui.reasonLabel.text = summary.reason or _MEANINGS[summary.state]
        ui.reasonLabel.toolTip = f"<p>{html.escape(ui.reasonLabel.text)}</p>"  # A long reason is cut off.
        ui.noTrackerButton.enabled = summary.silentLink is not None
        ui.noTrackerButton.visible, ui.splitButton.visible = summary.implant is None, summary.implant is not None

    def _onSplitClicked(self) -> None:
        if implant := self.read().implant:
            notes: list[str] = []
            leads = splitIntoLeads(implant, notes.append)
            self.controls.replaceDriver(implant, leads[0])
            added = _("Added {names}.").format(names=", ".join(lead.GetName() for lead in leads))
            self.say("\n".join([added, *notes]))

    def _onNoTrackerClicked(self) -> None:
        link = self.read().silentLink
        if link is None:
            return
        question = _(
            "A connector has streamed {name}. Show its last pose without a warning? "
            "It is watched again as soon as it streams."
        ).format(name=html.escape(link.GetName()))
        if not self.controls.isReceived(link) or slicer.util.confirmYesNoDisplay(f"<p>{question}</p>"):
            self.controls.markAsNoTracker(link)
