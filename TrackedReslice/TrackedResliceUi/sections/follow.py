"""The three clicks: a tool, a set of views, Follow."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.adoption import driverOf
from TrackedResliceLib.following.drivers import DRIVER_CLASSES
from TrackedResliceLib.following.navigation import mainViews
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.panel.follow import DEFAULT_VIEW_SET, takesViewSet

from ..labels import VIEW_SET_LABELS
from .section import WARNING, Section, fill, select, selected, showNode, showText


class _State(NamedTuple):
    driverCount: int
    tool: slicer.vtkMRMLNode | None
    viewSet: str | None
    selection: tuple[slicer.vtkMRMLNode | None, int]
    """What the two boxes hold, so that a change in them is answered, or put right, too."""
    drivenByPeer: list[str]


def chosenViewSet(box: qt.QComboBox) -> str:
    return selected(box, VIEW_SET_LABELS) or DEFAULT_VIEW_SET


def revealMainViews() -> None:
    layout = slicer.app.layoutManager()
    if layout and not any(view.IsViewVisibleInLayout() for view in mainViews(slicer.mrmlScene)):
        layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)


def offerAsTools(
    section: Section, nodes: Iterable[slicer.vtkMRMLNode], first: slicer.vtkMRMLNode, notes: list[str], style: str = ""
) -> None:
    """Say which nodes a file has added, and have one ready for Follow unless the views follow another."""
    added = _("Opened {names}.")
    if not section.controls.followingViews():
        section.ui.toolSelector.setCurrentNode(first)
        added = _("Opened {names}. Check the Tool, and press Follow.")
    section.say("\n".join([added.format(names=", ".join(node.GetName() for node in nodes)), *notes]), style)


class FollowSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self.setUpSelector(ui.toolSelector, DRIVER_CLASSES)
        fill(ui.viewSetBox, VIEW_SET_LABELS)
        self.on(ui.toolSelector, "nodeActivated(vtkMRMLNode*)", self._onToolPicked)
        self.on(ui.viewSetBox, "activated(int)", self._onViewSetPicked)
        self.on(ui.followButton, "clicked()", self._onFollowClicked)
        self.on(ui.adoptButton, "clicked()", lambda: self.controls.reslicer.adoptResliceDriver())

    def read(self) -> _State:
        controls = self.controls
        return _State(
            len(controls.drivers()),
            controls.tool(),
            controls.viewSet(),
            (self.ui.toolSelector.currentNode(), self.ui.viewSetBox.currentIndex),
            [view.GetName() for view in nodesOfClass(controls.scene, "vtkMRMLSliceNode") if driverOf(view)],
        )

    def show(self, state: _State) -> None:
        ui, isFollowing = self.ui, state.driverCount > 0
        tool = state.tool if isFollowing else ui.toolSelector.currentNode()
        showNode(ui.toolSelector, tool, _("Several: see each view") if state.driverCount > 1 else _("Select a tool"))
        select(ui.viewSetBox, VIEW_SET_LABELS, state.viewSet if isFollowing else chosenViewSet(ui.viewSetBox))
        ui.viewSetBox.enabled = tool is None or takesViewSet(tool)
        ui.followButton.enabled = isFollowing or tool is not None
        ui.followButton.checked = isFollowing
        ui.followButton.text = _("Stop following") if isFollowing else _("Follow")
        offer = _("Volume Reslice Driver drives: {views}").format(views=", ".join(state.drivenByPeer))
        showText(ui.adoptLabel, offer, WARNING)
        ui.adoptFrame.visible = bool(state.drivenByPeer)

    def _onFollowClicked(self) -> None:
        if self.controls.followingViews():
            self.controls.stop()
        elif tool := self.ui.toolSelector.currentNode():
            self.controls.follow(tool, chosenViewSet(self.ui.viewSetBox))
            revealMainViews()

    def _onToolPicked(self, tool: slicer.vtkMRMLNode | None) -> None:
        if tool is not None:
            self.controls.changeTool(tool)

    def _onViewSetPicked(self, index: int) -> None:
        if tool := self.controls.tool():
            self.controls.follow(tool, chosenViewSet(self.ui.viewSetBox))
        elif self.controls.followingViews():
            self.say(_("Select one tool for all the views first."), WARNING)
