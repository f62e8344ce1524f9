"""Draws a view's annotations on any renderer whose pixels are the slice node's XY."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

import slicer
import vtk

from .annotations import Annotations, annotate
from .observers import Observers
from .shapes import Shapes
from .viewSet import ViewSet

Colour = tuple[float, float, float]

_WHITE, _YELLOW, _GREEN = (1.0, 1.0, 1.0), (1.0, 0.85, 0.1), (0.3, 1.0, 0.4)
_MARGIN = 5


class _Label(NamedTuple):
    x: float
    y: float
    """The place as a share of the view's width and height."""
    colour: Colour
    scale: float = 1.0
    background: Colour = (0.0, 0.0, 0.0)
    backgroundOpacity: float = 0.5


# The lower left corner stays free for the names that Slicer's Data Probe writes there.
_LABELS = {
    "left": _Label(0.0, 0.5, _WHITE, 1.2),
    "right": _Label(1.0, 0.5, _WHITE, 1.2),
    "top": _Label(0.5, 1.0, _WHITE, 1.2),
    "bottom": _Label(0.5, 0.0, _WHITE, 1.2),
    "name": _Label(0.0, 1.0, _WHITE),
    "distances": _Label(1.0, 0.0, _GREEN),
    "mirrored": _Label(1.0, 1.0, (0.0, 0.0, 0.0), 1.0, _YELLOW, 1.0),
    "banner": _Label(0.5, 0.75, _WHITE, 1.15, (0.75, 0.0, 0.0), 1.0),
}


class Overlay:
    """Empty while the view is not following. It is worked out when the renderer draws, so a pose costs it nothing."""

    def __init__(self, renderer: vtk.vtkRenderer, sliceNode: slicer.vtkMRMLSliceNode, views: ViewSet) -> None:
        self.renderer = renderer
        self.sliceNode = sliceNode
        self._views = views
        self._drawn = Annotations()
        self._size = (0, 0)
        self._lastSeen = self._source()
        self._shapes = Shapes()
        self._labels = {place: _textActor(label) for place, label in _LABELS.items()}
        self._actors = [self._shapes.actor, *self._labels.values()]
        for actor in self._actors:
            actor.SetLayerNumber(10)  # Over what Slicer adds later, such as segmentations.
            actor.VisibilityOff()
            actor.PickableOff()
            renderer.AddViewProp(actor)
        self._observers = Observers()
        self._observers.add(renderer, vtk.vtkCommand.StartEvent, lambda *_: self.update())

    def remove(self) -> None:
        self._observers.clear()
        for actor in self._actors:
            self.renderer.RemoveViewProp(actor)

    def hasNews(self) -> bool:
        """Whether a render is due. True once for each change: the tool can move or get lost on a plane that stays."""
        seen, self._lastSeen = self._lastSeen, self._source()
        return seen != self._lastSeen

    def update(self) -> None:
        wanted = annotate(self.sliceNode, self._views.followers.get(self.sliceNode))
        size = self.renderer.GetSize()
        drawn = self._drawn if size == self._size else None
        self._drawn, self._size = wanted, size
        for place, actor in self._labels.items():
            if drawn is None or wanted.texts.get(place) != drawn.texts.get(place):
                _setText(actor, _LABELS[place], wanted.texts.get(place), size)
        if drawn is None or (wanted.lines, wanted.veil) != (drawn.lines, drawn.veil):
            self._shapes.show(wanted, size)

    def _source(self) -> object:
        follower = self._views.followers.get(self.sliceNode)
        return follower and (follower.shot, follower.verdict, follower.settings)


def _textActor(label: _Label) -> vtk.vtkTextActor:
    actor = vtk.vtkTextActor()
    style = actor.GetTextProperty()
    style.SetColor(label.colour)
    style.SetBold(label.scale > 1.0)
    style.SetBackgroundColor(label.background)
    style.SetBackgroundOpacity(label.backgroundOpacity)
    style.SetJustification(round(2 * label.x))
    style.SetVerticalJustification(min(int(2 * label.y), 2))
    return actor


def _setText(actor: vtk.vtkTextActor, label: _Label, text: str | None, size: tuple[int, int]) -> None:
    actor.SetVisibility(bool(text))
    if not text:
        return
    fontSize = round(label.scale * min(max(min(size) / 28, 11), 30))
    columns = max(int(size[0] / (0.62 * fontSize)), 12)
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, columns, max_lines=4)]
    # VTK would typeset what stands between dollar signs, and split at bars. A node's name is plain text.
    actor.SetInput("\n".join(lines).replace("$", r"\$").replace("|", "¦"))
    actor.GetTextProperty().SetFontSize(fontSize)
    actor.SetPosition(
        _MARGIN + round(label.x * (size[0] - 2 * _MARGIN)), _MARGIN + round(label.y * (size[1] - 2 * _MARGIN))
    )
