"""One row for each slice view."""

from __future__ import annotations

from typing import NamedTuple

import slicer

from ..following.reslicer import Reslicer
from ..mrml.nodes import nodesOfClass
from ..tracking.states import State
from .follow import inLayoutOrder


class Row(NamedTuple):
    label: str
    colour: tuple[float, float, float]
    view: str | None
    driver: slicer.vtkMRMLNode | None
    state: State


def listedViews(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLSliceNode]:
    return sorted(nodesOfClass(scene, "vtkMRMLSliceNode"), key=inLayoutOrder)


def rowOf(sliceNode: slicer.vtkMRMLSliceNode, reslicer: Reslicer) -> Row:
    settings, status = reslicer.settings(sliceNode), reslicer.status(sliceNode)
    return Row(
        label=sliceNode.GetLayoutLabel() or (sliceNode.GetName() or "?")[:2],
        colour=sliceNode.GetLayoutColor(),
        view=settings.view if settings else None,
        driver=reslicer.driver(sliceNode),
        state=status.state,
    )
