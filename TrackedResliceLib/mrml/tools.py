"""What the scene remembers of each tool, whichever view follows it."""

from __future__ import annotations

from typing import NamedTuple

import slicer

from ..geometry.matrices import LARGEST_ELEMENT
from ..geometry.poses import TOOL_AXES
from .notes import readNotes, writeNotes

_ROLE = "TrackedReslice.tool"


class Tool(NamedTuple):
    toolAxis: str = "+Z"
    tipOffset: float = 0.0
    showModel: bool = True


def isTool(node: slicer.vtkMRMLNode | None) -> bool:
    """Any other driver has its own direction and tip."""
    return node is not None and bool(node.IsA("vtkMRMLTransformNode"))


def remember(node: slicer.vtkMRMLTransformNode, tool: Tool) -> None:
    writeNotes(node, _ROLE, {name: str(value) for name, value in tool._asdict().items()})


def remembered(node: slicer.vtkMRMLNode | None) -> Tool | None:
    """None also for notes that cannot be read."""
    notes = readNotes(node, _ROLE) if isTool(node) else {}
    try:
        tool = Tool(notes["toolAxis"], float(notes["tipOffset"]), notes["showModel"] == "True")
    except (KeyError, ValueError):
        return None
    return tool if tool.toolAxis in TOOL_AXES and abs(tool.tipOffset) < LARGEST_ELEMENT else None
