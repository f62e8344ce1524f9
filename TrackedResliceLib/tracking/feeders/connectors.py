"""OpenIGTLink: transforms and markups, TDATA bundles, and images with their pose embedded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import slicer

from ...geometry.matrices import IDENTITY
from ...mrml.nodes import isInScene, nodesNamed, referenced
from ..carriers import Carriers
from ..flags import Flag
from ..poses import identityReason, isFarFromIdentity
from .feeder import Feeder, Timeout

if TYPE_CHECKING:
    from ..link import Link

# On the connector, so that it is saved with the scene, and neither changes the node nor passes to a clone of it.
STREAMED_ROLE = "TrackedReslice.streamed"

_CONNECTED = 2
# What was on its way when the connection closed is still read. More than that comes from someone else.
_WRITES_IN_FLIGHT = 5
_ELEMENT = re.compile(r"OpenIGTLink\.(.+)Status")


def _received(connector: slicer.vtkMRMLNode) -> list[slicer.vtkMRMLNode]:
    """A bundle's transforms are not saved with it, so after reopening only our own role leads to them."""
    return referenced(connector, "incoming") + referenced(connector, STREAMED_ROLE)


class Connector(Feeder):
    streamSeconds = 5.0
    restatesFlags = True

    def __init__(self, node: slicer.vtkMRMLNode, *sources: slicer.vtkMRMLNode) -> None:
        super().__init__(node, *sources)
        self.connector = sources[0]
        self.hasStreamed = bool(self.connector.HasNodeReferenceID(STREAMED_ROLE, node.GetID()))
        self._getState = getattr(self.connector, "GetState", lambda: _CONNECTED)
        self._writesWhileOff = 0

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        return ((node, source) for node in _received(source) if node.IsA("vtkMRMLTransformableNode"))

    @property
    def isConnected(self) -> bool:
        return bool(self._getState() == _CONNECTED)

    def claims(self, link: Link, wasWritten: bool) -> bool:
        if wasWritten:
            self._writesWhileOff = 0 if self.isConnected else self._writesWhileOff + 1
        return self._writesWhileOff < _WRITES_IN_FLIGHT

    def noteStream(self, link: Link) -> None:
        if not self.hasStreamed:
            self.hasStreamed = True
            if not self.connector.HasNodeReferenceID(STREAMED_ROLE, self.node.GetID()):
                self.connector.AddNodeReferenceID(STREAMED_ROLE, self.node.GetID())

    def forgetStream(self, link: Link) -> None:
        self.hasStreamed = False
        for index in reversed(range(self.connector.GetNumberOfNodeReferences(STREAMED_ROLE))):
            if self.connector.GetNthNodeReferenceID(STREAMED_ROLE, index) == self.node.GetID():
                self.connector.RemoveNthNodeReferenceID(STREAMED_ROLE, index)

    def isLive(self, link: Link, sinceTick: int) -> bool:
        return self.hasStreamed

    def falsePose(self, link: Link) -> str | None:
        if link.pose == IDENTITY and self.hasStreamed and isFarFromIdentity(link.lastRealPose):
            return identityReason(self.node)
        return None

    def lapse(self, link: Link, timeout: Timeout, now: float) -> str | None:
        if self._getState() != _CONNECTED:
            return f"{self.node.GetName()} is silent: its connector {self.connector.GetName()} is not connected"
        if not link.wasEverWritten and self.hasStreamed:
            return f"{self.node.GetName()} has been silent since the scene was opened{self._wordOnTwin()}"
        return super().lapse(link, timeout, now)

    def overwriting(self) -> str | None:
        return (
            f'the OpenIGTLink connector "{self.connector.GetName()}" feeds it, and the next message would overwrite '
            "it. Use a clone of it instead, or delete the connector."
        )


class Bundle(Connector):
    """The transforms of a TDATA message carry no status. The bundle has it for each of them, by name."""

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        for bundle in referenced(source, "incoming"):
            if not bundle.IsA("vtkMRMLTransformableNode"):
                yield from ((node, source, bundle) for node in cls._transformsOf(bundle))

    @staticmethod
    def _transformsOf(bundle: slicer.vtkMRMLNode) -> list[slicer.vtkMRMLTransformNode]:
        if hasattr(bundle, "GetNumberOfTransformNodes"):
            # A bundle goes on pointing to a deleted transform, and asking for it crashes. Kept here, none is freed.
            kept = vars(bundle).setdefault("_trackedResliceTransforms", [])
            if len(kept) != bundle.GetNumberOfTransformNodes():
                kept[:] = map(bundle.GetTransformNode, range(bundle.GetNumberOfTransformNodes()))
            return [node for node in kept if isInScene(bundle.GetScene(), node)]
        names = (match[1] for match in map(_ELEMENT.fullmatch, bundle.GetAttributeNames()) if match)
        return [
            node for name in names for node in nodesNamed(bundle.GetScene(), name) if node.IsA("vtkMRMLTransformNode")
        ]

    def flag(self, link: Link) -> Flag | None:
        bundle, attribute = self.sources[1], f"OpenIGTLink.{self.node.GetName()}Status"
        word = bundle.GetAttribute(attribute)
        return Flag(word, bundle, (attribute,)) if word and word != "OK" else super().flag(link)


class TrackedImage(Connector):
    def __init__(self, node: slicer.vtkMRMLNode, *sources: slicer.vtkMRMLNode) -> None:
        super().__init__(node, *sources)
        self._carriers = Carriers(node)

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        return ((node, source) for node in _received(source) if node.IsA("vtkMRMLVolumeNode"))

    def noteWrite(self, link: Link) -> None:
        if link.pose is not None:
            self._carriers.addFrame(link.pose)

    def flag(self, link: Link) -> Flag | None:
        return super().flag(link) or self._carriers.flag()
