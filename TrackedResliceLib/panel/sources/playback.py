"""Opening a Plus recording. A scene holds one: the next takes over its transforms, frame by frame."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import slicer

from ...errors import FileError
from ...files.recordings.plusConfig import readPlusConfig
from ...files.recordings.recording import Recording, readRecording
from ...files.recordings.transformNames import joinName, splitName
from ...files.text.numbers import Array
from ...files.text.reporting import Note, listed
from ...mrml.modifying import modifying
from ...mrml.nodes import chainOf
from ...mrml.notes import readNotes, writeNotes
from ...mrml.tools import Tool, remember, remembered
from ...playback.player import Player, addFrame, frameNames, notRecorded
from ...playback.tips import isTip, likeliestTool, shaftAxis
from ...tracking.feeders.recordings import PAUSED_ATTRIBUTE
from ...tracking.flags import STATUS_ATTRIBUTES
from ..follow import Controls
from .replacing import nodesNoted, remove, usersOf

_ROLE = "TrackedReslice.recorded"


class OpenedRecording(NamedTuple):
    """It has been read, and awaits the choice of its reference."""

    path: Path
    recording: Recording
    fixed: dict[str, Array]

    @classmethod
    def read(cls, path: Path, config: Path | None, note: Note) -> OpenedRecording:
        recording = readRecording(path, note)
        return cls(path, recording, notRecorded(readPlusConfig(config, note) if config else {}, recording))

    @property
    def frames(self) -> list[str]:
        return frameNames(self.recording, self.fixed)

    def addTo(self, controls: Controls, reference: str | None, note: Note) -> Player:
        """A node for every frame that is linked to `reference`. The player's tool is the one to offer first."""
        try:
            frame = likeliestTool(self.recording, self.fixed, reference)
        except FileError as error:
            raise FileError(f"{self.path}: {error}") from error
        frames = _Frames(controls, note)
        with controls.reslicer.batch():
            player = Player(controls.scene, self.recording, frame, reference, self.fixed, frames.nodeFor)
            self._describe(frame, player.tool, note)
            frames.settle(player, isCalibrated=player.tool not in player.fedNodes)
        return player

    def _describe(self, frame: str, tool: slicer.vtkMRMLTransformNode, note: Note) -> None:
        calibration = next((matrix for name, matrix in self.fixed.items() if splitName(name)[0] == frame), None)
        if calibration is None and not isTip(frame):
            note(f"No tip is given for {frame}. If it is a marker, add the configuration, or set the Tip offset.")
        elif calibration is not None and not remembered(tool) and (axis := shaftAxis(calibration)):
            remember(tool, Tool(axis))
            note(f"The axis of {tool.GetName()} is taken to be {axis}, which leads from the marker to the tip.")


class _Frames:
    """The transforms of the last recording, as the next one takes them over."""

    def __init__(self, controls: Controls, note: Note) -> None:
        self._controls, self._scene, self._note = controls, controls.scene, note
        noted = nodesNoted(self._scene, "vtkMRMLTransformNode", _ROLE)
        self._former = {node: notes.get("frame") for node, notes in noted.items()}
        self._reference = ""

    def nodeFor(
        self, frame: str, parent: str, parentNode: slicer.vtkMRMLTransformNode | None
    ) -> slicer.vtkMRMLTransformNode:
        if parentNode is None:
            self._reference = parent
        notes = {"frame": frame, "parent": parent, "reference": self._reference}
        node = next((node for node, name in self._former.items() if name == frame), None)
        if node is None:
            node = addFrame(self._scene, frame, parent, parentNode)
        else:
            self._relink(node, notes, parentNode)
            _setStatus(node, None)
        writeNotes(node, _ROLE, notes)
        return node

    def settle(self, player: Player, isCalibrated: bool) -> None:
        """Deal with the transforms that the new recording has no use for."""
        left = [node for node in self._former if node not in player.nodes.values()]
        marker = player.tool.GetParentTransformNode()
        hasGainedTip = player.tool not in self._former and marker in self._former and isCalibrated
        for node in self._former:
            isDead = node in left or not player.isEverSeen(node)
            if isDead or (hasGainedTip and node is marker):
                self._controls.replaceDriver(node, player.tool)
        for node in [node for node in left if self._former[node] == player.reference]:
            self._becomeTheWorld(node, left)
        kept = {link for node in left if usersOf(node, left) for link in chainOf(node)}
        for node in left:
            if node in kept:
                _setStatus(node, "MISSING")
            else:
                remove(self._scene, node)
        if names := [node.GetName() for node in left if node in kept]:
            self._note(f"Not in this recording, but kept as lost, since other nodes depend on it: {listed(names)}.")

    def _relink(
        self, node: slicer.vtkMRMLTransformNode, notes: dict[str, str], parentNode: slicer.vtkMRMLTransformNode | None
    ) -> None:
        """A user's registration above it holds for as long as the frames are the same."""
        before, above = readNotes(node, _ROLE), node.GetParentTransformNode()
        if above is not None and above not in self._former:
            if before == notes:
                return
            self._note(f"{node.GetName()} is no longer under {above.GetName()}, since its frames have changed.")
        node.SetAndObserveTransformNodeID(parentNode.GetID() if parentNode else None)
        if before.get("parent") != notes["parent"]:
            name = joinName(notes["frame"], notes["parent"])
            node.SetName(self._scene.GenerateUniqueName(name) if self._scene.GetFirstNodeByName(name) else name)

    def _becomeTheWorld(self, node: slicer.vtkMRMLTransformNode, left: list[slicer.vtkMRMLTransformNode]) -> None:
        """Its frame is the reference now. What hangs under it moves to an identity, which no tracker has ever fed."""
        reslicer = self._controls.reslicer
        for view in self._controls.followingViews():
            if (settings := reslicer.settings(view)) and settings.anatomy is node:
                reslicer.configure(view, anatomy=None)
        users = [user for user in usersOf(node, left) if user.IsA("vtkMRMLTransformableNode")]
        if children := [user for user in users if user.GetParentTransformNode() is node]:
            world = addFrame(self._scene, self._reference, "World", None)
            world.SetName(joinName(self._reference, "World"))
            writeNotes(world, _ROLE, {"frame": self._reference, "parent": "World", "reference": self._reference})
            for child in children:
                child.SetAndObserveTransformNodeID(world.GetID())


def _setStatus(node: slicer.vtkMRMLTransformNode, status: str | None) -> None:
    with modifying(node):
        node.SetAttribute(STATUS_ATTRIBUTES[0], status)
        node.RemoveAttribute(PAUSED_ATTRIBUTE)
