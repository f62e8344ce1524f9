"""Recordings. They are judged on their own clock, so a paused frame is as good as it was when it was made."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

import slicer
import vtk

from ...geometry.matrices import IDENTITY
from ..poses import identityReason, isFarFromIdentity, ownPose
from ..rhythm import GAPS_KEPT, Cadence
from .connectors import Connector
from .feeder import Feeder, Timeout

if TYPE_CHECKING:
    from ..link import Link

PAUSED_ATTRIBUTE = "TrackedReslice.Paused"
"""Set by our own player while it pauses: how many seconds before the pause the frame shown was recorded."""

_SECONDS = {"s": 1.0, "ms": 1e-3}


class _Recording(Feeder):
    streamSeconds = None

    def isLive(self, link: Link, sinceTick: int) -> bool:
        return True

    def lapse(self, link: Link, timeout: Timeout, now: float) -> str | None:
        age = self._age()
        if timeout is None or not age:
            return None
        timeout = self._cadence(link).timeout if isinstance(timeout, str) else timeout
        return (
            f"{self.node.GetName()} has no pose for over {timeout:.3g} s of the recording" if age >= timeout else None
        )

    def _age(self) -> float:
        raise NotImplementedError

    def _cadence(self, link: Link) -> Cadence:
        return link.cadence


class PausedPlayer(_Recording):
    isPaused = True

    def claims(self, link: Link, wasWritten: bool) -> bool:
        return self.node.GetAttribute(PAUSED_ATTRIBUTE) is not None

    def _age(self) -> float:
        try:
            return float(self.node.GetAttribute(PAUSED_ATTRIBUTE) or 0)
        except ValueError:
            return 0.0


class Proxy(_Recording):
    """The node in which a sequence browser shows the frames of one sequence."""

    def __init__(self, node: slicer.vtkMRMLNode, *sources: slicer.vtkMRMLNode) -> None:
        super().__init__(node, *sources)
        self._browser, self._sequence = sources
        self._placeholders: tuple[object, set[int]] = (None, set())

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        if source.IsA("vtkMRMLSequenceBrowserNode"):
            sequences = vtk.vtkCollection()
            if source.GetMasterSequenceNode() is not None:
                source.GetSynchronizedSequenceNodes(sequences, True)
            yield from ((proxy, source, each) for each in sequences if (proxy := source.GetProxyNode(each)))

    @property
    def isPaused(self) -> bool:  # type: ignore[override]
        return not self._browser.GetPlaybackActive()

    def claims(self, link: Link, wasWritten: bool) -> bool:
        """A tracker's node is a proxy too once it has been recorded, and its loss must not pass for a pause."""
        browser = self._browser
        if browser.GetRecordingActive() or not browser.GetPlayback(self._sequence) or (item := self._item()) < 0:
            return False
        if not self.isPaused:
            return True
        for other in link.feeders:
            if isinstance(other, Connector) and (other.isConnected or (other is link.feeder and not wasWritten)):
                return False
        return link.pose in (ownPose(self._sequence.GetNthDataNode(item)), IDENTITY)

    def falsePose(self, link: Link) -> str | None:
        if link.pose != IDENTITY:
            return None
        item = self._item()
        isMadeUp = ownPose(self._sequence.GetNthDataNode(item)) != IDENTITY
        return identityReason(self.node) if isMadeUp or item in self._findPlaceholders() else None

    def overwriting(self) -> str | None:
        return (
            f'it shows one frame of the sequence browser "{self._browser.GetName()}", and the next frame would '
            "replace it. Use a clone of it instead."
        )

    def _now(self) -> str | None:
        selected, master = self._browser.GetSelectedItemNumber(), self._browser.GetMasterSequenceNode()
        return master.GetNthIndexValue(selected) if master and 0 <= selected < master.GetNumberOfDataNodes() else None

    def _item(self) -> int:
        now = self._now()
        return -1 if now is None else int(self._sequence.GetItemNumberFromIndexValue(now, False))

    def _seconds(self, indexValue: str | None) -> float:
        """0 throughout for a sequence that does not count time."""
        try:
            return float(indexValue or 0) * _SECONDS.get(self._sequence.GetIndexUnit(), 0.0)
        except ValueError:
            return 0.0

    def _age(self) -> float:
        """A sequence of one frame is a calibration, and holds for the whole recording."""
        if self._sequence.GetNumberOfDataNodes() < 2 or (item := self._item()) < 0:
            return 0.0
        return abs(self._seconds(self._now()) - self._seconds(self._sequence.GetNthIndexValue(item)))

    def _cadence(self, link: Link) -> Cadence:
        cadence, item = Cadence(), self._item()
        items = range(max(item - GAPS_KEPT, 0), item + 1)
        for earlier, later in pairwise(self._seconds(self._sequence.GetNthIndexValue(index)) for index in items):
            cadence.add(later - earlier)
        return cadence

    def _findPlaceholders(self) -> set[int]:
        """The runs of identities next to a pose that is far from one."""
        sequence = self._sequence
        if self._placeholders[0] != sequence.GetMTime():
            poses = [ownPose(sequence.GetNthDataNode(index)) for index in range(sequence.GetNumberOfDataNodes())]
            found = set()
            for isIdentity, members in groupby(range(len(poses)), lambda index: poses[index] == IDENTITY):
                run = list(members)
                around = poses[max(run[0] - 1, 0) : run[-1] + 2]
                if isIdentity and any(pose and isFarFromIdentity(pose) for pose in (around[0], around[-1])):
                    found.update(run)
            self._placeholders = (sequence.GetMTime(), found)
        return self._placeholders[1]
