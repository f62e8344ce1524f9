"""Meshes in their file's own axes, through VTK.

Slicer's reader and writer change between LPS and RAS on the way. That drops tangents, rounds normals and leaves
tensors unturned.
"""

import re
from functools import partial
from pathlib import Path

import numpy as np
import vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

from ...files.text.decoding import MEGABYTE, firstBytes, firstText, plainCopy, readText, requireSize
from ...files.text.reporting import Note, fault, ignoreNote
from .objText import readObj
from .plyCheck import plyIsWhole
from .quiet import capturedMessages

_READERS = {
    ".vtk": vtk.vtkDataSetReader,
    ".vtp": vtk.vtkXMLPolyDataReader,
    ".vtu": vtk.vtkXMLUnstructuredGridReader,
    ".stl": vtk.vtkSTLReader,
    ".ply": vtk.vtkPLYReader,
    ".obj": vtk.vtkOBJReader,
}
MESH_ENDINGS = tuple(_READERS)
MOST_BYTES = 2000 * MEGABYTE

# Slicer's label for the axes: an array of this name in an XML file, and "SPACE=LPS" in the comment of any other.
_SPACE = "SPACE"
_LEGACY_ARRAYS = ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields")
_DAMAGED = "the file is damaged or cut short, or is not of the format that its name says"


def readMesh(path: Path, note: Note = ignoreNote) -> tuple[vtk.vtkPointSet, str | None]:
    """The mesh, and "RAS" or "LPS" if the file states its axes."""
    requireSize(path, MOST_BYTES)
    start = firstText(path, 1024)
    isObj = path.suffix.lower() == ".obj"
    mesh = readObj(path, readText(path, MOST_BYTES), partial(_readText, path), note) if isObj else _read(path, path)
    label = mesh.GetFieldData().GetAbstractArray(_SPACE)
    if isinstance(label, vtk.vtkStringArray) and label.GetNumberOfValues():
        start = f"{_SPACE}={label.GetValue(0)}"
        mesh.GetFieldData().RemoveArray(_SPACE)
    stated = re.search(f"{_SPACE}=(RAS|LPS)", start)
    return mesh, stated[1] if stated else None


def _readText(path: Path, text: str) -> vtk.vtkPointSet:
    with plainCopy(text, path.suffix) as source:
        return _read(source, path)


def _read(source: Path, path: Path) -> vtk.vtkPointSet:
    if _lacksItsEnd(source):
        raise fault(path, _DAMAGED)
    reader = _READERS[path.suffix.lower()]()
    reader.SetFileName(str(source))
    if isinstance(reader, vtk.vtkDataSetReader):
        for arrays in _LEGACY_ARRAYS:
            getattr(reader, f"ReadAll{arrays}On")()
    with capturedMessages() as messages:
        reader.Update()
        mesh = reader.GetOutputDataObject(0)
    # The older readers only warn of a file that is cut short.
    if re.search("error|premature|unexpected (?!data at end of line)", messages.text, re.IGNORECASE):
        raise fault(path, _DAMAGED)
    if not isinstance(mesh, vtk.vtkPolyData | vtk.vtkUnstructuredGrid) or not mesh.GetNumberOfPoints():
        raise fault(path, "it holds no surface and no unstructured grid")
    if not _cellsAreWhole(mesh):
        raise fault(path, _DAMAGED)
    return mesh


def writeMesh(mesh: vtk.vtkPointSet, system: str, path: Path) -> bool:
    """Whether the file was written. `system` is only stated in it; the coordinates stay as they are."""
    ending, comment = path.suffix.lower(), f"{_SPACE}={system}"
    if ending == ".stl" or (ending == ".ply" and mesh.GetNumberOfStrips()):
        mesh = _triangulated(mesh)
    if ending == ".vtk":
        writer = vtk.vtkDataSetWriter()
        writer.SetFileVersion(42)  # Many programs cannot read the newer one.
    elif ending == ".stl":
        writer = vtk.vtkSTLWriter()
    elif ending == ".ply":
        writer = _plyWriter(mesh, comment)
    elif ending == ".obj":
        writer = vtk.vtkOBJWriter()
    else:
        writer, mesh = vtk.vtkXMLDataSetWriter(), _labelled(mesh, system)
    if ending in (".vtk", ".stl"):
        writer.SetHeader(comment)
        writer.SetFileTypeToBinary()
    writer.SetInputData(mesh)
    writer.SetFileName(str(path))
    if not writer.Write() or writer.GetErrorCode():
        return False
    if ending == ".obj":
        path.write_bytes(f"# {comment}\n".encode() + path.read_bytes())
    return True


def arrayNames(mesh: vtk.vtkPointSet) -> set[str]:
    """Of the values at its points and cells, but for the normals, which any program makes anew."""
    return {
        "colours" if array is data.GetScalars() and _isColors(array) else array.GetName()
        for data in (mesh.GetPointData(), mesh.GetCellData())
        for array in map(data.GetAbstractArray, range(data.GetNumberOfArrays()))
        if array.GetName() and array is not data.GetNormals()
    }


def _isColors(array: vtk.vtkAbstractArray | None) -> bool:
    return isinstance(array, vtk.vtkUnsignedCharArray) and array.GetNumberOfComponents() in (3, 4)


def _lacksItsEnd(path: Path) -> bool:
    """For the formats whose reader does not notice."""
    if path.suffix.lower() == ".stl" and b"\0" in (start := firstBytes(path, 1024)):
        return path.stat().st_size < 84 + 50 * int.from_bytes(start[80:84], "little")
    return path.suffix.lower() == ".ply" and not plyIsWhole(path.read_bytes())


def _cellsAreWhole(mesh: vtk.vtkPointSet) -> bool:
    isSurface = isinstance(mesh, vtk.vtkPolyData)
    if not isSurface and not mesh.GetNumberOfCells():
        return False
    cells = [mesh.GetVerts(), mesh.GetLines(), mesh.GetPolys(), mesh.GetStrips()] if isSurface else [mesh.GetCells()]
    ids = (vtk_to_numpy(each.GetConnectivityArray()) for each in cells if each is not None and each.GetNumberOfCells())
    return all(np.all((each >= 0) & (each < mesh.GetNumberOfPoints())) for each in ids)


def _triangulated(mesh: vtk.vtkPolyData) -> vtk.vtkPolyData:
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputData(mesh)
    triangles.Update()
    return triangles.GetOutput()


def _plyWriter(mesh: vtk.vtkPolyData, comment: str) -> vtk.vtkPLYWriter:
    writer = vtk.vtkPLYWriter()
    writer.AddComment(comment)
    for data in (mesh.GetCellData(), mesh.GetPointData()):
        if _isColors(colors := data.GetScalars()):
            writer.SetArrayName(colors.GetName())
            writer.SetEnableAlpha(colors.GetNumberOfComponents() == 4)
    return writer


def _labelled(mesh: vtk.vtkPointSet, system: str) -> vtk.vtkPointSet:
    label, copy = vtk.vtkStringArray(), mesh.NewInstance()
    label.SetName(_SPACE)
    label.InsertNextValue(system)
    copy.ShallowCopy(mesh)
    copy.GetFieldData().AddArray(label)
    return copy
