"""VTK observers that can all be removed at once."""

from __future__ import annotations

from collections.abc import Callable

import vtk


class Observers:
    def __init__(self) -> None:
        self._added: list[tuple[vtk.vtkObject, int]] = []

    def add(self, subject: vtk.vtkObject, event: int, callback: Callable[..., None], priority: float = 0.0) -> None:
        self._added.append((subject, subject.AddObserver(event, callback, priority)))

    def addForNode(self, scene: vtk.vtkObject, event: int, callback: Callable[[vtk.vtkObject], None]) -> None:
        """For the scene's events that carry a node."""
        self.add(scene, event, vtk.calldata_type(vtk.VTK_OBJECT)(lambda caller, name, node: callback(node)))

    def clear(self) -> None:
        while self._added:
            subject, tag = self._added.pop()
            subject.RemoveObserver(tag)
