"""Whether the links of one view can be trusted."""

from __future__ import annotations

import slicer

from ..tracking.links import Link, ticks
from .settings import Settings
from .status import State

Verdict = tuple[State, str, "slicer.vtkMRMLNode | None"]

_TRACKING: Verdict = (State.TRACKING, "", None)
_STATIC: Verdict = (State.STATIC, "", None)


def flaggedReason(node: slicer.vtkMRMLNode, flag: str) -> str:
    return f"{node.GetName()} is reported as {flag}"


class Health:
    """Lives from one follow() to the next."""

    def __init__(self) -> None:
        self.links: list[Link] = []
        self._followTick = next(ticks)

    def isLive(self, link: Link, settings: Settings) -> bool:
        if settings.notLive and link.node in settings.notLive:
            return False
        return link.streamTick > self._followTick if settings.live is None else link.node in settings.live

    def judge(self, settings: Settings, now: float) -> Verdict:
        verdict, timeout = _STATIC, settings.timeout
        for link in self.links:
            if link.flag is not None:
                return (State.STALE, flaggedReason(link.node, link.flag), link.node)
            if timeout is not None and now - link.fedAt >= timeout:
                if verdict[2] is None and self.isLive(link, settings):
                    verdict = (State.STALE, f"{link.node.GetName()} has been silent for over {timeout:g} s", link.node)
            elif verdict is _STATIC and self.isLive(link, settings):
                verdict = _TRACKING
        return verdict
