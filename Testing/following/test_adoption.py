import json
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest

from support.poses import (
    A,
    R,
    S,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    columns,
    tool_matrix,
    translation,
)


@pytest.fixture(scope="module")
def measured(real_data):
    """Poses that the Volume Reslice Driver itself gave."""
    cases = [json.loads(line) for line in (real_data / "reslice_driver_poses.jsonl").read_text().splitlines()]
    for case in cases:
        case["driverToWorld"] = np.reshape(case.get("toWorld") or case["ijkToRAS"], (4, 4))
        case["sliceToRAS"] = np.reshape(case["sliceToRAS"], (4, 4))
    return cases


def give_to_peer(view, driver, mode, rotation=0, flip=0):
    for name, value in {"Driver": driver.GetID(), "Mode": mode, "Rotation": rotation, "Flip": flip}.items():
        view.SetAttribute(f"VolumeResliceDriver.{name}", str(value))


def peers_picture(measured, mode, flip, degrees, axes):
    """Right and up at any angle, for a driver with `axes`: the measured ones at 0° and 90° span the plane."""

    def at(angle):
        wanted = ("transform", mode, flip, angle)
        case = next(
            case for case in measured if (case["driver"], case["mode"], case["flip"], case["rotation"]) == wanted
        )
        picture = case["sliceToRAS"][:3, :2]
        return picture if mode <= 3 else axes @ case["driverToWorld"][:3, :3].T @ picture

    return (np.cos(np.radians(degrees)) * at(0) + np.sin(np.radians(degrees)) * at(90)).T


def test_every_measured_case_keeps_its_right_up_and_origin(reslicer, scene, red, measured):
    assert len(measured) == 72
    for case in measured:
        toWorld, expected = case["driverToWorld"], case["sliceToRAS"][:3].T
        if case["driver"] == "image":
            driver = add_volume(scene, np.zeros(case["dimensions"][::-1], np.uint8), toWorld)
        else:
            driver = add_transform(scene, "Tool", toWorld)
        give_to_peer(red, driver, case["mode"], case["rotation"], case["flip"])
        assert reslicer.adoptResliceDriver() == [red]
        assert_close(columns(red)[:2], expected[:2], 1e-5)
        offset = columns(red)[3] - expected[3]
        if case["driver"] == "image":
            assert_close(np.linalg.solve(toWorld[:3, :3], offset), (-0.5, -0.5, 0), 1e-3)
        else:
            assert_close(offset, 0)


@pytest.mark.parametrize("mode", range(1, 7))
@pytest.mark.parametrize("handedness", [1, -1])
def test_any_angle_keeps_the_picture_of_a_tool_and_of_an_image(reslicer, scene, red, measured, mode, handedness):
    random = np.random.default_rng(mode)
    for degrees in random.integers(-360, 360, 12):
        for flip in (0, 1):
            rigid = tool_matrix(random.normal(size=3), random.normal(size=3), random.uniform(0, 360))
            axes = rigid[:3, :3] * (1, handedness, 1)
            image = add_volume(scene, np.zeros((1, 3, 5), np.uint8), rigid @ np.diag([0.3, 0.2 * handedness, 1, 1]))
            for driver in [image, add_transform(scene, "Tool", rigid)] if handedness > 0 else [image]:
                give_to_peer(red, driver, mode, f"{degrees}.9", flip)  # The peer drops the fraction.
                reslicer.adoptResliceDriver()
                assert_close(columns(red)[:2], peers_picture(measured, mode, flip, degrees, axes))


@pytest.mark.parametrize(("mode", "normal"), [(1, S), (2, R), (3, A), (4, None), (5, None), (6, (-2, 4, 1))])
def test_an_adopted_line_keeps_its_origin_and_its_plane(reslicer, scene, red, mode, normal):
    give_to_peer(red, add_markups(scene, "Line", [(30, -40, 10), (10, 0, 20)]), mode, 37, 1)
    reslicer.adoptResliceDriver()
    assert_close(columns(red)[3], (10, 0, 20))
    if normal is None:
        assert_close(columns(red)[2] @ (-2, 4, 1), 0)
    else:
        assert_close(np.cross(columns(red)[2], normal), 0)


def test_a_scaled_tool_is_allowed_and_the_peer_is_dismissed(reslicer, scene, slices, tool):
    red, yellow, green = slices
    give_to_peer(red, add_transform(scene, "Scaled", translation((1, 2, 3)) @ np.diag([2, 2, 2, 1])), 6)
    give_to_peer(yellow, tool, 6)
    give_to_peer(green, tool, 0)
    assert reslicer.adoptResliceDriver() == [red, yellow]
    assert [reslicer.settings(view).allowNonRigid for view in (red, yellow)] == [True, False]
    assert [reslicer.status(view).state for view in slices] == ["static", "static", "off"]
    assert [view.GetAttribute("VolumeResliceDriver.Driver") for view in slices] == [None, None, tool.GetID()]
    assert reslicer.adoptResliceDriver() == []


def test_a_real_saved_scene_is_taken_over_with_the_same_picture(reslicer, scene, real_data):
    path = real_data / "scenes" / "SimulatedUltrasound_Scene.mrb"
    with zipfile.ZipFile(path) as bundle:
        xml = ElementTree.fromstring(bundle.read(next(name for name in bundle.namelist() if name.endswith(".mrml"))))
    saved = np.array(xml.find("Slice[@layoutName='Red']").get("sliceToRAS").split(), float).reshape(4, 4)[:3].T
    scene.ReadFromMRB(str(path), True)
    red = scene.GetNodeByID("vtkMRMLSliceNodeRed")
    assert reslicer.adoptResliceDriver() == [red]
    assert reslicer.status(red).state == "static"
    assert_close(columns(red)[:2], saved[:2], 1e-5)
    bounds = [0.0] * 6
    reslicer.driver(red).GetRASBounds(bounds)
    assert_close(columns(red)[3], np.reshape(bounds, (3, 2)).mean(axis=1), 1e-6)


def test_following_a_view_takes_it_from_the_peer(reslicer, red, tool):
    give_to_peer(red, tool, 4)
    reslicer.follow(red, tool)
    assert red.GetAttribute("VolumeResliceDriver.Driver") is None
