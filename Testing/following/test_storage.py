import json
from contextlib import closing

import numpy as np
import pytest

from support.poses import (
    A,
    L,
    S,
    add_markups,
    add_transform,
    assert_close,
    assert_sound,
    columns,
    move,
    pose_of,
    translation,
)
from TrackedResliceLib import Reslicer
from TrackedResliceLib.standalone.workspace import Workspace

PLAIN = {
    "view": "inline90",
    "rule": "up",
    "toolAxis": "-Y",
    "tipOffset": 0.1 + 0.2,
    "spin": 12.5,
    "convention": "neurological",
    "hysteresis": 5,
    "up": (1, 2, 3),
    "backupUp": "L",
    "surgeon": "head",
    "prone": True,
    "rotation": -7,
    "flip": True,
    "fieldOfView": 120,
    "timeout": None,
    "whenLost": "hide",
    "allowNonRigid": True,
}


@pytest.fixture
def other():
    """A second scene, with views, a Reslicer, and nodes whose IDs clash with any saved scene's."""
    with Workspace() as workspace, closing(Reslicer(workspace.scene)) as reslicer:
        workspace.reslicer, workspace.red = reslicer, workspace.addSliceLogic("Red").GetSliceNode()
        for index in range(3):
            add_transform(workspace.scene, f"Bystander {index}", translation((900, 0, 0)))
        add_markups(workspace.scene, "Line", [(0, 0, 0), (9, 0, 0)], "Bystander")
        yield workspace


def carry(scene, other, tmp_path, clear=False):
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    assert other.scene.ReadFromMRB(str(tmp_path / "scene.mrb"), clear)


@pytest.mark.parametrize("clear", [True, False])
def test_a_saved_scene_follows_again_with_every_setting_and_its_own_nodes(
    reslicer, scene, red, tool, other, tmp_path, clear
):
    patient, plan = add_transform(scene, "Patient"), add_markups(scene, "Line", [(0, 0, 50), (0, 0, 0)], "Plan")
    reslicer.orientSlice(red, (1, 2, 3), (4, 5, 6))
    planning = pose_of(red)
    reslicer.follow(red, tool, path=plan, anatomy=patient, live=[tool, patient], notLive=[patient], **PLAIN)
    carry(scene, other, tmp_path, clear)
    settings = other.reslicer.settings(other.red)
    assert {name: getattr(settings, name) for name in PLAIN} == PLAIN
    nodes = (other.reslicer.driver(other.red), settings.path, settings.anatomy, *settings.live, *settings.notLive)
    assert [node.GetName() for node in nodes] == ["Tool", "Plan", "Patient", "Tool", "Patient", "Patient"]
    assert_close(pose_of(other.red), pose_of(red), 1e-4)
    move(nodes[0], translation((0, 0, 21)))
    assert_close(columns(other.red)[3], (0, 0, 21))
    other.reslicer.release(other.red)
    assert (pose_of(other.red) == planning).all()


def test_a_scene_saved_while_the_tool_was_lost_opens_held(reslicer, scene, red, tool, other, tmp_path):
    reslicer.follow(red, tool)
    move(tool, np.eye(4), "MISSING")
    carry(scene, other, tmp_path)
    assert other.reslicer.status(other.red).state == "stale"
    assert_close(columns(other.red)[3], (5, 6, 7))
    assert_sound(other.red)


@pytest.mark.parametrize("how", ["deleted", "unsaved"])
def test_a_driver_that_is_not_in_the_file_is_never_replaced_by_a_node_with_its_id(
    reslicer, scene, red, tool, other, tmp_path, how
):
    reslicer.follow(red, tool)
    scene.RemoveNode(tool) if how == "deleted" else tool.SetSaveWithScene(False)
    carry(scene, other, tmp_path)
    assert (other.reslicer.status(other.red).state, other.reslicer.driver(other.red)) == ("invalid", None)


def test_importing_a_scene_that_follows_nothing_does_not_stop_navigation(scene, red, other, tmp_path):
    needle = add_transform(other.scene, "Needle", translation((1, 2, 3)))
    other.reslicer.follow(other.red, needle, view="coronal")
    carry(scene, other, tmp_path)
    assert_close(columns(other.red), [L, S, A, (1, 2, 3)])
    other.reslicer.poll()
    move(needle, translation((4, 5, 6)))
    assert_close(columns(other.red)[3], (4, 5, 6))


def test_closing_the_scene_or_removing_the_slice_node_ends_following(reslicer, scene, red, tool):
    extra = scene.AddNewNodeByClass("vtkMRMLSliceNode", "Extra")
    heard = []
    for view in (red, extra):
        reslicer.follow(view, tool)
    reslicer.subscribe(lambda view, status: heard.append((view, status.state)))
    scene.RemoveNode(extra)
    move(tool, np.eye(4))
    assert_close(columns(extra)[3], (5, 6, 7))
    scene.Clear(False)
    assert heard == [(extra, "off"), (red, "off")]
    reslicer.follow(red, add_transform(scene, "Next", translation((1, 2, 3))))
    assert_close(columns(red)[3], (1, 2, 3))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: json.dumps({**json.loads(text), "version": 3}), "newer TrackedReslice"),
        (lambda text: text[:40], "cannot be read"),
        (lambda text: "[]", "cannot be read"),
        (lambda text: text.replace('"snap"', '"snip"'), "rule"),
    ],
)
def test_a_record_that_cannot_be_read_is_reported_and_kept(reslicer, scene, red, tool, damage, words):
    reslicer.follow(red, tool)
    text = damage(red.GetAttribute("TrackedReslice.Following"))
    red.SetAttribute("TrackedReslice.Following", text)
    reslicer.poll()
    reslicer.configure(red, spin=1)
    assert reslicer.status(red).state == "invalid"
    assert words in reslicer.status(red).reason
    assert red.GetAttribute("TrackedReslice.Following") == text


def scene_view_of(node):
    """Returns the way to restore it. Slicer's scene views copy a node's content, and so no references."""
    copy = node.NewInstance()
    copy.CopyContent(node)
    return lambda: node.CopyContent(copy)


@pytest.mark.parametrize("wasFollowing", [True, False])
def test_a_scene_view_leaves_following_as_it_is(reslicer, scene, red, tool, other, tmp_path, wasFollowing):
    if wasFollowing:
        reslicer.follow(red, add_transform(scene, "Needle"), tipOffset=100)
    restore = scene_view_of(red)
    reslicer.follow(red, tool)
    restore()
    reslicer.poll()
    carry(scene, other, tmp_path)
    for each, view in ((reslicer, red), (other.reslicer, other.red)):
        assert each.driver(view).GetName() == "Tool"
        assert_close(each.status(view).tip, (5, 6, 7), 1e-4)


def test_a_scene_view_that_is_restored_after_the_release_does_not_follow(reslicer, scene, red, tool, other, tmp_path):
    reslicer.follow(red, tool)
    restore = scene_view_of(red)
    reslicer.release(red)
    restore()
    carry(scene, other, tmp_path)
    assert [reslicer.status(red).state, other.reslicer.status(other.red).state] == ["off", "off"]


def test_importing_the_same_scene_brings_its_settings_back(reslicer, scene, red, tool, tmp_path):
    reslicer.follow(red, tool, view="coronal")
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    reslicer.configure(red, view="axial")
    assert scene.ReadFromMRB(str(tmp_path / "scene.mrb"), False)
    assert reslicer.settings(red).view == "coronal"


def test_closing_the_scene_leaves_the_standard_planes(reslicer, scene, slices, tool):
    planes = ["Axial", "Sagittal", "Coronal"]
    for view, plane in zip(slices, planes, strict=True):
        view.SetDefaultOrientation(plane)
        reslicer.orientSlice(view, (1, 2, 3), (4, 5, 6))
        reslicer.follow(view, tool)
    scene.Clear(False)
    assert [view.GetOrientation() for view in slices] == planes


def test_two_reslicers_on_one_scene_agree_after_a_poll(reslicer, scene, red, tool):
    reslicer.follow(red, tool)
    with closing(Reslicer(scene)) as second:
        second.configure(red, view="coronal")
        reslicer.poll()
        assert reslicer.settings(red).view == "coronal"
        second.release(red)
        reslicer.poll()
        assert reslicer.status(red).state == "off"
