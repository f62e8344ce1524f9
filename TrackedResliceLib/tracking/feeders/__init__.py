"""Who writes a link: one row for each kind of feeder."""

from __future__ import annotations

from collections.abc import Iterable

import slicer

from .connectors import Bundle, Connector, TrackedImage
from .feeder import Feeder
from .people import Hand, Wizard
from .processors import Processor
from .recordings import PausedPlayer, Proxy

# The first that claims a link is its feeder. A node of the scene points to the links of the first kinds, by reference
# roles where it has any. The rest are asked about every link.
WIRED_FEEDERS: tuple[type[Feeder], ...] = (Proxy, Bundle, TrackedImage, Connector, Processor, Wizard)
UNWIRED_FEEDERS: tuple[type[Feeder], ...] = (PausedPlayer, Hand, Feeder)

Wire = tuple[type[Feeder], tuple[slicer.vtkMRMLNode, ...]]
"""A kind of feeder, and the arguments that make one."""

_NEVER_SOURCES = ("vtkMRMLTransformableNode", "vtkMRMLDisplayNode", "vtkMRMLStorageNode", "vtkMRMLColorNode")


def mayBeSource(node: slicer.vtkMRMLNode) -> bool:
    return not any(map(node.IsA, _NEVER_SOURCES)) and not node.IsSingleton()


def wiresOf(sources: Iterable[slicer.vtkMRMLNode]) -> dict[slicer.vtkMRMLNode, list[Wire]]:
    """For each node that is fed, in the order of the table. A source feeds a node in one way only."""
    sources, found = list(sources), dict[tuple[slicer.vtkMRMLNode, ...], Wire]()
    for kind in WIRED_FEEDERS:
        for arguments in (arguments for source in sources for arguments in kind.fedBy(source)):
            found.setdefault(arguments[:2], (kind, arguments))
    wires: dict[slicer.vtkMRMLNode, list[Wire]] = {}
    for (node, _), wire in found.items():
        wires.setdefault(node, []).append(wire)
    return wires
