"""One following view."""

from __future__ import annotations

import logging
import math
from dataclasses import replace

import slicer

from ..errors import PoseError
from ..geometry.centering import Screen
from ..geometry.matrices import Matrix, applyToVector, axesOf, mended
from ..geometry.poses import Pose
from ..geometry.vectors import dot
from ..mrml.nodes import chainOf
from ..mrml.placement import elementsOf
from ..mrml.slices import Framing, conventionOf
from ..tracking.health import Health
from ..tracking.states import State, Verdict
from . import storage
from .aiming.aim import Aim, Shot
from .drivers import Reading
from .settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings
from .status import Status

# Rounding alone, as when a needle only rolls, is not worth a reslice.
_SAME_POSE = 1e-9
_SAME_PLANE = math.cos(math.radians(5))

_log = logging.getLogger("TrackedReslice")


class Follower:
    def __init__(self, sliceNode: slicer.vtkMRMLSliceNode, record: storage.ViewRecord) -> None:
        self.sliceNode = sliceNode
        self.driver, self.settings, self.before = record[:3]
        self.missing = dict(record.missing)
        self.health = Health(self.settings)
        self._patientHealth = self.health.alike()
        self._screen: Screen | None = None
        self._keepsCentre = False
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
        oldAim = self.aim
        self.settings = self.health.policy = self._patientHealth.policy = settings
        self.isUnderTheMouse, self._keepsCentre = False, True
        self.aim = self._newAim()
        if oldAim is not None and self.aim is not None:
            self.aim.inherit(oldAim, self.shot)

    def straighten(self) -> None:
        self._keepsCentre = True
        if self.aim is not None:
            self.aim.straighten()

    def freeze(self, shot: Shot | None) -> None:
        """None unfreezes."""
        if self.aim is not None:
            self.aim.hand.freeze(shot and shot.tool, shot and shot.worldToAnatomy)
            history = self.aim.turning.history
            history.acrossAxis = replace(history.acrossAxis)  # It looks along another line than its peers now.

    @property
    def isFrozen(self) -> bool:
        return self.aim is not None and self.aim.hand.frozen is not None

    def chains(self) -> dict[Health, list[slicer.vtkMRMLNode]]:
        """Every node that the pose or its health depends on, the driver's chain first. And those of a frozen view."""
        settings = self.settings
        ofPatient = [node for name in NODE_SETTINGS for node in chainOf(getattr(settings, name))]
        return {
            self.health: [*chainOf(self.driver), *ofPatient, *(settings.live or ())],
            self._patientHealth: ofPatient,
        }

    def nodes(self) -> list[slicer.vtkMRMLNode]:
        return self.chains()[self.health]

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
        verdict, aim = ((self.missing or self._orphan) and self._absence()) or self._judge(now), self.aim
        if verdict[1]:
            self.health.noteLoss()
        elif aim is not None:
            isRepanned = self._keepsCentre and any(self.sliceNode.GetXYZOrigin()[:2])
            self._screen = self._screenNow() if self.settings.centering == "inView" and not isRepanned else None
            try:
                self.shot = shot = aim.shoot(poses, self.held, now, verdict[0] is State.TRACKING, self._screen)
            except PoseError as error:
                verdict = (State.INVALID, str(error), None)
            except Exception as error:  # An observer must not raise, and the view must not look live.
                verdict = (State.INVALID, f"the pose could not be computed: {error!r}", None)
                if verdict != self.verdict:
                    _log.exception("Unexpected error")
            else:
                self._keepsCentre = False
                waits = self.isUnderTheMouse and verdict[0] is State.STATIC
                if not waits and not math.dist(shot.sliceToRAS, self.held) <= _SAME_POSE:
                    if isRepanned:
                        self._turnPan(shot.sliceToRAS)
                    self.verdict, self.held = verdict, shot.sliceToRAS
                    return True
        if verdict[1] and aim is not None:
            aim.interrupt()
        self.verdict = verdict
        return self.isMisplaced()

    def isMisplaced(self) -> bool:
        return elementsOf(self.sliceNode.GetSliceToRAS()) != self.held

    def isOutOfDate(self, now: float) -> bool:
        """Whether time alone, or something that moved the view, calls for an update."""
        if self.isMisplaced():
            return True
        judged = self._judge(now)
        if self.verdict[0] is State.INVALID:
            return judged[0] is State.STALE and self._absence() is None
        if judged != self.verdict or judged[1]:
            return judged != self.verdict
        isResized = self.settings.centering == "inView" and self._screenNow() != self._screen
        return isResized or (self.aim is not None and self.aim.hand.isBehind)

    def status(self) -> Status:
        (state, reason, link), shot = self.verdict, self.shot
        hasPlan = self.settings.path is not None or self.settings.target is not None
        status = Status(state=state, reason=reason, link=link, aligned=False if hasPlan else None)
        if shot is None:
            return status
        status = replace(status, mirrored=shot.mirrored, tip=shot.tip)
        if not (hasPlan and (guidance := shot.guidance)):
            return status
        return replace(
            status,
            tip=guidance.onPath.tip if guidance.onPath else shot.tip,
            distanceToTarget=guidance.distanceToTarget,
            distanceToPath=guidance.distanceToPath,
            angleToPath=guidance.angleToPath,
            missAtTarget=guidance.missAtTarget,
            aligned=guidance.aligned and state in (State.TRACKING, State.STATIC),
        )

    def _judge(self, now: float) -> Verdict:
        if self.aim is None or self.aim.hand.frozen is None:
            return self.health.judge(now)
        verdict = self._patientHealth.judge(now)  # The tool may be put down, but the patient must not get lost.
        return verdict if verdict[1] else (State.FROZEN, "", None)

    def _screenNow(self) -> Screen:
        return Screen(self.sliceNode.GetXYZOrigin(), self.sliceNode.GetFieldOfView())

    def _turnPan(self, sliceToRAS: Matrix) -> None:
        """A pan is kept along the picture's own axes. Turned or flipped in its plane, it would show another place."""
        right, up, normal = axesOf(sliceToRAS)
        if abs(dot(normal, axesOf(self.held)[2])) > _SAME_PLANE:
            x, y, z = self.sliceNode.GetXYZOrigin()
            offset = applyToVector(self.held, (x, y, 0.0))
            self.sliceNode.SetSliceOrigin(dot(offset, right), dot(offset, up), z)

    def _newAim(self) -> Aim | None:
        return None if self.driver is None else Aim(self.driver, self.settings, conventionOf(self.sliceNode))

    def _absence(self) -> Verdict | None:
        if self._orphan and (self._orphan[0].GetParentTransformNode() or self._orphan[0] not in self.nodes()):
            self._orphan = None
        reason = next(iter(self.missing.values()), self._orphan and self._orphan[1])
        return (State.INVALID, reason, None) if reason else None
