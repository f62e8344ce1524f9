"""Whatever happens to a file, its reader gives a sound result or a TrackedResliceError."""

import gzip
import json
import zlib
from contextlib import suppress

import numpy as np
import pytest
import vtk
from hypothesis import given, settings
from hypothesis import strategies as st

from support.dicomFiles import write_series
from support.reading import written
from support.recordingFiles import meta_image_text, nrrd_text, stylus_frames
from TrackedResliceLib.errors import TrackedResliceError
from TrackedResliceLib.files.points.electrodes import readLeads
from TrackedResliceLib.files.recordings.plusConfig import readPlusConfig
from TrackedResliceLib.files.recordings.recording import readRecording
from TrackedResliceLib.standalone.formats.transforms import readLinearTransform
from TrackedResliceLib.standalone.formats.volumes import readVolume

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PIECES = [b"", b"\n", b"\r", b"\0", b" ", b"-", b".", b",", b";", b'"', b"=", b":", b"#", b"<", b"[", b"}", b"To", b"0"]
PIECES += [b"nan", b"1e999", b"1e300", b"null", b"\xff\xfe", b"\\ud800", "²".encode(), b"9" * 5000]
EDIT = st.tuples(
    st.integers(0, 9999), st.sampled_from([0, 1, 2, 5, 40, 9999]), st.sampled_from(PIECES) | st.binary(max_size=4)
)
EDITS = st.lists(EDIT, min_size=1, max_size=3)

MARKUPS = [
    {"type": kind, "coordinateSystem": "LPS", "controlPoints": [{"label": "A1", "position": [1.5, 2, 3]}]}
    for kind in ("Fiducial", "Line")
]
SAMPLES = {
    "a.mha": meta_image_text(stylus_frames([1, 2, 3])),
    "a.nrrd": nrrd_text(stylus_frames([1, 2, 3])),
    "a.xml": '<PlusConfiguration><CoordinateDefinitions><Transform From="A" To="B" '
    'Matrix="1 0 0 5 0 1 0 6 0 0 1 7 0 0 0 1"/></CoordinateDefinitions></PlusConfiguration>',
    "a.txt": "1 0 0 5\n0 1 0 6\n0 0 1 7\n0 0 0 1\n",
    "a.tfm": "#Insight Transform File V1.0\nTransform: AffineTransform_double_3_3\n"
    "Parameters: 1 0 0 0 1 0 0 0 1 5 6 7\nFixedParameters: 0 0 0\n",
    "a.csv": "Title\nsubject;lead;name;x (mm);y;z\nP1;A;1;1,5;2;3\nP1;A;A2;n/a;2;3\nP2;B;B tip;1;2;3\n",
    "a.fcsv": "# Markups fiducial file version = 5.0\n# CoordinateSystem = LPS\n1,1.5,2,3,0,0,0,1,1,1,0,A1,,,2,0\n",
    "a.mrk.json": json.dumps({"markups": MARKUPS}),
    "coordsystem.json": '{"iEEGCoordinateSystem": "ACPC", "iEEGCoordinateUnits": "mm"}',
}
VOLUMES = {
    "v.nrrd": b"NRRD0004\ntype: uchar\ndimension: 4\nspace: RAS\nsizes: 2 2 2 2\nkinds: list domain domain domain\n"
    b"space directions: none (1,0,0) (0,1,0) (0,0,1)\nspace origin: (1,2,3)\nencoding: gzip\n\n"
    + gzip.compress(bytes(range(16)), mtime=0),
    "v.mha": b"NDims = 3\nBinaryData = True\nCompressedData = True\nTransformMatrix = 1 0 0 0 1 0 0 0 1\n"
    b"ElementSpacing = 1 1 1\nDimSize = 2 2 4\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
    + zlib.compress(bytes(range(16))),
}


def damaged(content, edits):
    content = content if isinstance(content, bytes) else content.encode()
    for place, length, piece in edits:
        start = place % (len(content) + 1)
        content = content[:start] + piece + content[start + length :]
    return content


@pytest.mark.parametrize("name", ["a.mha", "a.nrrd"])
@given(edits=EDITS)
def test_a_damaged_recording(tmp_path, name, edits):
    with suppress(TrackedResliceError):
        recording = readRecording(written(tmp_path / name, damaged(SAMPLES[name], edits)))
        assert np.isfinite(recording.times).all()
        assert (np.diff(recording.times) >= 0).all()
        for track in recording.tracks.values():
            assert track.matrices.shape == (len(recording.times), 4, 4)
            assert len(track.statuses) == len(recording.times)


@given(edits=EDITS)
def test_a_damaged_configuration(tmp_path, edits):
    with suppress(TrackedResliceError):
        for matrix in readPlusConfig(written(tmp_path / "a.xml", damaged(SAMPLES["a.xml"], edits))).values():
            assert np.isfinite(np.linalg.inv(matrix)).all()


@pytest.mark.parametrize("name", ["a.txt", "a.tfm"])
@given(edits=EDITS)
def test_a_damaged_transform(scene, tmp_path, name, edits):
    with suppress(TrackedResliceError):
        assert np.isfinite(
            np.linalg.inv(readLinearTransform(scene, written(tmp_path / name, damaged(SAMPLES[name], edits))))
        ).all()


@pytest.mark.parametrize("name", ["a.csv", "a.fcsv", "a.mrk.json", "coordsystem.json"])
@given(edits=EDITS)
def test_damaged_points(tmp_path, name, edits):
    path = written(tmp_path / name, damaged(SAMPLES[name], edits))
    if name == "coordsystem.json":
        path = written(tmp_path / "electrodes.tsv", "name\tx\ty\tz\nA1\t1\t2\t3\n")
    with suppress(TrackedResliceError):
        for lead in readLeads(path):
            assert np.isfinite(lead.positions).all()
            assert lead.positions.shape == (len(lead.contactNames), 3)
            assert all(name and name.isprintable() for name in (lead.name, *lead.contactNames))


@pytest.fixture
def volume_files(tmp_path):
    source = vtk.vtkRTAnalyticSource()
    source.SetWholeExtent(0, 1, 0, 1, 0, 1)
    writer = vtk.vtkNIFTIImageWriter()
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetQFormMatrix(vtk.vtkMatrix4x4())
    writer.SetSFormMatrix(vtk.vtkMatrix4x4())
    writer.SetFileName(str(tmp_path / "v.nii"))
    writer.Write()
    [dicom] = write_series(tmp_path, [np.zeros(3)], SeriesInstanceUID="1.2", SOPInstanceUID="1.2.3")
    return VOLUMES | {path.name: path.read_bytes() for path in (dicom, tmp_path / "v.nii")}


@pytest.mark.parametrize("name", [*VOLUMES, "v.nii", "slice0.dcm"])
@settings(max_examples=60)
@given(edits=EDITS)
def test_a_damaged_volume(scene, tmp_path, volume_files, name, edits):
    with suppress(TrackedResliceError):
        volume = readVolume(scene, written(tmp_path / name, damaged(volume_files[name], edits)))
        assert np.isfinite([*volume.GetSpacing(), *volume.GetOrigin(), volume.GetDisplayNode().GetWindow()]).all()
