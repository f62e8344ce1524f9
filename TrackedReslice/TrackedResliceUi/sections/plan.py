"""The planned path, the target and the tolerance. They rest while the views follow anything but a tool."""

from __future__ import annotations

from functools import partial

from TrackedResliceLib.mrml.tools import isTool
from TrackedResliceLib.panel.follow import Plan

from .fields import bind
from .section import Section


class PlanSection(Section):
    def setUp(self) -> None:
        self._showers = {name: bind(self, name, partial(self._edit, name)) for name in Plan._fields}

    def read(self) -> Plan | None:
        controls, chosen = self.controls, self.ui.toolSelector.currentNode()
        applies = controls.guidedViews() if controls.drivers() else chosen is None or isTool(chosen)
        return controls.plan() if applies else None

    def show(self, plan: Plan | None) -> None:
        for name, value in (plan or Plan())._asdict().items():
            getattr(self.ui, f"{name}Field").enabled = plan is not None
            self._showers[name](value)

    def _edit(self, name: str, value: object) -> None:
        self.controls.replan(**{name: value})
