from itertools import pairwise

import numpy as np
import pytest

from support.hands import TOOL_VIEWS, mirrors_a_standard_view, turn_between
from support.poses import (
    PRESETS,
    A,
    L,
    P,
    S,
    add_markups,
    add_transform,
    assert_close,
    assert_sound,
    columns,
    move,
    pose_of,
    rotation,
    tool_matrix,
    unit,
)
from TrackedResliceLib.following.aiming.curves import curveOf

ANGLES = np.linspace(0, 1, 41)[:, None] * np.pi
ARCH = np.vstack([(0, 30, -60), 30 * (np.cos(ANGLES) * A + np.sin(ANGLES) * S), (0, -30, -120)])
SHAPES = {
    "arch": ("Curve", ARCH @ rotation((1, 2, 3), 12)[:3, :3].T),
    "spiral": ("Curve", 20 * np.cos(6 * ANGLES) * L + 20 * np.sin(6 * ANGLES) * A + 25 * ANGLES * S),
    "loop": (
        "ClosedCurve",
        (
            40 * np.cos(2 * ANGLES) * L
            + 30 * np.sin(2 * ANGLES) * A
            + 15 * np.sin(4 * ANGLES + 1) * S
            + 9 * np.cos(6 * ANGLES) * (S + L)
        )[:-1],
    ),
}


def length_of(curve):
    return curve.GetCurveLengthWorld()


def walk(reslicer, views, offsets):
    frames = []
    for offset in offsets:
        with reslicer.batch():
            for view in views:
                reslicer.configure(view, tipOffset=offset)
        frames.append([columns(view) for view in views])
    return np.swapaxes(frames, 0, 1)


@pytest.fixture
def views(scene):
    return [scene.AddNewNodeByClass("vtkMRMLSliceNode", name) for name in TOOL_VIEWS]


@pytest.mark.parametrize("shape", SHAPES)
def test_along_a_curve_the_picture_turns_as_the_tangent_and_depends_on_the_place_alone(reslicer, scene, views, shape):
    curve = add_markups(scene, *SHAPES[shape])
    for node, view in zip(views, TOOL_VIEWS, strict=True):
        reslicer.follow(node, curve, view=view, steady=True)
    offsets = np.linspace(-length_of(curve), 0, 120)
    frames = walk(reslicer, views, offsets)
    tangents = frames[0, :, 2]
    bends = [np.degrees(np.arccos(min(a @ b, 1))) for a, b in pairwise(tangents)]
    for pictures in frames:
        assert (np.array([turn_between(*pair) for pair in pairwise(pictures)]) <= np.add(bends, 1)).all()
        assert shape != "loop" or np.abs(pictures[0] - pictures[-1]).max() < 1e-5
    assert_close(np.sum(frames[1:, :, 2] * tangents, axis=-1), 0)
    assert_close(np.sum(frames[1, :, 2] * frames[0, :, 0], axis=-1), 0)
    assert_close(np.sum(frames[2, :, 2] * frames[0, :, 1], axis=-1), 0)
    order = np.random.default_rng(0).permutation(120)[:15]
    assert_close(walk(reslicer, views, offsets[order]), frames[:, order])
    for node, view in zip(views, TOOL_VIEWS, strict=True):
        assert_sound(node)
        assert_close(
            reslicer.computeSliceToRAS(curve, view=view, steady=True, tipOffset=offsets[order[-1]]), pose_of(node)
        )


@pytest.mark.parametrize("shape", ["arch", "spiral"])
@pytest.mark.parametrize("view", TOOL_VIEWS)
def test_a_curve_looks_the_same_whichever_way_it_was_drawn(reslicer, scene, shape, view):
    kind, points = SHAPES[shape]
    forth, back = add_markups(scene, kind, points), add_markups(scene, kind, points[::-1])
    for curve in (forth, back):
        curve.SetCurveTypeToLinear()
    for offset in (20, 90):
        assert_close(
            reslicer.computeSliceToRAS(forth, view=view, steady=True, tipOffset=-offset),
            reslicer.computeSliceToRAS(back, view=view, steady=True, tipOffset=offset - length_of(back)),
            1e-3,
        )


@pytest.mark.parametrize("convention", PRESETS)
@pytest.mark.parametrize("direction", [1, -1])
def test_a_nearly_upright_curve_looks_axial_from_either_end(reslicer, scene, convention, direction):
    curve = add_markups(scene, "Curve", [(0, 0, 0), (3, 1, 40), (1, 4, 80), (-2, 2, 120)][::direction])
    for offset in (0, -60, -120):
        shown = reslicer.computeSliceToRAS(curve, steady=True, tipOffset=offset, convention=convention)
        assert_close(shown[:3, :3].T, PRESETS[convention]["axial"], 0.2)


def test_one_limb_of_an_arch_says_that_it_is_mirrored_and_its_own_plane_stays_upright(reslicer, scene, slices):
    arch = add_markups(scene, "Curve", ARCH)
    _, yellow, green = reslicer.navigate(arch)
    mirrored = []
    for offset in np.linspace(-length_of(arch), 0, 40):
        walk(reslicer, slices, [offset])
        mirrored.append(reslicer.status(green).mirrored)
        assert mirrored[-1] == mirrors_a_standard_view(columns(green))
        assert_close(columns(yellow)[:3], (P, S, L), 1e-6)
    assert mirrored[0] != mirrored[-1]


def test_a_rigid_move_of_the_parent_needs_no_new_measuring_and_an_edit_does(reslicer, scene, red):
    curve, patient = add_markups(scene, *SHAPES["spiral"]), add_transform(scene, "Patient")
    curve.SetAndObserveTransformNodeID(patient.GetID())
    reslicer.follow(red, curve, steady=True, anatomy=patient, tipOffset=-50)
    before, shape = pose_of(red), curveOf(curve, False, True).shape
    move(patient, moved := tool_matrix((1, 2, 3), (4, 5, 6)))
    assert_close(pose_of(red), moved @ before)
    assert curveOf(curve, False, True).shape is shape
    curve.SetNthControlPointPosition(40, 0, 0, 200)
    assert_close(pose_of(red), reslicer.computeSliceToRAS(curve, steady=True, anatomy=patient, tipOffset=-50))
    assert np.abs(pose_of(red) - moved @ before).max() > 1


def test_on_a_curved_path_the_tip_never_leaps_to_another_limb(reslicer, scene, red, tool):
    path = add_markups(scene, "Curve", ARCH)
    path.SetCurveTypeToLinear()
    move(tool, tool_matrix(S, (0, 29, -40)))
    reslicer.follow(red, tool, path=path, steady=True, lookAhead=40 + 15 * np.pi)
    for y in range(29, -25, -2):
        move(tool, tool_matrix(S, (0, y, -40)))
        assert_close(reslicer.status(red).tip, (0, 30, -40), 1e-3)
    assert_close(columns(red)[3], (0, 0, 30), 0.05)
    status = reslicer.status(red)
    assert_close([status.distanceToTarget, status.distanceToPath], [40 + 30 * np.pi + 120, 53], 0.05)
    reslicer.straighten()
    assert_close(reslicer.status(red).tip, (0, -30, -40), 1e-3)


def test_on_a_curve_the_miss_is_taken_10_mm_ahead(reslicer, scene, red, tool):
    path = add_markups(scene, "Curve", ARCH)
    path.SetCurveTypeToLinear()
    reslicer.follow(red, tool, path=path)
    for angle in np.linspace(0.1, 2.5, 9):
        here, ahead = (30 * (np.cos(a) * A + np.sin(a) * S) for a in (angle, angle + 1 / 3))
        move(tool, tool_matrix(np.cross(here, L), here))
        assert reslicer.status(red).missAtTarget == pytest.approx(30 * (1 - np.cos(1 / 3)), abs=0.05)
        move(tool, tool_matrix(unit(ahead - here), here))
        assert reslicer.status(red).missAtTarget < 0.05
