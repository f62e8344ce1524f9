"""A sender's word that a pose is not real."""

from __future__ import annotations

from typing import NamedTuple

import slicer

# OpenIGTLinkIF copies a message's metadata to a transform under both names, and to other nodes under the second.
STATUS_ATTRIBUTES = ("TransformStatus", "OpenIGTLink.TransformStatus")
_VR_ATTRIBUTE = "VirtualReality.PoseValid"


class Flag(NamedTuple):
    word: str
    """Such as MISSING."""
    holder: slicer.vtkMRMLNode
    attributes: tuple[str, ...]
    carrier: str = ""
    """The tool that is flagged, where that is not the node itself."""

    def reasonFor(self, node: slicer.vtkMRMLNode) -> str:
        subject = f"{self.carrier}, which places {node.GetName()}," if self.carrier else node.GetName()
        return f"{subject} is reported as {self.word}"

    def erase(self) -> None:
        for attribute in self.attributes:
            self.holder.RemoveAttribute(attribute)


def ownStatus(node: slicer.vtkMRMLNode) -> str | None:
    """ "OK", a flag's word, or None where the node carries no status."""
    status: str | None = node.GetAttribute(STATUS_ATTRIBUTES[0])
    if status and status != "OK":
        return status
    if isValid := node.GetAttribute(_VR_ATTRIBUTE):
        return "OK" if isValid == "True" else "INVALID"
    return node.GetAttribute(STATUS_ATTRIBUTES[1]) or status or None


def ownFlag(node: slicer.vtkMRMLNode, status: str | None) -> Flag | None:
    return None if status is None or status == "OK" else Flag(status, node, (*STATUS_ATTRIBUTES, _VR_ATTRIBUTE))
