from dataclasses import replace

import numpy as np
import pytest

from support.reviewPage import DIRECTIONS, METAL, MIDDLE, along, beads_at, figures_of, parse_page, text_of, write_scan
from TrackedResliceLib.errors import SettingsError
from TrackedResliceLib.files.points.electrodes import Lead
from TrackedResliceLib.standalone.formats.volumes import readVolume
from TrackedResliceLib.standalone.trajectories import writePage
from TrackedResliceLib.standalone.workspace import Workspace


def lead(name, positions):
    return Lead(name, [f"{name}{number + 1}" for number in range(len(positions))], np.asarray(positions))


LATERAL = lead("LH", along((-5, -12, -8), (-1, 0, 0), 4))
OBLIQUE = lead("RF", along((4, 2, 0), (3, 4, 5), 5))
BENT = lead("B", along((0, -25, -20), (0, 0, 1), 5) + np.outer([0, 0, 5, 0, 0], (1, 0, 0)))


def review(folder, values_at, leads, window=(0, METAL)):
    with Workspace() as workspace:
        volume = readVolume(workspace.scene, write_scan(folder / "scan.nrrd", values_at))
        volume.GetDisplayNode().SetWindowLevelMinMax(*window)
        warnings = writePage(workspace, volume, leads, folder / "index.html")
    return parse_page((folder / "index.html").read_text(encoding="utf-8")), warnings


def plain_review(folder, *leads):
    return review(folder, beads_at([MIDDLE]), leads)


@pytest.fixture(scope="module")
def implanted(tmp_path_factory):
    leads = [LATERAL, OBLIQUE, BENT]
    return review(tmp_path_factory.mktemp("page"), beads_at(np.vstack([each.positions for each in leads])), leads)


@pytest.fixture
def sections(implanted):
    return {section.find("div/h2").text: section for section in implanted[0].iter("section")}


def test_the_index_measures_each_lead_and_links_to_it(implanted, sections):
    rows = implanted[0].findall(".//tbody/tr")
    assert [[text_of(cell) for cell in row] for row in rows] == [
        ["LH", "4", "LH1 to LH4", "21.0", "7.0", "0.0", ""],
        ["RF", "5", "RF1 to RF5", "28.0", "7.0", "0.0", ""],
        ["B", "5", "B1 to B5", "28.0", "7.0 to 8.6", "4.0", "Not straight"],
    ]
    assert [row.find("td/a").get("href") for row in rows] == [f"#{each.get('id')}" for each in sections.values()]


@pytest.mark.parametrize("straight", [LATERAL, OBLIQUE], ids=["lateral", "oblique"])
def test_both_inline_views_ring_and_name_each_contact_on_its_metal(sections, straight):
    views = figures_of(sections[straight.name], "views")
    assert len(views) == 2
    for view in views.values():
        names = [text.text for text in view.svg.findall("g[@class='marks']/text")]
        assert list(view.rings) == sorted(names) == straight.contactNames
        assert max(view.miss(place) for place in view.rings.values()) < 0.2
        gaps = np.linalg.norm(np.diff(list(view.rings.values()), axis=0), axis=1)
        assert gaps * view.millimetres_per_unit == pytest.approx(7, abs=0.02)


def test_each_cross_section_has_its_contacts_metal_in_the_crosshair_even_off_the_line(sections):
    for each in (LATERAL, OBLIQUE, BENT):
        crossSections = figures_of(sections[each.name], "contacts")
        assert list(crossSections) == each.contactNames
        for drawing in crossSections.values():
            ticks = drawing.svg.findall("g[@class='marks']/line")
            assert drawing.miss(np.mean([(float(tick.get("x1")), float(tick.get("y1"))) for tick in ticks], 0)) < 0.2
    assert "LH1 5.0, 48.0, −23.0" in text_of(sections["LH"])


def test_the_views_are_named_by_their_nearest_anatomical_plane(sections):
    assert set(figures_of(sections["LH"], "views")) == {"Inline (axial)", "Inline 90 (coronal)"}


def test_a_bent_lead_is_reported_and_its_contact_off_the_plane_is_drawn_apart(implanted, sections):
    [warning] = implanted[1]
    assert warning.startswith("B: not straight. B3 lies 4.0 mm")
    assert "Not straight. B3 lies 4.0 mm" in text_of(sections["B"])
    assert "B3" in [text_of(ring) for ring in sections["B"].findall(".//g[@class='marks']/circle[@class='off']")]
    assert sections["RF"].find(".//circle[@class='off']") is None


@pytest.mark.parametrize("letters", ["RL", "AP", "SI"])
def test_a_scan_that_brightens_toward_one_side_is_brighter_at_that_sides_letter(tmp_path, letters):
    leads = [lead("A", along((0, 0, 0), way, 3, 2.0)) for way in ((-1, 0, 0), (3, 4, 5), (1, -1, -4), (1, 5, 0))]
    page, _ = review(tmp_path, lambda ras: (ras - MIDDLE) @ DIRECTIONS[letters[0]], leads, (-30, 30))
    parts = [(page, "overview"), *((part, group) for part in page.iter("section") for group in ("views", "contacts"))]
    checked = 0
    for drawing in (drawing for part in parts for drawing in figures_of(*part).values()):
        middle, reach = np.full(2, drawing.side / 2), 12 / drawing.millimetres_per_unit
        for shown, way in drawing.edge_letters():
            # A cosine, if the scale bar is true: how far a step toward this edge goes toward the bright side.
            share = (drawing.grey_at(middle + reach * way) - drawing.grey_at(middle - reach * way)) / 255 * 60 / 24
            assert abs(share) < 1.05
            if side := set(shown) & set(letters):
                least = 0.55 if shown[0] in letters else 0.22
                assert share * (1 if side == {letters[0]} else -1) > least, (shown, drawing.svg.get("aria-label"))
                checked += 1
            else:
                assert abs(share) < (0.3 if len(shown) == 1 else 0.6)
    assert checked >= 20


def test_the_overview_draws_a_left_lead_on_the_side_lettered_l(implanted):
    for name in ("Axial", "Coronal"):
        drawing = figures_of(implanted[0], "overview")[name]
        left = dict(drawing.edge_letters())["L"]
        lateral, oblique, _ = (
            np.array([point.split(",") for point in line.get("points").split()], dtype=float)
            for line in drawing.svg.findall("g[@class='marks']/polyline")
        )
        assert left == pytest.approx((1, 0))
        assert (lateral - oblique[0]) @ left * drawing.millimetres_per_unit == pytest.approx([9, 16, 23, 30], abs=0.1)


def test_a_screw_is_also_cut_between_its_ends(tmp_path):
    tip, _, between, _, entry = along((0, 0, -10), (1, -2, 2), 5, 5.0)
    page, warnings = review(tmp_path, beads_at([between]), [Lead("L4", ["target", "entry"], np.array([tip, entry]))])
    crossSections = figures_of(page, "contacts")
    assert list(crossSections) == ["target", *(f"{depth} mm from tip" for depth in (5, 10, 15)), "entry"]
    assert [drawing.pixels.max() > 128 for drawing in crossSections.values()] == [False, False, True, False, False]
    assert warnings == []


def test_points_in_the_wrong_system_are_outside_and_the_page_says_why(tmp_path):
    page, warnings = plain_review(tmp_path, lead("A", LATERAL.positions * (-1, -1, 1)))
    assert "4 of 4 contacts lie outside the volume. With RAS and LPS swapped, none would" in warnings[-1]
    assert warnings[-1] in text_of(page.find("body/header"))
    assert [drawing.pixels.max() for drawing in figures_of(page, "views").values()] == [0, 0]


def test_a_lead_that_leaves_the_volume_names_those_contacts_and_does_not_blame_the_system(tmp_path):
    page, warnings = plain_review(tmp_path, lead("A", along((0, 0, 30), (0, 0, 1), 4, 10.0)))
    assert "does not reach A3, A4" in warnings[0]
    assert "would not mend" in warnings[1]
    flagged = [caption.find("b").text for caption in page.iter("figcaption") if "outside" in text_of(caption)]
    assert flagged == ["A3", "A4"]


@pytest.mark.parametrize(
    ("onTheRight", "onTheLeft", "warned"),
    [("LH", "RH", True), ("L4 left", "L4 right", True), ("RH", "LH", False), ("L", "R", False), ("L4", "Ref", False)],
)
def test_names_that_contradict_their_sides_are_reported_though_all_is_inside(tmp_path, onTheRight, onTheLeft, warned):
    _, warnings = plain_review(
        tmp_path, lead(onTheRight, OBLIQUE.positions[:3]), lead(onTheLeft, LATERAL.positions[:3])
    )
    assert ["RAS and LPS" in warning for warning in warnings] == [True] * warned


def test_leads_that_no_electrode_could_be_are_shown_with_the_reason(tmp_path):
    straight = along((0, 0, 0), (0, 1, 0), 4)
    leads = [lead("One", [MIDDLE]), lead("Same", [MIDDLE] * 2), lead("Mixed", straight[[0, 2, 1, 3]])]
    page, _ = plain_review(tmp_path, *leads, lead("Tiny", along((0, 0, 0), (0, 1, 0), 3, 0.0035)))
    assert [text_of(row[-1]) for row in page.findall(".//tbody/tr")] == [
        "No direction",
        "No direction",
        "Out of order",
        "Too short",
    ]
    single = figures_of(page.find(".//section"), "views")
    assert list(single) == ["Axial", "Sagittal", "Coronal"]
    assert max(drawing.miss(drawing.rings["One1"]) for drawing in single.values()) < 0.2


def test_the_segments_of_a_directional_lead_need_not_advance(tmp_path):
    positions = along((0, 0, 0), (0, 0, 1), 3, 2.0)[[0, 1, 1, 2]] + np.outer([0, 0.6, -0.6, 0], (1, 0, 0))
    assert plain_review(tmp_path, Lead("D", ["D1", "D2a", "D2b", "D3"], positions))[1] == []


def test_a_grid_has_no_line_and_gets_a_slice_through_each_contact(tmp_path):
    positions = np.vstack([along((0, y, -12), (0, 0, 1), 3, 12.0) for y in (-10, 0, 10)])
    grid = replace(lead("G", positions), isSurface=True)
    page, warnings = review(tmp_path, beads_at(positions), [grid])
    assert warnings == []
    assert [text_of(cell) for cell in page.find(".//tbody/tr")][2:] == ["G1 to G9 (grid or strip, no tip)", *[""] * 4]
    assert page.find(".//polyline") is None
    views, slices = figures_of(page, "views"), figures_of(page, "contacts")
    assert list(views) == ["Axial", "Sagittal", "Coronal"]
    assert [text.text for text in views["Coronal"].svg.findall("g[@class='marks']/text")] == ["G6", "G5", "G4"]
    assert list(slices) == grid.contactNames
    assert min(drawing.grey_at(np.full(2, drawing.side / 2)) for drawing in slices.values()) > 128


def test_a_page_without_leads_is_not_written(tmp_path):
    with pytest.raises(SettingsError, match="0 leads"):
        plain_review(tmp_path)
    assert not (tmp_path / "index.html").exists()


def test_a_lead_that_is_no_line_at_all_is_still_reviewed_on_its_fitted_one(tmp_path):
    zigzag = lead("Z", along((0, -15, 0), (0, 1, 0), 6) + np.outer([0, 12, 0, 12, 0, 12], (1, 0, 0)))
    assert plain_review(tmp_path, zigzag)[1][0].startswith("Z: not straight.")
