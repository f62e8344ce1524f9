"""Look ahead, Freeze, Mark and Straighten."""

from __future__ import annotations

from slicer.i18n import tr as _

from TrackedResliceLib.panel import settings

from .. import service, shortcuts
from ..labels import MARKED
from .fields import bind
from .section import Section


class SteerSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self._showLookAhead = bind(self, "lookAhead", self._lookAhead)
        ui.freezeButton.text += f" ({shortcuts.FREEZE})"
        ui.markTipButton.text += f" ({shortcuts.MARK_TIP})"
        self.on(ui.freezeButton, "clicked()", lambda: service.current().steering.toggleFreeze())
        self.on(ui.markTipButton, "clicked()", self._onMarkTipClicked)
        self.on(ui.markPathButton, "clicked()", self._onMarkPathClicked)
        self.on(ui.straightenButton, "clicked()", lambda: self.controls.reslicer.straighten())

    def read(self) -> tuple[float | None, bool]:
        shown = map(self.controls.reslicer.settings, self.controls.followingViews())
        return next((each.lookAhead for each in shown if each), None), service.current().steering.isFrozen

    def show(self, state: tuple[float | None, bool]) -> None:
        ui, (lookAhead, isFrozen) = self.ui, state
        for widget in (ui.lookAheadField, ui.freezeButton, ui.markTipButton, ui.markPathButton, ui.straightenButton):
            widget.enabled = lookAhead is not None
        self._showLookAhead(lookAhead)
        ui.freezeButton.checked = isFrozen

    def _lookAhead(self, distance: float) -> None:
        settings.edit(self.controls.reslicer, self.controls.followingViews(), "lookAhead", distance)

    def _onMarkTipClicked(self) -> None:
        self.say(MARKED.format(name=service.current().steering.markTip()))

    def _onMarkPathClicked(self) -> None:
        name = service.current().steering.markPath()
        self.say(_("Marked {name}. Select it as the planned path to steer along it.").format(name=name))
