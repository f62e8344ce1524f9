"""Texts that stay with a node when a scene view or a sequence overwrites its content, and with it its attributes.

They are the properties of a reference from the node to itself, and are saved with the scene.
"""

from __future__ import annotations

from collections.abc import Mapping

import slicer

from .modifying import modifying


def readNotes(node: slicer.vtkMRMLNode, role: str) -> dict[str, str]:
    return {name: node.GetNodeReferenceProperty(role, name) for name in node.GetNodeReferencePropertyNames(role)}


def writeNotes(node: slicer.vtkMRMLNode, role: str, notes: Mapping[str, str]) -> None:
    with modifying(node):
        node.SetNodeReferenceID(role, node.GetID())
        for name, text in notes.items():
            node.SetNodeReferenceProperty(role, name, text)
