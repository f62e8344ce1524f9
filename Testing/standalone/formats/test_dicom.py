import shutil

import numpy as np
import pydicom
import pytest

from support.dicomFiles import COLUMNS, ROWS, save, value_at, write_enhanced, write_series
from support.reading import assert_noted, refused, voxels_in_ras, written
from TrackedResliceLib.standalone.formats.volumes import readVolume

TILTED = (1, 0, 0, 0, np.cos(np.radians(20)), -np.sin(np.radians(20)))
SAGITTAL = (0, 1, 0, 0, 0, -1)


def along_the_table(*heights):
    return [np.array([-8.0, -10.0, height]) for height in heights]


EVEN = along_the_table(0, 3, 6, 9, 12)


@pytest.fixture
def read(scene, capfd):
    """Reads quietly, checks that every voxel holds the value that belongs at its place, and gives the notes."""

    def read(path, slices=5):
        notes = []
        centres, values = voxels_in_ras(readVolume(scene, path, notes.append))
        assert len(values) == slices * ROWS * COLUMNS
        assert np.abs(values - value_at(centres * (-1, -1, 1))).max() <= 1
        assert capfd.readouterr().err == ""
        return notes

    return read


def test_slices_are_ordered_by_position_and_rescaled(read, tmp_path):
    write_series(tmp_path / "study" / "series", EVEN)
    written(tmp_path / "study" / "README.txt", "not an image")
    assert read(tmp_path) == []


def test_a_sagittal_series_is_placed_by_its_tags(read, tmp_path):
    write_series(tmp_path, [np.array([x, -10.0, 5.0]) for x in range(0, 10, 2)], SAGITTAL)
    assert read(tmp_path) == []


def test_gantry_tilt_is_honoured(read, tmp_path):
    write_series(tmp_path, EVEN, TILTED)
    assert_noted(read(tmp_path), "gantry tilt of 20.0 degrees")


def test_uneven_tilted_slices_are_interpolated_and_that_is_said(read, tmp_path):
    write_series(tmp_path, along_the_table(0, 2, 4, 10, 16), TILTED)
    assert_noted(read(tmp_path, slices=9), "unevenly spaced", "interpolated")


def test_one_missing_slice_is_reported(read, tmp_path):
    write_series(tmp_path, EVEN)[2].unlink()
    assert_noted(read(tmp_path), "missing", "3.00 to 6.00 mm")


def test_a_wide_gap_is_not_filled_with_invented_anatomy(scene, tmp_path):
    paths = write_series(tmp_path, along_the_table(0, 2, 4, 30, 32))
    with refused(paths[2].name, paths[3].name, "26.0 mm", "missing"):
        readVolume(scene, tmp_path)


def test_a_slice_out_of_line_is_refused_by_name(scene, tmp_path):
    paths = write_series(tmp_path, [*EVEN[:2], EVEN[2] + (4, 0, 0), *EVEN[3:]])
    with refused(paths[2].name, "4.0 mm to the side"):
        readVolume(scene, tmp_path)


def test_two_series_are_refused_by_name_and_one_file_chooses(read, scene, tmp_path):
    wanted = write_series(tmp_path, EVEN, SeriesNumber=2, SeriesDescription="Bone")
    write_series(tmp_path, along_the_table(*range(7)), prefix="b", offset=500, SeriesNumber=3, SeriesDescription="Soft")
    with refused("several series", "series 2 CT Bone (5 images)", "b0.dcm for series 3 CT Soft (7 images)"):
        readVolume(scene, tmp_path)
    assert_noted(read(wanted[3]), "Bone (5 images) was used", "Soft")


def test_a_scout_view_in_the_series_is_left_out_aloud(read, tmp_path):
    write_series(tmp_path, EVEN, SeriesInstanceUID="1.2.3")
    write_series(tmp_path, EVEN[:1], SAGITTAL, prefix="scout", SeriesInstanceUID="1.2.3")
    assert_noted(read(tmp_path), "(5 images) was used", "(1 image)")


def test_of_several_time_points_the_first_is_used(read, scene, tmp_path):
    write_series(tmp_path, EVEN, SeriesInstanceUID="1.2.3", AcquisitionNumber=1)
    later = write_series(tmp_path, EVEN, prefix="later", offset=500, SeriesInstanceUID="1.2.3", AcquisitionNumber=2)
    assert_noted(read(tmp_path), "2 time points")
    later[0].unlink()
    with refused("2 images at some positions"):
        readVolume(scene, tmp_path)


def test_a_copy_of_a_file_changes_nothing(read, tmp_path):
    shutil.copy(write_series(tmp_path, EVEN)[0], tmp_path / "copy")
    assert read(tmp_path) == []


def test_an_enhanced_file_is_placed_frame_by_frame(read, tmp_path):
    write_enhanced(tmp_path / "all.dcm", EVEN[::-1], TILTED)
    assert_noted(read(tmp_path / "all.dcm"), "gantry tilt")


def test_values_beyond_16_bits_are_kept(scene, tmp_path):
    write_series(tmp_path, EVEN, offset=40000.5)
    centres, values = voxels_in_ras(readVolume(scene, tmp_path))
    assert np.abs(values - 40000.5 - value_at(centres * (-1, -1, 1))).max() <= 0.5


def test_lossless_jpeg_is_decoded_without_plug_ins(read, tmp_path):
    sitk = pytest.importorskip("SimpleITK")
    for path in write_series(tmp_path / "series", EVEN):
        dataset = pydicom.dcmread(path)
        sitk.WriteImage(sitk.GetImageFromArray(dataset.pixel_array), str(tmp_path / "a.dcm"), True, compressor="JPEG")
        packed = pydicom.dcmread(tmp_path / "a.dcm")
        assert packed.file_meta.TransferSyntaxUID == pydicom.uid.JPEGLosslessSV1
        dataset.file_meta.TransferSyntaxUID = packed.file_meta.TransferSyntaxUID
        dataset["PixelData"] = packed["PixelData"]
        save(dataset, path)
    assert read(tmp_path / "series") == []


def test_a_file_cut_short_at_any_length_is_refused_by_name(scene, tmp_path):
    last = write_series(tmp_path, EVEN[:2])[-1]
    whole = last.read_bytes()
    nodes = scene.GetNumberOfNodes()
    for length in range(0, len(whole) - 1, 7):
        written(last, whole[:length])
        with refused(last.name):
            readVolume(scene, tmp_path)
    assert scene.GetNumberOfNodes() == nodes


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ({"ImageType": ["ORIGINAL", "MOSAIC"]}, "mosaic"),
        ({"SamplesPerPixel": 3}, "colour"),
        ({"NumberOfFrames": 2}, "frames"),
    ],
)
def test_images_that_are_no_slices_are_refused(scene, tmp_path, tags, cause):
    write_series(tmp_path, EVEN, **tags)
    with refused("slice0.dcm", cause):
        readVolume(scene, tmp_path)


def test_a_folder_without_dicom_is_refused(scene, tmp_path):
    with refused("no DICOM images"):
        readVolume(scene, tmp_path)
