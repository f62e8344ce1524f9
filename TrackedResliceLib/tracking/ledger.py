"""The links of one scene: those that views hang on, and those that a connector feeds, followed or not."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import slicer
import vtk

from ..mrml.nodes import isInScene
from ..mrml.observers import Observers
from .feeders import Wire, mayBeSource, wiresOf
from .feeders.connectors import Connector
from .health import Health
from .link import Link

# Ahead of Slicer's own observers, one of which may render: the slice must have moved before the tool's model does.
PRIORITY = 100.0
_LINK_CLASSES = ("vtkMRMLTransformNode", "vtkMRMLVolumeNode", "vtkMRMLMarkupsNode")


def ledgersOf(scene: slicer.vtkMRMLScene) -> list[Ledger]:
    """Hardening is handed only nodes, and finds out through their scene what has been seen to stream."""
    ledgers: list[Ledger] = vars(scene).setdefault("_trackedResliceLedgers", [])
    return ledgers


class Ledger:
    """An event only notes its link. `settle` examines it later, when a batch has brought the pose and its flag."""

    def __init__(self, scene: slicer.vtkMRMLScene, clock: Callable[[], float], onChange: Callable[[], None]) -> None:
        self.links: dict[slicer.vtkMRMLNode, Link] = {}
        self.wires: dict[slicer.vtkMRMLNode, list[Wire]] = {}
        self.touched: dict[Link, None] = {}
        self.hasNewShape = False
        """A link has another parent or other feeders than at the last `assign`."""
        self._scene, self._clock, self._onChange = scene, clock, onChange
        self._followed: list[Link] = []
        self._resting: dict[slicer.vtkMRMLNode, Link] = {}
        """Trackers that no view follows now. They cost no observer, and are still known at the next follow()."""
        self._observers: dict[slicer.vtkMRMLNode, Observers] = {}
        self._sources: dict[slicer.vtkMRMLNode, None] = {}
        self._touchedSources: dict[slicer.vtkMRMLNode, None] = {}
        self._mayHaveNewWires = False
        self._ofScene = Observers()
        self._ofScene.addForNode(scene, scene.NodeAddedEvent, self._onNodeAdded)
        self._ofScene.addForNode(scene, scene.NodeRemovedEvent, self._onNodeRemoved)
        for node in list(scene.GetNodes()):
            self._onNodeAdded(node)
        ledgersOf(scene).append(self)

    def close(self) -> None:
        ledgersOf(self._scene).remove(self)
        for observers in (self._ofScene, *self._observers.values()):
            observers.clear()
        self.links, self.wires, self.touched, self._resting, self._observers = {}, {}, {}, {}, {}
        self._followed, self._sources, self._touchedSources = [], {}, {}

    def assign(self, chains: Mapping[Health, Iterable[slicer.vtkMRMLNode]]) -> None:
        """Give each view the links of its nodes, and of what those are computed from, through any depth."""
        self.rewire()
        for link in self._followed:
            link.views = []
        for health, nodes in chains.items():
            health.links, health.outputs = [self._linkOf(node) for node in dict.fromkeys(nodes)], {}
            for link in health.links:  # It grows meanwhile.
                link.views.append(health)
                link.parent = link.node.GetParentTransformNode()
                for source in (self._linkOf(node) for feeder in link.feeders for node in feeder.inputs()):
                    if source not in health.links:
                        health.links.append(source)
                        health.outputs[source] = health.outputs.get(link, link)
        self._followed = [link for link in self.links.values() if link.views]
        self.hasNewShape = False
        self._dropUnneeded()

    def settle(self, now: float, isThorough: bool = False) -> list[Link]:
        """Examine what was touched, or all that is followed, and return the links that have changed."""
        if self._touchedSources or self._mayHaveNewWires:
            self.rewire()
        touched, self.touched = self.touched, {}
        for link in self._followed:
            # A node inside a modify block may have changed, or been flagged, and not have said so yet.
            if isThorough or link.node.GetDisableModifiedEvent():
                touched[link] = None
        changed = []
        for link in touched:
            hasNewParent = link.views and link.node.GetParentTransformNode() is not link.parent
            if hasNewParent:
                self.hasNewShape = True
            if link.examine(now) or hasNewParent:
                changed.append(link)
        return changed

    def rewire(self) -> None:
        if self._scene.IsImporting():  # References are not whole yet, and reading a node's file is no pose.
            return
        touched, self._touchedSources = self._touchedSources, {}
        involved = {source for wires in self.wires.values() for _, (_, *sources) in wires for source in sources}
        for source in touched:
            if source not in self._sources and (wiresOf([source]) or source.GetNumberOfNodeReferences("incoming")):
                self._sources[source] = None
        isDue = self._mayHaveNewWires or any(source in self._sources or source in involved for source in touched)
        self._mayHaveNewWires = False
        if not isDue:
            return
        old, self.wires = self.wires, wiresOf(self._sources)
        for node in {**old, **self.wires}:
            wires = self.wires.get(node, [])
            link = self._linkOf(node) if self._isReceived(node) else self.links.get(node)
            if link is not None and wires != old.get(node):
                link.wire(wires)
                self.touched[link], self.hasNewShape = None, True
            elif link is not None and any(source in touched for _, arguments in wires for source in arguments[1:]):
                self.touched[link] = None

    def _isReceived(self, node: slicer.vtkMRMLNode) -> bool:
        wires = self.wires.get(node, ())
        return any(issubclass(kind, Connector) for kind, _ in wires) and any(map(node.IsA, _LINK_CLASSES))

    def _linkOf(self, node: slicer.vtkMRMLNode) -> Link:
        if node not in self.links:
            wires = self.wires.get(node, [])
            link = self.links[node] = (
                self._resting.pop(node) if node in self._resting else Link(node, self._clock(), wires)
            )
            link.wire(wires)
            self.touched[link] = None
            self._observe(link)
        return self.links[node]

    def _dropUnneeded(self) -> None:
        for node, link in list(self.links.items()):
            if not link.views and not self._isReceived(node):
                del self.links[node]
                self.touched.pop(link, None)
                self._observers.pop(node).clear()
                if link.hasSpoken and isInScene(self._scene, node):
                    self._resting[node] = link

    def _observe(self, link: Link) -> None:
        node, onChange = link.node, self._onChange

        def onEvent(caller: vtk.vtkObject, event: str) -> None:
            self.touched[link] = None
            onChange()

        def onPointEvent(caller: vtk.vtkObject, event: str) -> None:
            link.pointEdits += 1
            onEvent(caller, event)

        events = dict.fromkeys((vtk.vtkCommand.ModifiedEvent, node.TransformModifiedEvent), onEvent)
        if node.IsA("vtkMRMLVolumeNode"):
            events[node.ImageDataModifiedEvent] = onEvent
        elif node.IsA("vtkMRMLMarkupsNode"):
            for name in ("Modified", "Added", "Removed", "PositionDefined", "PositionUndefined"):
                events[getattr(node, f"Point{name}Event")] = onPointEvent
        observers = self._observers[node] = Observers()
        for event, callback in events.items():
            observers.add(node, event, callback, PRIORITY)

    def _onNodeAdded(self, node: slicer.vtkMRMLNode) -> None:
        self._mayHaveNewWires |= bool(self._sources)
        if mayBeSource(node) and node not in self._observers:
            self._touchedSources[node] = None
            self._observers[node] = Observers()
            self._observers[node].add(node, vtk.vtkCommand.ModifiedEvent, self._onSourceModified, PRIORITY)

    def _onSourceModified(self, source: slicer.vtkMRMLNode, event: str) -> None:
        self._touchedSources[source] = None
        self._onChange()

    def _onNodeRemoved(self, node: slicer.vtkMRMLNode) -> None:
        self._mayHaveNewWires |= bool(self._sources)
        self._resting.pop(node, None)
        self._sources.pop(node, None)
        self._touchedSources.pop(node, None)
        if node in self.links:
            self.wires.pop(node, None)
            self._dropUnneeded()
        elif node in self._observers:
            self._observers.pop(node).clear()
