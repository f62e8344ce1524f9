"""Which tools carry an image whose pose Plus has embedded in it.

Such an image comes with every tool's matrix and status, and nothing names its probe. But seen from its probe the image
stands still, and seen from any other tool it does not.
"""

from __future__ import annotations

import math
import re
from itertools import permutations
from typing import NamedTuple

import slicer

from ..geometry.matrices import IDENTITY, Matrix, applyToPoint, originOf, pointBefore
from ..geometry.vectors import Vector
from .flags import Flag

_STATUS = re.compile(r"(OpenIGTLink\.(.+?)To([^a-z].*)Transform)Status")
# Plus prints six digits, which leaves the right pair 0.02 mm of play.
_STILL_MM = 0.25
_FRAMES_OF_PROOF = 10
_LEAP_MM = 30.0


class _Tool(NamedTuple):
    toTracker: Matrix
    word: str
    attribute: str
    tracker: str


Pair = tuple[str, str]
"""A probe and a reference. The reference is "" for an image that lies in the tracker's frame."""


def _toolsOf(image: slicer.vtkMRMLVolumeNode) -> dict[str, _Tool]:
    tools = {}
    for match in filter(None, map(_STATUS.fullmatch, image.GetAttributeNames())):
        try:
            matrix = tuple(map(float, (image.GetAttribute(match[1]) or "").split()))
        except ValueError:
            matrix = ()
        word = image.GetAttribute(match[0]) or "OK"
        tools[match[2]] = _Tool(matrix if len(matrix) == 16 else IDENTITY, word, match[0], match[3])
    return tools


class Carriers:
    def __init__(self, image: slicer.vtkMRMLVolumeNode) -> None:
        self._image = image
        self._candidates: dict[Pair, Vector] = {}
        """Each pair that may still be the right one, and where it sees the image."""
        self._frames = 0
        """Since the candidates were listed."""
        self._wereSeen: set[str] = set()
        self._corner: Vector | None = None

    def addFrame(self, pose: Matrix) -> None:
        tools, corner = _toolsOf(self._image), originOf(pose)
        seen = {name for name, tool in tools.items() if tool.word == "OK"}
        self._wereSeen |= seen
        hasLeapt = self._corner is not None and math.dist(corner, self._corner) > _LEAP_MM
        isFirst, self._corner = self._corner is None, corner
        fitting = {
            pair: place
            for pair, place in self._candidates.items()
            if math.dist(self._seenFrom(pair, tools, corner), place) < _STILL_MM
        }
        if not fitting and (hasLeapt or self._frames >= _FRAMES_OF_PROOF):
            # No pair explains the frame, as when a registration is part of the pose. The flag that rose with it does.
            lost = self._wereSeen.intersection(tools) - seen
            fitting = {pair: place for pair, place in self._candidates.items() if not lost.isdisjoint(pair)}
            self._frames = _FRAMES_OF_PROOF
        if fitting:
            self._candidates, self._frames = fitting, self._frames + 1
            return
        reference = self._namedReference(tools)
        if reference is None:
            pairs = [*permutations(seen, 2), *((probe, "") for probe in seen)]
        else:  # A probe may be hidden from the start, and is then as missing as a tool that nobody uses.
            pairs = [(probe, reference) for probe in (tools if isFirst else seen) if probe != reference]
        self._candidates, self._frames = {pair: self._seenFrom(pair, tools, corner) for pair in pairs}, 0

    def flag(self) -> Flag | None:
        tools = _toolsOf(self._image)
        flagged = {name for name, tool in tools.items() if tool.word != "OK"}
        reference = self._namedReference(tools)
        if reference in flagged:
            culprits = {reference}
        elif self._frames and all(not flagged.isdisjoint(pair) for pair in self._candidates):
            culprits = flagged.intersection(name for pair in self._candidates for name in pair)
        else:
            return None
        names = sorted(culprits & self._wereSeen or culprits)
        attributes = tuple(tools[name].attribute for name in names)
        return Flag(tools[names[0]].word, self._image, attributes, " or ".join(names))

    def _namedReference(self, tools: dict[str, _Tool]) -> str | None:
        """Plus names an image after the frame that it lies in: Image_Reference."""
        name = self._image.GetAttribute("OriginalNodeName") or self._image.GetName() or ""
        frames = {**{tool.tracker: "" for tool in tools.values()}, **{tool: tool for tool in tools}}
        return frames.get(max((frame for frame in frames if name.endswith(f"_{frame}")), key=len, default=""))

    @staticmethod
    def _seenFrom(pair: Pair, tools: dict[str, _Tool], corner: Vector) -> Vector:
        probe, reference = (tools[name].toTracker if name in tools else IDENTITY for name in pair)
        return pointBefore(probe, applyToPoint(reference, corner))
