"""Simulated hands, with tremor."""

from itertools import pairwise

import numpy as np
import pytest

from support.hands import TOOL_VIEWS, jump_shares, mirrors_a_standard_view, turn_between
from support.poses import (
    PRESETS,
    A,
    I,
    L,
    R,
    S,
    add_transform,
    assert_close,
    columns,
    move,
    pose_of,
    rotation,
    tool_matrix,
    translation,
    unit,
)


def tilted(degrees, tip=(0, 0, 0), start=I, toward=R):
    return tool_matrix(np.cos(np.radians(degrees)) * start + np.sin(np.radians(degrees)) * toward, tip)


@pytest.mark.parametrize("settings", [{}, {"tipOffset": 100}, {"rule": "surgeon"}], ids=str)
@pytest.mark.parametrize(("cone", "most"), [(20, 0.01), (30, 0.04)])
def test_a_steady_view_seldom_jumps_while_the_tool_is_aimed_and_inserted(cone, most, settings):
    shares = jump_shares(cone, 200, steady=True, **settings)
    assert max(shares.values()) <= most, shares


def test_the_same_hands_make_a_snapping_view_jump():
    assert min(jump_shares(20, 100).values()) > 0.05


@pytest.mark.parametrize("convention", PRESETS)
def test_a_tool_that_travels_to_a_standard_direction_arrives_at_that_preset(reslicer, red, tool, clock, convention):
    reslicer.follow(red, tool, steady=True, convention=convention)
    tip = np.zeros(3)
    for start, end in pairwise([I, R, A, S, L, I]):
        for degrees in range(0, 91, 3):
            clock.now += 1 / 30
            tip += 3 * np.cross(start, end)
            move(tool, tilted(degrees, tip, start, end))
        assert_close(columns(red)[:3], next(view for view in PRESETS[convention].values() if abs(view[2] @ end) == 1))


@pytest.mark.parametrize("convention", PRESETS)
@pytest.mark.parametrize("rule", ["snap", "surgeon"])
def test_no_steady_view_ever_mirrors_a_standard_view(reslicer, scene, tool, clock, convention, rule):
    views = [scene.AddNewNodeByClass("vtkMRMLSliceNode", name) for name in TOOL_VIEWS]
    for node, view in zip(views, TOOL_VIEWS, strict=True):
        reslicer.follow(node, tool, view=view, steady=True, convention=convention, rule=rule)
    random, pose, turn = np.random.default_rng(1), np.eye(4), np.ones(3)
    for _ in range(600):
        clock.now += 1 / 30
        turn = unit(turn + random.normal(0, 0.15, 3))
        pose = rotation(turn, 4) @ pose
        move(tool, pose)
        assert not any(mirrors_a_standard_view(columns(node), convention) for node in views)
        assert_close(columns(views[1])[2] @ columns(views[2])[2], 0)


def test_at_work_the_view_is_kept_without_drift_until_it_is_straightened(reslicer, slices, red, tool, clock):
    move(tool, tilted(0))
    reslicer.navigate(tool)
    green, start = slices[2], [pose_of(view) for view in slices]
    for degrees in [*range(70), *range(70, -1, -1)]:
        clock.now += 1 / 30
        move(tool, tilted(degrees))
        assert_close(columns(green)[1], A)
    assert_close([pose_of(view)[:3, :3] for view in slices], np.array(start)[:, :3, :3])
    move(tool, tilted(70))
    reslicer.straighten(green)
    assert_close(pose_of(green)[:3, :3], reslicer.computeSliceToRAS(tool)[:3, :3])
    assert_close(columns(red)[2] @ columns(green)[0], 0)
    reslicer.straighten()
    assert_close(pose_of(red)[:3, :3], reslicer.computeSliceToRAS(tool, view="inline")[:3, :3])


def test_a_patient_who_is_carried_with_the_tool_is_no_travel(reslicer, scene, red, tool, clock):
    patient = add_transform(scene, "Patient")
    tool.SetAndObserveTransformNodeID(patient.GetID())
    move(tool, tilted(0))
    reslicer.follow(red, tool, steady=True, anatomy=patient)
    for degrees in range(70):
        clock.now += 1 / 30
        move(patient, translation((0, 5 * degrees, 0)))
        move(tool, tilted(degrees))
    assert_close(columns(red)[1], A)


def test_an_off_view_carries_its_roll_through_the_pole_and_far_out(reslicer, red, tool, clock):
    poses = [rotation(A, 5) @ tilted(degrees, start=R, toward=A) for degrees in range(-40, 70)]
    move(tool, poses[0])
    reslicer.follow(red, tool, view="offAxial", steady=True)
    frames = []
    for pose in poses:
        clock.now += 1 / 30
        move(tool, pose)
        frames.append(columns(red))
    assert max(turn_between(*pair) for pair in pairwise(frames)) < 2


@pytest.mark.parametrize("rate", [30, 60])
def test_smoothing_cuts_the_tremor_to_under_a_third_and_lags_under_50_ms(reslicer, slices, tool, clock, rate):
    smooth, raw = slices[:2]
    reslicer.follow(smooth, tool, smoothing=0.2)
    reslicer.follow(raw, tool)
    random, seen = np.random.default_rng(2), []
    for _ in range(400):
        clock.now += 1 / rate
        move(tool, tool_matrix(I + np.radians(random.normal(0, 0.3, 3)), random.normal(0, 0.4, 3)), "OK")
        seen.append([columns(view)[2:] for view in (smooth, raw)])
    tremor = np.linalg.norm(np.std(seen[rate:], axis=0), axis=-1)
    assert (tremor[0] < tremor[1] / 3).all()
    for frame in range(rate):
        clock.now += 1 / rate
        move(tool, tool_matrix(I, (100 * frame / rate, 0, 0)), "OK")
        assert abs(columns(raw)[3][0] - columns(smooth)[3][0]) < 100 * 0.05


def test_smoothing_starts_anew_after_a_loss_and_catches_up_with_a_tool_that_stops(reslicer, red, tool, clock):
    reslicer.follow(red, tool, smoothing=0.2, timeout=None)
    for place, status in (((0, 0, 1), "OK"), ((0, 0, 0), "MISSING"), ((0, 0, 2), "OK")):
        clock.now += 0.03
        move(tool, translation(place), status)
    assert_close(columns(red)[3], (0, 0, 2))
    move(tool, translation((0, 0, 3)), "OK")
    assert columns(red)[3][2] < 2.1
    for _ in range(60):
        clock.now += 0.1
        reslicer.poll()
    assert_close(columns(red)[3], (0, 0, 3))


@pytest.mark.parametrize(
    "change", [{"rotation": 90}, {"flip": True}, {"rule": "up", "up": "L"}, {"convention": "neurological"}]
)
@pytest.mark.parametrize("centering", ["tip", "inView"])
def test_turning_a_panned_view_keeps_its_centre(reslicer, red, tool, change, centering):
    def centre():
        return red.GetXYToRAS().MultiplyPoint((128, 128, 0, 1))[:3]

    reslicer.follow(red, tool, centering=centering)
    red.SetSliceOrigin(30, 10, 0)
    before, axes = centre(), columns(red)[:2]
    reslicer.configure(red, **change)
    assert np.abs(columns(red)[:2] - axes).max() > 0.5
    assert_close(centre(), before, 1e-3)
