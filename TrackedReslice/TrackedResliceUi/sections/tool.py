"""The axis, the tip offset and the model of the chosen tool, before Follow as after it."""

from __future__ import annotations

from functools import partial

import slicer

from TrackedResliceLib.mrml.tools import Tool, isTool

from .fields import bind
from .section import Section


class ToolSection(Section):
    def setUp(self) -> None:
        self._showers = {name: bind(self, name, partial(self._edit, name)) for name in Tool._fields}

    def read(self) -> Tool | None:
        tool = self._tool()
        return self.controls.shapeOf(tool) if tool else None

    def show(self, shape: Tool | None) -> None:
        for name, value in (shape or Tool(showModel=False))._asdict().items():
            getattr(self.ui, f"{name}Field").enabled = shape is not None
            self._showers[name](value)

    def _tool(self) -> slicer.vtkMRMLTransformNode | None:
        """Also while other views follow a plan or an image."""
        tools = list(filter(isTool, self.controls.drivers() or [self.ui.toolSelector.currentNode()]))
        return tools[0] if len(tools) == 1 else None

    def _edit(self, name: str, value: object) -> None:
        if tool := self._tool():
            self.controls.reshape(tool, **{name: value})
