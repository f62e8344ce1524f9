"""The slider along a line, a curve or an electrode, and the way from one lead to the next."""

from __future__ import annotations

from typing import NamedTuple

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.panel.sources.electrodes import leadsBeside
from TrackedResliceLib.panel.walk import Walk, walkOf

from .section import Section


class _State(NamedTuple):
    walk: Walk | None
    lead: slicer.vtkMRMLNode | None
    leads: list[slicer.vtkMRMLNode]


class WalkSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self.on(ui.walkSlider, "valueChanged(double)", self._goTo)
        self.on(ui.previousButton, "clicked()", lambda: self._step(-1))
        self.on(ui.nextButton, "clicked()", lambda: self._step(1))
        self.on(ui.previousLeadButton, "clicked()", lambda: self._stepLead(-1))
        self.on(ui.nextLeadButton, "clicked()", lambda: self._stepLead(1))

    def read(self) -> _State:
        views = self.controls.followingViews()
        walk, drivers = walkOf(self.controls.reslicer, views), list(map(self.controls.reslicer.driver, views))
        lead = walk.driver if walk else next(filter(leadsBeside, drivers), None)
        return _State(walk, lead, leadsBeside(lead))

    def show(self, state: _State) -> None:
        ui, (walk, lead, leads) = self.ui, state
        ui.walkFrame.visible = bool(walk or leads)
        ui.alongFrame.visible, ui.leadFrame.visible = bool(walk), len(leads) > 1
        if leads:
            place = leads.index(lead)
            ui.previousLeadButton.enabled, ui.nextLeadButton.enabled = place > 0, place < len(leads) - 1
            ui.leadLabel.text = _("{number} of {count}").format(number=place + 1, count=len(leads))
        if walk is None:
            return
        ui.walkSlider.enabled = walk.hasLine
        ui.walkSlider.minimum, ui.walkSlider.maximum = walk.limits if walk.hasLine else (0, 0)
        ui.walkSlider.value = walk.position
        ui.previousButton.text = _("Previous contact") if walk.isElectrode else _("Previous point")
        ui.nextButton.text = _("Next contact") if walk.isElectrode else _("Next point")
        ui.previousButton.enabled, ui.nextButton.enabled = (walk.neighbour(step) is not None for step in (-1, 1))
        ui.contactLabel.text = walk.here.name if walk.here else ""

    def _goTo(self, position: float) -> None:
        if walk := self.read().walk:
            walk.goTo(self.controls.reslicer, position)

    def _step(self, step: int) -> None:
        if (walk := self.read().walk) and (stop := walk.neighbour(step)):
            self._goTo(stop.position)

    def _stepLead(self, step: int) -> None:
        state = self.read()
        if state.leads and 0 <= (place := state.leads.index(state.lead) + step) < len(state.leads):
            self.controls.replaceDriver(state.lead, state.leads[place])
