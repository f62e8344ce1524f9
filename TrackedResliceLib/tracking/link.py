"""One node that a pose hangs on: who writes it, when that last happened, and whether the pose is real."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

import slicer

from ..geometry.matrices import IDENTITY, Matrix
from ..mrml.placement import ijkToNode
from .feeders import UNWIRED_FEEDERS, Wire
from .feeders.feeder import Feeder
from .flags import Flag, ownStatus
from .poses import matrixOf, ownPose
from .rhythm import Cadence, Repeats

if TYPE_CHECKING:
    from .health import Health

_WRITES_OF_A_STREAM = 5
# After a break this long, the sender may be another one.
_BREAK_SECONDS = 0.5


class _Ticks:
    """Counts the writes of all links. That orders them against follow() calls, which a coarse clock cannot."""

    def __init__(self) -> None:
        self.latest = 0


ticks = _Ticks()


class Link:
    def __init__(self, node: slicer.vtkMRMLTransformableNode, now: float, wires: list[Wire]) -> None:
        self.node = node
        self.parent = node.GetParentTransformNode()
        self.views: list[Health] = []
        self.fault: str | None = None
        """Why the pose is not real, whatever the time and the settings are."""
        self.fedAt = now
        self.wasEverWritten = False
        self.streamTick = 0
        """The latest tick since which the link has shown itself to be a stream."""
        self.hasSpoken = False
        """A writer that nobody knows has been seen to set a status. One that only lies there is no sign of life."""
        self.isDismissed = False
        self.isAtHand = False
        """A person has its sliders."""
        self.pointEdits = self.examinations = 0
        self.pose = ownPose(node)
        self.lastRealPose: Matrix = self.pose or IDENTITY
        self.status = ownStatus(node)
        self.cadence, self.repeats = Cadence(), Repeats()
        self._isTransform, self._isImage = node.IsA("vtkMRMLTransformNode"), node.IsA("vtkMRMLVolumeNode")
        self._stamp = self._readStamp()
        self._writes: deque[tuple[float, int]] = deque(maxlen=_WRITES_OF_A_STREAM)
        self._flag: Flag | None = None
        self._flagStaysUntilWritten = False
        self._doubtsFlag = False
        self._wired: dict[Wire, Feeder] = {}
        self.feeders = [kind(node) for kind in UNWIRED_FEEDERS]
        self.feeder = self.feeders[-1]
        self.wire(wires)
        self.examine(now)

    def wire(self, wires: list[Wire]) -> None:
        """A feeder that stays keeps what it has learnt."""
        unwired = self.feeders[len(self._wired) :]
        self._wired = {wire: self._wired.get(wire) or wire[0](*wire[1]) for wire in wires}
        self.feeders = [*self._wired.values(), *unwired]

    def dismiss(self) -> None:
        """It is no tracker, until it streams again."""
        self.isDismissed, self.hasSpoken, self.streamTick = True, False, 0
        self._writes.clear()
        for feeder in self.feeders:
            feeder.forgetStream(self)

    def examine(self, now: float) -> bool:
        """Look at the node. True if it was written, or if anything else that a view depends on has changed."""
        self.examinations += 1
        stamp, status = self._readStamp(), ownStatus(self.node)
        wasWritten, hasNewStatus = stamp != self._stamp, status != self.status
        self._stamp, self.status = stamp, status
        before, previous = (self.feeder, self.fault), self.pose
        if wasWritten:
            self.pose = matrixOf(self._transform) if self._isTransform else ownPose(self.node)
        for feeder in self.feeders:
            if feeder.claims(self, wasWritten):
                break
        self.feeder = feeder
        if wasWritten:
            self._noteWrite(previous, now)
        if status and (wasWritten or hasNewStatus) and feeder is self.feeders[-1]:
            self.hasSpoken, self.isDismissed = True, False
        self._findFault(wasWritten, hasNewStatus)
        return wasWritten or hasNewStatus or before != (feeder, self.fault)

    def _noteWrite(self, previous: Matrix | None, now: float) -> None:
        feeder, pose, gap = self.feeder, self.pose, now - self.fedAt
        if self.wasEverWritten:
            self.cadence.add(gap)
        if self._flag and (gap > _BREAK_SECONDS or not self.wasEverWritten):
            self._doubtsFlag = feeder.restatesFlags or previous == IDENTITY
        self.fedAt, self.wasEverWritten = now, True
        if pose and previous:
            self.repeats.add(pose, previous, now)
            if pose != IDENTITY:
                self.lastRealPose = pose
        feeder.noteWrite(self)
        if seconds := feeder.streamSeconds:
            writes = self._writes
            ticks.latest += 1
            writes.append((now, ticks.latest))
            if len(writes) == _WRITES_OF_A_STREAM and now - writes[0][0] <= seconds:
                self.streamTick, self.isDismissed = writes[0][1], False
                feeder.noteStream(self)

    def _findFault(self, wasWritten: bool, hasNewStatus: bool) -> None:
        flag, isPlaceholder = self.feeder.flag(self), self.pose == IDENTITY
        if flag is not None:
            # Nothing removes a flag, so it outlives its sender. If it is still meant, the next pose brings it back.
            isDoubted = self._doubtsFlag and not isPlaceholder and flag == self._flag
            self._doubtsFlag &= isPlaceholder
            # A sender may clear the flag before it sends the next pose. The identity that came flagged stays unshown.
            self._flagStaysUntilWritten = isPlaceholder or isDoubted
            self._flag, self.fault = flag, flag.reasonFor(self.node)
            if isDoubted:
                flag.erase()
        elif wasWritten or not self._flagStaysUntilWritten or (hasNewStatus and self.status and not isPlaceholder):
            self._flag, self._flagStaysUntilWritten, self._doubtsFlag = None, False, False
            self.fault = self.feeder.falsePose(self)

    def _readStamp(self) -> object:
        """Changes only when this very node is set, even to the same value, and not when an ancestor moves."""
        if self._isTransform:
            # Kept, so that VTK need not make a new Python object for it at every pose.
            transform = self._transform = self.node.GetTransformToParent()
            return None if transform is None else transform.GetMTime()
        if self._isImage:
            image = self.node.GetImageData()
            return (image and image.GetMTime(), ijkToNode(self.node))
        return self.pointEdits
