"""The settings of one view, or of several at once: which apply, what they are, and what an edit changes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import slicer

from ..errors import SettingsError
from ..following.monitor import Snapshot
from ..following.reslicer import Reslicer, monitorOf
from ..following.settings import Settings, changed, obstacleToToolRule
from ..geometry.vectors import Vector
from ..mrml.tools import Tool
from .follow import Plan

_ELSEWHERE_IN_THE_PANEL = ("view", "lookAhead", *Tool._fields, *Plan._fields)
FIELDS = tuple(field.name for field in fields(Settings) if field.name not in _ELSEWHERE_IN_THE_PANEL)

_APPLIES: dict[str, Callable[[Snapshot], bool]] = {
    "smoothing": lambda view: view.kind is not None and view.kind.hasRoll,
    "spin": lambda view: view.settings.view in ("inline", "inline90"),
    "convention": lambda view: view.settings.rule != "tool",
    "hysteresis": lambda view: (
        view.settings.rule != "tool" and view.settings.view not in ("axial", "sagittal", "coronal")
    ),
    "up": lambda view: view.settings.rule == "up",
    "backupUp": lambda view: view.settings.rule == "up",
    "surgeon": lambda view: view.settings.rule == "surgeon",
    "prone": lambda view: view.settings.rule == "surgeon",
    "steady": lambda view: view.settings.rule != "tool",
}


class Form(NamedTuple):
    values: dict[str, Any]
    """Only the settings that apply, each as the first view that it applies to has it."""
    differing: frozenset[str]
    allowsToolRule: bool


def _concerned(
    reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode], name: str = ""
) -> dict[slicer.vtkMRMLSliceNode, Snapshot]:
    views, applies = monitorOf(reslicer).snapshots(), _APPLIES.get(name, bool)
    return {node: views[node] for node in sliceNodes if node in views and applies(views[node])}


def formOf(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> Form:
    values = {
        name: [getattr(view.settings, name) for view in _concerned(reslicer, sliceNodes, name).values()]
        for name in FIELDS
    }
    return Form(
        {name: each[0] for name, each in values.items() if each},
        frozenset(name for name, each in values.items() if len(set(each)) > 1),
        not any(obstacleToToolRule(view.settings, view.driver) for view in _concerned(reslicer, sliceNodes).values()),
    )


def edit(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode], name: str, value: Any) -> None:
    """Changes all the views, or none. Views that look ahead by different distances keep their spacing."""
    views = _concerned(reslicer, sliceNodes, name)
    values = dict.fromkeys(views, value)
    if name == "lookAhead" and views:
        first = next(iter(views.values())).settings.lookAhead
        values = {node: value + (view.settings.lookAhead - first) for node, view in views.items()}
    for node, view in views.items():
        changed(view.settings, {name: values[node]}, view.driver, node.GetScene())
    with reslicer.batch():
        for node in views:
            reslicer.configure(node, **{name: values[node]})


def liveLinks(reslicer: Reslicer, sliceNodes: Sequence[slicer.vtkMRMLSliceNode]) -> list[slicer.vtkMRMLNode]:
    """What a list of trackers starts from, so that turning detection off turns no alarm off."""
    links = monitorOf(reslicer).links
    return [link for node in _concerned(reslicer, sliceNodes) for link, isLive in links(node).items() if isLive]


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
