"""What is asked of each kind of feeder. The answers here hold for a writer that nobody knows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import slicer

from ...mrml.nodes import nodesNamed
from ..flags import Flag, ownFlag

if TYPE_CHECKING:
    from ..link import Link

Timeout = float | str | None


class Feeder:
    """One writer of one link."""

    streamSeconds: float | None = 2.0
    """Five writes within this time make a stream. None where writes never do."""
    isPaused = False
    restatesFlags = False
    """Whether the status is set anew with each pose."""

    def __init__(self, node: slicer.vtkMRMLNode, *sources: slicer.vtkMRMLNode) -> None:
        self.node = node
        self.sources = sources

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterable[tuple[slicer.vtkMRMLNode, ...]]:
        """The arguments for each feeder of this kind that `source` gives rise to."""
        return ()

    def claims(self, link: Link, wasWritten: bool) -> bool:
        """Whether the link's present pose is this feeder's. Of several, the first in the table is asked first."""
        return True

    def noteWrite(self, link: Link) -> None:
        pass

    def noteStream(self, link: Link) -> None:
        """The link has been written often enough to be a stream."""

    def forgetStream(self, link: Link) -> None:
        pass

    def isLive(self, link: Link, sinceTick: int) -> bool:
        return link.hasSpoken or link.streamTick > sinceTick

    def inputs(self) -> Iterable[slicer.vtkMRMLNode]:
        """The links that this one is computed from."""
        return ()

    def noteLoss(self) -> None:
        """Called for as long as a view that depends on the link is lost."""

    def flag(self, link: Link) -> Flag | None:
        return ownFlag(self.node, link.status)

    def falsePose(self, link: Link) -> str | None:
        """Why the pose is not real, though nothing flags it."""
        return None

    def lapse(self, link: Link, timeout: Timeout, now: float) -> str | None:
        """Why the pose of a live link is out of date."""
        if timeout is None:
            return None
        if isinstance(timeout, str):
            timeout = link.cadence.timeout
            if link.repeats.isStuck and now - link.fedAt < timeout:
                return f"{self.node.GetName()} only repeats its last pose. If it can rest so still, set a fixed timeout"
        if now - link.fedAt < timeout:
            return None
        return f"{self.node.GetName()} has been silent for over {timeout:.3g} s{self._wordOnTwin()}"

    def overwriting(self) -> str | None:
        """What would overwrite a change of the node even while no view follows it, and the way out."""
        return None

    def _wordOnTwin(self) -> str:
        """Plus renames a TDATA message when a tool drops out, and Slicer then makes all its nodes a second time."""
        node = self.node
        if not node.IsA("vtkMRMLTransformNode") or node.GetScene() is None:
            return ""
        hasBusyTwin = any(
            twin.IsA("vtkMRMLTransformNode")
            and twin.GetTransformToParent().GetMTime() > node.GetTransformToParent().GetMTime()
            for twin in nodesNamed(node.GetScene(), node.GetName())
        )
        advice = ": a twin node of its name has taken over the stream. Send TRANSFORM messages, not TDATA"
        return advice if hasBusyTwin else ""
