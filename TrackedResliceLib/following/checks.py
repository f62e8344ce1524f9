"""Checks on values from the user. Each returns the value in its plain, immutable form or raises a SettingsError."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np
import slicer

from ..errors import SettingsError
from ..geometry.matrices import LARGEST_ELEMENT
from ..geometry.vectors import DIRECTIONS, Vector
from ..mrml.nodes import isInScene

Check = Callable[[str, Any], Any]


def refuse(name: str, value: object, expected: str) -> SettingsError:
    shown = f"the {value.GetClassName()} '{value.GetName()}'" if isinstance(value, slicer.vtkMRMLNode) else repr(value)
    return SettingsError(f"{name} must be {expected}, not {shown}")


def _isNumber(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and -LARGEST_ELEMENT < value < LARGEST_ELEMENT  # type: ignore[operator]


def oneOf(choices: Iterable[str | None]) -> Check:
    allowed = tuple(choices)

    def check(name: str, value: Any) -> str | None:
        if not isinstance(value, str | None) or value not in allowed:
            raise refuse(name, value, "one of " + ", ".join(map(repr, allowed)))
        return allowed[allowed.index(value)]

    return check


def someOf(choices: tuple[str, ...]) -> Check:
    def check(name: str, value: Any) -> tuple[str, ...]:
        isList = isinstance(value, list | tuple | set | frozenset)
        if not isList or not all(isinstance(item, str) and item in choices for item in value):
            raise refuse(name, value, "a list of any of " + ", ".join(map(repr, choices)))
        return tuple(choice for choice in choices if choice in value)

    return check


def number(expected: str = "a finite number", within: Callable[[float], bool] = math.isfinite) -> Check:
    def check(name: str, value: Any) -> float:
        if not _isNumber(value) or not within(value):
            raise refuse(name, value, expected)
        return float(value)

    return check


positive = number("a number above 0", lambda value: value > 0)


def optional(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise refuse(name, value, "True or False")
    return bool(value)


def numbers(name: str, value: Any, count: int, expected: str) -> tuple[float, ...]:
    try:
        parts = tuple(value)
    except TypeError:
        parts = ()
    if len(parts) != count or not all(map(_isNumber, parts)):
        raise refuse(name, value, expected)
    return tuple(map(float, parts))


def point(name: str, value: Any, expected: str = "three finite numbers") -> Vector:
    x, y, z = numbers(name, value, 3, expected)
    return (x, y, z)


def direction(name: str, value: Any) -> str | Vector:
    if isinstance(value, str) and value in DIRECTIONS:
        return value
    expected = "one of the letters R, A, S, L, P, I, or three finite numbers that are not all 0"
    vector = point(name, value, expected)
    if math.hypot(*vector) < 1e-12:
        raise refuse(name, value, expected)
    return vector


def node(expected: str, *classNames: str) -> Check:
    def check(name: str, value: Any) -> slicer.vtkMRMLNode:
        if not isinstance(value, slicer.vtkMRMLNode) or not any(map(value.IsA, classNames)):
            raise refuse(name, value, expected)
        return value

    return check


def listOf(check: Check) -> Check:
    def checkEach(name: str, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple | set | frozenset):
            raise refuse(name, value, "a list of nodes")
        return tuple(dict.fromkeys(check(f"each of {name}", item) for item in value))

    return checkEach


sliceNode = node("a slice node", "vtkMRMLSliceNode")


def requireInScene(scene: slicer.vtkMRMLScene, name: str, value: slicer.vtkMRMLNode) -> None:
    if not isInScene(scene, value):
        raise SettingsError(f"{name}: '{value.GetName()}' is not in the Reslicer's scene")
