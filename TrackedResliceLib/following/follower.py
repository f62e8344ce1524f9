"""One following view."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from dataclasses import replace

import slicer

from ..errors import PoseError
from ..geometry.matrices import mended
from ..geometry.poses import Pose
from ..mrml.nodes import chainOf
from ..mrml.placement import elementsOf
from ..mrml.slices import Framing, conventionOf
from ..tracking.health import Health
from ..tracking.states import State, Verdict
from . import storage
from .aiming import Aim, Shot
from .drivers import Reading
from .settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings
from .status import Status

# Rounding alone, as when a needle only rolls, is not worth a reslice.
_SAME_POSE = 1e-9

_log = logging.getLogger("TrackedReslice")


class Follower:
    def __init__(self, sliceNode: slicer.vtkMRMLSliceNode, record: storage.ViewRecord) -> None:
        self.sliceNode = sliceNode
        self.driver, self.settings, self.before = record[:3]
        self.missing = dict(record.missing)
        self.health = Health(self.settings)
        self.isUnderTheMouse = False
        """A point of its markup is being dragged in this very view. If the view moved, the point would run away."""
        self._sliceToRAS = sliceNode.GetSliceToRAS()  # Kept, so that VTK need not wrap it anew at every pose.
        self.verdict: Verdict = (State.OFF, "", None)
        self.shot: Shot | None = None
        """The last good pose."""
        self.held = mended(elementsOf(sliceNode.GetSliceToRAS()))
        """Where the view belongs. Until the first good pose that is where it was, and a scene file keeps six digits."""
        self.stored = storage.fingerprint(sliceNode)
        self.aim = self._newAim()
        self._orphan: tuple[slicer.vtkMRMLNode, str] | None = None

    @classmethod
    def load(cls, sliceNode: slicer.vtkMRMLSliceNode) -> Follower:
        """A record that cannot be read stays in the scene as it is, and the view says so."""
        try:
            record = storage.readView(sliceNode)
        except storage.DAMAGE as error:
            reason = f"the saved settings cannot be read: {error}"
            record = storage.ViewRecord(None, Settings(), Framing.of(sliceNode), {"record": reason})
        return cls(sliceNode, record)

    def store(self) -> None:
        if "record" not in self.missing:
            storage.writeView(self.sliceNode, storage.ViewRecord(self.driver, self.settings, self.before, self.missing))
        self.stored = storage.fingerprint(self.sliceNode)

    def configure(self, settings: Settings) -> None:
        old, oldAim = self.settings, self.aim
        self.settings, self.isUnderTheMouse = settings, False
        self.health.policy = settings
        self.aim = self._newAim()
        if oldAim is None or self.aim is None or settings.anatomy is not old.anatomy:
            return
        if settings.centering == old.centering:
            self.aim.anchor = oldAim.anchor
        if (settings.toolAxis, settings.path) == (old.toolAxis, old.path):
            if settings.view == old.view:
                self.aim.history = oldAim.history
                self.aim.history.plane.hysteresis = settings.hysteresis
            self.aim.history.acrossAxis = replace(oldAim.history.acrossAxis, hysteresis=settings.hysteresis)

    def nodes(self) -> Iterator[slicer.vtkMRMLNode]:
        """Every node that the pose or its health depends on, the driver's chain first."""
        for leaf in (self.driver, self.settings.path, self.settings.anatomy):
            yield from chainOf(leaf)
        yield from self.settings.live or ()

    def forget(self, node: slicer.vtkMRMLNode) -> None:
        """`node` is about to leave the scene."""
        reason = f"{node.GetName()} was deleted"
        # Without a tracker's link its children land at a meaningless place, and would look static there.
        if any(link.node is node and self.health.isLive(link) for link in self.health.links):
            for child in self.nodes():
                if child.GetParentTransformNode() is node:
                    self._orphan = (child, reason)
        changes = {name: None for name in NODE_SETTINGS if getattr(self.settings, name) is node}
        self.missing.update(dict.fromkeys(changes, reason))
        for name in NODE_LIST_SETTINGS:
            if node in (listed := getattr(self.settings, name) or ()):
                changes[name] = tuple(other for other in listed if other is not node)  # type: ignore[assignment]
        if self.driver is node:
            self.driver, self.missing["driver"] = None, reason
        elif not changes:
            return
        self.configure(replace(self.settings, **changes))  # type: ignore[arg-type]
        self.store()

    def update(self, now: float, poses: dict[Reading, Pose]) -> bool:
        """Judge the view and work out where it belongs. True if it is not there."""
        verdict = self._absence() if self.missing or self._orphan else None
        verdict = verdict or self.health.judge(now)
        if verdict[1]:
            self.health.noteLoss()
        elif self.aim is not None:
            try:
                self.shot = self.aim.shoot(poses, self.held)
            except PoseError as error:
                verdict = (State.INVALID, str(error), None)
            except Exception as error:  # An observer must not raise, and the view must not look live.
                verdict = (State.INVALID, f"the pose could not be computed: {error!r}", None)
                if verdict != self.verdict:
                    _log.exception("Unexpected error")
            else:
                waits = self.isUnderTheMouse and verdict[0] is State.STATIC
                if not waits and not math.dist(self.shot.sliceToRAS, self.held) <= _SAME_POSE:
                    self.verdict, self.held = verdict, self.shot.sliceToRAS
                    return True
        self.verdict = verdict
        return self.isMisplaced()

    def isMisplaced(self) -> bool:
        return elementsOf(self.sliceNode.GetSliceToRAS()) != self.held

    def isOutOfDate(self, now: float) -> bool:
        """Whether time alone, or something that moved the view, calls for an update."""
        if self.isMisplaced():
            return True
        judged = self.health.judge(now)
        if self.verdict[0] is State.INVALID:
            return judged[0] is State.STALE and self._absence() is None
        return judged != self.verdict

    def status(self) -> Status:
        state, reason, link = self.verdict
        status = Status(state=state, reason=reason, link=link)
        if self.shot is not None:
            status = replace(status, mirrored=self.shot.mirrored, tip=self.shot.tip)
            if guidance := self.shot.guidance:
                status = replace(
                    status,
                    distanceToTarget=guidance.distanceToTarget,
                    distanceToPath=guidance.distanceToPath,
                    angleToPath=guidance.angleToPath,
                )
        return status

    def _newAim(self) -> Aim | None:
        return None if self.driver is None else Aim(self.driver, self.settings, conventionOf(self.sliceNode))

    def _absence(self) -> Verdict | None:
        if self._orphan and (self._orphan[0].GetParentTransformNode() or self._orphan[0] not in self.nodes()):
            self._orphan = None
        reason = next(iter(self.missing.values()), self._orphan and self._orphan[1])
        return (State.INVALID, reason, None) if reason else None
