"""Whether the links of one view can be trusted."""

from __future__ import annotations

from collections.abc import Collection
from typing import Protocol

import slicer

from .feeders.feeder import Timeout
from .link import Link, ticks
from .states import State, Verdict

_TRACKING: Verdict = (State.TRACKING, "", None)
_STATIC: Verdict = (State.STATIC, "", None)


class Policy(Protocol):
    @property
    def timeout(self) -> Timeout: ...
    @property
    def live(self) -> Collection[slicer.vtkMRMLNode] | None: ...
    @property
    def notLive(self) -> Collection[slicer.vtkMRMLNode]: ...


class Health:
    """Lives from one follow() to the next."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.links: list[Link] = []
        self.outputs: dict[Link, Link] = {}
        """For each link that only a processor reads, the link in the view's own chains that it is computed into."""
        self.followTick = ticks.latest

    def alike(self, policy: Policy) -> Health:
        """For the same view, after the same follow()."""
        other = Health(policy)
        other.links, other.outputs, other.followTick = self.links, self.outputs, self.followTick
        return other

    def isLive(self, link: Link) -> bool:
        live, notLive = self.policy.live, self.policy.notLive
        if live is None and not notLive:
            return link.feeder.isLive(link, self.followTick)
        output = self.outputs.get(link, link)
        if link.node in notLive or output.node in notLive:
            return False
        if live is None or (output is not link and output.node in live):
            return link.node in (live or ()) or link.feeder.isLive(link, self.followTick)
        return link.node in live

    def judge(self, now: float) -> Verdict:
        verdict, timeout = _STATIC, self.policy.timeout
        for link in self.links:
            if link.fault is not None:
                return (State.STALE, link.fault, link.node)
            if verdict[2] is None and self.isLive(link):
                if reason := link.feeder.lapse(link, timeout, now):
                    verdict = (State.STALE, reason, link.node)
                elif not link.feeder.isPaused:
                    verdict = _TRACKING
        return verdict

    def noteLoss(self) -> None:
        for link in self.links:
            link.feeder.noteLoss()

    @property
    def isPaused(self) -> bool:
        return any(link.feeder.isPaused for link in self.links)

    def unwatched(self) -> list[slicer.vtkMRMLNode]:
        """The links whose alarm the user has turned off."""
        return [
            link.node
            for link in self.links
            if link.isDismissed or (link.node in self.policy.notLive and link.feeder.isLive(link, 0))
        ]
