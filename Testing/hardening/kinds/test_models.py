import numpy as np
import pytest
import vtk
from vtk.util import numpy_support

from support.hardenables import (
    POINTS,
    add_model,
    add_tetrahedra,
    bits,
    in_world,
    named_array,
    one_cell,
    signed_volume,
    sphere,
    values,
)
from support.transformTrees import (
    MIRROR,
    RIGID,
    STRETCH,
    add_transform,
    affine,
    apply,
    bspline,
    grid,
    inverted_grid,
    thin_plate,
    through,
    to_vtk_matrix,
    to_vtk_points,
)
from TrackedResliceLib import HardenError, harden, unharden

QUARTER_TURN = affine(degrees=90)


def filtered(vtk_filter, mesh):
    vtk_filter.SetInputData(mesh)
    vtk_filter.Update()
    return vtk_filter.GetOutput()


def linear_warp(matrix):
    """A grid that acts as a matrix does, so that the right answers are known."""
    warp = grid(lambda points: apply(matrix, points) - points, count=3, spacing=100)
    warp.SetInterpolationModeToLinear()
    return warp


AS_MATRIX_AND_AS_WARP = pytest.mark.parametrize("form", [np.array, linear_warp], ids=["matrix", "warp"])


def test_two_models_that_share_a_mesh_each_move_once(scene):
    mesh = sphere()
    models = [add_model(scene, add_transform(scene, matrix), mesh) for matrix in (RIGID, MIRROR)]
    places = [in_world(model) for model in models]
    for model in models:
        harden(model)
        np.testing.assert_allclose([in_world(each) for each in models], places, atol=1e-5)
    assert signed_volume(mesh) == signed_volume(sphere())


@AS_MATRIX_AND_AS_WARP
@pytest.mark.parametrize("strips", [False, True])
def test_a_mirrored_surface_still_faces_outward(scene, strips, form):
    stripper = vtk.vtkStripper()
    stripper.SetMaximumLength(6)
    mesh = filtered(stripper, sphere()) if strips else sphere()
    model = add_model(scene, add_transform(scene, form(MIRROR)), mesh)
    original = bits(model)
    harden(model)
    assert signed_volume(model.GetMesh()) == pytest.approx(signed_volume(sphere()), rel=1e-5)
    outward = (in_world(model) - apply(MIRROR, (1, 2, 3))) / 10
    np.testing.assert_allclose(values(model.GetMesh().GetPointData().GetNormals()), outward, atol=5e-4)
    unharden(model)
    assert bits(model) == original


def faces_of_cells(mesh):
    """As each cell defines them. VTK's surface filter turns one cap of a prism inward."""
    faces = vtk.vtkPolyData()
    faces.SetPoints(mesh.GetPoints())
    faces.SetPolys(vtk.vtkCellArray())
    for cell in map(mesh.GetCell, range(mesh.GetNumberOfCells())):
        for face in map(cell.GetFace, range(cell.GetNumberOfFaces())):
            corners = [face.GetPointId(index) for index in range(face.GetNumberOfEdges())]
            faces.GetPolys().InsertNextCell(len(corners), corners)
    return faces


@pytest.mark.parametrize(
    "cell_type",
    [
        "TETRA",
        "HEXAHEDRON",
        "WEDGE",
        "PYRAMID",
        "PENTAGONAL_PRISM",
        "HEXAGONAL_PRISM",
        "QUADRATIC_TETRA",
        "QUADRATIC_HEXAHEDRON",
        "QUADRATIC_WEDGE",
    ],
)
def test_mirrored_solid_cells_are_not_inside_out(scene, cell_type):
    mesh = one_cell(getattr(vtk, f"VTK_{cell_type}"))
    model = add_model(scene, add_transform(scene, MIRROR), mesh)
    original = bits(model)
    harden(model)
    before, after = (signed_volume(faces_of_cells(each)) for each in (mesh, model.GetMesh()))
    assert abs(before) > 0.1
    assert after == pytest.approx(before, abs=1e-4)
    unharden(model)
    assert bits(model) == original


def test_cells_that_cannot_be_reversed_are_refused_by_name(scene):
    model = add_model(scene, add_transform(scene, MIRROR), one_cell(vtk.VTK_POLYHEDRON))
    with pytest.raises(HardenError, match="vtkPolyhedron"):
        harden(model)


def test_voxel_cells_that_are_turned_get_a_warning(scene):
    mesh = vtk.vtkUnstructuredGrid()
    mesh.SetPoints(to_vtk_points([(x, y, z) for z in (0.0, 1) for y in (0, 1) for x in (0, 1)]))
    mesh.InsertNextCell(vtk.VTK_VOXEL, 8, range(8))
    assert "axis-aligned" in harden(add_model(scene, add_transform(scene, RIGID), mesh)).warnings[0]


def test_cells_and_scalars_are_not_copied(scene):
    mesh = sphere()
    mesh.GetPointData().SetScalars(named_array("Depth", np.arange(mesh.GetNumberOfPoints())))
    model = add_model(scene, add_transform(scene, STRETCH), mesh)
    harden(model)
    for part in (lambda each: each.GetPolys().GetConnectivityArray(), lambda each: each.GetPointData().GetScalars()):
        assert np.shares_memory(values(part(model.GetMesh())), values(part(mesh)))


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16])
def test_points_of_any_type_move_exactly_and_come_back_bit_for_bit(scene, reopen, dtype):
    mesh, points = vtk.vtkPolyData(), (POINTS * 30).astype(dtype)
    mesh.SetPoints(to_vtk_points(points))
    model = add_model(scene, add_transform(scene, RIGID), mesh)
    harden(model)
    np.testing.assert_allclose(in_world(model), apply(RIGID, points), rtol=1e-7 if dtype == np.float32 else 1e-14)
    for node in (reopen(scene).GetFirstNodeByName("Model"), model):
        unharden(node)
        restored = values(node.GetMesh().GetPoints().GetData())
        assert (restored.dtype, restored.tobytes()) == (dtype, points.tobytes())


@pytest.mark.parametrize("transform", [lambda: MIRROR, grid, inverted_grid], ids=["matrix", "warp", "inverse"])
def test_a_point_that_is_no_number_does_not_stop_the_others(scene, transform):
    model = add_model(scene, add_transform(scene, transform()))
    place = in_world(model)
    values(model.GetMesh().GetPoints().GetData())[0] = np.nan
    original = bits(model)
    harden(model)
    np.testing.assert_allclose(in_world(model)[1:], place[1:], atol=1e-5)
    unharden(model)
    assert bits(model) == original


def with_directions(mesh):
    for data, count in ((mesh.GetPointData(), mesh.GetNumberOfPoints()), (mesh.GetCellData(), mesh.GetNumberOfCells())):
        data.SetNormals(named_array("Normals", np.tile((1.0, 0, 0), (count, 1))))
        data.SetVectors(named_array("Flow", np.tile((2.0, 0, 0), (count, 1))))
        data.SetTangents(named_array("Tangents", np.tile((0, 1.0, 0), (count, 1))))
    stress = np.tile((3.0, 0, 5, 0, 2, 0, 5, 0, 1), (mesh.GetNumberOfPoints(), 1))
    mesh.GetPointData().SetTensors(named_array("Stress", stress))
    mesh.GetCellData().SetTensors(named_array("Strain", np.tile((3.0, 2, 1, 0, 0, 5), (mesh.GetNumberOfCells(), 1))))
    return mesh


@AS_MATRIX_AND_AS_WARP
def test_normals_vectors_tangents_and_tensors_turn_with_the_mesh(scene, form):
    doubling_turn = QUARTER_TURN @ affine(scale=(2, 2, 2))
    model = add_model(scene, add_transform(scene, form(doubling_turn)), with_directions(sphere()))
    original = bits(model)
    assert harden(model).warnings == ()
    points, cells = model.GetMesh().GetPointData(), model.GetMesh().GetCellData()
    expected = [(points.GetTensors(), (2, 0, 0, 0, 3, 5, 0, 5, 1)), (cells.GetTensors(), (2, 3, 1, 0, 5, 0))]
    for data in (points, cells):
        expected += [(data.GetNormals(), (0, 1, 0)), (data.GetVectors(), (0, 4, 0)), (data.GetTangents(), (-1, 0, 0))]
    for array, row in expected:
        np.testing.assert_allclose(values(array) - row, 0, atol=1e-6, err_msg=array.GetName())
    unharden(model)
    assert bits(model) == original


@pytest.mark.parametrize("transform", [lambda: STRETCH, grid], ids=["matrix", "warp"])
def test_directions_that_a_file_rounded_do_not_count_as_edited(scene, reopen, transform):
    mesh = with_directions(sphere())
    for data in (mesh.GetPointData(), mesh.GetCellData()):
        data.RemoveArray("Tangents")  # Slicer does not save them.
    model = add_model(scene, add_transform(scene, transform()), mesh)
    original = bits(model)
    harden(model)
    loaded = reopen(scene).GetFirstNodeByName("Model")
    assert unharden(loaded).notes == ()
    assert bits(loaded) == original


@AS_MATRIX_AND_AS_WARP
def test_normals_stay_at_right_angles_to_a_sheared_surface(scene, form):
    normals = vtk.vtkPolyDataNormals()
    normals.ComputeCellNormalsOn()
    model = add_model(scene, add_transform(scene, form(STRETCH)), filtered(normals, sphere()))
    harden(model)
    a, b, c = in_world(model)[values(model.GetMesh().GetPolys().GetConnectivityArray()).reshape(-1, 3).T]
    faces = np.cross(b - a, c - a)
    expected = faces / np.linalg.norm(faces, axis=1, keepdims=True)
    np.testing.assert_allclose(values(model.GetMesh().GetCellData().GetNormals()), expected, atol=5e-4)


@pytest.mark.parametrize("has_vectors", [False, True])
@pytest.mark.parametrize("is_inverted", [False, True])
@pytest.mark.parametrize("make", [grid, bspline, thin_plate])
def test_normals_stay_at_right_angles_to_a_warped_surface(scene, make, is_inverted, has_vectors):
    warp, mesh = make(), sphere()
    if make is not thin_plate:
        warp.SetGridDirectionMatrix(to_vtk_matrix(affine(degrees=15, about=(1, 2, 3))))
    if make is bspline:
        warp.SetBulkTransformMatrix(to_vtk_matrix(affine(degrees=20, scale=(1.2, 1, 0.9))))
    if is_inverted:
        warp.Inverse()
    warp.SetInverseTolerance(1e-5)
    points = values(mesh.GetPoints().GetData())
    along = np.cross(values(mesh.GetPointData().GetNormals()), (0.3, 0.5, 0.8))
    if has_vectors:
        mesh.GetPointData().SetVectors(named_array("Along", along))
    model = add_model(scene, add_transform(scene, warp), mesh)
    ahead, behind = (through(model.GetParentTransformNode(), points + step * along) for step in (0.5, -0.5))
    harden(model)
    data = model.GetMesh().GetPointData()
    np.testing.assert_allclose((values(data.GetNormals()) * (ahead - behind)).sum(axis=1), 0, atol=2e-3)
    if has_vectors:
        np.testing.assert_allclose(values(data.GetVectors()), ahead - behind, atol=2e-3)


def test_other_arrays_of_three_get_a_warning_and_colours_do_not(scene):
    model = add_tetrahedra(scene, add_transform(scene, RIGID))
    model.GetMesh().GetPointData().AddArray(named_array("Fibre", POINTS))
    model.GetMesh().GetPointData().AddArray(named_array("Colour", np.full((5, 3), 200, np.uint8)))
    (warning,) = harden(model).warnings
    assert '"Fibre"' in warning
    np.testing.assert_array_equal(values(model.GetMesh().GetPointData().GetArray("Fibre")), POINTS)


def test_a_mesh_from_a_pipeline_becomes_a_snapshot(scene):
    source, parent = vtk.vtkSphereSource(), add_transform(scene, grid())
    model = add_model(scene, parent)
    model.SetPolyDataConnection(source.GetOutputPort())
    place = in_world(model)
    assert "snapshot" in harden(model).warnings[0]
    parent.GetTransformToParent().SetDisplacementScale(9)
    source.SetRadius(40)
    source.Update()
    np.testing.assert_allclose(in_world(model), place, atol=1e-5)


def test_an_edited_point_is_carried_back_and_the_others_are_exact(scene):
    model = add_model(scene, add_transform(scene, MIRROR))
    original = values(model.GetMesh().GetPoints().GetData()).copy()
    harden(model)
    values(model.GetMesh().GetPoints().GetData())[4] = apply(MIRROR, (50, 60, 70))
    model.GetMesh().GetPointData().AddArray(named_array("Painted", np.ones(len(original))))
    assert "carried back" in unharden(model).notes[0]
    restored = values(model.GetMesh().GetPoints().GetData())
    np.testing.assert_allclose(restored[4], (50, 60, 70), atol=1e-4)
    np.testing.assert_array_equal(np.delete(restored, 4, axis=0), np.delete(original, 4, axis=0))
    assert model.GetMesh().GetPointData().HasArray("Painted")


def test_a_replaced_mesh_is_carried_back_whole(scene):
    model = add_model(scene, add_transform(scene, MIRROR))
    harden(model)
    model.SetAndObserveMesh(sphere((30, 0, 0), resolution=5))
    place = in_world(model)
    unharden(model)
    np.testing.assert_allclose(in_world(model), place, atol=1e-4)
    assert signed_volume(model.GetMesh()) > 0


def test_an_edit_after_a_warp_is_refused_and_the_way_out_works(scene):
    parent = add_transform(scene, grid(), name="Warp")
    model = add_model(scene, parent)
    harden(model)
    values(model.GetMesh().GetPoints().GetData())[4] += 0.01
    edited, place = bits(model), in_world(model)
    with pytest.raises(HardenError, match=r'edited.*hardening it to "Warp"'):
        unharden(model)
    assert bits(model) == edited
    harden(model, to=parent)
    np.testing.assert_allclose(in_world(model), place, atol=0.01)


def test_originals_whose_memory_numpy_lent_outlive_the_numpy_array(scene):
    expected = np.random.default_rng(0).normal(size=(200_000, 3))
    model = add_model(scene, add_transform(scene, RIGID), vtk.vtkPolyData())
    model.GetMesh().SetPoints(vtk.vtkPoints())
    model.GetMesh().GetPoints().SetData(numpy_support.numpy_to_vtk(expected.copy()))
    harden(model)
    # VTK lets go of a dead array's numpy memory only when the next one is parked.
    vtk.vtkPoints().SetData(numpy_support.numpy_to_vtk(np.zeros_like(expected)))
    unharden(model)
    np.testing.assert_array_equal(values(model.GetMesh().GetPoints().GetData()), expected)
