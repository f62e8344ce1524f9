"""The settings of one following view, and their validation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import slicer

from ..errors import SettingsError
from ..geometry.canonical import CANONICAL_VIEWS, LARGEST_HYSTERESIS
from ..geometry.options import ViewOptions
from ..geometry.poses import TOOL_AXES
from ..geometry.rules import AWAY_FROM_SURGEON, RULES
from ..geometry.views import VIEWS
from . import checks
from .drivers import kindOf

OVERLAY_PARTS = ("letters", "name", "tool", "guidance")


@dataclass(frozen=True, kw_only=True)
class Settings(ViewOptions):
    """An immutable value. Change a view's settings with `Reslicer.configure`."""

    toolAxis: str = "+Z"
    tipOffset: float = 0.0
    centering: str = "tip"
    fieldOfView: float | None = None
    path: slicer.vtkMRMLMarkupsNode | None = None
    anatomy: slicer.vtkMRMLTransformNode | None = None
    timeout: float | str | None = 1.0
    live: tuple[slicer.vtkMRMLNode, ...] | None = None
    notLive: tuple[slicer.vtkMRMLNode, ...] = ()
    whenLost: str = "dim"
    allowNonRigid: bool = False
    smoothing: float = 0.0
    lookAhead: float = 0.0
    target: slicer.vtkMRMLMarkupsNode | None = None
    tolerance: float = 2.0
    overlay: tuple[str, ...] = OVERLAY_PARTS


NODE_SETTINGS = ("path", "target", "anatomy")
PATH_CLASSES = ("vtkMRMLMarkupsLineNode", "vtkMRMLMarkupsCurveNode")
TARGET_CLASSES = ("vtkMRMLMarkupsFiducialNode", "vtkMRMLMarkupsLineNode")
NODE_LIST_SETTINGS = ("live", "notLive")
LINK_CLASSES = ("vtkMRMLTransformNode", "vtkMRMLVolumeNode")
CHOICES: dict[str, tuple[str | None, ...]] = {
    "view": tuple(VIEWS),
    "rule": RULES,
    "toolAxis": tuple(TOOL_AXES),
    "centering": ("tip", "fixed", "inView"),
    "convention": (None, *CANONICAL_VIEWS),
    "surgeon": tuple(AWAY_FROM_SURGEON),
    "whenLost": ("dim", "hide"),
}

_seconds = checks.optional(checks.number("a number above 0, 'auto' or None", lambda value: value > 0))
_links = checks.listOf(checks.node("a transform or a volume", *LINK_CLASSES))
_CHECKS: dict[str, checks.Check] = {
    **{name: checks.oneOf(choices) for name, choices in CHOICES.items()},
    "tipOffset": checks.number(),
    "spin": checks.number(),
    "rotation": checks.number(),
    "hysteresis": checks.number(f"from 0 to {LARGEST_HYSTERESIS:g}", lambda value: 0 <= value <= LARGEST_HYSTERESIS),
    "up": checks.direction,
    "backupUp": checks.direction,
    "prone": checks.flag,
    "flip": checks.flag,
    "allowNonRigid": checks.flag,
    "fieldOfView": checks.optional(checks.positive),
    "timeout": lambda name, value: "auto" if isinstance(value, str) and value == "auto" else _seconds(name, value),
    "path": checks.optional(checks.node("a markups line, a curve or None", *PATH_CLASSES)),
    "target": checks.optional(checks.node("a point list, a markups line or None", *TARGET_CLASSES)),
    "steady": checks.flag,
    "smoothing": checks.number("0 or a time constant in seconds", lambda value: value >= 0),
    "lookAhead": checks.number(),
    "tolerance": checks.positive,
    "overlay": checks.someOf(OVERLAY_PARTS),
    "anatomy": checks.optional(checks.node("a transform node or None", "vtkMRMLTransformNode")),
    "live": checks.optional(_links),
    "notLive": _links,
}


def changed(
    settings: Settings, changes: Mapping[str, Any], driver: slicer.vtkMRMLNode | None, scene: slicer.vtkMRMLScene
) -> Settings:
    """`settings` with `changes`, checked one by one and as a whole. `driver` is None once it was deleted."""
    for name in changes:
        if name not in _CHECKS:
            raise SettingsError(f"there is no setting {name!r}; the settings are {', '.join(sorted(_CHECKS))}")
    result = replace(settings, **{name: _CHECKS[name](name, value) for name, value in changes.items()})
    for name in (*NODE_SETTINGS, *NODE_LIST_SETTINGS):
        for node in nodesOf(result, name):
            checks.requireInScene(scene, name, node)
    if result.rule == "tool" and (obstacle := obstacleToToolRule(result, driver)):
        raise SettingsError(f"rule 'tool' {obstacle}; the other rules are 'snap', 'up' and 'surgeon'")
    return result


def nodesOf(settings: Settings, name: str) -> tuple[slicer.vtkMRMLNode, ...]:
    value = getattr(settings, name)
    return () if value is None else value if name in NODE_LIST_SETTINGS else (value,)


def obstacleToToolRule(settings: Settings, driver: slicer.vtkMRMLNode | None) -> str | None:
    if VIEWS[settings.view].fixedToTool is None:
        allowed = ", ".join(repr(name) for name, view in VIEWS.items() if view.fixedToTool)
        return f"works with the views {allowed}, not with {settings.view!r}"
    if driver is not None and not kindOf(driver).hasRoll:
        return f"needs a driver with a roll, and '{driver.GetName()}' has none"
    if settings.path is not None:
        return "cannot be used with a path, which has no roll"
    return None
