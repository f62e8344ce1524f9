"""Every setting of the following views. Setting `x` has the widgets `xLabel` and `xField` in the .ui file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.settings import LINK_CLASSES
from TrackedResliceLib.panel import settings

from ..labels import CHOICE_LABELS
from .section import Section, fill, select, selected

_NODE_CLASSES = {"path": ["vtkMRMLMarkupsLineNode"], "anatomy": ["vtkMRMLTransformNode"]}
_NONE_AT_ZERO = ("fieldOfView", "timeout")


class SettingsSection(Section):
    def setUp(self) -> None:
        self._scopes: dict[slicer.vtkMRMLSliceNode | None, str] = {}
        self._scope: slicer.vtkMRMLSliceNode | None = None
        self._showers = {name: self._bind(name, getattr(self.ui, f"{name}Field")) for name in settings.FIELDS}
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

    def _bind(self, name: str, field: qt.QWidget) -> Callable[[Any], None]:
        """Connect a field to its setting, and return the way to show a value in it."""

        def edit(value: Any) -> None:
            settings.edit(self.controls.reslicer, self._sliceNodes(), name, value)

        if labels := CHOICE_LABELS.get(name):
            fill(field, labels)
            self.on(field, "activated(int)", lambda index: edit(selected(field, labels)))
            return lambda value: select(field, labels, value)
        if name in _NODE_CLASSES:
            self.setUpSelector(field, _NODE_CLASSES[name])
            self.on(field, "nodeActivated(vtkMRMLNode*)", edit)
            return lambda node: field.setCurrentNode(node)
        if field.inherits("qMRMLCheckableNodeComboBox"):
            self.setUpSelector(field, LINK_CLASSES)
            # It also signals when a ticked node is deleted, which must not rewrite every view's list of trackers.
            popup = slicer.util.findChildren(field, className="ctkCheckableComboBox")[0].view()
            self.on(field, "checkedNodesChanged()", lambda: edit(field.checkedNodes()) if popup.visible else None)
            return lambda nodes: _check(field, nodes or ())
        if field.inherits("QCheckBox"):
            self.on(field, "toggled(bool)", edit)
            return lambda value: field.setChecked(value)
        if field.inherits("QLineEdit"):
            self.on(
                field,
                "editingFinished()",
                lambda: edit(settings.parseDirection(field.text)) if field.modified else None,
            )
            return lambda direction: field.setText(settings.directionText(direction))
        self.on(field, "valueChanged(double)", lambda value: edit(value or None if name in _NONE_AT_ZERO else value))

        def showNumber(value: float | str | None) -> None:
            if name == "timeout":
                field.specialValueText = _("Automatic") if value == "auto" else _("Never")
            field.setValue(value if isinstance(value, float) else 0.0)

        return showNumber

    def _sliceNodes(self) -> list[slicer.vtkMRMLSliceNode]:
        following = self.controls.followingViews()
        return [self._scope] if self._scope in following else following

    def _onScopePicked(self, index: int) -> None:
        self._scope = selected(self.ui.scopeBox, self._scopes)

    def _onDetectionToggled(self, isOn: bool) -> None:
        reslicer, sliceNodes = self.controls.reslicer, self._sliceNodes()
        settings.edit(reslicer, sliceNodes, "live", None if isOn else settings.liveLinks(reslicer, sliceNodes))


def _check(box: slicer.qMRMLCheckableNodeComboBox, nodes: tuple[slicer.vtkMRMLNode, ...]) -> None:
    for node in set(box.checkedNodes()) ^ set(nodes):
        box.setCheckState(node, qt.Qt.Checked if node in nodes else qt.Qt.Unchecked)
