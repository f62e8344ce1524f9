import json

import numpy as np
import pytest
import slicer

from support.reading import assert_noted, refused, written
from TrackedResliceLib.errors import SettingsError
from TrackedResliceLib.files.points.electrodes import Lead, addLeads, readLeads
from TrackedResliceLib.standalone.workspace import Workspace

CLEAN = "name,x,y,z\nTête1,1.5,-2.25,3\nTête2,4.5,-2.25,3\n"
EXPECTED = {"Tête": {"Tête1": [1.5, -2.25, 3], "Tête2": [4.5, -2.25, 3]}}
IN_LPS = "Tête1,-1.5,2.25,3\nTête2,-4.5,2.25,3\n"


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(tmp_path, notes):
    def read(content, name="points.csv", coordinates=None):
        leads = readLeads(written(tmp_path / name, content), coordinates, notes.append)
        return {lead.name: dict(zip(lead.contactNames, lead.positions.tolist(), strict=True)) for lead in leads}

    return read


def grouped(read, names):
    table = "name,x,y,z\n" + "".join(f"{name},{x},0,0\n" for x, name in enumerate(names))
    return [(lead, list(contacts)) for lead, contacts in read(table).items()]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1.5", '"1,5"').replace("4.5", '"4,5"').replace("-2.25", '"−2,25"'),
        CLEAN.replace("ê", "e\u0302"),
        CLEAN.replace("name,x,y,z", "NAME,X,Y,Z"),
        CLEAN.replace("name,x,y,z", "Contact name,X (mm),Y (mm),Z (mm)"),
        CLEAN.replace("name,x,y,z", "label,r,a,s"),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        'Implantation "left; 2 leads\nColumns: x, y, z, in mm\n\n' + CLEAN + "# checked\n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.partition("\n")[2],
        CLEAN + CLEAN,
        CLEAN + "Total,6,-4.5,6\n",
        b"stray \xff\n" + CLEAN.encode(),
        (CLEAN + "# Tête\n").encode().replace("ê".encode(), b"\xea", 1),
        "Electrode,Contact,x,y,z\nTête,1.0,1.5,-2.25,3\nTête,2.0,4.5,-2.25,3\nTotal,3.0,6,-4.5,6\n",
        "label,L,P,S\n" + IN_LPS,
        "label,x_lps,y_lps,z_lps\n" + IN_LPS,
        "z,size,y,x,name\n3,,-2.25,4.5,Tête2\n3,n/a,-2.25,1.5,Tête1\n",
        "Electrode,Contact,x,y,z\nTête,1,1.5,-2.25,3\n,2,4.5,-2.25,3\n",
        "name,x [cm],y [cm],z [cm]\nTête1,.15,-.225,.3\nTête2,.45,-.225,.3\n",
        "name,mni_x,mni_y,mni_z,x,y,z\nTête1,0,0,0,1.5,-2.25,3\nTête2,9,9,9,4.5,-2.25,3\n",
    ],
)
def test_a_table_gives_the_same_leads_however_it_was_saved(read, content):
    assert read(content) == EXPECTED


def test_what_was_assumed_is_said_and_can_be_chosen(read, notes):
    read(CLEAN.encode("cp1252"))
    assert_noted(notes, "RAS was assumed", "choose the coordinates LPS")
    assert_noted(notes, "millimetres were assumed")
    assert_noted(notes, "code page")
    assert "--" not in "".join(notes)
    assert read("name,x,y,z\n" + IN_LPS, coordinates="LPS") == EXPECTED


@pytest.mark.parametrize(("encoding", "lead"), [("cp1251", "Гиппокамп"), ("cp932", "海馬表"), ("gbk", "海马")])
def test_another_code_page_can_be_named(tmp_path, notes, encoding, lead):
    path = written(tmp_path / "points.csv", CLEAN.replace("Tête", lead).encode(encoding))
    readLeads(path, note=notes.append)
    assert_noted(notes, "cp1252", "choose the encoding")
    assert [found.contactNames for found in readLeads(path, encoding=encoding)] == [(f"{lead}1", f"{lead}2")]
    with pytest.raises(SettingsError, match="cp9999"):
        readLeads(path, encoding="cp9999")


def test_nothing_is_assumed_where_the_file_says_it_all(read, notes):
    assert read("name,L (mm),P (mm),S (mm)\n" + IN_LPS, coordinates="LPS") == EXPECTED
    assert notes == []


def test_a_choice_that_contradicts_the_file_is_refused(read):
    with refused("are LPS", "RAS was asked for"):
        read("name,L,P,S\n" + IN_LPS, coordinates="RAS")
    with pytest.raises(SettingsError, match="LPS"):
        read(CLEAN, coordinates="RAI")


def test_leads_and_contacts_are_in_natural_order_and_a_prime_makes_another_lead(read):
    assert grouped(read, ["E10-1", "A10", "A'1", "A2", "E2-1", "A’2", "A3'", "a1", "Ref"]) == [
        ("A", ["a1", "A2", "A10"]),
        ("A'", ["A'1", "A’2", "A3'"]),
        ("E2", ["E2-1"]),
        ("E10", ["E10-1"]),
        ("Ref", ["Ref"]),
    ]


def test_letter_case_parts_two_leads_only_where_their_numbers_clash(read):
    assert grouped(read, ["B1", "B2", "b1", "b2"]) == [("B", ["B1", "B2"]), ("b", ["b1", "b2"])]


def test_bipolar_names_and_bare_numbers_make_leads(read):
    assert grouped(read, ["A2-A3", "A1-A2", "2", "1"]) == [("A", ["A1-A2", "A2-A3"]), ("points", ["1", "2"])]


@pytest.mark.parametrize(
    "names",
    [
        ["EEG LA 01-Ref", "EEG LA 02-Ref", "EEG LA 10-Ref"],
        ["EEG LA1-REF", "POL LA2", "LA3-avg"],
        ["LA1", "LA2a", "LA2B", "LA3a", "LA10"],
    ],
)
def test_clinical_channel_names_and_the_segments_of_a_directional_lead_make_one_lead(read, names):
    assert grouped(read, reversed(names)) == [("LA", names)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("P11,P1 P110,P1 P12,P1 P21,P2", {"P1": ["P11", "P12", "P110"], "P2": ["P21"]}),
        ("E1,front E2,front E3,back", {"back E": ["back E3"], "front E": ["front E1", "front E2"]}),
        ("A1,deep A2,deep A3,shallow B1,deep", {"A": ["A1", "A2", "A3"], "B": ["B1"]}),
        ("A1,17 A2,18 A3,19", {"A": ["A1", "A2", "A3"]}),
        ("A1,A A2,n/a", {"A": ["A1", "A2"]}),
    ],
    ids=["in the name", "beside the name", "a kind", "a channel's number", "in part"],
)
def test_a_group_parts_leads_and_does_not_join_them(read, rows, expected):
    leads = read("name,group,x,y,z\n" + "".join(f"{row},{x},0,0\n" for x, row in enumerate(rows.split())))
    assert {lead: list(contacts) for lead, contacts in leads.items()} == expected


def test_grids_and_strips_are_known_by_their_type_else_their_group_else_their_name(tmp_path):
    rows = "G_B1,G,grid G_A1,G,grid S1,n/a,surface T1,strip,n/a U1,n/a,n/a D1,grid,depth LGRID1,n/a,n/a"
    table = "name,group,type,x,y,z\n" + "".join(f"{row},{x},0,0\n" for x, row in enumerate(rows.split()))
    leads = {lead.name: lead for lead in readLeads(written(tmp_path / "a.csv", table))}
    assert [name for name, lead in leads.items() if not lead.isSurface] == ["D", "U"]
    assert list(leads) == ["D", "G", "LGRID", "S", "T", "U"]
    assert leads["G"].contactNames == ("G_A1", "G_B1")


def test_a_plan_that_names_both_ends_alike_starts_at_the_first_and_says_so(read, notes):
    leads = read("name,x,y,z\nLAm,1,0,0\nLAm,2,0,0\nLHc,3,0,0\nRIn2,5,0,0\nRIn2,6,0,0\nLHc,4,0,0\n")
    assert {lead: [x for x, _, _ in ends.values()] for lead, ends in leads.items()} == {
        "LAm": [1, 2],
        "LHc": [3, 4],
        "RIn2": [5, 6],
    }
    assert list(leads["LAm"]) == ["LAm target", "LAm entry"]
    assert_noted(notes, "the first was taken as the target", "LAm, LHc, RIn2")
    for names in (["A1", "A1", "A2", "A2", "Ref", "Ref"], ["LAm"] * 3):
        with refused("same contact"):
            grouped(read, names)


def test_full_width_digits_are_numbers_and_other_signs_stay(read):
    assert grouped(read, ["A½\uff11\uff10", "A½2"]) == [("A½", ["A½2", "A½\uff11\uff10"])]


def test_leads_that_name_their_contacts_alike_are_told_apart_by_their_column(read):
    leads = read(
        "lead,contact,x,y,z\nLeft,C0,-9,0,0\nRight,C0,9,0,0\nRight,C1,9,0,2\nseeg,A1,1,2,3\nLeft STN,1,0,0,0\n"
    )
    assert {lead: list(contacts) for lead, contacts in leads.items()} == {
        "A": ["A1"],
        "Left C": ["Left C0"],
        "Left STN": ["Left STN 1"],
        "Right C": ["Right C0", "Right C1"],
    }


def test_a_screw_starts_at_its_target(read):
    names = ["L4 left entry", "L4 left target", "Entry_L5", "Tip_L5", "S1Entry", "S1Tip", "Fingertip"]
    assert grouped(read, names) == [
        ("Fingertip", ["Fingertip"]),
        ("L4 left", ["L4 left target", "L4 left entry"]),
        ("L5", ["Tip_L5", "Entry_L5"]),
        ("S1", ["S1Tip", "S1Entry"]),
    ]


def test_a_row_can_hold_both_ends_of_a_screw(read):
    leads = read("Screw,entry_x,entry_y,entry_z,TargetX,TargetY,TargetZ\nL4,1,2,3,4,5,6\n")
    assert list(leads["L4"].items()) == [("L4 target", [4, 5, 6]), ("L4 entry", [1, 2, 3])]


@pytest.mark.parametrize("column", ["Subject", "sub_code", "participant_id"])
def test_subjects_are_kept_apart(read, column):
    leads = read(f"{column},name,x,y,z\nP10,A1,1,0,0\nP2,A1,2,0,0\nP2,A2,3,0,0\n")
    assert list(leads.items()) == [("P2 A", {"A1": [2, 0, 0], "A2": [3, 0, 0]}), ("P10 A", {"A1": [1, 0, 0]})]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN[:-5], ["line 3", "cut short"]),
        (CLEAN.replace("4.5", "4.5.1"), ["line 3", "4.5.1", "not a number"]),
        (CLEAN.replace("4.5", "inf"), ["line 3", "not a number"]),
        (CLEAN.replace("4.5", "1e30"), ["line 3", "impossible"]),
        (CLEAN.replace("4.5", "4,5"), ["line 3", "5 cells instead of 4"]),
        (CLEAN.replace("4.5", '"1,234"'), ["line 3", "ambiguous"]),
        (CLEAN.replace("Tête2", "Tête01"), ["line 3", "line 2", "same contact"]),
        (CLEAN.replace("Tête2", ""), ["line 3", "no name"]),
        (CLEAN.replace("Tête2", "T" * 300), ["line 3", "limit"]),
        (CLEAN.replace("Tête1", '"Tête1'), ["line 2", "quotation mark"]),
        ('name,x,y,z,remark\nA1,1,2,3,"deep\nA2,4,5,6,\n', ["line 2", "quotation mark"]),
        (CLEAN.replace("name", "colour"), ["line 1", "no column"]),
        (CLEAN.replace(",z", ""), ["line 1", "no header"]),
        ("name,x_vox,y_vox,z_vox\nA1,1,2,3\n", ["voxel indices"]),
        ("name,ct_x,ct_y,ct_z,mr_x,mr_y,mr_z\nA1,1,2,3,4,5,6\n", ["several sets"]),
        ("name,x,y,z,x\nA1,1,2,3,4\n", ["several sets"]),
        ("name,x,y,z\n", ["no points"]),
        ("name,x,y,z\nA1,n/a,n/a,n/a\n", ["none of its points"]),
        (CLEAN.encode("utf-16")[:-1], ["line 3", "cut short"]),
        (b"PK\x03\x04", ["save a table as CSV"]),
        (bytes(range(256)), ["binary"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_wrong_table_is_refused_with_its_line_and_the_cause(read, content, words):
    with refused("points.csv", *words):
        read(content)


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(60_000_000)
    with refused("50 MB"):
        readLeads(tmp_path / "huge.csv")


def test_rows_without_a_position_have_a_limit_too(read):
    with refused("line 200002", "200,000 rows"):
        read("name,x,y,z\n" + "# no position\n" * 100_000 + ",n/a,,\n" * 200_000)


def test_a_unit_that_puts_the_points_metres_away_is_doubted_and_can_be_overridden(tmp_path, notes):
    written(tmp_path / "coordsystem.json", '{"iEEGCoordinateSystem": "ScanRAS", "iEEGCoordinateUnits": "m"}')
    table = written(tmp_path / "electrodes.tsv", "name\tx\ty\tz\nA1\t10\t-20\t30\n")
    markup = {"coordinateSystem": "RAS", "coordinateUnits": "m", "controlPoints": [{"position": [10, -20, 30]}]}
    for path in (table, written(tmp_path / "a.mrk.json", json.dumps({"markups": [markup]}))):
        assert readLeads(path, note=notes.append)[0].positions.tolist() == [[10_000, -20_000, 30_000]]
        assert readLeads(path, note=notes.append, unit="mm")[0].positions.tolist() == [[10, -20, 30]]
        assert "read in mm, as asked" in notes.pop()
        assert "30 metres from the origin" in notes.pop()
    with pytest.raises(SettingsError, match="inch"):
        readLeads(table, unit="inch")


def test_bids_takes_its_unit_from_its_own_sidecar_and_counts_rows_without_a_position(read, notes, tmp_path):
    for space, unit in (("ScanRAS", "m"), ("Other", "cm")):
        sidecar = {"iEEGCoordinateSystem": space, "iEEGCoordinateUnits": unit}
        written(tmp_path / f"sub-1_space-{space}_coordsystem.json", json.dumps(sidecar))
    table = "name\tx\ty\tz\nA1\t0.01\t-0.02\t0.03\nA2\tn/a\tn/a\tn/a\nEKG\tn/a\tn/a\tn/a\n"
    assert read(table, "sub-1_space-ScanRAS_electrodes.tsv") == {"A": {"A1": [10, -20, 30]}}
    assert notes == ["Skipped 2 points of sub-1_space-ScanRAS_electrodes.tsv without a position: A2, EKG."]


@pytest.mark.parametrize(
    ("sidecar", "cause"),
    [
        ('{"iEEGCoordinateUnits": "pixels"}', "pixels"),
        ('{"EEGCoordinateSystem": "CTF"}', "CTF"),
        ('{\n"iEEG', "line 2"),
    ],
)
def test_a_bids_sidecar_that_gives_no_place_in_a_scan_is_refused(read, tmp_path, sidecar, cause):
    written(tmp_path / "sub-1_coordsystem.json", sidecar)
    with refused("sub-1_coordsystem.json", cause):
        read(CLEAN.replace(",", "\t"), "sub-1_electrodes.tsv")


def test_the_real_bids_table_has_165_contacts_on_12_leads(real_data):
    leads = readLeads(real_data / "electrodes" / "sub-01_ses-ieeg01_electrodes.tsv")
    assert (len(leads), sum(len(lead.positions) for lead in leads)) == (12, 165)
    for lead in leads:
        assert list(lead.contactNames) == [f"{lead.name}{number + 1}" for number in range(len(lead.positions))]
        assert (np.diff(np.linalg.norm(lead.positions - lead.positions[0], axis=1)) > 2).all()


def saved_by_slicer(node, path, system="LPS"):
    isFcsv = path.suffix == ".fcsv"
    storage = slicer.vtkMRMLMarkupsFiducialStorageNode() if isFcsv else slicer.vtkMRMLMarkupsJsonStorageNode()
    node.GetScene().AddNode(storage)
    storage.SetFileName(str(path))
    storage.SetCoordinateSystem(getattr(storage, f"CoordinateSystem{system}"))
    assert storage.WriteData(node)
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["points.fcsv", "points.mrk.json"])
@pytest.mark.parametrize("system", ["RAS", "LPS"])
def test_slicers_own_files_are_read_in_the_system_that_they_state(read, notes, scene, tmp_path, name, system):
    node = scene.AddNewNodeByClass("vtkMRMLMarkupsFiducialNode")
    for label, position in [*EXPECTED["Tête"].items(), ('Not, "placed"', (0, 0, 0))]:
        node.AddControlPoint(position, label)
    node.UnsetNthControlPointPosition(2)
    text = saved_by_slicer(node, tmp_path / name, system)
    assert read(text, name) == EXPECTED
    assert notes == [f'Skipped 1 point of {name} without a position: Not, "placed".']
    with refused(name, "line", "cut short"):
        read(text[: text.index("Tête2") + 3], name)


def test_a_markups_line_is_one_lead_with_its_second_point_as_the_tip(read, scene, tmp_path):
    line = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode", "Screw")
    line.AddControlPoint(1, 2, 3)
    line.AddControlPoint(4, 5, 6)
    [contacts] = read(saved_by_slicer(line, tmp_path / "a.mrk.json"), "a.mrk.json").values()
    assert list(contacts.values()) == [[4, 5, 6], [1, 2, 3]]


def test_every_markup_of_a_file_keeps_its_own_system_unit_and_points(read, notes):
    points = [{"label": "F-1", "position": [1, 2, 3]}]
    markups = [
        {"type": "Fiducial", "coordinateSystem": "LPS", "controlPoints": points},
        {"type": "Fiducial", "coordinateSystem": "RAS", "coordinateUnits": "cm", "controlPoints": points},
        {"type": "ROI"},
    ]
    leads = read(json.dumps({"markups": markups}), "a.mrk.json")
    assert leads == {"Markup 1 F": {"F-1": [-1, -2, 3]}, "Markup 2 F": {"F-1": [10, 20, 30]}}
    assert_noted(notes, "Skipped", "ROI")


def test_an_unknown_status_does_not_drop_a_point(read):
    text = json.dumps({"markups": [{"controlPoints": [{"label": "A1", "position": [1, 2, 3], "positionStatus": "?"}]}]})
    assert read(text.replace("?", " Defined "), "a.mrk.json") == {"A": {"A1": [-1, -2, 3]}}
    with refused("A1", "positionStatus", "preview"):
        read(text, "a.mrk.json")


def test_an_fcsv_file_that_a_spreadsheet_saved_is_the_same(read, notes):
    rows = [f"1;{x};2,25;3;0;0;0;1;1;1;0;Tête{number};;;2,0;0\n" for number, x in enumerate(("-1,5", "-4,5", "NaN"), 1)]
    header = "sep=;\nOur plan;;;\n# Markups fiducial file version = 5.2;;;\n# CoordinateSystem = LPS;;;\n"
    assert read(header + "".join(rows), "a.fcsv") == EXPECTED
    assert_noted(notes, "Skipped 1 point", "Tête3")
    with refused("line 6", "not a number"):
        read(header + "".join(rows).replace("-4,5", "far"), "a.fcsv")


def test_old_fcsv_files_are_ras(read):
    version4 = "# Markups fiducial file version = 4.8\n# CoordinateSystem = 0\nid,1,2,3,0,0,0,1,1,1,0,A1,,\n"
    assert read(version4, "a.fcsv") == read("# numPoints = 1\nA1,1,2,3,1,1\n", "a.fcsv") == {"A": {"A1": [1, 2, 3]}}
    with refused("line 2", "RAS or LPS"):
        read(version4.replace("= 0", "= 2"), "a.fcsv")


def test_leads_become_locked_point_lists_that_survive_saving_whatever_their_names(scene, tmp_path):
    positions = np.array([[1.0, 2, 3], [4, 5, 6]])
    nodes = addLeads(scene, [Lead("<A\x07&>", ["<A\x07&>1", ""], positions), Lead("B", ["B1"], positions[:1])])
    assert [(node.GetNumberOfControlPoints(), node.GetLocked()) for node in nodes] == [(2, 1), (1, 1)]
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    with Workspace() as other:
        assert other.scene.ReadFromMRB(str(tmp_path / "scene.mrb"))
        node = other.scene.GetFirstNodeByName("<A +>")
        assert node.GetNthControlPointLabel(0) == "<A &>1"
        assert tuple(node.GetNthControlPointPosition(1)) == (4, 5, 6)
