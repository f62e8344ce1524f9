"""Coordinate frames by name, as Plus names them: "StylusToTracker" takes points from Stylus to Tracker."""

import re
from collections import deque
from collections.abc import Iterable

from ...errors import FileError
from ..text.reporting import listed, quoted

Link = tuple[str, bool]
"""A transform's name, and whether it is to be inverted."""
_Neighbours = dict[str, list[tuple[str, Link]]]


def splitName(name: str) -> tuple[str, str]:
    """The source and the target. They part at the one "To" that no small letter follows, so "Tool" is safe."""
    joints = [found.start() for found in re.finditer("To(?=.)", name) if not name[found.end()].islower()]
    if len(joints) != 1 or joints[0] == 0:
        raise FileError(f'{quoted(name)} is not a transform name: it needs two frames joined by one "To", as in AToB')
    return _capitalized(name[: joints[0]]), _capitalized(name[joints[0] + 2 :])


def joinName(source: str, target: str) -> str:
    return f"{_capitalized(source)}To{_capitalized(target)}"


def recordedName(name: str) -> str:
    """Slicer records the node X as "X-Sequence". Where X names no frames, its matrix leads to its parent."""
    if sequence := re.fullmatch(r"(.+?)(Transform)?-Seq(uence)?(_[0-9]+)?|Sequence(_[0-9]+)?", name):
        name = sequence[1] or name
        name += "" if re.search(".To[^a-z]", name) else "ToParent"
    return joinName(*splitName(joinName(*splitName(name))))


def findChain(names: Iterable[str], tool: str, reference: str | None = None) -> list[Link]:
    """The fewest links that lead from `tool` to `reference`, nearest the tool first.

    Without a reference the chain ends at RAS if there is such a frame, and else at the tracker. Of two equally
    short chains, the one with the earlier names wins.
    """
    neighbours: _Neighbours = {}
    for name in names:
        source, target = splitName(name)
        neighbours.setdefault(source, []).append((target, (name, False)))
        neighbours.setdefault(target, []).append((source, (name, True)))
    start = _knownFrame(tool, "tool", neighbours)
    chains = _chainsFrom(start, neighbours)
    end = _defaultEnd(chains, neighbours) if reference is None else _knownFrame(reference, "reference", neighbours)
    if end == start:
        raise FileError(f"{start} is both the tool and the reference, so it would never move; name another frame")
    if end not in chains:
        raise FileError(
            f"no chain of transforms leads from {start} to {end}: {start} is linked only to "
            f"{listed(sorted(set(chains) - {start}), 40)}. Add the missing transform, or name another reference"
        )
    return chains[end]


def _capitalized(frame: str) -> str:
    return frame[:1].upper() + frame[1:]


def _knownFrame(name: str, role: str, frames: _Neighbours) -> str:
    matches = [name] if name in frames else [frame for frame in frames if frame.casefold() == name.casefold()]
    if len(matches) != 1:
        raise FileError(f"there is no {role} named {quoted(name)}; the names are: {listed(sorted(frames), 200)}")
    return matches[0]


def _chainsFrom(start: str, neighbours: _Neighbours) -> dict[str, list[Link]]:
    """The shortest chain to every frame within reach, shortest first."""
    chains: dict[str, list[Link]] = {start: []}
    waiting = deque([start])
    while waiting:
        frame = waiting.popleft()
        for neighbour, link in neighbours[frame]:
            if neighbour not in chains:
                chains[neighbour] = [*chains[frame], link]
                waiting.append(neighbour)
    return chains


def _defaultEnd(chains: dict[str, list[Link]], frames: _Neighbours) -> str:
    for wanted in ("ras", "tracker"):
        for frame in frames:
            if frame.casefold() == wanted:
                return frame
    # The tracker has another name: it is where the tool's transforms lead without being inverted.
    return [frame for frame, chain in chains.items() if not any(inverted for _, inverted in chain)][-1]
