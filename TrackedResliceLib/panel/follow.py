"""The Follow button, its tool and its set of views, and the same choices for a single view."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import slicer

from ..errors import SettingsError
from ..following.reslicer import Reslicer, monitorOf
from ..following.settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings, obstacleToToolRule
from ..mrml.nodes import isInScene
from ..tracking.feeders.connectors import Connector

# A view and how far it looks ahead, for Slicer's axial, sagittal and coronal slice views in turn.
VIEW_SETS = {
    "offAxis": (("offAxial", 0.0), ("offSagittal", 0.0), ("perpendicular", 0.0)),
    "anatomical": (("axial", 0.0), ("sagittal", 0.0), ("coronal", 0.0)),
    "inlinePair": (("inline", 0.0), ("inline90", 0.0), ("perpendicular", 0.0)),
    "lookAhead": (("perpendicular", 0.0), ("perpendicular", 5.0), ("perpendicular", 10.0)),
}
_LAYOUT_NAMES = ("Red", "Yellow", "Green")
# These describe one tool, and would misplace or stop watching another.
_OF_ONE_TOOL = ("toolAxis", "tipOffset", "live", "notLive", "allowNonRigid")


def mainViews(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLSliceNode]:
    views = [scene.GetSingletonNode(name, "vtkMRMLSliceNode") for name in _LAYOUT_NAMES]
    if None in views:
        raise SettingsError(f"the scene needs the slice views {', '.join(_LAYOUT_NAMES)}")
    return views


def fitting(settings: Settings, driver: slicer.vtkMRMLNode | None) -> Settings:
    """A click on a view or a driver that rule "tool" does not allow means that view or driver, and not that rule."""
    isRefused = settings.rule == "tool" and obstacleToToolRule(settings, driver)
    return replace(settings, rule="snap") if isRefused else settings


class Controls:
    def __init__(self, scene: slicer.vtkMRMLScene, reslicer: Reslicer) -> None:
        self.scene = scene
        self.reslicer = reslicer
        self._stopped: dict[slicer.vtkMRMLSliceNode, tuple[slicer.vtkMRMLNode | None, Settings]] = {}

    def followingViews(self) -> list[slicer.vtkMRMLSliceNode]:
        return sorted(monitorOf(self.reslicer).sliceNodes, key=inLayoutOrder)

    def drivers(self) -> set[slicer.vtkMRMLNode | None]:
        return set(map(self.reslicer.driver, self.followingViews()))

    def tool(self) -> slicer.vtkMRMLNode | None:
        """The driver of the following views, if they all have the same."""
        drivers = self.drivers()
        return drivers.pop() if len(drivers) == 1 else None

    def viewSet(self) -> str | None:
        """The set that the views show now, if it is one."""
        main = [view for view in self.followingViews() if view.GetLayoutName() in _LAYOUT_NAMES]
        shown = [settings for view in main if (settings := self.reslicer.settings(view))]
        views = tuple((each.view, round(each.tipOffset - shown[0].tipOffset, 6)) for each in shown)
        return next((name for name, members in VIEW_SETS.items() if members == views), None)

    def follow(self, driver: slicer.vtkMRMLNode, viewSet: str, **changes: Any) -> None:
        views = mainViews(self.scene)
        offset = self._settingsFor(views[0], driver).tipOffset
        with self.reslicer.batch():
            for sliceNode, (view, ahead) in zip(views, VIEW_SETS[viewSet], strict=True):
                self.followOne(sliceNode, driver, view=view, tipOffset=offset + ahead, **changes)

    def changeTool(self, driver: slicer.vtkMRMLNode) -> None:
        viewSet = self.viewSet()
        with self.reslicer.batch():
            if viewSet:
                self.follow(driver, viewSet)
            for sliceNode in self.followingViews():
                self.followOne(sliceNode, driver)

    def followOne(self, sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode | None, **changes: Any) -> None:
        """With the driver that it has, a view keeps its history, and what it knows of its links."""
        settings = fitting(replace(self._settingsFor(sliceNode, driver), **changes), driver)
        if self.reslicer.settings(sliceNode) and self.reslicer.driver(sliceNode) is driver:
            self.reslicer.configure(sliceNode, rule=settings.rule, **changes)
            return
        self.reslicer.follow(sliceNode, driver, **vars(settings))
        sliceNode.SetSliceOrigin(0, 0, 0)  # A view that was panned while planning could have the tip off the screen.

    def stop(self) -> None:
        """Bring the planning views back. Following the same tool again resumes with the settings that it had."""
        snapshots = monitorOf(self.reslicer).snapshots()
        self._stopped = {sliceNode: (view.driver, view.settings) for sliceNode, view in snapshots.items()}
        for node in (*monitorOf(self.reslicer).cameras, *snapshots):
            self.reslicer.release(node)

    def isReceived(self, node: slicer.vtkMRMLNode) -> bool:
        link = monitorOf(self.reslicer).link(node)
        return link is not None and isinstance(link.feeder, Connector)

    def markAsNoTracker(self, link: slicer.vtkMRMLNode) -> None:
        """What a connector feeds is watched again as soon as it streams."""
        monitor = monitorOf(self.reslicer)
        if self.isReceived(link):
            monitor.dismiss(link)
            return
        with self.reslicer.batch():
            for sliceNode, view in monitor.snapshots().items():
                if link in monitor.links(sliceNode):
                    self.reslicer.configure(sliceNode, notLive=(*view.settings.notLive, link))

    def _settingsFor(self, sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode | None) -> Settings:
        settings, lastDriver = self.reslicer.settings(sliceNode), self.reslicer.driver(sliceNode)
        if settings is None:
            lastDriver, settings = self._stopped.get(sliceNode, (None, Settings()))
            if lastDriver is not driver:
                return Settings()
        if lastDriver is not driver:
            settings = replace(settings, **{name: getattr(Settings(), name) for name in _OF_ONE_TOOL})
        return self._withoutDeletedNodes(settings)

    def _withoutDeletedNodes(self, settings: Settings) -> Settings:
        kept: dict[str, Any] = {}
        for name in NODE_SETTINGS:
            if (node := getattr(settings, name)) and not isInScene(self.scene, node):
                kept[name] = None
        for name in NODE_LIST_SETTINGS:
            if nodes := getattr(settings, name):
                kept[name] = tuple(node for node in nodes if isInScene(self.scene, node))
        return replace(settings, **kept)


def inLayoutOrder(sliceNode: slicer.vtkMRMLSliceNode) -> tuple[int, str]:
    name = sliceNode.GetLayoutName() or ""
    return (_LAYOUT_NAMES.index(name) if name in _LAYOUT_NAMES else len(_LAYOUT_NAMES), name)
