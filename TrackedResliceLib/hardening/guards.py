"""Checks that hold for every kind of node."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import slicer

from ..errors import HardenError
from ..tracking.liveness import isLive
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


def requireOwnData(node: slicer.vtkMRMLNode) -> None:
    """Refuse a node whose data something else is about to overwrite."""
    scene = node.GetScene()
    for browser in scene.GetNodesByClass("vtkMRMLSequenceBrowserNode"):
        if browser.IsProxyNodeID(node.GetID()):
            raise Refusal(
                f"it shows one frame of the sequence browser {label(browser)}, and the next frame would replace it. "
                "Use a clone of it instead."
            )
    for connector in scene.GetNodesByClass("vtkMRMLIGTLConnectorNode"):
        if connector.HasNodeReferenceID("incoming", node.GetID()):
            raise Refusal(
                f"the OpenIGTLink connector {label(connector)} feeds it, and the next message would overwrite it. "
                "Use a clone of it instead, or delete the connector."
            )
    if isLive(node):
        raise Refusal(
            "it is live, and the tracker's next sample would overwrite it. "
            "Harden the nodes under it instead, or a new node with the same content."
        )
