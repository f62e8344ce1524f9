"""Loads the panel, and keeps its sections showing the scene."""

from __future__ import annotations

from pathlib import Path

import qt
import slicer

from TrackedResliceLib.mrml.observers import Observers
from TrackedResliceLib.panel.follow import Controls
from TrackedResliceLib.panel.viewRow import listedViews

from . import service
from .keyboard import orderTabs
from .sections.camera import CameraSection
from .sections.follow import FollowSection
from .sections.harden import HardenSection
from .sections.plan import PlanSection
from .sections.reorient import ReorientSection
from .sections.section import Section
from .sections.settings import SettingsSection
from .sections.sources.electrodes import ElectrodesSection
from .sections.sources.playback import PlaybackSection
from .sections.sources.trial import TrialSection
from .sections.steer import SteerSection
from .sections.summary import SummarySection
from .sections.tool import ToolSection
from .sections.viewRow import ViewRow
from .sections.walk import WalkSection
from .wheelGuard import WheelGuard

# TrackedResliceWalk.ui goes into the layout walkPanelLayout of TrackedReslice.ui, and so on.
_FORMS = ("Walk", "Transport", "Recording", "Electrodes", "Harden")
# Each with the label that takes its messages.
_SECTIONS: dict[type[Section], str] = {
    TrialSection: "trialMessage",  # First, since the end of a trial changes what the others show.
    FollowSection: "followMessage",
    ToolSection: "followMessage",
    SummarySection: "followMessage",
    PlanSection: "followMessage",
    SteerSection: "followMessage",
    WalkSection: "followMessage",
    SettingsSection: "settingsMessage",
    CameraSection: "cameraMessage",
    PlaybackSection: "playbackMessage",
    ElectrodesSection: "electrodesMessage",
    HardenSection: "hardenMessage",
    ReorientSection: "reorientMessage",
}


class Panel:
    def __init__(self, uiFolder: Path) -> None:
        self._uiFolder = uiFolder
        self._controls = Controls(slicer.mrmlScene, service.current().reslicer)
        self.widget = slicer.util.loadUI(str(uiFolder / "TrackedReslice.ui"))
        for name in _FORMS:
            form = slicer.util.loadUI(str(uiFolder / f"TrackedReslice{name}.ui"))
            self.widget.findChild("QLayout", f"{name.lower()}PanelLayout").addWidget(form)
        self.ui = slicer.util.childWidgetVariables(self.widget)
        self._wheelGuard = WheelGuard(self.widget)
        self.rows: dict[slicer.vtkMRMLSliceNode, ViewRow] = {}
        self._sections = [
            kind(self.ui, getattr(self.ui, label), self.controls, self.refresh) for kind, label in _SECTIONS.items()
        ]
        self._observers = Observers()
        self._observers.add(slicer.mrmlScene, slicer.mrmlScene.EndCloseEvent, lambda *_: self._clearMessages())

    def controls(self) -> Controls:
        self._controls.reslicer = service.current().reslicer
        return self._controls

    def setActive(self, isActive: bool) -> None:
        """A panel that nobody sees costs a frame nothing."""
        if self.refresh in service.listeners:
            service.listeners.remove(self.refresh)
        if isActive:
            service.listeners.append(self.refresh)
            self.refresh()

    def refresh(self) -> None:
        self._listViews(listedViews(slicer.mrmlScene))
        for section in (*self._sections, *self.rows.values()):
            section.refresh()

    def close(self) -> None:
        self.setActive(False)
        self._observers.clear()
        self._listViews([])
        while self._sections:
            self._sections.pop().close()
        if self.widget:  # False once Qt has destroyed it.
            self.widget.deleteLater()

    def _clearMessages(self) -> None:
        for section in self._sections:
            section.say("")

    def _listViews(self, sliceNodes: list[slicer.vtkMRMLSliceNode]) -> None:
        for sliceNode in set(self.rows) - set(sliceNodes):
            row = self.rows.pop(sliceNode)
            row.close()
            if row.ui.viewRow:
                row.ui.viewRow.hide()
                row.ui.viewRow.deleteLater()
        for index, sliceNode in enumerate(sliceNodes):
            if sliceNode not in self.rows:
                widget: qt.QWidget = slicer.util.loadUI(str(self._uiFolder / "TrackedResliceViewRow.ui"))
                self.ui.rowsPanel.layout().insertWidget(index, widget)
                row = ViewRow(
                    slicer.util.childWidgetVariables(widget), self.ui.followMessage, self.controls, self.refresh
                )
                row.sliceNode = sliceNode
                self.rows[sliceNode] = row
                orderTabs(self.widget)
