"""Moving the views along a line, a curve or an electrode. A position is in mm from its first point."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import slicer

from ..errors import PoseError
from ..following.aiming.curves import Shape, curveOf
from ..following.reslicer import Reslicer, monitorOf
from ..geometry.poses import contactsPose
from ..geometry.vectors import difference, dot
from ..mrml.contacts import currentContact, isSurface, placedIndices, selectContact
from ..mrml.placement import controlPointsInWorld
from .settings import edit

_OVERRUN = 10.0
_AT_A_STOP = 0.06  # The slider rounds to 0.1 mm.
_ON_THE_CURVE_MM = 0.01

_Places = list[tuple[float, int]]
"""The position and the index of each control point, in the order of walking."""
_measured: WeakKeyDictionary[Shape, _Places] = WeakKeyDictionary()


class Stop(NamedTuple):
    position: float
    name: str


class Walk(NamedTuple):
    """On a grid or a strip there is no line, and a position counts contacts."""

    sliceNodes: tuple[slicer.vtkMRMLSliceNode, ...]
    driver: slicer.vtkMRMLMarkupsNode
    position: float
    ends: tuple[float, float]
    stops: tuple[Stop | None, Stop | None, Stop | None]
    """The one before, the one here and the one after."""

    @property
    def isElectrode(self) -> bool:
        return _isElectrode(self.driver)

    @property
    def hasLine(self) -> bool:
        return not isSurface(self.driver)

    @property
    def limits(self) -> tuple[float, float]:
        return min(self.ends[0] - _OVERRUN, self.position), max(self.ends[1] + _OVERRUN, self.position)

    @property
    def here(self) -> Stop | None:
        return self.stops[1]

    def neighbour(self, step: int) -> Stop | None:
        """The nearest stop further on, for +1, or further back, for -1."""
        return self.stops[1 + step]

    def goTo(self, reslicer: Reslicer, position: float) -> None:
        if self.hasLine:
            edit(reslicer, self.sliceNodes, "tipOffset", -position if self.isElectrode else position - self.ends[1])
        else:
            selectContact(self.driver, round(position))


def walkOf(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> Walk | None:
    """Along the first driver of these views that has a length."""
    views = monitorOf(reslicer).snapshots()
    for view in map(views.__getitem__, sliceNodes):
        driver, settings = view.driver, view.settings
        if driver and view.kind and not view.kind.hasRoll:
            try:
                places = (_alongCurve if view.kind.isCurved else _alongPoints)(driver, settings.allowNonRigid)
            except PoseError:
                continue
            ends = places[0][0], places[-1][0]
            position = -settings.tipOffset if _isElectrode(driver) else ends[1] + settings.tipOffset
            position = currentContact(driver) if isSurface(driver) else position
            companions = tuple(other for other in sliceNodes if views[other].driver is driver)
            return Walk(companions, driver, position, ends, _stopsAround(driver, places, position))
    return None


def _isElectrode(driver: slicer.vtkMRMLMarkupsNode) -> bool:
    """An electrode's tip is its first point. That of a line or a curve is its end."""
    return bool(driver.IsA("vtkMRMLMarkupsFiducialNode"))


def _stopsAround(
    driver: slicer.vtkMRMLMarkupsNode, places: _Places, position: float
) -> tuple[Stop | None, Stop | None, Stop | None]:
    def stop(at: int) -> Stop | None:
        return Stop(places[at][0], driver.GetNthControlPointLabel(places[at][1])) if 0 <= at < len(places) else None

    first, after = bisect_left(places, (position - _AT_A_STOP,)), bisect_right(places, (position + _AT_A_STOP,))
    return stop(first - 1), stop(first) if first < after else None, stop(after)


def _alongPoints(driver: slicer.vtkMRMLMarkupsNode, allowNonRigid: bool) -> _Places:
    points = controlPointsInWorld(driver, allowNonRigid)
    if isSurface(driver):
        return list(enumerate(placedIndices(driver)))
    first = contactsPose(points)
    positions = [dot(difference(first.tip, point), first.forward) for point in points]
    return sorted(zip(positions, placedIndices(driver), strict=True))


def _alongCurve(driver: slicer.vtkMRMLMarkupsCurveNode, allowNonRigid: bool) -> _Places:
    """Measured once for each shape, since a centreline has thousands of points."""
    curve = curveOf(driver, allowNonRigid)
    if curve.shape not in _measured:
        positions, indices = [0.0], placedIndices(driver)
        for last, point in pairwise(controlPointsInWorld(driver, allowNonRigid)):
            position = curve.nearest(point, positions[-1] + math.dist(last, point))
            isFound = math.dist(curve.poseAt(position).tip, point) < _ON_THE_CURVE_MM
            positions.append(position if isFound else curve.nearest(point))
        if driver.GetCurveClosed():
            positions, indices = [*positions, curve.length], [*indices, indices[0]]
        positions[-1] = curve.length
        _measured[curve.shape] = sorted(zip(positions, indices, strict=True))
    return _measured[curve.shape]
