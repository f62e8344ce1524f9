"""Plays a recording into a scene, as a tracker would feed it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from functools import partial

import numpy as np
import slicer

from ..errors import FileError
from ..files.recordings.recording import Recording, Track
from ..files.recordings.transformNames import findChain, joinName, splitName
from ..files.text.numbers import Array
from ..mrml.modifying import modifying
from ..mrml.nodes import chainOf
from ..mrml.vtkMatrices import toVtkMatrix
from ..tracking.feeders.recordings import PAUSED_ATTRIBUTE
from ..tracking.flags import STATUS_ATTRIBUTES

NodeSource = Callable[[str, str, "slicer.vtkMRMLTransformNode | None"], "slicer.vtkMRMLTransformNode"]
"""The node for a frame, given that frame, its parent frame and the parent's node, under which it has been put."""


def addFrame(
    scene: slicer.vtkMRMLScene, frame: str, parent: str, parentNode: slicer.vtkMRMLTransformNode | None
) -> slicer.vtkMRMLTransformNode:
    node = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", scene.GenerateUniqueName(joinName(frame, parent)))
    node.SetAndObserveTransformNodeID(parentNode.GetID() if parentNode else None)
    return node


def frameNames(recording: Recording, fixed: Mapping[str, Array]) -> list[str]:
    return sorted({frame for name in (*recording.tracks, *fixed) for frame in splitName(name)})


def notRecorded(configured: Mapping[str, Array], recording: Recording) -> dict[str, Array]:
    """As in Plus, what the tracker measured overrides the configuration's value for the same two frames."""
    recorded = [set(splitName(name)) for name in recording.tracks]
    return {name: matrix for name, matrix in configured.items() if set(splitName(name)) not in recorded}


def _ends(name: str, isInverted: bool) -> tuple[str, str]:
    source, target = splitName(name)
    return (target, source) if isInverted else (source, target)


def _inverse(matrix: Array) -> Array:
    """NaN where there is none, which a following view reports. VTK would hand back a matrix that looks fine."""
    with suppress(np.linalg.LinAlgError):
        return np.asarray(np.linalg.inv(matrix), float)
    return np.full((4, 4), np.nan)


def _setMatrix(node: slicer.vtkMRMLTransformNode, matrix: Array, isInverted: bool) -> None:
    node.SetMatrixTransformToParent(toVtkMatrix(_inverse(matrix) if isInverted else matrix))


class Player:
    """A transform node for each frame that is linked to `tool`, in a tree whose root, the world, is `reference`.

    A link that points the other way is inverted: ReferenceToTracker becomes the node TrackerToReference.
    A `fixed` transform replaces a recorded one between the same two frames.
    """

    def __init__(
        self,
        scene: slicer.vtkMRMLScene,
        recording: Recording,
        tool: str,
        reference: str | None = None,
        fixed: Mapping[str, Array] | None = None,
        nodeFor: NodeSource | None = None,
    ) -> None:
        fixed, nodeFor = fixed or {}, nodeFor or partial(addFrame, scene)
        names = [*fixed, *recording.tracks]
        chain = findChain(names, tool, reference)
        self.times = recording.times
        self.reference = _ends(*chain[-1])[1]
        self.isToolRecorded = any(name not in fixed for name, _ in chain)
        self.nodes: dict[str, slicer.vtkMRMLTransformNode] = {}
        """By the name of the frame."""
        self._fed: list[tuple[slicer.vtkMRMLTransformNode, Track, bool]] = []
        chains = [chain]
        for frame in frameNames(recording, fixed):
            with suppress(FileError):  # The reference itself, and frames that nothing links to it.
                chains.append(findChain(names, frame, self.reference))
        for name, isInverted in (link for chain in chains for link in reversed(chain)):
            frame, parent = _ends(name, isInverted)
            if frame in self.nodes:
                continue
            node = self.nodes[frame] = nodeFor(frame, parent, self.nodes.get(parent))
            if name in fixed:
                _setMatrix(node, fixed[name], isInverted)
            else:
                self._fed.append((node, recording.tracks[name], isInverted))
        self.tool = self.nodes[_ends(*chain[0])[0]]
        self.show(0)

    @property
    def fedNodes(self) -> list[slicer.vtkMRMLTransformNode]:
        return [node for node, _, _ in self._fed]

    def isEverSeen(self, node: slicer.vtkMRMLTransformNode) -> bool:
        links = set(chainOf(node))
        return all("OK" in track.statuses for fed, track, _ in self._fed if fed in links)

    def show(self, index: int) -> None:
        """Feed frame `index`. No observer hears of it until every node has its matrix and its status."""
        with ExitStack() as blocks:
            for node, track, isInverted in self._fed:
                blocks.enter_context(modifying(node))
                _setMatrix(node, track.matrices[index], isInverted)
                node.SetAttribute(STATUS_ATTRIBUTES[0], track.statuses[index])

    def markPaused(self, age: float | None) -> None:
        """`age` is how long before the pause the frame shown was recorded. None ends the pause."""
        for node in self.fedNodes:
            node.SetAttribute(PAUSED_ATTRIBUTE, None if age is None else f"{age:.3f}")

    def indexAt(self, seconds: float) -> int:
        """The latest frame at `seconds` after the first."""
        return max(int(np.searchsorted(self.times, self.times[0] + seconds, side="right")) - 1, 0)
