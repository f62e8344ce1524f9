"""The slider along a line, a curve or an electrode."""

from __future__ import annotations

from slicer.i18n import tr as _

from TrackedResliceLib.panel.walk import Walk, walkOf

from .section import Section


class WalkSection(Section):
    def setUp(self) -> None:
        self.on(self.ui.walkSlider, "valueChanged(double)", self._goTo)
        self.on(self.ui.previousButton, "clicked()", lambda: self._step(-1))
        self.on(self.ui.nextButton, "clicked()", lambda: self._step(1))

    def read(self) -> Walk | None:
        return walkOf(self.controls.reslicer, self.controls.followingViews())

    def show(self, walk: Walk | None) -> None:
        ui = self.ui
        ui.walkFrame.visible = walk is not None
        if walk is None:
            return
        ui.walkSlider.minimum, ui.walkSlider.maximum = walk.limits
        ui.walkSlider.value = walk.position
        ui.previousButton.text = _("Previous contact") if walk.isElectrode else _("Previous point")
        ui.nextButton.text = _("Next contact") if walk.isElectrode else _("Next point")
        ui.previousButton.enabled, ui.nextButton.enabled = (walk.neighbour(step) is not None for step in (-1, 1))
        ui.contactLabel.text = walk.here.name if walk.here else ""

    def _goTo(self, position: float) -> None:
        if walk := self.read():
            walk.goTo(self.controls.reslicer, position)

    def _step(self, step: int) -> None:
        if (walk := self.read()) and (stop := walk.neighbour(step)):
            self._goTo(stop.position)
