"""The page's text and layout."""

from collections.abc import Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

import numpy as np

from ...files.text.numbers import Array
from .findings import STRAIGHT_WITHIN, Review
from .markup import element

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_COLUMNS = ("Lead", "Contacts", "From the tip", "Length (mm)", "Spacing (mm)", "Bend (mm)", "To check")
_LEGEND = (
    "Bend is the largest distance of a contact from the straight line fitted to its lead. "
    "The two inline views hold that line, at right angles to each other. "
    "Each cross-section lies across it, centred on one contact.",
    f"A yellow ring is a contact within {STRAIGHT_WITHIN:g} mm of the plane. A dashed blue ring is farther in front of "
    "it or behind it, so the anatomy under that ring is not the contact's. Rings do not show a contact's size.",
    "Letters give the patient's direction at each edge (right, left, anterior, posterior, superior, inferior); "
    "two letters mean that it is oblique. "
    "The convention is radiological: in axial and coronal views the patient's left is on the right.",
)
_OVERVIEW_LEGEND = (
    "All leads are projected onto these slices, and few lie in them. "
    "A dot marks each tip, and each contact of a grid or a strip."
)
_SECTIONS_LEGEND = "Cross-sections from the tip outward, each with its position as R, A, S in mm."
_SURFACE_LEGEND = (
    "A grid or a strip has no line and no tip. The views above go through its middle contact, and name only the "
    "contacts that lie in them. Below is a slice through each contact, with its position as R, A, S in mm."
)


def document(title: str, header: Sequence[Element], sections: Sequence[Element]) -> str:
    style = Element("style")
    style.text = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        style,
    )
    switch = element("label", element("input", type="checkbox", id="marks", checked=""), "Marks")
    body = element(
        "body",
        element("nav", switch, element("a", "Index", href="#index")),
        element("header", element("h1", title), *header),
        element("main", *sections),
    )
    return f"<!DOCTYPE html>\n{tostring(element('html', head, body, lang='en'), 'unicode', method='html')}\n"


def frontMatter(
    summary: str, warnings: Sequence[str], notes: Sequence[str], overview: Sequence[Element], reviews: Sequence[Review]
) -> list[Element]:
    parts = [element("p.summary", summary), *(element("p.warning", warning) for warning in warnings)]
    if notes:
        parts.append(element("ul.notes", *(element("li", note) for note in notes)))
    rows = (_indexRow(number, review) for number, review in enumerate(reviews, 1))
    heading = element("thead", element("tr", *(element("th", column) for column in _COLUMNS)))
    return [
        *parts,
        element("div.overview", *overview),
        element("p.legend", _OVERVIEW_LEGEND),
        element("div.index", element("table", heading, element("tbody", *rows)), id="index"),
        *(element("p.legend", paragraph) for paragraph in _LEGEND),
    ]


def leadSection(
    number: int, review: Review, title: str, views: Sequence[Element], crossSections: Sequence[Element]
) -> Element:
    legend = _SURFACE_LEGEND if review.lead.isSurface else _SECTIONS_LEGEND
    return element(
        "section",
        # The title again, so that a printed sheet on its own says whose it is.
        element("div.heading", element("h2", review.lead.name), element("span", title)),
        *(element("p.warning", element("b", f"{found.headline}."), found.detail) for found in review.findings),
        element("div.views", *views),
        *([element("p.legend", legend), element("div.contacts", *crossSections)] if crossSections else []),
        id=f"lead-{number}",
    )


def figure(drawing: Element, name: str, position: Array | None = None, isInside: bool = True) -> Element:
    caption = element("figcaption", element("b", name))
    if position is not None:
        caption.append(
            element("span", ", ".join(f"{round(value, 1) + 0.0:.1f}".replace("-", "−") for value in position))
        )
    if not isInside:
        caption.append(element("span.flag", "outside the volume"))
    return element("figure", drawing, caption)


def _indexRow(number: int, review: Review) -> Element:
    names = review.lead.contactNames
    span = names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
    measures = ["", "", ""]
    if review.alongLine is not None and review.offLine is not None:
        gaps = np.linalg.norm(np.diff(review.lead.positions, axis=0), axis=1)
        spacing = " to ".join(dict.fromkeys(f"{gap:.1f}" for gap in (gaps.min(), gaps.max())))
        measures = [f"{np.ptp(review.alongLine):.1f}", spacing, f"{review.offLine.max():.1f}"]
    return element(
        "tr",
        element("td", element("a", review.lead.name, href=f"#lead-{number}")),
        element("td", str(len(names))),
        element("td", f"{span} (grid or strip, no tip)" if review.lead.isSurface else span),
        *(element("td", measure) for measure in measures),
        element("td.flag", "; ".join(found.headline for found in review.findings)),
    )
