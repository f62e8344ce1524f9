import numpy as np
import pytest

from support.hardenables import BOXES, POINTS, add_markups, add_plane, add_roi, bits, corners_in_world, in_world
from support.transformTrees import RIGID, STRETCH, add_transform, affine, apply, composite, grid
from TrackedResliceLib import HardenError, harden, unharden


def test_control_point_orientations_are_composed(scene):
    points = add_markups(scene, add_transform(scene, RIGID @ affine(scale=(2, 2, 2))))
    own = affine(degrees=40, about=(0, 1, 1))[:3, :3]
    points.SetNthControlPointOrientationMatrix(1, own.ravel().tolist())
    harden(points)
    composed = np.reshape(points.GetNthControlPointOrientationMatrix(1), (3, 3))
    np.testing.assert_allclose(composed, RIGID[:3, :3] @ own, atol=1e-12)


def test_locked_points_move_too_and_unplaced_points_stay_unplaced(scene):
    points = add_markups(scene, add_transform(scene, RIGID))
    points.SetLocked(True)
    points.SetNthControlPointLocked(0, True)
    points.UnsetNthControlPointPosition(1)
    harden(points)
    np.testing.assert_allclose(in_world(points)[0], apply(RIGID, POINTS[0]))
    assert points.GetNthControlPointPositionStatus(1) == points.PositionUndefined
    assert points.GetNthControlPointLocked(0)


def test_the_curve_and_its_length_follow(scene):
    curve = add_markups(scene, add_transform(scene, RIGID @ affine(scale=(2, 2, 2))), "Curve")
    length, middle = curve.GetCurveLengthWorld(), curve.GetCurvePointsWorld().GetPoint(15)
    assert harden(curve).warnings == ()
    assert curve.GetCurveLengthWorld() == pytest.approx(length, rel=1e-5)
    np.testing.assert_allclose(curve.GetCurvePointsWorld().GetPoint(15), middle, atol=1e-4)


def test_the_bounds_of_a_scaled_point_normal_plane_are_scaled(scene):
    plane = add_plane(scene, add_transform(scene, affine(scale=(2, 3, 4))))
    plane.SetAxes((1, 0, 0), (0, 1, 0), (0, 0, 1))
    plane.SetPlaneBounds(-10, 20, -5, 15)
    assert harden(plane).warnings == ()
    np.testing.assert_allclose(plane.GetPlaneBounds(), (-20, 40, -15, 45))
    np.testing.assert_allclose(plane.GetSize(), (60, 60))


def test_a_plane_keeps_its_offset_from_its_control_points(scene):
    plane = add_plane(scene, add_transform(scene, RIGID @ affine(scale=(2, 2, 2))), "3Points")
    plane.GetObjectToBaseMatrix().SetElement(2, 3, 7)
    corners = corners_in_world(plane)
    harden(plane)
    np.testing.assert_allclose(corners_in_world(plane), corners, atol=1e-4)


@pytest.mark.parametrize("transform", [lambda: STRETCH, composite], ids=["shear", "warp"])
@pytest.mark.parametrize("add", [add_plane, add_roi])
def test_a_box_that_cannot_stay_square_stays_as_slicer_drew_it_with_a_warning(scene, add, transform):
    node = add(scene, add_transform(scene, transform()))
    corners, original = corners_in_world(node), bits(node)
    assert "approximated" in harden(node).warnings[0]
    np.testing.assert_allclose(corners_in_world(node), corners, atol=0.1)
    unharden(node)
    assert bits(node) == original


@pytest.mark.parametrize("kind", BOXES)
def test_an_approximated_box_does_not_jump_later(scene, kind):
    node = BOXES[kind](scene, add_transform(scene, composite()))
    harden(node)
    corners = corners_in_world(node)
    node.SetNthControlPointPosition(0, node.GetNthControlPointPosition(0))
    np.testing.assert_allclose(corners_in_world(node), corners, atol=1e-4)


def test_an_roi_still_knows_what_lies_inside_it(scene):
    roi = add_roi(scene, add_transform(scene, affine((100, 0, 0))))
    harden(roi)
    inside = [roi.GetImplicitFunctionWorld().FunctionValue(POINTS[0] + (x, 0, 0)) < 0 for x in (100, 0)]
    assert inside == [True, False]


def test_moved_added_and_deleted_points_are_carried_back_and_the_others_are_exact(scene):
    points = add_markups(scene, add_transform(scene, STRETCH))
    harden(points)
    points.RemoveNthControlPoint(0)
    points.SetNthControlPointPosition(0, 40, 50, 60)
    points.AddControlPoint(-1, -2, -3)
    points.SetNthControlPointLabel(1, "Nasion")
    place = in_world(points)
    unharden(points)
    np.testing.assert_allclose(in_world(points), place, atol=1e-9)
    np.testing.assert_array_equal([points.GetNthControlPointPosition(index) for index in (1, 2, 3)], POINTS[2:])
    assert points.GetNthControlPointLabel(1) == "Nasion"


def test_a_resized_roi_is_carried_back(scene):
    roi = add_roi(scene, add_transform(scene, RIGID @ affine(scale=(2, 2, 2))))
    harden(roi)
    roi.SetSize(8, 10, 12)
    corners = corners_in_world(roi)
    unharden(roi)
    np.testing.assert_allclose(roi.GetSize(), (4, 5, 6))
    np.testing.assert_allclose(corners_in_world(roi), corners, atol=1e-4)


def test_a_point_moved_after_a_warp_is_refused(scene):
    points = add_markups(scene, add_transform(scene, grid()))
    harden(points)
    points.SetNthControlPointPosition(2, 40, 50, 60)
    with pytest.raises(HardenError, match=r"edited \(control points\)"):
        unharden(points)
    assert tuple(points.GetNthControlPointPosition(2)) == (40, 50, 60)
