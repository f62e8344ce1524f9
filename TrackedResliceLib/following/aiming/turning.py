"""How one view's picture lies on the screen, with what it remembers of earlier poses."""

from __future__ import annotations

from dataclasses import fields, replace

from ...geometry.canonical import FACES
from ...geometry.curves.views import CurveView
from ...geometry.matrices import Axes, orthonormalised, product
from ...geometry.options import History, ViewOptions
from ...geometry.orienting import orient
from ...geometry.views import VIEWS
from .lookout import Sight


def _ofPicture(options: ViewOptions) -> list[object]:
    return [getattr(options, field.name) for field in fields(ViewOptions)]


class Turning:
    def __init__(self, options: ViewOptions) -> None:
        self.history = History(options.hysteresis)
        self._options = options
        self._followsCurves = options.steady and VIEWS[options.view].needsAxis
        self._facesAtWork = None if options.rule == "tool" else FACES[options.convention or "radiological"]
        self._curveView: CurveView | None = None

    def inherit(self, old: Turning) -> None:
        hysteresis = self._options.hysteresis
        if self._options.view == old._options.view:
            self.history = old.history
            self.history.plane.hysteresis, self.history.atWork = hysteresis, None
        self.history.acrossAxis = replace(old.history.acrossAxis, hysteresis=hysteresis)
        if _ofPicture(self._options) == _ofPicture(old._options):
            self._curveView = old._curveView

    def forget(self) -> None:
        self.history.forget()
        self._curveView = None

    def orient(self, sight: Sight) -> tuple[Axes, bool]:
        inPatient, curve, worldToPatient = sight.focusInPatient, sight.curve, sight.worldToAnatomy
        if curve is None or not self._followsCurves:
            self.history.atWork = self._facesAtWork if sight.isWorking else None
            return orient(inPatient, self._options, self.history)
        if self._curveView is None or self._curveView.curve is not curve.shape.twistFree:
            self._curveView = CurveView(curve.shape.twistFree, self._options)
        toPatient = product(worldToPatient, curve.toWorld) if worldToPatient else curve.toWorld
        return self._curveView.orient(inPatient.along or 0.0, orthonormalised(toPatient))
