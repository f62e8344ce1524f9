"""Chooses the planes for each lead, and puts the page together."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import slicer
from tqdm import tqdm

from ...errors import PoseError, SettingsError
from ...files.points.electrodes import Lead, addLeads
from ...files.text.numbers import Array
from ...files.text.reporting import counted
from ...following.reslicer import Reslicer
from ...geometry.canonical import CANONICAL_VIEWS
from ...geometry.matrices import fromAxes
from ...geometry.poses import fittedPose
from ...geometry.vectors import ORIGIN
from ...mrml.placement import isInside
from ..pictures import PictureMaker
from ..workspace import Workspace
from . import page
from .cutting import Cutter
from .drawing import drawInline, drawOverview, drawSection
from .findings import Review, coordinateWarning, reviewLead, sideWarning

MOST_LEADS = 500
MOST_CONTACTS = 5_000

_LARGE_PIXELS, _SMALL_PIXELS = (560, 560), (200, 200)
_SECTION_MM = 40.0
_SCREW_STEP_MM, _MOST_SCREW_STEPS = 5.0, 16
_MARGIN_MM = 25.0
_OVERVIEW_MARGIN_MM, _SMALLEST_OVERVIEW_MM = 40.0, 220.0
_SMALLEST_VIEW_MM, _LARGEST_VIEW_MM = 80.0, 2000.0
_ANATOMICAL = {
    name: np.reshape(fromAxes(axes, ORIGIN), (4, 4))
    for name, axes in zip(("Axial", "Sagittal", "Coronal"), CANONICAL_VIEWS["radiological"], strict=True)
}


def writePage(
    workspace: Workspace,
    volume: slicer.vtkMRMLVolumeNode,
    leads: Sequence[Lead],
    path: Path,
    notes: Sequence[str] = (),
    title: str = "Trajectories",
) -> list[str]:
    """Write one self-contained HTML file, with `notes` at its top. Returns the warnings that it shows."""
    checkPageSize(leads)
    scene = workspace.scene
    with (
        closing(Reslicer(scene)) as reslicer,
        PictureMaker(workspace, volume, reslicer, _LARGE_PIXELS) as large,
        PictureMaker(workspace, volume, reslicer, _SMALL_PIXELS) as small,
        tqdm(total=_contactCount(leads), desc="Drawing", unit="contact", mininterval=0.5, file=sys.stderr) as progress,
    ):
        cutters = (Cutter(maker, scene.GenerateUniqueName("Review")) for maker in (large, small))
        illustrator = _Illustrator(volume, reslicer, *cutters)
        reviews, sections = [], []
        for number, lead in enumerate(leads, 1):
            review, views, crossSections = illustrator.illustrate(lead)
            reviews.append(review)
            sections.append(page.leadSection(number, review, title, views, crossSections))
            progress.update(len(lead.positions))
        overview = illustrator.overview(reviews)
    warnings = list(filter(None, (coordinateWarning(reviews, illustrator.isInside), sideWarning(leads))))
    header = page.frontMatter(_summary(volume, leads), warnings, notes, overview, reviews)
    Path(path).write_text(page.document(title, header, sections), encoding="utf-8")
    details = [
        f"{review.lead.name}: {found.headline.lower()}. {found.detail}"
        for review in reviews
        for found in review.findings
    ]
    return details + warnings


def checkPageSize(leads: Sequence[Lead]) -> None:
    if not leads or len(leads) > MOST_LEADS or _contactCount(leads) > MOST_CONTACTS:
        raise SettingsError(
            f"a page takes from 1 to {MOST_LEADS} leads and at most {MOST_CONTACTS:,} contacts, "
            f"and there are {counted(len(leads), 'lead')} with {counted(_contactCount(leads), 'contact')}"
        )


def _contactCount(leads: Sequence[Lead]) -> int:
    return sum(len(lead.positions) for lead in leads)


def _summary(volume: slicer.vtkMRMLVolumeNode, leads: Sequence[Lead]) -> str:
    display = volume.GetDisplayNode()
    spacing = " × ".join(f"{step:.3g}" for step in volume.GetSpacing())
    return (
        f"{counted(len(leads), 'lead')}, {counted(_contactCount(leads), 'contact')}. Voxels of {spacing} mm, "
        f"shown from {display.GetWindowLevelMin():.5g} (black) to {display.GetWindowLevelMax():.5g} (white)."
    )


def _sectionPlaces(lead: Lead) -> list[tuple[str, Array]]:
    """The contacts. A screw has only its two ends, and it is between them that it can break through bone."""
    places = list(zip(lead.contactNames, lead.positions, strict=True))
    if len(places) == 2:
        tip, entry = lead.positions
        length = float(np.linalg.norm(entry - tip))
        step = _SCREW_STEP_MM * math.ceil(length / (_SCREW_STEP_MM * _MOST_SCREW_STEPS))
        depths = np.arange(step, length - 1, step)
        places[1:1] = [(f"{depth:g} mm from tip", tip + (entry - tip) * depth / length) for depth in depths]
    return places


def _nearestPlane(sliceToRas: Array) -> str:
    cosine, name = max((abs(plane[:3, 2] @ sliceToRas[:3, 2]), name.lower()) for name, plane in _ANATOMICAL.items())
    degrees = round(math.degrees(math.acos(min(cosine, 1.0))))
    return f"{degrees}° from {name}" if degrees else name


class _Illustrator:
    def __init__(self, volume: slicer.vtkMRMLVolumeNode, reslicer: Reslicer, large: Cutter, small: Cutter) -> None:
        self._volume = volume
        self._reslicer = reslicer
        self._large = large
        self._small = small

    def isInside(self, position: Array) -> bool:
        local = [0.0, 0.0, 0.0]
        self._volume.TransformPointFromWorld(position, local)
        return isInside(self._volume, (local[0], local[1], local[2]))

    def illustrate(self, lead: Lead) -> tuple[Review, list[Element], list[Element]]:
        """The lead's review, its large views and its cross-sections."""
        if lead.isSurface:
            return self._illustrateSurface(lead)
        try:
            inline, inline90, across = self._planesOf(lead)
        except PoseError:
            return reviewLead(lead, None, self.isInside), self._views(lead, _ANATOMICAL, lead.positions[0]), []
        centroid, forward = lead.positions.mean(axis=0), across[:3, 2]
        if forward @ (across[:3, 3] - centroid) < 0:  # The origin is the tip; the normal may point either way.
            forward = -forward
        review = reviewLead(lead, forward, self.isInside)
        reach = (lead.positions - centroid) @ forward
        middle = centroid + forward * (reach.min() + reach.max()) / 2
        planes = {f"Inline ({_nearestPlane(inline)})": inline, f"Inline 90 ({_nearestPlane(inline90)})": inline90}
        return review, self._views(lead, planes, middle), self._sections(across, _sectionPlaces(lead))

    def overview(self, reviews: Sequence[Review]) -> list[Element]:
        """Three planes through the contacts that the volume holds, with the anatomy around them."""
        bounds = [0.0] * 6
        self._volume.GetRASBounds(bounds)
        corners = np.reshape(bounds, (3, 2)).T
        inside = np.vstack([review.lead.positions[review.inside] for review in reviews])
        wholeVolume = 1.1 * float(np.ptp(corners, axis=0).max())
        middle, side = corners.mean(axis=0), wholeVolume
        through = inside.mean(axis=0) if len(inside) else middle
        if all(all(review.inside) for review in reviews):
            wanted = float(np.ptp(inside, axis=0).max()) + 2 * _OVERVIEW_MARGIN_MM
            side = min(max(wanted, _SMALLEST_OVERVIEW_MM), wholeVolume)
            # As near to the volume's middle as keeps the contacts and their names in view.
            slack = max(side - wanted, 0) / 2
            contactsMiddle = (inside.min(axis=0) + inside.max(axis=0)) / 2
            middle = np.clip(middle, contactsMiddle - slack, contactsMiddle + slack)
        leads, figures = [review.lead for review in reviews], []
        for name, plane in _ANATOMICAL.items():
            normal = plane[:3, 2]
            cut = self._large.cut(plane, middle + normal * (normal @ (through - middle)), side)
            figures.append(page.figure(drawOverview(cut, leads, f"{name} view of all leads"), name))
        return figures

    def _illustrateSurface(self, lead: Lead) -> tuple[Review, list[Element], list[Element]]:
        """Anatomical planes through the middle contact; at each contact, the one of them that best cuts across."""
        middle = lead.positions[np.linalg.norm(lead.positions - lead.positions.mean(axis=0), axis=1).argmin()]
        across = max(_ANATOMICAL.values(), key=lambda plane: np.ptp(lead.positions @ plane[:3, 2]))
        sections = self._sections(across, zip(lead.contactNames, lead.positions, strict=True))
        return reviewLead(lead, None, self.isInside), self._views(lead, _ANATOMICAL, middle), sections

    def _sections(self, plane: Array, places: Iterable[tuple[str, Array]]) -> list[Element]:
        return [
            page.figure(
                drawSection(self._small.cut(plane, position, _SECTION_MM), position, f"Cross-section at {name}"),
                name,
                position,
                self.isInside(position),
            )
            for name, position in places
        ]

    def _planesOf(self, lead: Lead) -> list[Array]:
        """The planes of views that follow the lead's fitted line. However crooked it is, it is to be reviewed."""
        scene, line = self._volume.GetScene(), fittedPose(list(map(tuple, lead.positions)))
        onLine = line.tip + np.outer((lead.positions - line.tip) @ line.forward, line.forward)
        [points] = addLeads(scene, [replace(lead, positions=onLine)])
        try:
            return [
                self._reslicer.computeSliceToRAS(points, view=view) for view in ("inline", "inline90", "perpendicular")
            ]
        finally:
            scene.RemoveNode(points)

    def _views(self, lead: Lead, planes: dict[str, Array], centre: Array) -> list[Element]:
        radius = float(np.linalg.norm(lead.positions - centre, axis=1).max())
        side = min(max(2 * (radius + _MARGIN_MM), _SMALLEST_VIEW_MM), _LARGEST_VIEW_MM)
        return [
            page.figure(drawInline(self._large.cut(plane, centre, side), lead, f"{lead.name}: {name}"), name)
            for name, plane in planes.items()
        ]
