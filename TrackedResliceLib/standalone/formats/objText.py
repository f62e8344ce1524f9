"""OBJ through VTK's reader, which crashes on an index that leads nowhere, and drops the colours of points."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import vtk
from vtkmodules.util.numpy_support import numpy_to_vtk

from ...files.text.reporting import Note, fault
from ...mrml.arrays import view

_COLOURED_POINT = re.compile(r"^v( \S+ \S+ \S+)( \S+ \S+ \S+).*", re.MULTILINE)


def readObj(path: Path, text: str, read: Callable[[str], vtk.vtkPolyData], note: Note) -> vtk.vtkPolyData:
    lines = (" ".join(line.split()) for line in re.sub("#.*", "", text).replace("\\\n", " ").split("\n"))
    text = "".join(f"\n{line}" for line in lines if " " in line) + "\n"
    faces = " ".join(re.findall("\nf( .*)", text))
    hasPoints, hasTexture, hasNormals = (
        max(map(float, re.findall(rf"{before}\+?([0-9]+)", faces)), default=0) <= text.count(f"\n{kind} ")
        for kind, before in (("v", " "), ("vt", " [^ /]*/"), ("vn", "/[^ /]*/"))
    )
    if not hasPoints:
        raise fault(path, "the file is damaged or cut short: a face has a point that is not in it")
    text = re.sub(r"(?<=[0-9])/([-+0-9]*)/?([-+0-9]*)", "/" + r"\1" * hasTexture + "/" + r"\2" * hasNormals, text)
    text = re.sub(r"/+(?=\s)", "", text)
    mesh = read(_COLOURED_POINT.sub(r"v\1", text))
    arrays = list(map(mesh.GetPointData().GetArray, range(mesh.GetPointData().GetNumberOfArrays())))
    for name in (short := [each.GetName() for each in arrays if each.GetNumberOfTuples() < mesh.GetNumberOfPoints()]):
        mesh.GetPointData().RemoveArray(name)
    if short or not (hasTexture and hasNormals):
        note(f"{path.name} lacks some of its texture coordinates or normals, so that kind was left out.")
    # The reader repeats points along seams. Colours that are read as if they were points get repeated alike.
    asPoints, count = _COLOURED_POINT.subn(r"v\2", text)
    if count == text.count("\nv "):
        colours = np.nan_to_num(view(read(asPoints).GetPoints().GetData()))
        array = numpy_to_vtk(np.rint(colours * (255 if colours.max() <= 1 else 1)).clip(0, 255).astype(np.uint8), True)
        array.SetName("RGB")
        mesh.GetPointData().SetScalars(array)
    elif count:
        note(f"Only some points of {path.name} have a colour, so the colours were left out.")
    groups = mesh.GetCellData().GetArray("GroupIds")
    if groups is not None and len(set(groups.GetRange())) == 1:
        mesh.GetCellData().RemoveArray("GroupIds")  # The reader's own addition.
    return mesh
