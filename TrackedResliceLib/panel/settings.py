"""The settings of one view, or of several at once: which apply, what they are, and what an edit changes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import slicer

from ..errors import SettingsError
from ..following.follower import Follower
from ..following.reslicer import Reslicer, viewsOf
from ..following.settings import Settings, changed, obstacleToToolRule
from ..geometry.vectors import Vector

# The view itself is chosen in its row.
FIELDS = tuple(field.name for field in fields(Settings) if field.name != "view")

_APPLIES: dict[str, Callable[[Follower], bool]] = {
    "toolAxis": lambda view: view.driver is not None and bool(view.driver.IsA("vtkMRMLTransformNode")),
    "spin": lambda view: view.settings.view in ("inline", "inline90"),
    "convention": lambda view: view.settings.rule != "tool",
    "hysteresis": lambda view: (
        view.settings.rule != "tool" and view.settings.view not in ("axial", "sagittal", "coronal")
    ),
    "up": lambda view: view.settings.rule == "up",
    "backupUp": lambda view: view.settings.rule == "up",
    "surgeon": lambda view: view.settings.rule == "surgeon",
    "prone": lambda view: view.settings.rule == "surgeon",
    "path": lambda view: view.settings.rule != "tool",
}


class Form(NamedTuple):
    values: dict[str, Any]
    """Only the settings that apply, each as the first view that it applies to has it."""
    differing: frozenset[str]
    allowsToolRule: bool


def _concerned(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode], name: str = "") -> list[Follower]:
    followers = viewsOf(reslicer).followers
    views = [followers[sliceNode] for sliceNode in sliceNodes if sliceNode in followers]
    return list(filter(_APPLIES.get(name), views))


def formOf(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> Form:
    values = {
        name: [getattr(view.settings, name) for view in _concerned(reslicer, sliceNodes, name)] for name in FIELDS
    }
    return Form(
        {name: each[0] for name, each in values.items() if each},
        frozenset(name for name, each in values.items() if len(set(each)) > 1),
        not any(obstacleToToolRule(view.settings, view.driver) for view in _concerned(reslicer, sliceNodes)),
    )


def edit(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode], name: str, value: Any) -> None:
    """Changes all the views, or none. Views that look ahead by different distances keep their spacing."""
    views = _concerned(reslicer, sliceNodes, name)
    values = [value] * len(views)
    if name == "tipOffset":
        values = [value + (view.settings.tipOffset - views[0].settings.tipOffset) for view in views]
    for view, each in zip(views, values, strict=True):
        changed(view.settings, {name: each}, view.driver, view.sliceNode.GetScene())
    with reslicer.batch():
        for view, each in zip(views, values, strict=True):
            reslicer.configure(view.sliceNode, **{name: each})


def liveLinks(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> list[slicer.vtkMRMLNode]:
    """What a list of trackers starts from, so that turning detection off turns no alarm off."""
    views = _concerned(reslicer, sliceNodes)
    return [link.node for view in views for link in view.health.links if view.health.isLive(link, view.settings)]


def directionText(direction: str | Vector) -> str:
    return direction if isinstance(direction, str) else ", ".join(f"{part:g}" for part in direction)


def parseDirection(text: str) -> str | tuple[float, ...]:
    words = text.replace(",", " ").split()
    if len(words) == 1:
        return words[0].upper()
    try:
        return tuple(map(float, words))
    except ValueError:
        raise SettingsError(
            f"a direction is one of the letters R, A, S, L, P, I, or three numbers, not {text!r}"
        ) from None
