"""Transforms from ITK's files, through Slicer's own reader, and from plain 4 × 4 text."""

import tempfile
from pathlib import Path

import slicer
import vtk

from ...files.text.decoding import MEGABYTE, firstBytes, readText
from ...files.text.numbers import Array, requireAffine
from ...files.text.reporting import FilePath, Note, fault, ignoreNote, nodeName
from ...mrml.vtkMatrices import readMatrix, toVtkMatrix
from .itkText import cleanItkText, isItkText
from .matrixText import parseMatrix
from .nifti import checkedNifti, isNifti
from .quiet import capturedMessages

MOST_TEXT_BYTES = 50 * MEGABYTE

_BINARY_ENDINGS = (".h5", ".hdf5", ".nrrd", ".nhdr", ".nii", ".nii.gz", ".mha", ".mhd")


def readTransform(scene: slicer.vtkMRMLScene, path: FilePath, note: Note = ignoreNote) -> slicer.vtkMRMLTransformNode:
    """Add the file's transform to the scene. Plain 4 × 4 text is taken as the matrix to the parent, in RAS."""
    node = _read(Path(path), note)
    node.SetName(scene.GenerateUniqueName(nodeName(Path(path).stem) or "Transform"))
    return scene.AddNode(node)


def readLinearTransform(scene: slicer.vtkMRMLScene, path: FilePath, note: Note = ignoreNote) -> Array:
    """The file's matrix to the parent, in RAS. The scene stays as it is."""
    matrix = _matrixToParent(_read(Path(path), note))
    if matrix is None:
        raise fault(path, "this transform is not linear (it warps space), and a matrix is needed here")
    return matrix


def _read(path: Path, note: Note) -> slicer.vtkMRMLTransformNode:
    """A node that is in no scene yet, so that a failure leaves nothing behind."""
    start = firstBytes(path, 64)
    isMatFile = path.suffix.lower() == ".mat"
    if path.name.lower().endswith(_BINARY_ENDINGS) or (isMatFile and b"\0" in start):
        if isNifti(path):
            checkedNifti(path)
        return _readWithSlicer(path, path)
    text = readText(path, MOST_TEXT_BYTES)
    if isItkText(text):
        with tempfile.TemporaryDirectory() as folder:
            clean = Path(folder, "transform.tfm")
            clean.write_text(cleanItkText(path, text), encoding="ascii")
            return _readWithSlicer(clean, path)
    if isMatFile:
        raise fault(
            path,
            "a text .mat file is usually FSL's, whose matrices are not in RAS. Convert it to an ITK transform; "
            "or, if it is in RAS, rename it to .txt",
        )
    node = slicer.vtkMRMLLinearTransformNode()
    node.SetMatrixTransformToParent(toVtkMatrix(parseMatrix(path, text)))
    note(f"{path.name} does not state its axes, so its matrix was taken as RAS to RAS, in mm.")
    return node


def _readWithSlicer(source: Path, path: Path) -> slicer.vtkMRMLTransformNode:
    node, storage = slicer.vtkMRMLTransformNode(), slicer.vtkMRMLTransformStorageNode()
    storage.SetFileName(str(source.absolute()))
    with capturedMessages() as messages:
        wasRead = storage.ReadData(node)
    # Slicer drops a part of a composite transform that it does not know, logs that, and reports success.
    if not wasRead or messages.hasError:
        raise fault(path, "the file is damaged or cut short, or holds no transform of a kind that Slicer can read")
    parts = vtk.vtkCollection()
    slicer.vtkMRMLTransformNode.FlattenGeneralTransform(parts, node.GetTransformFromParent())
    for part in parts:
        if part.IsA("vtkLinearTransform"):
            requireAffine(readMatrix(part.GetMatrix()), "the transform's matrix", path)
    return node


def _matrixToParent(node: slicer.vtkMRMLTransformNode) -> Array | None:
    linear = vtk.vtkTransform()
    if not slicer.vtkMRMLTransformNode.IsGeneralTransformLinear(node.GetTransformToParent(), linear):
        return None
    return readMatrix(linear.GetMatrix())
