import pytest

from support.poses import add_transform, assert_close, assert_state, columns, translation
from TrackedResliceLib.files.points.electrodes import readLeads
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.overlay.captions import captionOf
from TrackedResliceLib.panel.sources.electrodes import leadsBeside, openLeads
from TrackedResliceLib.panel.walk import walkOf

TABLE = "name,x,y,z\nA1,10,1,0\nA2,15,1,0\nB1,0,5,5\nB2,0,9,9\n"
GRID = [(40, 0, 0), (40, 10, 0), (40, 0, 10), (41, 10, 10)]


@pytest.fixture
def load(controls, tmp_path):
    def opened(text=TABLE, file="leads.csv", savedAs="utf-8", **choices):
        (tmp_path / file).write_text(text, savedAs)
        return openLeads(controls, tmp_path / file, readLeads(tmp_path / file, **choices), print)

    return opened


def lists(scene):
    return sorted(node.GetName() for node in nodesOfClass(scene, "vtkMRMLMarkupsFiducialNode"))


def caption(reslicer, view):
    return captionOf(monitorOf(reslicer).snapshot(view)).split("\n")


def test_opening_again_moves_the_leads_and_their_views_and_keeps_their_transform(load, controls, reslicer, scene, red):
    first = load()
    first[0].SetAndObserveTransformNodeID(add_transform(scene, "Registration", translation((0, 0, 7))).GetID())
    first[1].SetName("Renamed")
    controls.follow(first[0], "inlinePair")
    assert load(coordinates="LPS", unit="cm") == first
    assert lists(scene) == ["A", "Renamed"]
    assert_close(reslicer.status(red).tip, (-100, -10, 7))


def test_the_right_encoding_replaces_the_garbled_leads(load, controls, reslicer, scene, red):
    table, registration = TABLE.replace("A", "\u0416").replace("B", "\u042f"), add_transform(scene, "Registration")
    garbled = load(table, savedAs="cp1251")
    for lead in garbled:
        lead.SetAndObserveTransformNodeID(registration.GetID())
    controls.follow(garbled[0], "inlinePair")
    count = scene.GetNumberOfNodes()
    leads = load(table, savedAs="cp1251", encoding="cp1251")
    assert (lists(scene), scene.GetNumberOfNodes()) == (["\u0416", "\u042f"], count)
    assert "\u04161" in caption(reslicer, red)
    assert {lead.GetParentTransformNode() for lead in leads} == {registration}


def test_another_file_replaces_only_leads_of_the_same_name(load, scene):
    first = load()
    second = load(TABLE.replace("A", "C"), "more.csv")
    assert (lists(scene), second[0]) == (["A", "B", "C"], first[1])
    assert [lead.GetName() for lead in leadsBeside(first[0])] == ["A", "B", "C"]


def test_a_lead_that_was_edited_is_kept_out_of_sight(load, controls, scene):
    edited = load()[0]
    edited.SetNthControlPointPosition(0, 9, 1, 0)
    controls.follow(edited, "inlinePair")
    assert load()[0] is controls.tool()
    assert lists(scene) == ["A", "A (edited)", "B"]
    assert (tuple(edited.GetNthControlPointPosition(0)), edited.GetDisplayVisibility()) == ((9, 1, 0), 0)
    assert edited not in leadsBeside(controls.tool())


@pytest.mark.parametrize(("kind", "contacts"), [("grid", GRID), ("strip", GRID[:2]), ("", GRID)])
def test_a_grid_is_stepped_through_in_the_anatomical_planes(load, controls, reslicer, slices, red, kind, contacts):
    rows = [f"G{number},{x},{y},{z},{kind}" for number, (x, y, z) in enumerate(contacts, 1)]
    depth, grid = load("\n".join(["name,x,y,z,type", "A1,10,1,0,depth", "A2,15,1,3,depth", *rows]))
    controls.follow(depth, "inlinePair")
    controls.replaceDriver(depth, grid)
    for number, contact in enumerate(contacts, 1):
        assert_state(reslicer, red, "static")
        assert_close(reslicer.status(red).tip, contact)
        assert_close(abs(columns(red)[2]), (0, 0, 1))
        walk = walkOf(reslicer, slices)
        assert caption(reslicer, red) == ["Axial", f"G{number}"] == ["Axial", walk.here.name]
        if number < len(contacts):
            walk.goTo(reslicer, walk.neighbour(1).position)
    assert walk.neighbour(1) is None
    controls.replaceDriver(grid, depth)
    assert controls.viewSet() == "inlinePair"
