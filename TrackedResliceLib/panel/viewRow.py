"""One row for each slice view."""

from __future__ import annotations

from typing import NamedTuple

import slicer

from ..following.reslicer import Reslicer, monitorOf
from ..mrml.nodes import nodesOfClass
from ..tracking.states import State
from .follow import inLayoutOrder


class Row(NamedTuple):
    label: str
    colour: tuple[float, float, float]
    view: str | None
    driver: slicer.vtkMRMLNode | None
    state: State
    reason: str
    silentLink: slicer.vtkMRMLNode | None
    """A link that may be marked as no tracker. A flag holds the view whatever the marks are, so it is no such link."""


def listedViews(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLSliceNode]:
    return sorted(nodesOfClass(scene, "vtkMRMLSliceNode"), key=inLayoutOrder)


def rowOf(sliceNode: slicer.vtkMRMLSliceNode, reslicer: Reslicer) -> Row:
    settings, status = reslicer.settings(sliceNode), reslicer.status(sliceNode)
    link = monitorOf(reslicer).link(status.link)
    return Row(
        label=sliceNode.GetLayoutLabel() or (sliceNode.GetName() or "?")[:2],
        colour=sliceNode.GetLayoutColor(),
        view=settings.view if settings else None,
        driver=reslicer.driver(sliceNode),
        state=status.state,
        reason=status.reason,
        silentLink=link.node if link and not link.fault else None,
    )
