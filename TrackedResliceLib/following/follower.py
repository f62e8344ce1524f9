"""One following view."""

from __future__ import annotations

import logging
import math
from dataclasses import replace

import slicer

from ..errors import PoseError
from ..geometry.centering import Screen
from ..geometry.matrices import IDENTITY, Matrix, applyToVector, axesOf, mended
from ..geometry.vectors import dot
from ..geometry.views import VIEWS
from ..mrml.nodes import chainOf
from ..mrml.placement import elementsOf
from ..mrml.slices import Framing, conventionOf
from ..tracking.health import Health
from ..tracking.states import State, Verdict
from . import storage
from .aiming.aim import Aim, Shot
from .aiming.lookout import Lookout, Sight
from .settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings
from .status import Status

# Rounding alone, as when a needle only rolls, is not worth a reslice.
_SAME_POSE = 1e-9
_SAME_PLANE = math.cos(math.radians(5))

Looks = dict[Lookout, tuple[Verdict, Sight]]
"""What other views have seen in this update."""

_log = logging.getLogger("TrackedReslice")


class Follower:
    def __init__(self, sliceNode: slicer.vtkMRMLSliceNode, record: storage.ViewRecord) -> None:
        self.sliceNode = sliceNode
        self.driver, self.settings, self.before = record[:3]
        self.missing = dict(record.missing)
        self.lookout = Lookout(self.driver, self.settings)
        self._screen: Screen | None = None
        self._keepsCentre = False
        self.isUnderTheMouse = False
        """A point of its markup is being dragged in this very view. If the view moved, the point would run away."""
        self._sliceToRAS = sliceNode.GetSliceToRAS()  # A slice node keeps this one object for life.
        self.verdict: Verdict = (State.OFF, "", None)
        self.sight: Sight | None = None
        """The last good one."""
        self._picture: tuple[Matrix, bool] = (IDENTITY, False)
        self.held = mended(elementsOf(sliceNode.GetSliceToRAS()))
        """Where the view belongs. Until the first good pose that is where it was, and a scene file keeps six digits."""
        self.stored = storage.fingerprint(sliceNode)
        self.aim = Aim(self.settings, conventionOf(sliceNode))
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
        oldAim, self.settings = self.aim, settings
        self.isUnderTheMouse, self._keepsCentre = False, True
        self.lookout = self.lookout.successor(self.driver, settings, self.sight)
        self.aim = Aim(settings, conventionOf(self.sliceNode))
        self.aim.inherit(oldAim)

    def straighten(self) -> None:
        self._keepsCentre = True
        self.aim.straighten()
        if self.lookout.plan:
            self.lookout.plan.position = None

    def freeze(self, sight: Sight | None) -> None:
        """None unfreezes."""
        self.lookout = self.lookout.successor(self.driver, self.settings, self.sight)
        self.lookout.hand.freeze(sight and sight.tool, sight and sight.worldToAnatomy)
        history = self.aim.turning.history
        history.acrossAxis = replace(history.acrossAxis)  # It looks along another line than its peers now.

    @property
    def isFrozen(self) -> bool:
        return self.lookout.hand.frozen is not None

    @property
    def health(self) -> Health:
        return self.lookout.health

    @property
    def shot(self) -> Shot | None:
        """The last good pose."""
        sliceToRAS, mirrored = self._picture
        return self.sight and Shot(sliceToRAS, mirrored, *self.sight[:5])

    @property
    def axisKey(self) -> tuple[object, ...]:
        """Equal for views that look along or across the same line, and that turn at the same moments."""
        options = self.aim.options
        isCurved = self.lookout.isCurved or (options.path and options.path.IsA("vtkMRMLMarkupsCurveNode"))
        place = isCurved and (options.tipOffset, options.lookAhead)
        manner = (options.steady and options.convention, options.smoothing, self.lookout.hand.frozen)
        return (self.driver, options.toolAxis[1], options.path, options.anatomy, place, manner)

    def chains(self) -> dict[Health, list[slicer.vtkMRMLNode]]:
        """Every node that the pose or its health depends on, the driver's chain first. And those of a frozen view."""
        settings = self.settings
        ofPatient = [node for name in NODE_SETTINGS for node in chainOf(getattr(settings, name))]
        return {
            self.health: [*chainOf(self.driver), *ofPatient, *(settings.live or ())],
            self.lookout.patientHealth: ofPatient,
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

    def update(self, now: float, looks: Looks) -> bool:
        """Judge the view and work out where it belongs. True if it is not there."""
        lookout = self.lookout
        verdict, sight = looks.get(lookout) or (lookout.judge(now), None)
        if self.missing or self._orphan:
            verdict = self._absence() or verdict
        if verdict[1]:
            lookout.health.noteLoss()
        else:
            try:
                if sight is None:
                    sight = lookout.look(now, verdict[0] is State.TRACKING)
                    looks[lookout] = (verdict, sight)
                if not sight.tool.hasAxis and VIEWS[self.settings.view].needsAxis:
                    raise lookout.lacksAxis()
                isRepanned = self._keepsCentre and any(self.sliceNode.GetXYZOrigin()[:2])
                self._screen = self._screenNow() if self.settings.centering == "inView" and not isRepanned else None
                self._picture = (sliceToRAS, _) = self.aim.shoot(sight, self.held, self._screen)
            except PoseError as error:
                verdict = (State.INVALID, str(error), None)
            except Exception as error:  # An observer must not raise, and the view must not look live.
                verdict = (State.INVALID, f"the pose could not be computed: {error!r}", None)
                if verdict != self.verdict:
                    _log.exception("Unexpected error")
            else:
                self.sight, self._keepsCentre = sight, False
                waits = self.isUnderTheMouse and verdict[0] is State.STATIC
                if not waits and not math.dist(sliceToRAS, self.held) <= _SAME_POSE:
                    if isRepanned:
                        self._turnPan(sliceToRAS)
                    self.verdict, self.held = verdict, sliceToRAS
                    return True
        if verdict[1]:
            lookout.interrupt()
        self.verdict = verdict
        return self.isMisplaced()

    def write(self) -> None:
        self._sliceToRAS.SetData(self.held)
        self.sliceNode.UpdateMatrices()

    def isMisplaced(self) -> bool:
        return elementsOf(self._sliceToRAS) != self.held

    def isOutOfDate(self, now: float) -> bool:
        """Whether time alone, or something that moved the view, calls for an update."""
        if self.isMisplaced():
            return True
        judged = self.lookout.judge(now)
        if self.verdict[0] is State.INVALID:
            return judged[0] is State.STALE and self._absence() is None
        if judged != self.verdict or judged[1]:
            return judged != self.verdict
        isResized = self.settings.centering == "inView" and self._screenNow() != self._screen
        return isResized or self.lookout.hand.isBehind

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

    def _screenNow(self) -> Screen:
        return (self.sliceNode.GetXYZOrigin(), self.sliceNode.GetFieldOfView())

    def _turnPan(self, sliceToRAS: Matrix) -> None:
        """A pan is kept along the picture's own axes. Turned or flipped in its plane, it would show another place."""
        right, up, normal = axesOf(sliceToRAS)
        if abs(dot(normal, axesOf(self.held)[2])) > _SAME_PLANE:
            x, y, z = self.sliceNode.GetXYZOrigin()
            offset = applyToVector(self.held, (x, y, 0.0))
            self.sliceNode.SetSliceOrigin(dot(offset, right), dot(offset, up), z)

    def _absence(self) -> Verdict | None:
        if self._orphan and (self._orphan[0].GetParentTransformNode() or self._orphan[0] not in self.nodes()):
            self._orphan = None
        reason = next(iter(self.missing.values()), self._orphan and self._orphan[1])
        return (State.INVALID, reason, None) if reason else None
