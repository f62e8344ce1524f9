"""Which frame of a recording its user most likely wants to follow."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..errors import FileError
from ..files.recordings.recording import Recording
from ..files.recordings.transformNames import Link, findChain, splitName
from ..files.text.numbers import Array
from .player import frameNames

_NO_TOOL = re.compile("Ref|Tracker|Patient|Phantom|Image|Ras$|RAS$")
_SHORTEST_SHAFT_MM = 20.0
_ALONG_AN_AXIS = np.cos(np.radians(15))


def isTip(frame: str) -> bool:
    return re.search("(Tip|TIP|tip$)(?![a-z])", frame) is not None


def likeliestTool(recording: Recording, fixed: Mapping[str, Array], reference: str | None) -> str:
    """A frame that moves and was seen, and is no reference. A tip before its marker, and else the first recorded."""
    names = [*fixed, *recording.tracks]
    chains: dict[str, list[Link]] = {}
    refusals = []
    for frame in [*(splitName(name)[0] for name in recording.tracks), *frameNames(recording, fixed)]:
        try:
            chains[frame] = findChain(names, frame, reference)
        except FileError as error:
            refusals.append(error)
    if not chains:
        raise refusals[0]

    def merit(frame: str) -> tuple[bool, ...]:
        tracks = [recording.tracks[name] for name, _ in chains[frame] if name not in fixed]
        wasSeen = all("OK" in track.statuses for track in tracks)
        isCalibrated = chains[frame][0][0] in fixed
        return bool(tracks), wasSeen, isTip(frame), not _NO_TOOL.search(frame), isCalibrated

    return max(chains, key=merit)


def shaftAxis(tipToMarker: Array) -> str | None:
    """The tip's own axis that points away from its marker, if one plainly does."""
    shaft = tipToMarker[:3, 3] @ tipToMarker[:3, :3]
    axis, length = int(np.abs(shaft).argmax()), np.linalg.norm(shaft)
    if length >= _SHORTEST_SHAFT_MM and abs(shaft[axis]) >= _ALONG_AN_AXIS * length:
        return ("+" if shaft[axis] > 0 else "-") + "XYZ"[axis]
    return None
