from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.poses import (
    ALL_VIEWS,
    PRESETS,
    A,
    I,
    L,
    P,
    R,
    S,
    angles,
    assert_close,
    directions,
    is_mirrored,
    rotation,
    tool_matrix,
    unit,
)
from TrackedResliceLib.geometry.letters import lettersFor
from TrackedResliceLib.geometry.options import History, ViewOptions
from TrackedResliceLib.geometry.orienting import orient
from TrackedResliceLib.geometry.poses import toolPose

views = st.sampled_from(ALL_VIEWS)
conventions = st.sampled_from(list(PRESETS))
anatomical_rules = st.sampled_from(["snap", "up", "surgeon"])


def frame(forward, roll=0.0, history=None, **options):
    pose = toolPose(tuple(tool_matrix(forward, roll=roll).ravel().tolist()), "+Z")
    return np.array(orient(pose, ViewOptions(**options), history or History(10))[0])


def tilted(start, toward, degrees):
    return np.cos(np.radians(degrees)) * start + np.sin(np.radians(degrees)) * toward


@settings(max_examples=500)
@given(directions, angles, views, anatomical_rules, conventions)
def test_the_frame_is_orthonormal_unmirrored_and_blind_to_roll_and_sign(axis, roll, view, rule, convention):
    options = {"view": view, "rule": rule, "convention": convention}
    axes = frame(axis, **options)
    assert_close(axes @ axes.T, np.eye(3))
    assert not is_mirrored(axes[0], axes[1], convention)
    assert_close(frame(-axis, roll, **options), axes, 1e-7)


@given(directions, angles)
def test_each_plane_holds_what_its_name_says(axis, spin):
    normal = {view: frame(axis, view=view, spin=spin)[2] for view in ALL_VIEWS}
    for view in ("offAxial", "offSagittal", "offCoronal", "inline", "inline90"):
        assert_close(normal[view] @ axis, 0)
    assert_close(abs(normal["perpendicular"] @ axis), 1)
    assert_close(normal["inline"] @ normal["inline90"], 0)
    assert_close([normal["axial"], normal["sagittal"], normal["coronal"]], [S, L, A])
    away_from_pole = np.abs(axis) < np.cos(np.radians(15))
    assert not away_from_pole[0] or abs(normal["offAxial"] @ R) < 1e-9
    assert not away_from_pole[2] or abs(normal["offSagittal"] @ S) < 1e-9
    assert not away_from_pole[1] or abs(normal["offCoronal"] @ A) == pytest.approx(np.sqrt(1 - axis[1] ** 2))


@given(directions)
def test_the_inline_planes_hold_the_right_and_the_up_of_the_perpendicular_view(axis):
    right, up, _ = frame(axis)
    assert_close([frame(axis, view="inline")[2] @ right, frame(axis, view="inline90")[2] @ up], 0)


@given(directions, angles)
def test_no_other_turn_of_the_plane_is_closer_to_a_preset_than_snap(axis, turn):
    def closeness(right, up):
        return max(right @ preset[0] + up @ preset[1] for preset in PRESETS["radiological"].values())

    right, up, normal = frame(axis)
    turned = rotation(normal, turn)[:3, :3]
    assert closeness(turned @ right, turned @ up) <= closeness(right, up) + 1e-8


@pytest.mark.parametrize("roll", [0, 33, 90, 180, 271])
def test_worked_values(roll):
    assert_close(frame((0, -0.6, -0.8), roll, view="offAxial")[:2], [(-1, 0, 0), (0, 0.6, 0.8)])
    for sign in (1, -1):
        assert_close(frame(sign * np.array((0.96, 0.28, 0)), roll)[:2], [(0.28, -0.96, 0), (0, 0, 1)])


@pytest.mark.parametrize("convention", PRESETS)
@pytest.mark.parametrize(
    ("axis", "name"), [(S, "axial"), (I, "axial"), (R, "sagittal"), (L, "sagittal"), (A, "coronal"), (P, "coronal")]
)
def test_an_aligned_tool_gives_the_preset_exactly(axis, name, convention):
    assert (frame(axis, convention=convention) == PRESETS[convention][name]).all()


def test_of_ten_thousand_random_directions_none_is_mirrored():
    axes = np.random.default_rng(1).normal(size=(10_000, 3))
    assert sum(is_mirrored(*frame(axis)[:2]) for axis in axes) == 0


@pytest.mark.parametrize(("hysteresis", "switches_at"), [(0, 45), (10, 50), (30, 60)])
def test_the_canonical_view_is_kept_until_another_is_nearer_by_the_hysteresis(hysteresis, switches_at):
    history = History(hysteresis)
    for degrees, up in (
        (0, A),
        (switches_at - 0.1, A),
        (switches_at + 0.1, None),
        (90.1 - switches_at, None),
        (89.9 - switches_at, A),
    ):
        normal = tilted(S, R, degrees)
        assert_close(frame(normal, history=history)[1], tilted(S, R, degrees - 90) if up is None else up)


BOUNDARIES = [
    *(unit(tie) for tie in ((1, 1, 1), (-1, 1, 1), (1, 1, 0), (1, 0, -1), (0, 1, 1))),
    *(
        tilted(pole, side, degrees)
        for pole, side in ((R, A), (S, unit(R + A)), (A, S))
        for degrees in (0, 15, 20, 40, 50)
    ),
]


@pytest.mark.parametrize("rule", ["snap", "up"])
@pytest.mark.parametrize("view", ALL_VIEWS[3:])
def test_a_trembling_tool_jumps_at_most_once_at_any_boundary_or_pole(view, rule):
    random = np.random.default_rng(2)
    for centre in BOUNDARIES:
        for arrives_from in (None, R, A, S):
            history = History(10)
            if arrives_from is not None:
                frame(arrives_from, history=history, view=view, rule=rule)
            axes = centre + np.radians(0.2) * random.normal(size=(25, 3))
            frames = [frame(axis, history=history, view=view, rule=rule) for axis in axes]
            assert sum(np.abs(a[:2] - b[:2]).max() > 0.15 for a, b in pairwise(frames)) <= 1, centre


@pytest.mark.parametrize(("view", "pole", "nearest"), [("offAxial", R, S), ("offSagittal", S, R), ("offCoronal", A, S)])
def test_at_a_pole_without_history_the_plane_is_nearest_to_its_default(view, pole, nearest):
    axis = unit(pole + np.array((0.05, 0.08, 0.11)))
    assert_close(abs(frame(axis, view=view)[2] @ nearest), np.sqrt(1 - (axis @ nearest) ** 2))


def test_the_roll_is_carried_through_the_pole_until_the_axis_is_twenty_degrees_away():
    history = History(10)
    for degrees in (30, 14, 0):  # In the coronal plane, where the view is coronal and not axial.
        assert_close(frame(tilted(R, S, degrees), history=history, view="offAxial")[2], A)
    assert abs(frame(tilted(R, A, 19), history=history, view="offAxial")[2] @ A) > 0.9
    assert_close(frame(tilted(R, A, 21), history=history, view="offAxial")[2], S)


def test_spin_turns_the_inline_planes_about_the_axis():
    assert_close(abs(frame(S, view="inline", spin=30)[2] @ tilted(A, L, 30)), 1)


@given(directions, st.sampled_from(["inline", "inline90"]), angles)
def test_how_the_picture_lies_never_changes_which_plane_is_cut(axis, view, turn):
    plain = frame(axis, view=view)[2]
    assert_close(frame(axis, view=view, rule="up", up="R", rotation=turn, flip=True)[2], plain)
    assert_close(frame(axis, view=view, rule="surgeon", surgeon="left")[2], plain)


@given(directions)
def test_rule_up_shows_up_at_the_top_or_else_the_backup(axis):
    right, up, _ = frame(axis, rule="up", up=(0, 0, -2), backupUp="R")
    wanted = R if abs(axis @ S) >= np.sqrt(0.5) - 1e-11 else I
    assert_close(right @ wanted, 0)
    assert up @ wanted > 0.7


def test_rule_up_falls_back_on_snap_where_the_backup_fails_too():
    assert_close(frame(A, rule="up", up="A"), PRESETS["radiological"]["coronal"])


@pytest.mark.parametrize(
    ("view", "surgeon", "prone", "right", "up"),
    [
        ("coronal", "feet", False, L, S),
        ("coronal", "head", False, R, I),
        ("coronal", "left", False, S, R),
        ("coronal", "right", False, I, L),
        ("axial", "head", False, L, A),
        ("axial", "feet", True, R, P),
    ],
)
def test_rule_surgeon_puts_the_far_side_or_the_ceiling_at_the_top(view, surgeon, prone, right, up):
    assert_close(frame(S, view=view, rule="surgeon", surgeon=surgeon, prone=prone)[:2], [right, up])


@given(directions, angles, st.sampled_from(["+X", "-X", "+Y", "-Y", "+Z", "-Z"]), conventions)
def test_rule_tool_is_fixed_to_the_tool_and_owns_up_to_a_mirror_image(axis, roll, toolAxis, convention):
    matrix = tool_matrix(axis, roll=roll)
    column = "XYZ".index(toolAxis[1])
    f, r = float(toolAxis[0] + "1") * matrix[:3, column], matrix[:3, (column + 1) % 3]
    pose = toolPose(tuple(matrix.ravel().tolist()), toolAxis)
    for view, expected in {
        "perpendicular": (r, np.cross(r, f)),
        "inline": (r, -f),
        "inline90": (np.cross(r, f), -f),
    }.items():
        (right, up, _), mirrored = orient(pose, ViewOptions(view=view, rule="tool", convention=convention), History(10))
        assert_close([right, up], expected)
        assert not is_mirrored(np.negative(right) if mirrored else right, up, convention)


def test_rotation_and_then_flip_come_last():
    assert_close(frame(S, rotation=90)[:2], [A, R])
    assert_close(frame(S, rotation=90, flip=True)[:2], [P, R])


@pytest.mark.parametrize(
    ("direction", "letters"), [(L, "L"), (tilted(S, P, 10), "S"), (tilted(S, P, 30), "SP"), (tilted(I, R, 60), "RI")]
)
def test_an_oblique_direction_gets_two_letters(direction, letters):
    assert lettersFor(tuple(direction.tolist())) == letters
