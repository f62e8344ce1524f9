"""A picture with its edge letters, its scale bar and its contacts, as SVG."""

import base64
import io
import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from ...files.points.leads import Lead
from ...files.text.numbers import Array
from ...geometry.letters import lettersFor
from .cutting import Cut
from .findings import STRAIGHT_WITHIN
from .markup import element

# A drawing's side in its own units. Text is about 12 units high, so a smaller side gives larger text.
_INLINE, _OVERVIEW, _SECTION = 440, 340, 150
_LINE_HEIGHT = 13
_LETTER_WIDTH = 7.5
_LONGEST_LABEL = 18


def drawInline(cut: Cut, lead: Lead, description: str) -> Element:
    places, depths = cut.locate(lead.positions)
    places = places * _INLINE
    radius = min(max(1.5 * _INLINE / cut.millimetres, 2.5), 7)
    rings = [
        element("circle.off" if depth > STRAIGHT_WITHIN else "circle", element("title", name), cx=x, cy=y, r=radius)
        for name, (x, y), depth in zip(lead.contactNames, places, depths, strict=True)
    ]
    path = [_line(places[0], places[1], "line.path")] if len(places) == 2 and not lead.isSurface else []
    # The names of a whole grid would cover the picture.
    named = [index for index, depth in enumerate(depths) if depth <= STRAIGHT_WITHIN or not lead.isSurface]
    labels = _contactLabels([lead.contactNames[index] for index in named], places[named], radius)
    return _drawing(cut, _INLINE, description, [*path, *rings, *labels])


def drawSection(cut: Cut, position: Array, description: str) -> Element:
    """The crosshair is open, to leave the contact itself uncovered."""
    centre = cut.locate(position[np.newaxis])[0][0] * _SECTION
    ticks = [_line(centre + 10 * way, centre + 19 * way) for way in np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])]
    return _drawing(cut, _SECTION, description, ticks)


def drawOverview(cut: Cut, leads: Sequence[Lead], description: str) -> Element:
    """Each lead is projected onto the plane, and named at its outer end."""
    marks, taken = [], np.empty((0, 3))
    for lead in leads:
        places = cut.locate(lead.positions)[0] * _OVERVIEW
        if not lead.isSurface:
            marks.append(element("polyline", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in places)))
        marks += [element("circle.tip", cx=x, cy=y, r=1.8) for x, y in (places if lead.isSurface else places[:1])]
        if not ((places[-1] > 0) & (places[-1] < _OVERVIEW)).all():
            continue
        name = _shortened(lead.name)
        halfWidth = len(name) * _LETTER_WIDTH / 2
        centre = _freePlace(places[-1], places[-1] - places[0], halfWidth, taken)
        taken = np.vstack([taken, (*centre, halfWidth)])
        half = np.array([halfWidth, _LINE_HEIGHT / 2])
        edge = np.clip(places[-1], centre - half, centre + half)
        marks += [_line(places[-1], edge, "line.leader"), element("text", name, x=centre[0], y=centre[1])]
    return _drawing(cut, _OVERVIEW, description, sorted(marks, key=lambda mark: mark.tag == "text"))


def _drawing(cut: Cut, side: int, description: str, marks: list[Element]) -> Element:
    right, up, _ = cut.axes
    edges = [
        ("left", -right, 4, side / 2),
        ("right", right, side - 4, side / 2),
        ("top", up, side / 2, 11),
        ("bottom", -up, side / 2, side - 10),
    ]
    letters = [element(f"text.edge.{edge}", lettersFor(tuple(way.tolist())), x=x, y=y) for edge, way, x, y in edges]
    return element(
        "svg",
        element("image", href=_dataUrl(cut), width=side, height=side),
        element("g.halo", *(Element(mark.tag, mark.attrib) for mark in marks if mark.tag != "text")),
        element("g.marks", *marks),
        *letters,
        _scaleBar(cut, side),
        viewBox=f"0 0 {side} {side}",
        role="img",
        aria_label=description,
    )


def _dataUrl(cut: Cut) -> str:
    pixels = np.asarray(cut.picture)
    isGrey = (pixels == pixels[..., :1]).all()
    file = io.BytesIO()
    (cut.picture.convert("L") if isGrey else cut.picture).save(file, "PNG")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _scaleBar(cut: Cut, side: int) -> Element:
    longest = cut.millimetres * 0.26
    decade = 10.0 ** math.floor(math.log10(longest))
    millimetres = max(step * decade for step in (1, 2, 5) if step * decade <= longest)
    bar = element("rect", x=6, y=side - 8, width=millimetres * side / cut.millimetres, height=2.5)
    return element("g.scale", bar, element("text", f"{millimetres:g} mm", x=6, y=side - 17))


def _line(start: Array, end: Array, tag: str = "line") -> Element:
    return element(tag, x1=start[0], y1=start[1], x2=end[0], y2=end[1])


def _shortened(name: str) -> str:
    """The end is kept, because the contact's number is there. The captions give names in full."""
    return name if len(name) <= _LONGEST_LABEL else f"{name[:7]}…{name[-10:]}"


def _contactLabels(names: Sequence[str], places: Array, radius: float) -> list[Element]:
    """Names stand in a row beside the lead, clear of the contacts and of each other. Above a flat lead they turn up."""
    isFlat = np.ptp(places[:, 0]) > np.ptp(places[:, 1])
    along, aside = (0, np.array([0.0, -1.0])) if isFlat else (1, np.array([1.0, 0.0]))
    order = np.argsort(places[:, along], kind="stable")
    room = (_INLINE - 40) // _LINE_HEIGHT
    named = order[np.linspace(0, len(order) - 1, min(len(order), room)).round().astype(int)]
    labels = []
    for index, spread in zip(named, _spreadOut(places[named, along]), strict=True):
        name = _shortened(names[index])
        anchor = places[index] + (radius + 22) * aside
        # A name that would leave the picture goes to the other side of its contact.
        end = anchor + len(name) * _LETTER_WIDTH * aside
        fits = 0 < end[1 - along] < _INLINE
        way = aside if fits else -aside
        anchor = places[index] + (radius + 22) * way
        anchor[along] = spread
        turn = f"rotate({-90 if isFlat else 0} {anchor[0]:.2f} {anchor[1]:.2f})"
        labels.append(_line(places[index] + (radius + 2) * way, anchor - 3 * way, "line.leader"))
        labels.append(
            element(f"text.name.{'left' if fits else 'right'}", name, x=anchor[0], y=anchor[1], transform=turn)
        )
    return labels


def _spreadOut(wanted: Array) -> Array:
    """Sorted places, moved apart to a line's height: the mean of pushing them all forward and all backward."""
    steps = _LINE_HEIGHT * np.arange(len(wanted))
    forward = np.maximum.accumulate(wanted - steps)
    backward = np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    spread: Array = np.clip((forward + backward) / 2, 20, _INLINE - 20 - steps[-1]) + steps
    return spread


def _freePlace(end: Array, outward: Array, halfWidth: float, taken: Array) -> Array:
    """The centre for a name beyond a lead's end. `taken` has a row of x, y and half the width for each other name."""
    heading = math.atan2(outward[1], outward[0])
    turns, gaps = (grid.ravel() for grid in np.meshgrid(np.radians([0, 30, -30, 60, -60, 90, -90]), [3, 12, 24, 36]))
    ways = np.column_stack([np.cos(heading + turns), np.sin(heading + turns)])
    half = np.array([halfWidth, _LINE_HEIGHT / 2])
    centres = np.clip(end + ways * (half + gaps[:, np.newaxis]), half + 20, _OVERVIEW - 20 - half)
    apart = np.abs(centres[:, np.newaxis] - taken[:, :2])
    overlaps = ((apart[..., 0] < halfWidth + taken[:, 2] + 3) & (apart[..., 1] < _LINE_HEIGHT)).sum(axis=1)
    best: Array = centres[overlaps.argmin()]
    return best
