"""The nodes that a view's pose hangs on, and when each was last fed."""

from __future__ import annotations

from collections import deque
from itertools import count

import slicer
import vtk

from ..geometry.matrices import IDENTITY
from ..mrml.placement import ijkToNode
from .liveness import trackerStatus

_UPDATES_OF_A_STREAM = 5
_SECONDS_OF_A_STREAM = 2.0

# Orders updates and follow() calls, which a coarse clock cannot.
ticks = count(1)


class Link:
    """A transform or a tracked image."""

    def __init__(self, node: slicer.vtkMRMLNode, now: float) -> None:
        self.node = node
        self.fedAt = now
        self.flag: str | None = None
        self.streamTick = 0
        """The latest tick since which the link has shown itself to be a tracker."""
        self._isImage = node.IsA("vtkMRMLVolumeNode")
        self._updates: deque[tuple[float, int]] = deque(maxlen=_UPDATES_OF_A_STREAM)
        self._holdsPlaceholder = False
        self._stamp = self._readStamp()
        self._status: str | None = None
        self.refresh(now)

    def refresh(self, now: float) -> bool:
        """Look at the node. True if it was fed or its status changed."""
        stamp, status = self._readStamp(), trackerStatus(self.node)
        if status is not None:
            self.streamTick = next(ticks)
        wasFed = stamp != self._stamp
        if not wasFed and status == self._status:
            return False
        self._stamp, self._status = stamp, status
        if wasFed:
            self.fedAt = now
            if status is None:
                self._countUpdate(now)
        if status is not None and status != "OK":
            self.flag, self._holdsPlaceholder = status, self._isIdentity()
        elif wasFed or not self._holdsPlaceholder:
            # A sender may clear the flag before it sends the next pose. The identity that came flagged stays unshown.
            self.flag, self._holdsPlaceholder = None, False
        return True

    def _countUpdate(self, now: float) -> None:
        self._updates.append((now, next(ticks)))
        firstTime, firstTick = self._updates[0]
        if len(self._updates) == _UPDATES_OF_A_STREAM and now - firstTime <= _SECONDS_OF_A_STREAM:
            self.streamTick = max(self.streamTick, firstTick)

    def _readStamp(self) -> object:
        """Changes only when this very node is set, even to the same value, and not when an ancestor moves."""
        if self._isImage:
            image = self.node.GetImageData()
            return (image and image.GetMTime(), ijkToNode(self.node))
        # Kept, so that VTK need not make a new Python object for it at every pose.
        transform = self._transform = self.node.GetTransformToParent()
        return None if transform is None else transform.GetMTime()

    def _isIdentity(self) -> bool:
        if self._isImage:
            return ijkToNode(self.node) == IDENTITY
        matrix = vtk.vtkMatrix4x4()
        return bool(self.node.IsLinear() and self.node.GetMatrixTransformToParent(matrix) and matrix.IsIdentity())
