"""The other settings of the following views. Setting `x` has the widgets `xLabel` and `xField` in the .ui file."""

from __future__ import annotations

from functools import partial

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.panel import settings

from ..labels import CHOICE_LABELS
from .fields import bind
from .section import Section, fill, select, selected


class SettingsSection(Section):
    def setUp(self) -> None:
        self._scopes: dict[slicer.vtkMRMLSliceNode | None, str] = {}
        self._scope: slicer.vtkMRMLSliceNode | None = None
        self._showers = {name: bind(self, name, partial(self._edit, name)) for name in settings.FIELDS}
        self._titles = {name: getattr(self.ui, f"{name}Label").text for name in settings.FIELDS}
        self.on(self.ui.scopeBox, "activated(int)", self._onScopePicked)
        self.on(self.ui.detectLiveBox, "toggled(bool)", self._onDetectionToggled)

    def read(self) -> tuple[dict[slicer.vtkMRMLSliceNode | None, str], settings.Form]:
        names = {view: view.GetName() for view in self.controls.followingViews()}
        return names, settings.formOf(self.controls.reslicer, self._sliceNodes())

    def show(self, state: tuple[dict[slicer.vtkMRMLSliceNode | None, str], settings.Form]) -> None:
        ui, (names, shown) = self.ui, state
        ui.settingsPanel.visible = bool(names)
        scopes = {None: _("All following views"), **names}
        if scopes != self._scopes:
            self._scopes, self._scope = scopes, self._scope if self._scope in scopes else None
            fill(ui.scopeBox, scopes)
            select(ui.scopeBox, scopes, self._scope)
        for name, showValue in self._showers.items():
            label, title = getattr(ui, f"{name}Label"), self._titles[name]
            label.visible = getattr(ui, f"{name}Field").visible = name in shown.values
            label.text = _("{setting} (differs)").format(setting=title) if name in shown.differing else title
            if name in shown.values:
                showValue(shown.values[name])
        ui.detectLiveBox.checked = shown.values.get("live") is None
        ui.liveField.visible = not ui.detectLiveBox.checked
        ui.ruleField.model().item(list(CHOICE_LABELS["rule"]).index("tool")).setEnabled(shown.allowsToolRule)

    def _edit(self, name: str, value: object) -> None:
        settings.edit(self.controls.reslicer, self._sliceNodes(), name, value)

    def _sliceNodes(self) -> list[slicer.vtkMRMLSliceNode]:
        following = self.controls.followingViews()
        return [self._scope] if self._scope in following else following

    def _onScopePicked(self, index: int) -> None:
        self._scope = selected(self.ui.scopeBox, self._scopes)

    def _onDetectionToggled(self, isOn: bool) -> None:
        self._edit("live", None if isOn else settings.liveLinks(self.controls.reslicer, self._sliceNodes()))
