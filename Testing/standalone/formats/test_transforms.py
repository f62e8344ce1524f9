import numpy as np
import pytest
import slicer
import vtk

from support.reading import assert_noted, refused, written
from TrackedResliceLib.standalone.formats.transforms import readLinearTransform, readTransform

MATRIX = np.array([[0, -2, 0, 10.5], [1, 0, 0.25, -20], [0, 0, 1, 30], [0, 0, 0, 1]])
PLAIN = "0 -2 0 10.5\n1 0 0.25 -20\n0 0 1 30\n0 0 0 1\n"
ITK = (
    "#Insight Transform File V1.0\n#Transform 0\nTransform: AffineTransform_double_3_3\n"
    "Parameters: 1 0 0 0 1 0 0 0 1 1 2 3\nFixedParameters: 0 0 0\n"
)
FLIP = np.array([-1, -1, 1])


def saved_by_slicer(scene, toParent, path):
    node = scene.AddNewNodeByClass("vtkMRMLTransformNode")
    node.SetAndObserveTransformToParent(toParent)
    storage = slicer.vtkMRMLTransformStorageNode()
    storage.SetFileName(str(path))
    assert storage.WriteData(node)
    return path


def linear():
    transform = vtk.vtkTransform()
    transform.SetMatrix(MATRIX.ravel())
    return transform


def warp():
    corners = [(x, y, z) for x in (-50, 50) for y in (-50, 50) for z in (-50, 50)]
    source, target = vtk.vtkPoints(), vtk.vtkPoints()
    for start, end in [*zip(corners, corners, strict=True), ((1, 2, 3), (6, 4, 2))]:
        source.InsertNextPoint(start)
        target.InsertNextPoint(end)
    transform = vtk.vtkThinPlateSplineTransform()
    transform.SetBasisToR()
    transform.SetSourceLandmarks(source)
    transform.SetTargetLandmarks(target)
    return transform


@pytest.mark.parametrize("ending", ["tfm", "txt", "h5"])
def test_what_slicer_wrote_comes_back_as_the_matrix_to_the_parent(scene, tmp_path, ending, capfd):
    path = saved_by_slicer(scene, linear(), tmp_path / f"registration.{ending}")
    nodes = scene.GetNumberOfNodes()
    assert readLinearTransform(scene, path) == pytest.approx(MATRIX)
    assert scene.GetNumberOfNodes() == nodes
    node = readTransform(scene, path)
    assert scene.GetFirstNodeByName("registration") is node
    assert node.GetTransformToParent().TransformPoint(1, 1, 4) == pytest.approx((8.5, -18, 34))
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("ending", ["tfm", "h5"])
def test_a_warp_is_a_transform_but_no_matrix(scene, tmp_path, ending):
    path = saved_by_slicer(scene, warp(), tmp_path / f"warp.{ending}")
    assert readTransform(scene, path).GetTransformToParent().TransformPoint(1, 2, 3) == pytest.approx((6, 4, 2), 1e-3)
    with refused("warp", "not linear"):
        readLinearTransform(scene, path)


@pytest.mark.parametrize(
    ("kind", "ending"), [("rigid", "mat"), ("composite", "tfm"), ("spline", "tfm"), ("spline", "h5")]
)
def test_itks_own_files_are_from_the_parent_and_in_lps(scene, tmp_path, kind, ending):
    sitk = pytest.importorskip("SimpleITK")
    rigid = sitk.Euler3DTransform((5, 6, 7), 0.1, 0.2, 0.3, (1, 2, 3))
    spline = sitk.BSplineTransformInitializer(sitk.Image((40, 40, 40), sitk.sitkUInt8), (2, 2, 2))
    spline.SetParameters(np.random.default_rng(0).normal(size=spline.GetNumberOfParameters()).tolist())
    composite = sitk.CompositeTransform([rigid, sitk.TranslationTransform(3, (9, 0, 0))])
    transform = {"rigid": rigid, "spline": spline, "composite": composite}[kind]
    sitk.WriteTransform(transform, str(tmp_path / f"itk.{ending}"))
    fromParent = readTransform(scene, tmp_path / f"itk.{ending}").GetTransformFromParent()
    expected = FLIP * transform.TransformPoint((20.0, 15.0, 25.0))
    assert fromParent.TransformPoint(-20, -15, 25) == pytest.approx(expected, abs=1e-3)


def test_the_matrix_that_c3d_writes_is_an_affine_transform(scene, tmp_path):
    path = written(tmp_path / "a.tfm", ITK.replace("AffineTransform", "MatrixOffsetTransformBase"))
    assert readLinearTransform(scene, path)[:3, 3] == pytest.approx((1, 2, -3))


def test_an_itk_file_that_an_editor_saved_under_another_name_is_the_same(scene, tmp_path):
    path = written(tmp_path / "registration.dat", ITK.replace("\n", "\r\n").encode("utf-16"))
    assert readLinearTransform(scene, path)[:3, 3] == pytest.approx((1, 2, -3))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", " "),
        PLAIN.replace(" ", ","),
        PLAIN.replace(" ", ", "),
        PLAIN.replace(" ", ";").replace(".", ","),
        PLAIN.replace(" ", "\t").replace("\n", "\r\n\r\n"),
        f"\ufeffPhantom to RAS, 2nd try\n# in mm\n{PLAIN}",
        str(MATRIX),
        str(MATRIX.tolist()),
    ],
)
def test_plain_text_is_the_matrix_to_the_parent_as_it_stands(scene, tmp_path, text):
    notes = []
    assert readLinearTransform(scene, written(tmp_path / "matrix.txt", text), notes.append) == pytest.approx(MATRIX)
    assert_noted(notes, "matrix.txt", "RAS and mm were assumed")


@pytest.mark.parametrize("ending", ["nii.gz", "nrrd", "mha"])
def test_an_image_is_a_warp_only_if_it_is_itks_displacement_field(scene, tmp_path, ending):
    sitk = pytest.importorskip("SimpleITK")
    path, shifts = tmp_path / f"a.{ending}", np.tile((1.0, 2, 3), (8, 8, 8, 1))
    sitk.WriteImage(sitk.GetImageFromArray(shifts), path)
    assert readTransform(scene, path).GetTransformFromParent().TransformPoint(-3, -3, 3) == pytest.approx((-4, -5, 6))
    for values in (shifts[..., 0], shifts[..., :2], shifts.astype(np.uint8)):
        sitk.WriteImage(sitk.GetImageFromArray(values), path)
        with refused(path.name, "no displacement field"):
            readTransform(scene, path)


@pytest.mark.parametrize(
    ("shape", "intent", "name", "words"),
    [
        ((3,), 2006, "", ["FSL's", "wb_command"]),
        ((3,), 0, "", ["FSL's"]),
        ((3,), 2007, "", ["FSL's"]),
        ((1, 3), 1007, "Mapping", ["SPM's", "in LPS"]),
        ((1, 3), 1007, "NREG_TRANS", ["NiftyReg's"]),
        ((1, 3), 0, "", ["intent 1007"]),
    ],
)
def test_the_field_of_another_program_is_refused_by_name(scene, tmp_path, shape, intent, name, words):
    nibabel = pytest.importorskip("nibabel")
    image = nibabel.Nifti1Image(np.ones((4, 4, 4, *shape), np.float32), np.eye(4))
    image.header["intent_code"], image.header["intent_name"] = intent, name
    nibabel.save(image, tmp_path / "field.nii")
    with refused("field.nii", *words):
        readTransform(scene, tmp_path / "field.nii")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.txt", PLAIN[:-8], ["line 3", "cut short"]),
        ("a.txt", PLAIN.replace(" -20", ""), ["line 2", "3 numbers"]),
        ("a.txt", PLAIN.replace("30", "nan"), ["line 3", "not a number"]),
        ("a.csv", PLAIN.replace("-20", "(20)"), ["line 2", "(20)", "not a number"]),
        ("a.csv", "#REF!" + PLAIN[PLAIN.index(" ") :], ["line 1", "#REF!"]),
        ("a.txt", "0.5 0 0 1,205\n0 1 0 0\n0 0 1 0\n0 0 0 1\n", ["line 1", "ambiguous"]),
        ("a.txt", PLAIN + PLAIN, ["line 5", "just one"]),
        ("a.txt", str(MATRIX.T), ["transposed"]),
        ("a.txt", PLAIN.replace("-2 ", "0 "), ["singular"]),
        ("a.txt", "name,x,y,z\n", ["neither"]),
        ("a.mat", PLAIN, ["FSL"]),
        ("a.fsl", PLAIN, ["FSL", "c3d_affine_tool"]),
        ("a.lta", f"type = 1\nnxforms = 1\n1 4 4\n{PLAIN}", ["FreeSurfer", "lta_convert"]),
        ("a.xfm", "MNI Transform File\nTransform_Type = Linear;\n", ["MNI", "--inmni"]),
        ("a.1D", "# 3dAllineate matrices (DICOM-to-DICOM, row-by-row):\n1 0 0 0 0 1 0 0 0 0 1 0\n", ["AFNI"]),
        ("a_sn.mat", b"MATLAB 5.0 MAT-file" + bytes(200), ["SPM"]),
        ("a.m3z", b"\x1f\x8b" + bytes(20), ["mri_warp_convert"]),
        ("a.tfm", ITK + ITK.partition("\n")[2], ["list of several transforms"]),
        ("a.tfm", ITK.partition("Fixed")[0], ["line 3", "no line FixedParameters"]),
        ("a.tfm", ITK[:-5], ["line 5", "needs 3"]),
        ("a.tfm", ITK.replace(" 2 3", ""), ["line 4", "needs 12"]),
        ("a.tfm", ITK[:42], ["holds no transform"]),
        ("a.tfm", ITK.replace(": 1 0 0", ": 0 0 0"), ["singular"]),
        ("a.tfm", ITK.replace("Affine", "Unheard"), ["kind"]),
        ("a.tfm", ITK.replace("_3_3", "_2_2"), ["3-D"]),
        ("a.h5", b"\x89HDF\r\n\x1a\n" + bytes(40), ["damaged"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_wrong_transform_is_refused_quietly_and_leaves_no_node(scene, tmp_path, capfd, name, content, words):
    nodes = scene.GetNumberOfNodes()
    with refused(name, *words):
        readTransform(scene, written(tmp_path / name, content))
    assert scene.GetNumberOfNodes() == nodes
    assert capfd.readouterr().err == ""
