"""Moving the views along a line, a curve or an electrode. A position is in mm from its first point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import slicer

from ..errors import PoseError
from ..following.aiming.curves import curveOf
from ..following.reslicer import Reslicer, monitorOf
from ..geometry.poses import contactsPose
from ..geometry.vectors import difference, dot
from ..mrml.placement import controlPointsInWorld
from .settings import edit

_OVERRUN = 10.0
_AT_A_STOP = 0.06  # The slider rounds to 0.1 mm.


class Stop(NamedTuple):
    position: float
    name: str


class Walk(NamedTuple):
    sliceNodes: tuple[slicer.vtkMRMLSliceNode, ...]
    driver: slicer.vtkMRMLMarkupsNode
    stops: tuple[Stop, ...]
    tipOffset: float

    @property
    def isElectrode(self) -> bool:
        """An electrode's tip is its first point. That of a line or a curve is its end."""
        return bool(self.driver.IsA("vtkMRMLMarkupsFiducialNode"))

    @property
    def position(self) -> float:
        return -self.tipOffset if self.isElectrode else self.stops[-1].position + self.tipOffset

    @property
    def limits(self) -> tuple[float, float]:
        return (
            min(self.stops[0].position - _OVERRUN, self.position),
            max(self.stops[-1].position + _OVERRUN, self.position),
        )

    @property
    def here(self) -> Stop | None:
        return next((stop for stop in self.stops if abs(stop.position - self.position) <= _AT_A_STOP), None)

    def neighbour(self, step: int) -> Stop | None:
        """The nearest stop further on, for +1, or further back, for -1."""
        return next((stop for stop in self.stops[::step] if step * (stop.position - self.position) > _AT_A_STOP), None)

    def goTo(self, reslicer: Reslicer, position: float) -> None:
        offset = -position if self.isElectrode else position - self.stops[-1].position
        edit(reslicer, self.sliceNodes, "tipOffset", offset)


def walkOf(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> Walk | None:
    """Along the first driver of these views that has a length."""
    views = monitorOf(reslicer).snapshots()
    for view in map(views.__getitem__, sliceNodes):
        driver = view.driver
        if driver and view.kind and not view.kind.hasRoll:
            try:
                stops = _stops(driver, view.kind.isCurved, view.settings.allowNonRigid)
            except PoseError:
                continue
            companions = tuple(other for other in sliceNodes if views[other].driver is driver)
            return Walk(companions, driver, stops, view.settings.tipOffset)
    return None


def _stops(driver: slicer.vtkMRMLMarkupsNode, isCurved: bool, allowNonRigid: bool) -> tuple[Stop, ...]:
    points = controlPointsInWorld(driver, allowNonRigid)
    names = [
        driver.GetNthControlPointLabel(index)
        for index in range(driver.GetNumberOfControlPoints())
        if driver.GetNthControlPointPositionStatus(index) == driver.PositionDefined
    ]
    if isCurved:
        curve = curveOf(driver, allowNonRigid)
        positions = [0.0, *map(curve.nearest, points[1:])]
        if driver.GetCurveClosed():
            positions, names = [*positions, curve.length], [*names, names[0]]
        positions[-1] = curve.length
    else:
        first = contactsPose(points)
        positions = [dot(difference(first.tip, point), first.forward) for point in points]
    return tuple(sorted(map(Stop, positions, names)))
