"""`tracked-reslice harden`. Its files are read back by other libraries wherever one can."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import vtk

from support.commandLine import IN_APPLICATION, ROOT, assert_refused, run_command
from support.dicomFiles import value_at, write_series
from support.hardenables import (
    EVERY_KIND,
    POINTS,
    add_markups,
    add_model,
    add_tetrahedra,
    add_volume,
    blob,
    corners_in_world,
    in_world,
    named_array,
    signed_volume,
    sphere,
    values,
    voxels_of,
)
from support.transformTrees import MIRROR, RIGID, STRETCH, add_transform, affine, apply, grid, put_under, to_array

if IN_APPLICATION:
    pytest.skip("the command line is for use outside the Slicer application", allow_module_level=True)

import nibabel
import SimpleITK
from click.testing import CliRunner

from TrackedResliceLib.standalone.cli import main

FLIP = np.diag([-1.0, -1, 1, 1])
SURFACE_ENDINGS = (".vtk", ".vtp", ".stl", ".ply", ".obj")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, matrix in {"rigid": RIGID, "mirror": MIRROR, "stretch": STRETCH}.items():
        np.savetxt(f"{name}.txt", matrix)


@pytest.fixture
def run(capfd):
    """In this process, because starting Slicer's libraries anew for each case would take minutes."""

    def invoke(file, transform, out, *options):
        capfd.readouterr()
        result = CliRunner().invoke(main, ["harden", str(file), "--transform", transform, "--out", out, *options])
        assert capfd.readouterr().err == ""
        assert result.exception is None or isinstance(result.exception, SystemExit), result.exception
        return result

    return invoke


@pytest.fixture
def harden_file(run):
    def succeed(*arguments):
        result = run(*arguments)
        assert result.exit_code == 0, result.output
        return result.output

    return succeed


@pytest.fixture
def refusal(run, tmp_path):
    """The one line of a refusal that left every file as it was."""

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def fail(*arguments):
        before, result = contents(), run(*arguments)
        assert result.exit_code == 1, result.output
        assert contents() == before
        (line,) = result.output.splitlines()
        return line

    return fail


def storage_for(node, name):
    unusual = name.endswith(".fcsv") and "vtkMRMLMarkupsFiducialStorageNode"
    storage = node.GetScene().AddNewNodeByClass(unusual or node.GetDefaultStorageNodeClassName(name))
    storage.SetFileName(str(Path(name).absolute()))
    return storage


def save(node, name):
    assert storage_for(node, name).WriteData(node)
    return name


def load(like, name):
    node = like.GetScene().AddNewNodeByClass(like.GetClassName())
    assert storage_for(node, name).ReadData(node)
    return node


def itk_warp():
    """Written by ITK, whose files hold the direction from the result back to the original."""
    transform = SimpleITK.BSplineTransform(3)
    transform.SetTransformDomainOrigin((-100, -100, -100))
    transform.SetTransformDomainPhysicalDimensions((200, 200, 200))
    transform.SetTransformDomainMeshSize((3, 3, 3))
    transform.SetParameters(np.random.default_rng(0).uniform(-9, 9, transform.GetNumberOfParameters()))
    SimpleITK.WriteTransform(transform, "warp.h5")
    return transform


def in_ras(itk_transform, points):
    return apply(FLIP, [itk_transform.TransformPoint(point) for point in apply(FLIP, points).tolist()])


def itk_matrix(image):
    matrix = affine(image.GetOrigin())
    matrix[:3, :3] = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
    return FLIP @ matrix


def read_with(reader, name):
    reader.SetFileName(name)
    reader.Update()
    return reader.GetOutput()


def write_with(writer, mesh, name):
    writer.SetInputData(mesh)
    writer.SetFileName(name)
    assert writer.Write()
    return name


@pytest.mark.parametrize("name", ["CT_pitch.nii.gz", "anatomical.nii"])
def test_a_real_volume_gets_a_new_place_and_keeps_its_voxels_in_their_order(real_data, tmp_path, name):
    source, out = real_data / "volumes" / name, tmp_path / "new" / "moved.nii"
    result = run_command("harden", source, "--transform", tmp_path / "rigid.txt", "--out", out)
    assert (result.returncode, result.stderr) == (0, "")
    assert "voxels are unchanged" in result.stdout
    before, after = SimpleITK.ReadImage(source), SimpleITK.ReadImage(out)
    np.testing.assert_allclose(itk_matrix(after), RIGID @ itk_matrix(before), atol=1e-3)
    np.testing.assert_allclose(SimpleITK.GetArrayFromImage(after), SimpleITK.GetArrayFromImage(before), rtol=1e-6)
    assert [path.name for path in out.parent.iterdir()] == ["moved.nii"]


def test_a_real_time_series_is_refused_in_one_line(real_data, tmp_path):
    source, out = real_data / "volumes" / "sag_int_36sl_21.nii", tmp_path / "moved.nii"
    assert_refused(run_command("harden", source, "--transform", tmp_path / "rigid.txt", "--out", out), "time points")
    assert not out.exists()


def test_the_help_does_not_wait_for_slicer():
    script = "import sys, TrackedResliceLib.standalone.cli; sys.exit(bool({'slicer', 'vtk'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0


@pytest.mark.parametrize(
    ("ending", "transform"),
    [
        *((ending, "mirror.txt") for ending in (".nrrd", ".nhdr", ".nii", ".nii.gz", ".mha", ".mhd")),
        *((ending, "stretch.txt") for ending in (".nrrd", ".mha")),
    ],
)
def test_itk_finds_a_volume_in_its_new_place_in_every_format(scene, harden_file, ending, transform):
    volume = add_volume(scene)
    harden_file(save(volume, "in.nrrd"), transform, f"out{ending}")
    image = SimpleITK.ReadImage(f"out{ending}")
    expected = np.loadtxt(transform) @ to_array(volume.GetIJKToRASMatrix)
    np.testing.assert_allclose(itk_matrix(image), expected, atol=1e-5)
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(image), voxels_of(volume.GetImageData()), strict=True)


@pytest.mark.parametrize(
    ("dtype", "components", "source", "out"),
    [
        (np.int8, 1, "in.nrrd", "out.nrrd"),
        (np.int64, 1, "in.nii", "Out.NII.GZ"),
        (np.uint8, 3, "in.mha", "out.nii"),
        (np.float32, 6, "in.nrrd", "out.nrrd"),
    ],
)
def test_unusual_voxels_keep_their_values(harden_file, dtype, components, source, out):
    voxels = (np.arange(60 * components) - 20).astype(dtype).reshape(3, 4, 5, -1).squeeze()
    image = SimpleITK.GetImageFromArray(voxels, isVector=components > 1)
    SimpleITK.WriteImage(image, source)
    harden_file(source, "rigid.txt", out)
    result = SimpleITK.ReadImage(Path(out).rename(out.lower()))
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(result), voxels)
    np.testing.assert_allclose(itk_matrix(result), RIGID @ itk_matrix(image), atol=1e-5)


@pytest.mark.parametrize("out", ["out.nii", "out.nrrd"])
def test_voxels_that_are_no_number_stay_so(harden_file, out):
    voxels = np.where(np.eye(4, dtype=bool), np.nan, np.ones((3, 4, 4), np.float32))
    SimpleITK.WriteImage(SimpleITK.GetImageFromArray(voxels), "in.nii")
    harden_file("in.nii", "rigid.txt", out)
    if out.endswith(".nii"):  # ITK reads the NaN of a NIfTI as 0.
        result = np.frombuffer(Path(out).read_bytes()[352:], np.float32).reshape(voxels.shape)
    else:
        result = SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(out))
    np.testing.assert_array_equal(result, voxels)


def test_a_dicom_series_with_a_gantry_tilt_goes_into_nrrd_and_not_into_nifti(harden_file, refusal, tmp_path):
    write_series(tmp_path / "ct", [np.array((0, 1.0, 3)) * index for index in range(5)])
    assert "sheared" in refusal("ct", "rigid.txt", "out.nii")
    harden_file("ct", "rigid.txt", "out.nrrd")
    image = SimpleITK.ReadImage("out.nrrd")
    voxels = SimpleITK.GetArrayFromImage(image)
    before = apply(FLIP @ np.linalg.inv(RIGID) @ itk_matrix(image), np.argwhere(np.ones(voxels.shape))[:, ::-1])
    np.testing.assert_allclose(voxels.ravel(), value_at(before), atol=0.51)


def test_a_matrix_that_was_rounded_to_four_digits_still_goes_into_nifti(scene, harden_file):
    np.savetxt("rounded.txt", RIGID, "%.4f")
    volume = add_volume(scene, ijk_to_ras=affine(scale=(20, 20, 20)))
    harden_file(save(volume, "in.nrrd"), "rounded.txt", "out.nii")
    np.testing.assert_allclose(nibabel.load("out.nii").affine, RIGID @ affine(scale=(20, 20, 20)), atol=0.01)


ENDINGS = {"Model": ".vtk", "Markups": ".mrk.json", "Segmentation": ".seg.nrrd", "Volume": ".nrrd", "Transform": ".h5"}


@pytest.mark.parametrize("kind", [kind for kind in EVERY_KIND if kind != "segment surfaces"])
def test_slicer_shows_the_result_where_it_showed_the_input_under_the_transform(scene, harden_file, kind):
    node = EVERY_KIND[kind](scene)
    ending = next(ending for name, ending in ENDINGS.items() if node.IsA(f"vtkMRML{name}Node"))
    harden_file(save(node, f"in{ending}"), "rigid.txt", f"out{ending}")
    put_under(node, add_transform(scene, RIGID))
    result = load(node, f"out{ending}")
    look = corners_in_world if node.GetName() in ("Plane", "ROI") else in_world
    np.testing.assert_allclose(look(result), look(node), atol=1e-4)
    if kind in ("diffusion", "tensors"):
        frames = [to_array(each.GetMeasurementFrameMatrix)[:3, :3] for each in (node, result)]
        np.testing.assert_allclose(frames[1], RIGID[:3, :3] @ frames[0], atol=1e-6)
    if node.IsA("vtkMRMLVolumeNode"):
        voxels = voxels_of(node.GetImageData())
        expected = voxels @ RIGID[:3, :3].T if kind == "vectors" else voxels
        np.testing.assert_allclose(voxels_of(result.GetImageData()), expected, atol=1e-5)


@pytest.mark.parametrize("ending", SURFACE_ENDINGS)
@pytest.mark.parametrize("system", ["LPS", "RAS"])
def test_a_mirrored_surface_is_in_place_and_faces_outward_in_every_format(scene, harden_file, ending, system):
    model = add_model(scene)
    storage = storage_for(model, "in.vtp")
    storage.SetCoordinateSystem(getattr(storage, f"CoordinateSystem{system}"))
    assert storage.WriteData(model)
    harden_file("in.vtp", "mirror.txt", f"first{ending}")
    assert f"first{ending}" not in harden_file(f"first{ending}", "rigid.txt", "out.stl")
    result = load(model, "out.stl")
    first = in_world(load(model, f"first{ending}"))
    np.testing.assert_allclose(np.linalg.norm(first - apply(MIRROR, (1, 2, 3)), axis=1), 10, 1e-5)
    np.testing.assert_allclose(np.linalg.norm(in_world(result) - apply(RIGID @ MIRROR, (1, 2, 3)), axis=1), 10, 1e-5)
    assert signed_volume(result.GetMesh()) == pytest.approx(signed_volume(sphere()), rel=1e-4)


@pytest.mark.parametrize(("options", "shift"), [((), (-10, 0, 5)), (("--coordinates", "ras"), (10, 0, 5))])
def test_a_model_that_does_not_state_its_axes_is_lps_unless_the_user_says(harden_file, options, shift):
    np.savetxt("shift.txt", affine((10, 0, 5)))
    output = harden_file(write_with(vtk.vtkPLYWriter(), sphere(), "in.ply"), "shift.txt", "out.ply", *options)
    assert ("LPS was assumed" in output) == (not options)
    moved = values(read_with(vtk.vtkPLYReader(), "out.ply").GetPoints().GetData())
    np.testing.assert_allclose(moved, values(sphere().GetPoints().GetData()) + shift, atol=1e-5)


def test_tensors_and_tangents_of_an_lps_file_turn_in_its_own_axes(harden_file):
    mesh, tensor = sphere(), np.array([[3.0, 1, 5], [1, 2, 4], [5, 4, 1]])
    mesh.GetPointData().SetTensors(named_array("Stress", np.tile(tensor.ravel(), (mesh.GetNumberOfPoints(), 1))))
    mesh.GetPointData().SetTangents(named_array("Fibre", np.tile((0, 0.6, 0.8), (mesh.GetNumberOfPoints(), 1))))
    harden_file(write_with(vtk.vtkXMLPolyDataWriter(), mesh, "in.vtp"), "rigid.txt", "out.vtp")
    data, turn = read_with(vtk.vtkXMLPolyDataReader(), "out.vtp").GetPointData(), (FLIP @ RIGID @ FLIP)[:3, :3]
    np.testing.assert_allclose(values(data.GetArray("Stress"))[0], (turn @ tensor @ turn.T).ravel())
    np.testing.assert_allclose(values(data.GetArray("Fibre"))[0], turn @ (0, 0.6, 0.8))


def test_colours_go_into_ply_and_an_array_that_does_not_is_named(scene, harden_file):
    mesh = sphere()
    colours = np.random.default_rng(0).integers(0, 255, (mesh.GetNumberOfPoints(), 3), np.uint8)
    mesh.GetPointData().SetScalars(named_array("Paint", colours))
    mesh.GetPointData().AddArray(named_array("Thickness", np.ones(len(colours))))
    output = harden_file(save(add_model(scene, mesh=mesh), "in.vtp"), "rigid.txt", "out.ply")
    assert "Warning: out.ply has no place for the arrays Thickness;" in output
    np.testing.assert_array_equal(values(read_with(vtk.vtkPLYReader(), "out.ply").GetPointData().GetScalars()), colours)


@pytest.mark.parametrize("invert", [False, True])
def test_points_follow_an_itk_warp_as_itk_has_it(scene, harden_file, tmp_path, invert):
    warp, points = itk_warp(), add_markups(scene)
    points.SetNthControlPointLabel(1, "Nasion, left")
    harden_file(save(points, "in.fcsv"), "warp.h5", "out.mrk.json", *["--invert"] * invert)
    written = json.loads((tmp_path / "out.mrk.json").read_text())["markups"][0]["controlPoints"]
    moved = apply(FLIP, [point["position"] for point in written])
    assert np.abs(moved - POINTS).max() > 0.5
    np.testing.assert_allclose(*((moved, in_ras(warp, POINTS)) if invert else (in_ras(warp, moved), POINTS)), atol=0.01)
    assert written[1]["label"] == "Nasion, left"


def test_a_point_list_can_stay_in_fcsv_also_after_a_windows_editor_saved_it(scene, harden_file):
    path = Path(save(add_markups(scene), "in.fcsv"))
    path.write_text(path.read_text(), encoding="utf-8-sig", newline="\r\n")
    harden_file(path, "rigid.txt", "out.fcsv")
    rows = np.loadtxt("out.fcsv", delimiter=",", usecols=(1, 2, 3))
    np.testing.assert_allclose(apply(FLIP, rows), apply(RIGID, POINTS), atol=1e-9)


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace("Markups fiducial", "Markups\u00a0fiducial"),
        lambda text: text.replace(",", ";").replace(".", ","),
    ],
)
def test_an_edited_fcsv_that_slicer_would_misread_is_refused(scene, refusal, edit):
    path = Path(save(add_markups(scene), "in.fcsv"))
    path.write_text(edit(path.read_text()), "utf-8")
    assert "another program has changed its form" in refusal(path, "rigid.txt", "out.fcsv")


def test_a_point_that_is_not_finite_is_refused(refusal):
    Path("in.mrk.json").write_text('{"markups": [{"type": "Fiducial", "controlPoints": [{"position": [NaN, 1, 2]}]}]}')
    assert "impossible position" in refusal("in.mrk.json", "rigid.txt", "out.mrk.json")


@pytest.mark.parametrize("ending", [".h5", ".tfm"])
def test_itk_reads_a_warp_with_a_matrix_hardened_into_it(harden_file, ending):
    warp = itk_warp()
    harden_file("warp.h5", "rigid.txt", f"out{ending}")
    expected = in_ras(warp, apply(np.linalg.inv(RIGID), POINTS))
    np.testing.assert_allclose(in_ras(SimpleITK.ReadTransform(f"out{ending}"), POINTS), expected, atol=1e-6)


@pytest.mark.parametrize("ending", [".h5", ".tfm", ".txt", ".mat"])
def test_itk_reads_the_product_of_two_matrices(harden_file, ending):
    harden_file("stretch.txt", "rigid.txt", f"out{ending}")
    back = in_ras(SimpleITK.ReadTransform(f"out{ending}"), apply(RIGID @ STRETCH, POINTS))
    np.testing.assert_allclose(back, POINTS, atol=1e-9)


def test_a_warp_resamples_only_on_request_and_as_itk_does(scene, harden_file, refusal):
    warp, source = itk_warp(), save(add_volume(scene, voxels=blob()), "in.nrrd")
    assert "--resample" in refusal(source, "warp.h5", "out.nrrd")
    assert "nearest-neighbour" in harden_file(source, "warp.h5", "out.nrrd", "--resample", "--labels")
    result = SimpleITK.ReadImage("out.nrrd")
    expected = SimpleITK.Resample(SimpleITK.ReadImage(source), result, warp, SimpleITK.sitkNearestNeighbor)
    assert set(np.unique(SimpleITK.GetArrayFromImage(result))) == {0, 3, 7}
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(result), SimpleITK.GetArrayFromImage(expected))


def test_a_displacement_field_serves_as_the_transform(scene, harden_file):
    field = add_transform(scene, grid())
    field.Inverse()
    points = add_markups(scene)
    harden_file(save(points, "in.mrk.json"), save(field, "field.nii.gz"), "out.mrk.json")
    np.testing.assert_allclose(in_world(load(points, "out.mrk.json")), in_world(put_under(points, field)), atol=0.02)


def with_a_line():
    mesh = sphere()
    mesh.SetLines(vtk.vtkCellArray())
    mesh.GetLines().InsertNextCell(2, (0, 1))
    return mesh


@pytest.mark.parametrize(
    ("add", "source", "out", "words"),
    [
        (add_volume, "in.nrrd", "out.nii.gz", "sheared volume (voxels would be up to"),
        (add_volume, "in.nrrd", "out.png", ".nrrd"),
        (add_volume, "in.nrrd", "out.seg.nrrd", "leave out .seg"),
        (add_tetrahedra, "in.vtu", "out.stl", "unstructured grid"),
        (lambda scene: add_model(scene, mesh=with_a_line()), "in.vtp", "out.stl", "with lines"),
        (add_model, "in.vtp", "out.nrrd", "a surface"),
        (EVERY_KIND["curve"], "in.mrk.json", "out.fcsv", '"Curve"'),
        (EVERY_KIND["roi"], "in.mrk.json", "out.fcsv", '"ROI"'),
        (EVERY_KIND["segment label maps"], "in.seg.nrrd", "out.nii", ".seg.nrrd"),
        (EVERY_KIND["diffusion"], "in.nrrd", "out.mha", "diffusion"),
        (EVERY_KIND["vectors"], "in.nrrd", "out.mha", "vectors"),
        (lambda scene: add_transform(scene, grid()), "in.h5", "out.mat", "a warp"),
    ],
)
def test_a_format_that_would_lose_geometry_is_refused(scene, refusal, add, source, out, words):
    line = refusal(save(add(scene), source), "stretch.txt", out)
    assert line.startswith(f"Error: {out}: ")
    assert words in line


@pytest.mark.parametrize("out", ["in.nrrd", "./in.nrrd", "link.nrrd", "other.nrrd", "detached.mhd"])
def test_no_file_is_replaced_unless_asked(scene, harden_file, refusal, tmp_path, out):
    volume = add_volume(scene)
    (tmp_path / "link.nrrd").symlink_to(save(volume, "in.nrrd"))
    for name in ("other.nrrd", "detached.zraw"):
        (tmp_path / name).write_text("precious")
    assert "--overwrite" in refusal("in.nrrd", "rigid.txt", out)
    harden_file("in.nrrd", "rigid.txt", out, "--overwrite")
    np.testing.assert_allclose(in_world(load(volume, out)), apply(RIGID, in_world(volume)), atol=1e-9)


def test_a_failure_keeps_the_file_that_was_to_be_replaced(scene, refusal):
    np.savetxt("flat.txt", affine(scale=(1, 1, 0)))
    source = save(add_model(scene), "in.vtp")
    assert "flat.txt" in refusal(source, "flat.txt", source, "--overwrite")


@pytest.mark.parametrize("share", [0, 0.1, 0.6, 0.9])
@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *(("surface", f"in{ending}") for ending in (".vtk", ".vtp", ".stl", ".ply")),
        ("tetrahedra", "in.vtu"),
        ("curve", "in.mrk.json"),
        ("segment label maps", "in.seg.nrrd"),
        ("diffusion", "in.nrrd"),
        ("tensors", "in.nrrd"),
    ],
)
def test_a_file_that_is_cut_short_is_refused_by_name(scene, refusal, tmp_path, kind, name, share):
    path = tmp_path / save(EVERY_KIND[kind](scene), name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert refusal(name, "rigid.txt", f"new/out{name[2:]}").startswith(f"Error: {name}")


def test_an_stl_file_that_ends_after_a_whole_triangle_is_refused_too(scene, refusal, tmp_path):
    path = tmp_path / save(add_model(scene), "in.stl")
    path.write_bytes(path.read_bytes()[:-50])
    assert "cut short" in refusal(path, "rigid.txt", "out.stl")


def test_a_ply_file_in_text_is_read_whole_or_not_at_all(harden_file, refusal, tmp_path):
    writer = vtk.vtkPLYWriter()
    writer.SetFileTypeToASCII()
    path = tmp_path / write_with(writer, sphere(), "in.ply")
    harden_file(path, "rigid.txt", "out.ply")
    assert read_with(vtk.vtkPLYReader(), "out.ply").GetNumberOfPolys() == sphere().GetNumberOfPolys()
    path.write_text(path.read_text().rsplit(maxsplit=1)[0])
    assert "cut short" in refusal(path, "rigid.txt", "again.ply")


def test_markups_that_slicer_would_take_in_part_or_in_the_wrong_unit_are_refused(scene, refusal, tmp_path):
    path = tmp_path / save(add_markups(scene), "in.mrk.json")
    document = json.loads(path.read_text())
    (markup,) = document["markups"]
    for markups, words in [
        ([markup, markup], "2 markups"),
        ([markup | {"coordinateUnits": "um"}], '"um"'),
        ([markup | {"controlPoints": [{"position": [1, 2]}]}], 'point 1, "1", is not three numbers'),
    ]:
        path.write_text(json.dumps(document | {"markups": markups}))
        assert words in refusal(path, "rigid.txt", "out.mrk.json")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("missing.stl", "rigid.txt", "out.stl"), "missing.stl: there is no such file"),
        (("in.vtp", "missing.h5", "out.stl"), "missing.h5: there is no such file"),
        (("in.vtp", "in.vtp", "out.stl"), "in.vtp"),
        (("x" * 300 + ".nii", "rigid.txt", "out.nii"), "xx.nii: cannot read it"),
        (("notes.pdf", "rigid.txt", "out.stl"), "give a model"),
        (("torn.obj", "rigid.txt", "out.stl"), "torn.obj"),
        (("in.vtp", "rigid.txt", "."), "is a folder"),
        (("in.vtp", "rigid.txt", "notes.pdf/out.stl"), "notes.pdf is a file"),
        (("in.vtp", "rigid.txt", "x" * 300 + ".stl"), "could not be written"),
        (("in.vtp", "rigid.txt", "out.stl", "--labels"), "--labels is for volumes"),
        (("in.vtp", "rigid.txt", "out.stl", "--coordinates", "RAS"), "states that its axes are LPS"),
        (("rigid.txt", "rigid.txt", "out.h5", "--coordinates", "RAS"), "--coordinates is for models"),
    ],
)
def test_a_wrong_argument_is_named(scene, refusal, tmp_path, arguments, words):
    save(add_model(scene), "in.vtp")
    (tmp_path / "notes.pdf").write_text("%PDF")
    (tmp_path / "torn.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n")
    assert words in refusal(*arguments)
