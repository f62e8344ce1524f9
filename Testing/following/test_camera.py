import numpy as np
import pytest

from support.poses import ALL_VIEWS, add_markups, array, assert_close, columns, move, tool_matrix, translation
from TrackedResliceLib import SettingsError


@pytest.fixture
def camera(scene):
    node = scene.AddNewNodeByClass("vtkMRMLCameraNode")
    node.SetLayoutName("1")
    node.SetPosition(10, 400, 30)
    return node


def on_screen(camera, point):
    """Where VTK's own projection puts a point, from -1 to 1."""
    x, y, _, w = array(camera.GetCamera().GetCompositeProjectionTransformMatrix(1, -1, 1)) @ (*point, 1)
    return np.array([x, y]) / w


@pytest.mark.parametrize("view", ALL_VIEWS)
@pytest.mark.parametrize("options", [{}, {"convention": "neurological"}, {"flip": True, "rotation": 30}])
def test_the_camera_shows_the_picture_of_its_slice_and_not_its_mirror_image(reslicer, red, tool, camera, view, options):
    reslicer.follow(red, tool, view=view, **options)
    reslicer.followCamera(camera, red, distance=200)
    move(tool, tool_matrix((0.5, 0.7, -0.3), tip=(9, -8, 7)))
    right, up, _, tip = columns(red)
    halfHeight = 200 * np.tan(np.radians(15))
    assert_close(on_screen(camera, tip), 0)
    assert_close(on_screen(camera, tip + 10 * right + 20 * up), np.divide((10, 20), halfHeight))


@pytest.mark.parametrize("isParallel", [False, True])
def test_zoom_magnifies_in_both_projections(reslicer, red, tool, camera, isParallel):
    camera.SetParallelProjection(isParallel)
    reslicer.follow(red, tool)
    point, places = columns(red)[3] + columns(red)[0], []
    for zoom in (1, 3):
        reslicer.followCamera(camera, red, zoom=zoom)
        places.append(on_screen(camera, point))
    assert_close(places[1], 3 * places[0])


def test_the_focal_point_stays_on_the_slice_with_a_path_and_a_look_ahead(reslicer, scene, red, tool, camera):
    move(tool, translation((3, 4, 20)))
    reslicer.follow(red, tool, path=add_markups(scene, "Line", [(0, 0, 0), (0, 0, 90)]), tipOffset=5, lookAhead=10)
    reslicer.followCamera(camera, red)
    assert_close(camera.GetFocalPoint(), (0, 0, 35))


def test_the_focal_point_is_the_tip_also_where_the_anatomy_stays_fixed(reslicer, red, tool, camera):
    reslicer.follow(red, tool, view="axial", centering="fixed")
    reslicer.followCamera(camera, red)
    move(tool, translation((40, 30, 7)))
    assert_close(camera.GetFocalPoint(), (40, 30, 7))


def test_a_dragged_camera_goes_back_and_release_restores_it(reslicer, slices, tool, camera):
    reslicer.follow(slices[0], tool)
    reslicer.followCamera(camera, slices[1])
    reslicer.followCamera(camera, slices[0])
    position = camera.GetPosition()
    camera.GetCamera().Azimuth(40)
    reslicer.poll()
    assert_close(camera.GetPosition(), position)
    reslicer.release(camera)
    move(tool, np.eye(4))
    reslicer.poll()
    assert (camera.GetPosition(), camera.GetFocalPoint()) == ((10, 400, 30), (0, 0, 0))


def test_a_camera_follows_again_after_saving_and_loading(reslicer, scene, red, tool, camera, tmp_path):
    reslicer.follow(red, tool, view="axial")
    reslicer.followCamera(camera, red, distance=123)
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    assert scene.ReadFromMRB(str(tmp_path / "scene.mrb"), True)
    move(reslicer.driver(red), translation((1, 2, 3)))
    assert_close(scene.GetFirstNodeByClass("vtkMRMLCameraNode").GetPosition(), (1, 2, 3 - 123))


@pytest.mark.parametrize("wrong", [{"distance": 0}, {"zoom": float("nan")}])
def test_a_wrong_distance_or_zoom_is_named_and_changes_nothing(reslicer, red, camera, wrong):
    with pytest.raises(SettingsError, match=next(iter(wrong))):
        reslicer.followCamera(camera, red, **wrong)
    assert camera.GetPosition() == (10, 400, 30)
