"""A lead's measurements, and what a reviewer should be warned of."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...files.points.leads import Lead, splitContactName
from ...files.text.numbers import Array
from ...files.text.reporting import counted, listed

STRAIGHT_WITHIN = 1.0
_SHORTEST_REAL_LEAD = 1.0

IsInside = Callable[[Array], bool]


@dataclass(frozen=True)
class Finding:
    headline: str
    detail: str


@dataclass(frozen=True)
class Review:
    lead: Lead
    inside: list[bool]
    alongLine: Array | None
    """For each contact, the mm from the first one along the fitted line. None where the lead has no direction."""
    offLine: Array | None
    findings: list[Finding]


def reviewLead(lead: Lead, forward: Array | None, isInside: IsInside) -> Review:
    """`forward` is the unit vector of the fitted line, toward the tip."""
    inside = [isInside(position) for position in lead.positions]
    findings = []
    if outside := [name for name, isIn in zip(lead.contactNames, inside, strict=True) if not isIn]:
        if any(inside):
            findings.append(Finding("Partly outside the volume", f"The volume does not reach {listed(outside, 20)}."))
        else:
            findings.append(Finding("Outside the volume", "The volume reaches none of its contacts."))
    if forward is None:
        if not lead.isSurface:
            cause = "It has only one point" if len(inside) == 1 else "Its points are all in one place"
            findings.append(Finding("No direction", f"{cause}, so it is shown in the anatomical planes."))
        return Review(lead, inside, None, None, findings)
    fromCentre = lead.positions - lead.positions.mean(axis=0)
    offLine = np.linalg.norm(np.cross(fromCentre, forward), axis=1)
    alongLine = (lead.positions[0] - lead.positions) @ forward
    return Review(lead, inside, alongLine, offLine, findings + _shapeFindings(lead, alongLine, offLine))


def coordinateWarning(reviews: Sequence[Review], isInside: IsInside) -> str | None:
    """One sentence for the whole page, where contacts lie outside the volume."""
    total = sum(len(review.inside) for review in reviews)
    outside = total - sum(sum(review.inside) for review in reviews)
    if not outside:
        return None
    positions = np.vstack([review.lead.positions for review in reviews])
    swapped, shrunk = (sum(not isInside(each) for each in positions * change) for change in ((-1, -1, 1), 0.001))
    start = f"{outside:,} of {counted(total, 'contact')} {'lies' if outside == 1 else 'lie'} outside the volume."
    # Any points fit once they have shrunk to a dot.
    if 2 * shrunk <= outside and np.ptp(positions, axis=0).max() * 0.001 > _SHORTEST_REAL_LEAD:
        return f"{start} In mm instead of metres, {shrunk or 'none'} would: if mm are meant, give --unit mm."
    if 2 * swapped <= outside:
        return f"{start} With RAS and LPS swapped, {swapped or 'none'} would: the two may have been confused."
    return (
        f"{start} Swapping RAS and LPS would not mend that: check that the points belong to this scan, and their unit."
    )


def sideWarning(leads: Sequence[Lead]) -> str | None:
    """A head in the middle of its volume stays inside it when RAS and LPS are confused, but its sides change."""
    left, right = ([lead for lead in leads if _namedSide(lead.name) == side] for side in "LR")
    if not left or not right:
        return None
    # Against each other, since a scanner's origin need not be on the midline.
    if min(lead.positions[:, 0].mean() for lead in left) <= max(lead.positions[:, 0].mean() for lead in right):
        return None
    names = [listed((lead.name for lead in side), 3) for side in (left, right)]
    return (
        f"The leads whose names suggest the left ({names[0]}) all lie to the patient's right of those whose names "
        f"suggest the right ({names[1]}): RAS and LPS may have been confused."
    )


def _namedSide(name: str) -> str | None:
    """As in "L4 right" and "LAH". A bare L is a lead's letter, L4 is a vertebra, and Ref is no side."""
    found = re.search("(?<![a-z])(left|right)", name, re.IGNORECASE) or re.match("[LR][ _-]?[A-Z]", name)
    return found[0][0].upper() if found else None


def _shapeFindings(lead: Lead, alongLine: Array, offLine: Array) -> list[Finding]:
    names, steps, findings = lead.contactNames, np.diff(alongLine), []
    if offLine.max() > STRAIGHT_WITHIN:
        farthest = f"{names[int(offLine.argmax())]} lies {offLine.max():.1f} mm from the fitted line"
        findings.append(Finding("Not straight", f"{farthest}, so the inline views may miss some contacts."))
    pairs = [pair for pair, step in zip(pairwise(names), steps, strict=True) if step <= 0 and not _areOneLevel(*pair)]
    if backward := [f"{second} after {first}" for first, second in pairs]:
        findings.append(Finding("Out of order", f"The numbering does not advance along the lead: {listed(backward)}."))
    if np.ptp(alongLine) < _SHORTEST_REAL_LEAD:
        findings.append(Finding("Too short", f"It is {np.ptp(alongLine):.2g} mm long; the points may not be in mm."))
    return findings


def _areOneLevel(first: str, second: str) -> bool:
    """As the segments 2a and 2b of a directional lead."""
    (lead, rank), (otherLead, otherRank) = splitContactName(first), splitContactName(second)
    return lead == otherLead and rank != otherRank and rank[:1] == otherRank[:1]
