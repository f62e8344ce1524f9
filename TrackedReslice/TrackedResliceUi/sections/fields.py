"""Ties the widget `xField` of the form to the setting `x`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.settings import LINK_CLASSES, OVERLAY_PARTS, PATH_CLASSES, TARGET_CLASSES
from TrackedResliceLib.panel.settings import directionText, parseDirection

from ..labels import CHOICE_LABELS
from .section import Section, fill, select, selected

Edit = Callable[[Any], object]
Show = Callable[[Any], object]

_NODE_CLASSES = {"path": PATH_CLASSES, "target": TARGET_CLASSES, "anatomy": ("vtkMRMLTransformNode",)}
_TIMEOUTS = {"auto": _("Automatic"), "fixed": _("Fixed"), None: _("Never")}


def bind(section: Section, name: str, edit: Edit) -> Show:
    """`edit` gets each value that the user enters. Returns the way to show one."""
    field = getattr(section.ui, f"{name}Field")
    if name == "timeout":
        return _bindTimeout(section, edit)
    if name == "overlay":
        return _bindOverlay(section, edit)
    if labels := CHOICE_LABELS.get(name):
        fill(field, labels)
        section.on(field, "activated(int)", lambda index: edit(selected(field, labels)))
        return lambda value: select(field, labels, value)
    if name in _NODE_CLASSES:
        section.setUpSelector(field, _NODE_CLASSES[name])
        section.on(field, "nodeActivated(vtkMRMLNode*)", edit)
        return lambda node: field.setCurrentNode(node)
    if field.inherits("qMRMLCheckableNodeComboBox"):
        section.setUpSelector(field, LINK_CLASSES)
        # It also signals when a ticked node is deleted, which must not rewrite every view's list of trackers.
        popup = slicer.util.findChildren(field, className="ctkCheckableComboBox")[0].view()
        section.on(field, "checkedNodesChanged()", lambda: edit(field.checkedNodes()) if popup.visible else None)
        return lambda nodes: _check(field, nodes or ())
    if field.inherits("QCheckBox"):
        section.on(field, "toggled(bool)", edit)
        return lambda value: field.setChecked(value)
    if field.inherits("QLineEdit"):
        section.on(field, "editingFinished()", lambda: edit(parseDirection(field.text)) if field.modified else None)
        return lambda direction: field.setText(directionText(direction))
    section.on(field, "valueChanged(double)", lambda value: edit(value or None if name == "fieldOfView" else value))
    return lambda value: field.setValue(value or 0.0)


def _bindTimeout(section: Section, edit: Edit) -> Show:
    kindBox, secondsBox = section.ui.timeoutKindBox, section.ui.timeoutSecondsBox

    def onKindPicked(index: int) -> None:
        kind = selected(kindBox, _TIMEOUTS)
        edit(secondsBox.value if kind == "fixed" else kind)

    def show(timeout: float | str | None) -> None:
        secondsBox.visible = isFixed = timeout not in _TIMEOUTS
        select(kindBox, _TIMEOUTS, "fixed" if isFixed else timeout)
        if isFixed:
            secondsBox.value = timeout

    fill(kindBox, _TIMEOUTS)
    section.on(kindBox, "activated(int)", onKindPicked)
    section.on(secondsBox, "valueChanged(double)", edit)
    return show


def _bindOverlay(section: Section, edit: Edit) -> Show:
    boxes = {part: getattr(section.ui, f"{part}Box") for part in OVERLAY_PARTS}

    def show(parts: tuple[str, ...]) -> None:
        for part, box in boxes.items():
            box.checked = part in parts

    for box in boxes.values():
        section.on(box, "clicked()", lambda: edit([part for part in boxes if boxes[part].checked]))
    return show


def _check(box: slicer.qMRMLCheckableNodeComboBox, nodes: tuple[slicer.vtkMRMLNode, ...]) -> None:
    for node in set(box.checkedNodes()) ^ set(nodes):
        box.setCheckState(node, qt.Qt.Checked if node in nodes else qt.Qt.Unchecked)
