"""Checks that hold for every kind of node."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TypeAlias

import slicer

from ..errors import HardenError
from ..tracking.writers import Writers
from .coordinateChange import Tree
from .report import Refusal, label

Nodes: TypeAlias = slicer.vtkMRMLNode | Iterable[slicer.vtkMRMLNode]


def nodeList(nodes: Nodes) -> list[slicer.vtkMRMLNode]:
    """One node or several, each once."""
    given = list(nodes) if isinstance(nodes, Iterable) and not isinstance(nodes, str) else [nodes]
    for node in given:
        if not isinstance(node, slicer.vtkMRMLNode):
            raise HardenError(f"Expected a MRML node or several, and got {node!r}.")
        if node.GetScene() is None:
            raise HardenError(f"{label(node)} is not in a scene. Add it to one first.")
    return list(dict.fromkeys(given))


class Survey:
    """What one call looks up once, however many nodes it has."""

    def __init__(self) -> None:
        self.tree = Tree()
        self.writersOf = cache(Writers)

    def requireOwnData(self, node: slicer.vtkMRMLNode) -> None:
        """Refuse a node whose data something else is about to overwrite."""
        if reason := self.writersOf(node.GetScene()).overwriting(node):
            raise Refusal(reason)
