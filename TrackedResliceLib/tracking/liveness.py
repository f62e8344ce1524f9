"""Whether a tracker feeds a node. Following finds this out, and hardening needs to know."""

from __future__ import annotations

from collections.abc import Callable

import slicer

# OpenIGTLinkIF copies a message's metadata to a transform under both names, and to other nodes under the second.
STATUS_ATTRIBUTES = ("TransformStatus", "OpenIGTLink.TransformStatus")

# Each open Reslicer lends its knowledge of which nodes it has seen stream. Drivers are never marked themselves.
witnesses: list[Callable[[slicer.vtkMRMLNode], bool]] = []


def trackerStatus(node: slicer.vtkMRMLNode) -> str | None:
    """The tracker's word on the node's pose: "OK", a flag such as "MISSING", or None where it gives none."""
    status: str | None = node.GetAttribute(STATUS_ATTRIBUTES[0])
    if status and status != "OK":
        return status
    return node.GetAttribute(STATUS_ATTRIBUTES[1]) or status or None


def flagOf(node: slicer.vtkMRMLNode) -> str | None:
    status = trackerStatus(node)
    return None if status == "OK" else status


def isLive(node: slicer.vtkMRMLNode) -> bool:
    return trackerStatus(node) is not None or any(hasSeenStream(node) for hasSeenStream in witnesses)
