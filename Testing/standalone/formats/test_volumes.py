import gzip
import os
import struct
import subprocess
import sys

import numpy as np
import pytest

from support.commandLine import IN_APPLICATION, ROOT
from support.reading import assert_noted, refused, voxels_in_ras, written
from support.recordingFiles import meta_image_text, stylus_frames
from TrackedResliceLib.standalone.formats.volumes import readVolume

VALUES = np.random.default_rng(0).integers(1, 1000, (12, 10, 8, 3)).astype(np.int16)  # [i, j, k, t]
RIGHT_HANDED = np.array([[1.2, 0, 2.4, 10], [0, 1.5, 0, -20], [-1.6, 0, 1.8, 30], [0, 0, 0, 1]])
LEFT_HANDED = RIGHT_HANDED @ np.diag([-1, 1, 1, 1])
SHEARED = np.array([[1, 0, 0, 10], [0, 1, 0.6, -20], [0, 0, 2, 30], [0, 0, 0, 1]])
RAS_TO_LPS = np.diag([-1, -1, 1, 1])


@pytest.fixture
def nibabel():
    return pytest.importorskip("nibabel")


def assert_placed(volume, values, ijkToRas):
    """Every voxel is where the file puts it, whatever order it has in memory."""
    centres, found = voxels_in_ras(volume)
    indices = (centres - ijkToRas[:3, 3]) @ np.linalg.inv(ijkToRas[:3, :3]).T
    assert len(found) == np.prod(values.shape[:3])
    assert np.abs(indices - np.rint(indices)).max() < 1e-3
    assert indices.min() > -0.5
    assert np.allclose(found, values[tuple(np.rint(indices).astype(int).T)], rtol=1e-6)


def write_with_itk(path, values, ijkToRas, compressed=False, isVector=False):
    sitk = pytest.importorskip("SimpleITK")
    image = sitk.GetImageFromArray(values.transpose(2, 1, 0, 3) if isVector else values.T, isVector=isVector)
    size = image.GetDimension()
    axes = np.eye(size)
    axes[:3, :3] = (RAS_TO_LPS @ ijkToRas)[:3, :3]
    spacing = np.linalg.norm(axes, axis=0)
    image.SetSpacing(spacing.tolist())
    image.SetDirection((axes / spacing).ravel().tolist())
    image.SetOrigin([*(RAS_TO_LPS @ ijkToRas)[:3, 3], 0][:size])
    sitk.WriteImage(image, str(path), compressed)
    return path


@pytest.mark.parametrize("ending", ["nrrd", "nhdr", "mha", "mhd", "nii", "nii.gz", "hdr"])
@pytest.mark.parametrize("timePoints", [1, 3])
def test_every_format_is_placed_as_written_and_uses_its_first_time_point(scene, tmp_path, capfd, ending, timePoints):
    for compressed, ijkToRas in enumerate((RIGHT_HANDED, LEFT_HANDED)):
        values = VALUES if timePoints > 1 else VALUES[..., 0]
        path = write_with_itk(tmp_path / f"head{compressed}.{ending}", values, ijkToRas, bool(compressed))
        capfd.readouterr()
        notes = []
        volume = readVolume(scene, path, notes.append)
        assert_placed(volume, VALUES[..., 0], ijkToRas)
        assert volume.GetName() == f"head{compressed}"
        assert any("3 time points" in note for note in notes) == (timePoints > 1)
        assert capfd.readouterr().err == ""


@pytest.mark.parametrize("ending", ["nhdr", "mhd"])
@pytest.mark.parametrize(("encoding", "lineEnd"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("ascii", " \r")])
def test_a_header_that_an_editor_saved_gives_the_same_volume(scene, tmp_path, ending, encoding, lineEnd):
    for compressed in (False, True):
        path = write_with_itk(tmp_path / f"head.{ending}", VALUES[..., 0], LEFT_HANDED, compressed)
        written(path, path.read_text().replace("\n", lineEnd).encode(encoding))
        assert_placed(readVolume(scene, path), VALUES[..., 0], LEFT_HANDED)


@pytest.mark.parametrize("ending", ["nrrd", "mha", "mhd", "nii", "nii.gz"])
def test_a_name_in_capitals_gives_the_same_volume(scene, tmp_path, ending):
    path = write_with_itk(tmp_path / f"head.{ending}", VALUES[..., 0], RIGHT_HANDED)
    assert_placed(readVolume(scene, path.rename(tmp_path / f"TÊTE.{ending.upper()}")), VALUES[..., 0], RIGHT_HANDED)


@pytest.mark.parametrize("timeAxis", [0, 3])
def test_a_nrrd_sequence_uses_its_first_item_wherever_its_list_axis_is(scene, tmp_path, timeAxis):
    def withTime(spatial, time):
        return " ".join([*spatial[:timeAxis], time, *spatial[timeAxis:]])

    directions = [f"({x},{y},{z})" for x, y, z in SHEARED[:3, :3].T]
    header = (
        "NRRD0005\ntype: short\ndimension: 4\nspace: right-anterior-superior\nendian: little\nencoding: raw\n"
        f"sizes: {withTime(['12', '10', '8'], '3')}\nkinds: {withTime(['domain'] * 3, 'list')}\n"
        f"space directions: {withTime(directions, 'none')}\nspace origin: (10,-20,30)\n\n"
    )
    path = written(tmp_path / "a.seq.nrrd", header.encode() + np.moveaxis(VALUES, 3, timeAxis).tobytes("F"))
    notes = []
    assert_placed(readVolume(scene, path, notes.append), VALUES[..., 0], SHEARED)
    assert notes == ["a.seq.nrrd has 3 time points; only the first is used."]


@pytest.mark.parametrize("ending", ["nrrd", "mha", "nii"])
def test_a_colour_volume_keeps_its_channels(scene, tmp_path, ending):
    colours = VALUES.astype(np.uint8)
    volume = readVolume(scene, write_with_itk(tmp_path / f"rgb.{ending}", colours, RIGHT_HANDED, isVector=True))
    assert volume.IsA("vtkMRMLVectorVolumeNode")
    assert_placed(volume, colours, RIGHT_HANDED)


@pytest.mark.parametrize("name", ["CT_pitch.nii.gz", "anatomical.nii", "sag_int_36sl_21.nii", "cor_int_36sl_15.nii"])
def test_real_scans_agree_with_itk(scene, real_data, name):
    sitk = pytest.importorskip("SimpleITK")
    image = sitk.ReadImage(real_data / "volumes" / name)
    image = image[..., 0] if image.GetDimension() == 4 else image
    ijkToLps = np.eye(4)
    ijkToLps[:3] = np.column_stack([np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing(), image.GetOrigin()])
    volume = readVolume(scene, real_data / "volumes" / name)
    assert_placed(volume, sitk.GetArrayFromImage(image).T, RAS_TO_LPS @ ijkToLps)


@pytest.mark.parametrize("ending", ["mgz", "mgh"])
def test_freesurfers_volume_is_placed_in_scanner_ras_and_says_how_far_its_surfaces_are(scene, tmp_path, ending):
    spacing = np.linalg.norm(LEFT_HANDED[:3, :3], axis=0)
    centre = (LEFT_HANDED @ (6, 5, 4, 1))[:3]
    geometry = [*spacing, *(LEFT_HANDED[:3, :3] / spacing).T.ravel(), *centre]
    header = struct.pack(">7ih15f", 1, 12, 10, 8, 1, 4, 0, 1, *geometry).ljust(284, b"\0")
    content = header + VALUES[..., 0].astype(">i2").tobytes("F")
    path, notes = written(tmp_path / f"T1.{ending}", gzip.compress(content) if ending == "mgz" else content), []
    assert_placed(readVolume(scene, path, notes.append), VALUES[..., 0], LEFT_HANDED)
    assert_noted(notes, "tkrRAS", f"{np.linalg.norm(centre):.1f} mm")
    with refused("cut short"):
        readVolume(scene, written(path, path.read_bytes()[:-20]))


def test_a_packed_nifti_is_known_by_its_content_and_checked_by_its_sum(scene, tmp_path):
    plain = write_with_itk(tmp_path / "a.nii", VALUES[..., 0], RIGHT_HANDED).read_bytes()
    packed = gzip.compress(plain, compresslevel=0)
    for name, content in {"b.nii": packed, "b.nii.gz": plain}.items():
        assert_placed(readVolume(scene, written(tmp_path / name, content)), VALUES[..., 0], RIGHT_HANDED)
    with refused("damaged"):
        readVolume(scene, written(tmp_path / "c.nii.gz", packed[:999] + bytes(2) + packed[1001:]))


@pytest.mark.skipif(sys.platform != "linux" or IN_APPLICATION, reason="limits the memory of a Python process")
def test_a_volume_that_is_too_large_for_the_memory_is_not_called_damaged(tmp_path):
    nrrd = b"NRRD0004\ntype: double\ndimension: 3\nsizes: 1000 1000 1000\nendian: little\nencoding: raw\n\n"
    meta = b"NDims = 3\nDimSize = 1000 1000 1000\nElementType = MET_DOUBLE\nElementDataFile = LOCAL\n"
    nifti = write_with_itk(tmp_path / "a.nii", np.zeros((1, 1, 1)), np.eye(4)).read_bytes()
    nifti = nifti[:42] + struct.pack("3h", 1000, 1000, 1000) + nifti[48:]
    paths = [written(tmp_path / name, start) for name, start in {"a.nrrd": nrrd, "a.mha": meta, "a.nii": nifti}.items()]
    for path in paths:
        os.truncate(path, 8_000_001_000)
    script = (
        "import resource, sys, slicer\n"
        "from TrackedResliceLib.standalone.formats.volumes import readVolume\n"
        "resource.setrlimit(resource.RLIMIT_AS, (6_000_000_000,) * 2)\n"
        "for path in sys.argv[1:]:\n"
        "    try: readVolume(slicer.vtkMRMLScene(), path)\n"
        "    except Exception as error: print(error)"
    )
    result = subprocess.run([sys.executable, "-c", script, *paths], cwd=ROOT, capture_output=True, text=True)
    assert result.stdout.splitlines() == [f"{path}: there is not enough memory to read it" for path in paths]


@pytest.mark.parametrize("qformCode", [0, 1])
def test_a_sheared_nifti_is_placed_by_its_sform(scene, tmp_path, nibabel, qformCode):
    image = nibabel.Nifti1Image(VALUES[..., 0], SHEARED)
    image.set_qform(np.diag([-1, 1, 2, 1]), qformCode)
    nibabel.save(image, tmp_path / "tilted.nii")
    notes = []
    assert_placed(readVolume(scene, tmp_path / "tilted.nii", notes.append), VALUES[..., 0], SHEARED)
    assert_noted(notes, "sheared")


@pytest.mark.parametrize(("sformCode", "used"), [(1, "sform"), (2, "qform")])
def test_two_placements_that_differ_are_reported_and_settled_as_slicer_does(scene, tmp_path, nibabel, sformCode, used):
    forms = {"qform": LEFT_HANDED, "sform": LEFT_HANDED + np.outer((5, 0, 0, 0), (0, 0, 0, 1))}
    image = nibabel.Nifti1Image(VALUES[..., 0], None)
    image.set_qform(forms["qform"], 1)
    image.set_sform(forms["sform"], sformCode)
    nibabel.save(image, tmp_path / "both.nii")
    notes = []
    assert_placed(readVolume(scene, tmp_path / "both.nii", notes.append), VALUES[..., 0], forms[used])
    assert_noted(notes, "5.0 mm apart", f"the {used} was used")
    stock = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode")
    stock.AddDefaultStorageNode(str(tmp_path / "both.nii"))
    assert stock.GetStorageNode().ReadData(stock)
    assert_placed(stock, VALUES[..., 0], forms[used])


def test_a_quaternion_that_was_rounded_up_is_a_half_turn(scene, tmp_path, nibabel):
    image = nibabel.Nifti1Image(VALUES[..., 0], None)
    for key, value in {"qform_code": 1, "quatern_b": 0.7072, "quatern_c": 0.7072}.items():
        image.header[key] = value
    nibabel.save(image, tmp_path / "a.nii")
    halfTurn = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]])
    assert_placed(readVolume(scene, tmp_path / "a.nii"), VALUES[..., 0], halfTurn)


def test_a_scaled_big_endian_nifti_2_in_metres_becomes_real_values_in_millimetres(scene, tmp_path, nibabel):
    header = nibabel.Nifti2Header(endianness=">")
    header.set_data_dtype(">i2")
    image = nibabel.Nifti2Image(VALUES[..., 0], np.diag([1e-3, 1e-3, 1e-3, 1]) @ LEFT_HANDED, header)
    image.header.set_xyzt_units("meter")
    image.header.set_slope_inter(0.5, -100)
    nibabel.save(image, tmp_path / "two.nii")
    assert_placed(readVolume(scene, tmp_path / "two.nii"), VALUES[..., 0] / 2 - 100, LEFT_HANDED)


def test_a_volume_without_orientation_warns_about_left_and_right(scene, tmp_path, nibabel):
    nibabel.save(nibabel.Nifti1Image(VALUES[..., 0], None), tmp_path / "bare.nii")
    notes = []
    readVolume(scene, tmp_path / "bare.nii", notes.append)
    assert_noted(notes, "left and right may be wrong")


def test_padding_metal_and_nan_do_not_wash_out_the_picture(scene, tmp_path):
    values = np.full((20, 20, 20), -1000, np.float32)
    values[:4], values[10:], values[15, 5, 5], values[15, 6, 6] = -3024, 900, 30000, np.nan
    display = readVolume(scene, write_with_itk(tmp_path / "ct.nrrd", values, np.eye(4))).GetDisplayNode()
    assert (display.GetWindowLevelMin(), display.GetWindowLevelMax()) == (-1024, 900)
    assert display.GetColorNode().GetName() == "Grey"


@pytest.mark.parametrize("ending", ["nrrd", "mha", "nii", "nii.gz"])
@pytest.mark.parametrize("compressed", [False, True])
def test_a_file_that_is_cut_short_is_refused_quietly_and_leaves_no_node(scene, tmp_path, capfd, ending, compressed):
    nodes = scene.GetNumberOfNodes()
    for values in (VALUES[..., 0], VALUES):
        whole = write_with_itk(tmp_path / f"whole.{ending}", values, RIGHT_HANDED, compressed).read_bytes()
        capfd.readouterr()
        for length in (60, len(whole) - 100):
            with refused(f"cut.{ending}", "cut short"):
                readVolume(scene, written(tmp_path / f"cut.{ending}", whole[:length]))
        assert capfd.readouterr().err == ""
    assert scene.GetNumberOfNodes() == nodes


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.csv", "name,x,y,z\n", ["not a volume", "NRRD"]),
        ("a.nrrd", "name,x,y,z\n", ["line 1", "NRRD"]),
        ("a.nii", "name,x,y,z\n" * 99, ["NIfTI header"]),
        ("a.mha", meta_image_text(stylus_frames([0])), ["tracked recording"]),
        ("a.mhd", "NDims = 3\nDimSize = 2 2 2\nElementDataFile = a.raw\n", ["a.raw", "missing"]),
        ("a.mhd", f"NDims = 3\nDimSize = 2 2 2\nElementDataFile = {'a' * 999}\n", ["a.mhd"]),
        ("a.mha", "NDims = 31\nDimSize = 2 2 2\nElementDataFile = LOCAL\n", ["line 1", "3 dimensions"]),
        ("a.nrrd", f"NRRD0004\ndimension: 3\nsizes: 2 2 2\ntype: {'u' * 5000}\n\n", ["line 4", "500 characters"]),
        ("a.nrrd", "NRRD0004\nsizes: 9000 9000 9000\n\n", ["line 2", "limit"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_wrong_file_is_refused_by_its_cause(scene, tmp_path, name, content, words):
    with refused(name, *words):
        readVolume(scene, written(tmp_path / name, content))
