"""The Follow button, its tool and its set of views, and the same choices for a single view."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import slicer

from ..following.monitor import Snapshot
from ..following.navigation import MAIN_LAYOUT_NAMES, mainViews, startingSettings
from ..following.reslicer import Reslicer, monitorOf
from ..following.settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings, obstacleToToolRule
from ..mrml.nodes import isInScene
from ..mrml.tools import Tool, isTool, remember, remembered
from ..tracking.feeders.connectors import Connector

# A view and how far it looks ahead, for Slicer's axial, sagittal and coronal slice views in turn.
VIEW_SETS = {
    "inlinePair": (("inline", 0.0), ("inline90", 0.0), ("perpendicular", 0.0)),
    "offAxis": (("offAxial", 0.0), ("offSagittal", 0.0), ("perpendicular", 0.0)),
    "anatomical": (("axial", 0.0), ("sagittal", 0.0), ("coronal", 0.0)),
    "lookAhead": (("perpendicular", 0.0), ("perpendicular", 5.0), ("perpendicular", 10.0)),
}
DEFAULT_VIEW_SET = next(iter(VIEW_SETS))
# These describe one driver, and would misplace or stop watching another.
_OF_ONE_DRIVER = ("toolAxis", "tipOffset", "lookAhead", "live", "notLive", "allowNonRigid")


class Plan(NamedTuple):
    path: slicer.vtkMRMLMarkupsNode | None = None
    target: slicer.vtkMRMLMarkupsNode | None = None
    tolerance: float = Settings.tolerance


def takesViewSet(driver: slicer.vtkMRMLNode) -> bool:
    """An image and a single point have their own views."""
    return [start["view"] for start in startingSettings(driver)] == [view for view, _ in VIEW_SETS[DEFAULT_VIEW_SET]]


def _isImage(driver: slicer.vtkMRMLNode | None) -> bool:
    return driver is not None and bool(driver.IsA("vtkMRMLVolumeNode"))


class Controls:
    """While views follow, their settings are the truth. The rest is what they had when they last did."""

    def __init__(self, scene: slicer.vtkMRMLScene, reslicer: Reslicer) -> None:
        self.scene = scene
        self.reslicer = reslicer
        self._left: dict[tuple[slicer.vtkMRMLSliceNode, slicer.vtkMRMLNode | None], Settings] = {}
        self._plan = Plan()

    def followingViews(self) -> list[slicer.vtkMRMLSliceNode]:
        return list(self._snapshots())

    def drivers(self) -> set[slicer.vtkMRMLNode | None]:
        return {view.driver for view in self._snapshots().values()}

    def tool(self) -> slicer.vtkMRMLNode | None:
        """The driver of the following views, if they all have the same."""
        drivers = self.drivers()
        return drivers.pop() if len(drivers) == 1 else None

    def viewSet(self) -> str | None:
        """The set that the views show now, if it is one."""
        shown = [view.settings for node, view in self._snapshots().items() if node.GetLayoutName() in MAIN_LAYOUT_NAMES]
        views = tuple((each.view, round(each.lookAhead - shown[0].lookAhead, 6)) for each in shown)
        return next((name for name, members in VIEW_SETS.items() if members == views), None)

    def follow(self, driver: slicer.vtkMRMLNode, viewSet: str, **changes: Any) -> None:
        main = mainViews(self.scene)
        with self.reslicer.batch():
            views = self._navigate(driver, main)
            for sliceNode in main[len(views) :]:
                self.reslicer.release(sliceNode)
            ahead = self._snapshots()[views[0]].settings.lookAhead
            for sliceNode, (view, further) in zip(views, VIEW_SETS[viewSet], strict=False):
                ofSet = {"view": view, "lookAhead": ahead + further} if takesViewSet(driver) else {}
                self._configure(sliceNode, **ofSet | changes)

    def changeTool(self, driver: slicer.vtkMRMLNode) -> None:
        tool = self.tool()
        viewSet = self.viewSet() if tool is None or takesViewSet(tool) else None  # A grid's planes were no choice.
        with self.reslicer.batch():
            if viewSet or (tool and not (takesViewSet(tool) and takesViewSet(driver))):
                self.follow(driver, viewSet or DEFAULT_VIEW_SET)
            for sliceNode in self.followingViews():
                self.followOne(sliceNode, driver)

    def replaceDriver(self, old: slicer.vtkMRMLNode, new: slicer.vtkMRMLNode) -> None:
        """Views that follow anything else stay with it."""
        if self.tool() is old:
            self.changeTool(new)
        for sliceNode, view in self._snapshots().items():
            if view.driver is old:
                self.followOne(sliceNode, new)

    def followOne(self, sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode | None, **changes: Any) -> None:
        with self.reslicer.batch():
            self._navigate(driver, [sliceNode])
            self._configure(sliceNode, **changes)

    def release(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        self._takeNote()
        self.reslicer.release(sliceNode)

    def stop(self) -> None:
        """Bring the planning views back. Following the same tool again resumes with the settings that it had."""
        self._takeNote()
        for node in (*monitorOf(self.reslicer).cameras, *self.followingViews()):
            self.reslicer.release(node)

    def shapeOf(self, tool: slicer.vtkMRMLTransformNode) -> Tool:
        known = remembered(tool)
        for view in self._snapshots().values():
            if view.driver is tool:
                return Tool(view.settings.toolAxis, view.settings.tipOffset, known is not None and known.showModel)
        return known or Tool()

    def reshape(self, tool: slicer.vtkMRMLTransformNode, **changes: Any) -> None:
        shape = self.shapeOf(tool)._replace(**changes)
        with self.reslicer.batch():
            for sliceNode, view in self._snapshots().items():
                if view.driver is tool:
                    self.reslicer.configure(sliceNode, toolAxis=shape.toolAxis, tipOffset=shape.tipOffset)
            remember(tool, shape)

    def guidedViews(self) -> dict[slicer.vtkMRMLSliceNode, Settings]:
        """Those that the plan is for: they follow a tool, or a script has given them a plan."""
        return {
            sliceNode: view.settings
            for sliceNode, view in self._snapshots().items()
            if isTool(view.driver) or view.settings.path or view.settings.target
        }

    def plan(self) -> Plan:
        """The one in force, or else the one that the next tool will get."""
        for settings in self.guidedViews().values():
            return Plan(*(getattr(settings, name) for name in Plan._fields))
        return Plan(**self._withoutDeletedNodes(self._plan._asdict()))

    def replan(self, **changes: Any) -> None:
        self._plan = self.plan()._replace(**changes)
        with self.reslicer.batch():
            for sliceNode in self.guidedViews():
                self._configure(sliceNode, **changes)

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

    def _snapshots(self) -> dict[slicer.vtkMRMLSliceNode, Snapshot]:
        views = monitorOf(self.reslicer).snapshots()
        return {sliceNode: views[sliceNode] for sliceNode in sorted(views, key=inLayoutOrder)}

    def _navigate(
        self, driver: slicer.vtkMRMLNode | None, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]
    ) -> Sequence[slicer.vtkMRMLSliceNode]:
        """Views that have this driver already keep their history, and what they know of its links."""
        following = self._snapshots()
        if all(sliceNode in following and following[sliceNode].driver is driver for sliceNode in sliceNodes):
            return sliceNodes
        self._takeNote()
        if isTool(driver):
            remember(driver, self.shapeOf(driver))
        kept = {sliceNode: self._keptFor(driver, sliceNode, following.get(sliceNode)) for sliceNode in sliceNodes}
        views = self.reslicer.navigate(driver, sliceNodes)
        for sliceNode in views:
            self._configure(sliceNode, **kept[sliceNode])
        return views

    def _configure(self, sliceNode: slicer.vtkMRMLSliceNode, **changes: Any) -> None:
        """A view, a driver or a path that rule "tool" does not allow means that choice, and not that rule."""
        view = self._snapshots()[sliceNode]
        wanted = replace(view.settings, **changes)
        if wanted.rule == "tool" and obstacleToToolRule(wanted, view.driver):
            changes["rule"] = "snap"
        if changes:
            self.reslicer.configure(sliceNode, **changes)

    def _takeNote(self) -> None:
        self._plan = self.plan()
        self._left |= {(sliceNode, view.driver): view.settings for sliceNode, view in self._snapshots().items()}
        self._left = {key: settings for key, settings in self._left.items() if isInScene(self.scene, key[1])}
        for tool in filter(isTool, self.drivers()):
            remember(tool, self.shapeOf(tool))

    def _keptFor(
        self, driver: slicer.vtkMRMLNode, sliceNode: slicer.vtkMRMLSliceNode, now: Snapshot | None
    ) -> dict[str, Any]:
        """What the view had with this driver before, under what it has now that does not depend on the driver."""
        left = self._left.get((sliceNode, driver))
        kept = dict(vars(left)) if left else {}
        if now and not _isImage(now.driver) and not _isImage(driver):
            kept |= {name: value for name, value in vars(now.settings).items() if name not in _OF_ONE_DRIVER}
        if not takesViewSet(driver):
            kept.pop("view", None)
        starts = startingSettings(driver)
        kept.setdefault("view", starts[inLayoutOrder(sliceNode)[0] % len(starts)]["view"])
        if isTool(driver):
            shape = self.shapeOf(driver)
            kept |= {"toolAxis": shape.toolAxis, "tipOffset": shape.tipOffset}
        return self._withoutDeletedNodes(kept | (self._plan if isTool(driver) else Plan())._asdict())

    def _withoutDeletedNodes(self, values: dict[str, Any]) -> dict[str, Any]:
        kept = dict(values)
        for name, value in values.items():
            if name in NODE_SETTINGS and not isInScene(self.scene, value):
                kept[name] = None
            elif name in NODE_LIST_SETTINGS and value:
                kept[name] = tuple(node for node in value if isInScene(self.scene, node))
        return kept


def inLayoutOrder(sliceNode: slicer.vtkMRMLSliceNode) -> tuple[int, str]:
    name = sliceNode.GetLayoutName() or ""
    return (MAIN_LAYOUT_NAMES.index(name) if name in MAIN_LAYOUT_NAMES else len(MAIN_LAYOUT_NAMES), name)
