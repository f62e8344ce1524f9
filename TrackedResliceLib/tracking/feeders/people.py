"""Writes that a person makes. However many they are, their end is no loss."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import slicer

from ...mrml.nodes import referenced
from .feeder import Feeder
from .processors import OUTPUT_ROLE

if TYPE_CHECKING:
    from ..link import Link


class Wizard(Feeder):
    """The result of a registration, or of a processor that waits for its button."""

    streamSeconds = None

    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        return ((output, source) for output in referenced(source, OUTPUT_ROLE))


class Hand(Feeder):
    """Markups, and a transform's handles and sliders."""

    streamSeconds = None

    def claims(self, link: Link, wasWritten: bool) -> bool:
        if not wasWritten:
            return link.feeder is self
        if link.isAtHand or (link.pose is None and self.node.IsA("vtkMRMLMarkupsNode")):
            return True
        display = self.node.GetDisplayNode()
        if display is None or not display.IsA("vtkMRMLTransformDisplayNode") or not display.GetEditorVisibility():
            return False
        return link.status is None or display.GetActiveInteractionType() > 0
