from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.reading import assert_noted, refused, written
from TrackedResliceLib.errors import FileError
from TrackedResliceLib.standalone.formats.meshFiles import readMesh

POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"


def corners(mesh, array):
    return vtk_to_numpy(array)[vtk_to_numpy(mesh.GetPolys().GetConnectivityArray())].tolist()


@pytest.mark.parametrize(
    ("content", "isNoted"),
    [
        (POINTS + "vn 0 0 1\nf 1/1/1 2/2/1 3/3/1\n", True),
        (POINTS + "vt 0 0\nf 1/1/3 2/1/2 3/1/1\n", True),
        (POINTS + "vn 0 0 1\nf 1 2 3\n", True),
        (POINTS + "f 1// 2// 3//", False),
        (POINTS + "f -3 \\\n-2 -1 # the only one\n", False),
        ("mtllib my skull.mtl\nusemtl \n" + POINTS + "f 1 2 3\n", False),
        ((POINTS + "f 1 2 3\n").replace("\n", "\r\n").encode("utf-8-sig"), False),
    ],
)
def test_a_triangle_is_read_as_programs_write_it(tmp_path, content, isNoted):
    notes = []
    mesh, _ = readMesh(written(tmp_path / "a.obj", content), notes.append)
    assert corners(mesh, mesh.GetPoints().GetData()) == [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    assert ["lacks some" in note for note in notes] == [True] * isNoted


@pytest.mark.parametrize("full", [1, 255])
@pytest.mark.parametrize("faces", ["f 3 1 2\nf 2 1 3\n", "vn 0 0 1\nvn 0 0 -1\nf 3//1 1//1 2//1\nf 2//2 1//2 3//2\n"])
def test_colours_stay_with_their_points_also_where_those_are_repeated(tmp_path, full, faces):
    text = f"v 1 0 0 {full} 0 0\nv 0 1 0 0 {full} 0\nv 0 0 1 0 0 {full}\n{faces}"
    mesh, _ = readMesh(written(tmp_path / "a.obj", text))
    expected = np.eye(3)[[2, 0, 1, 1, 0, 2]]
    assert corners(mesh, mesh.GetPoints().GetData()) == expected.tolist()
    assert corners(mesh, mesh.GetPointData().GetScalars()) == (255 * expected).tolist()


def test_colours_of_only_some_points_are_left_out_aloud(tmp_path):
    notes = []
    readMesh(written(tmp_path / "a.obj", POINTS + "v 1 1 1 1 0 0\nf 1 2 4\n"), notes.append)
    assert_noted(notes, "Only some points")


def test_a_model_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.obj").open("wb") as stream:
        stream.truncate(2_000_000_001)
    with refused("2,000 MB"):
        readMesh(tmp_path / "huge.obj")


INDEX = st.sampled_from(["", "1", "2", "3", "-1", "0", "-9", "4", "99999"])
CORNER = st.builds(
    "{}{}".format, st.sampled_from(["1", "2", "3", "-1", "4"]), st.just("") | st.builds("/{}/{}".format, INDEX, INDEX)
)
LINE = st.sampled_from(["vt 0 1", "vn 0 0 1", "usemtl a"]) | st.builds("f {} {} {}".format, CORNER, CORNER, CORNER)


@given(lines=st.lists(LINE, max_size=8))
def test_any_indices_give_a_mesh_or_one_message(tmp_path, lines):
    with suppress(FileError):
        mesh, _ = readMesh(written(tmp_path / "a.obj", POINTS + "\n".join(lines)))
        assert mesh.GetNumberOfPolys() == sum(line.startswith("f") for line in lines)
