import csv
import re

import numpy as np
import pytest
from PIL import Image

from support.browser import run_chromium
from support.commandLine import assert_refused, run_command
from support.dicomFiles import write_series
from support.reading import written
from support.reviewPage import METAL, TISSUE, along, beads_at, figures_of, parse_page, text_of, write_scan

MARKUP = """</title><img src=x onerror="document.body.remove()">&amp;'é"""
TITLE = "</title><script>document.write('ran')</script>"
LEADS = {MARKUP: along((4, 2, -20), (3, 4, 5), 4), "Z": along((-5, -30, -8), (-1, 2, 0), 18, 3.5)}
TABLE = "name,x,y,z\nA1,10,60,-15\nA2,14,60,-15\n"


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    return write_scan(tmp_path_factory.mktemp("scan") / "scan.nrrd", beads_at(LEADS[MARKUP]))


@pytest.fixture(scope="module")
def finished(tmp_path_factory, scan):
    """A run on a table in LPS, as a spreadsheet in western Europe saves it."""
    folder = tmp_path_factory.mktemp("run")
    with (folder / "plan.csv").open("w", encoding="cp1252", newline="") as file:
        table = csv.writer(file, delimiter=";")
        table.writerows([["Name", "X", "Y", "Z"], ["EKG", "n/a", "n/a", "n/a"]])
        for name, positions in LEADS.items():
            for number, position in enumerate(positions * (-1, -1, 1), 1):
                table.writerow([f"{name}{number}", *(f"{value:.3f}".replace(".", ",") for value in position)])
    options = ["--coordinates", "lps", "--encoding", "cp1252", "--window", 0, METAL, "--title", TITLE]
    result = run_command("trajectories", scan, folder / "plan.csv", *options, "--out", folder / "out")
    assert result.returncode == 0, result.stderr
    return result, folder / "out" / "index.html"


def test_a_good_run_writes_one_file_and_prints_only_its_notes_and_its_progress(finished):
    result, page = finished
    assert list(page.parent.iterdir()) == [page]
    assert result.stdout == f"Wrote {page}\n"
    assert "22/22" in result.stderr
    notes = [line for line in result.stderr.splitlines() if line and not line.startswith("Drawing")]
    assert notes == [text_of(item) for item in parse_page(page.read_text(encoding="utf-8")).iter("li")]
    for note, words in zip(notes, ("Skipped 1 point", "read as LPS", "millimetres were assumed"), strict=True):
        assert words in note


def test_the_options_put_the_contacts_on_their_metal_in_the_greys_asked_for(finished):
    section = parse_page(finished[1].read_text(encoding="utf-8")).find(".//section")
    views = figures_of(section, "views").values()
    assert [max(view.miss(place) for place in view.rings.values()) < 0.2 for view in views] == [True, True]
    assert [np.median(view.pixels) for view in views] == pytest.approx([255 * TISSUE / METAL] * 2, abs=1)


def test_in_a_browser_names_stay_text_and_nothing_is_fetched(finished):
    page = parse_page(run_chromium(finished[1], "--dump-dom"))
    assert page.find("head/title").text == page.find(".//h1").text == TITLE
    assert [heading.text for heading in page.iter("h2")] == list(LEADS)
    assert not {element.tag for element in page.iter()} & {"script", "img", "link", "iframe"}
    targets = [value for element in page.iter() for key, value in element.items() if key in ("href", "src")]
    assert {target[0] if target[0] == "#" else target.partition(",")[0] for target in targets} == {
        "#",
        "data:image/png;base64",
    }
    assert not re.search(r"url\(|@import", page.find("head/style").text)


def screenshot(page, html):
    picture = page.with_suffix(".png")
    run_chromium(written(page, html), "--window-size=1200,1600", "--hide-scrollbars", f"--screenshot={picture}")
    return np.asarray(Image.open(picture).convert("RGB"), dtype=int)


def test_in_a_browser_the_rings_are_painted_around_the_metal_and_can_be_switched_off(finished, tmp_path):
    # Only the first inline view is left, and nothing white on it but the metal.
    others = "nav, header, h2, span, figcaption, p, text, .scale, .leader, .contacts, figure + figure, #lead-2"
    html = finished[1].read_text(encoding="utf-8")
    html = html.replace("</style>", f"{others} {{ display: none }} html, body {{ background: #000 }}</style>")
    marked = screenshot(tmp_path / "marked.html", html)
    bare = screenshot(tmp_path / "bare.html", html.replace(' checked=""', ""))
    rings, metal = np.argwhere(marked[..., 0] - marked[..., 2] > 120), np.argwhere(bare.min(axis=-1) > 150)
    assert (bare[..., 0] - bare[..., 2]).max() < 20
    way = np.linalg.svd(metal - metal.mean(axis=0), full_matrices=False)[2][0]
    borders = np.linspace((metal @ way).min(), (metal @ way).max(), 5)[1:-1]
    for contact in range(4):
        ring, bead = (pixels[np.digitize(pixels @ way, borders) == contact] for pixels in (rings, metal))
        assert np.linalg.norm(ring.mean(axis=0) - bead.mean(axis=0)) < 2


def test_in_print_the_index_and_each_lead_of_up_to_18_contacts_have_one_sheet(finished, tmp_path):
    run_chromium(finished[1], "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'page.pdf'}")
    assert len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "page.pdf").read_bytes())) == 1 + len(LEADS)


def test_a_tilted_dicom_folder_and_a_lead_outside_it_are_both_reported(tmp_path):
    write_series(tmp_path / "ct", [np.array([0, 0.5 * number, 2.0 * number]) for number in range(6)])
    result = run_command("trajectories", tmp_path / "ct", written(tmp_path / "a.csv", TABLE), "--out", tmp_path)
    page = text_of(parse_page((tmp_path / "index.html").read_text(encoding="utf-8")))
    assert result.returncode == 0
    for words in ("gantry tilt of 14.0 degrees", "2 of 2 contacts lie outside the volume"):
        assert words in result.stderr
        assert words in page


def test_millimetres_that_are_called_metres_get_a_warning_with_the_flag_that_mends_them(scan, tmp_path):
    points = written(tmp_path / "a.csv", TABLE.replace(",x,", ",x (m),"))
    doubted = run_command("trajectories", scan, points, "--out", tmp_path).stderr
    assert "In mm instead of metres, none would: if mm are meant, give --unit mm." in doubted
    assert "give --coordinates LPS." in doubted
    mended = run_command("trajectories", scan, points, "--unit", "mm", "--out", tmp_path)
    assert mended.returncode == 0
    assert "outside" not in mended.stderr


def test_the_real_table_gets_a_cross_section_at_each_of_its_contacts(real_data, tmp_path):
    table = real_data / "electrodes" / "sub-01_ses-ieeg01_electrodes.tsv"
    result = run_command("trajectories", real_data / "volumes" / "CT_pitch.nii.gz", table, "--out", tmp_path)
    assert result.returncode == 0, result.stderr
    page = parse_page((tmp_path / "index.html").read_text(encoding="utf-8"))
    with table.open(encoding="utf-8") as file:
        names = [row["name"] for row in csv.DictReader(file, delimiter="\t") if row["x"] != "n/a"]
    assert (len(page.findall(".//section")), sorted(figures_of(page, "contacts"))) == (12, sorted(names))


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (TABLE[:-6], [], ["a.csv, line 3", "cut short"]),
        (TABLE, ["--window", 5, 1], ["--window", "smaller one first"]),
        (TABLE, ["--encoding", "klingon"], ["klingon", "cp1251"]),
        ("name,x,y,z\n" + "".join(f"A{number},{number},0,0\n" for number in range(5001)), [], ["a.csv", "5,000"]),
    ],
    ids=["cut", "window", "encoding", "limit"],
)
def test_bad_points_or_options_get_one_message_and_no_output(scan, tmp_path, table, options, words):
    points = written(tmp_path / "a.csv", table)
    assert_refused(run_command("trajectories", scan, points, *options, "--out", tmp_path / "out"), *words)
    assert list(tmp_path.iterdir()) == [points]


def test_a_volume_that_is_cut_short_leaves_an_earlier_page_as_it_was(scan, tmp_path):
    earlier, points = written(tmp_path / "index.html", "earlier"), written(tmp_path / "a.csv", TABLE)
    cut = written(tmp_path / "cut.nrrd", scan.read_bytes()[:9999])
    assert_refused(run_command("trajectories", cut, points, "--out", tmp_path), "cut.nrrd", "cut short")
    assert set(tmp_path.iterdir()) == {earlier, points, cut}
    assert earlier.read_text() == "earlier"
