"""Transforms from ITK's files, through Slicer's own reader, and from plain 4 × 4 text."""

import re
from pathlib import Path

import slicer
import vtk

from ...files.text.decoding import MEGABYTE, firstText, plainCopy, reading, readText
from ...files.text.numbers import Array, requireAffine
from ...files.text.reporting import FilePath, Note, fault, ignoreNote, nodeName
from ...mrml.vtkMatrices import readMatrix, toVtkMatrix
from .foreignTransforms import refuseForeignFile, requireItkField
from .itkText import cleanItkText, isItkText
from .matrixText import parseMatrix
from .quiet import complaintOfReading
from .volumes import isVolume

MOST_TEXT_BYTES = 50 * MEGABYTE


def readTransform(scene: slicer.vtkMRMLScene, path: FilePath, note: Note = ignoreNote) -> slicer.vtkMRMLTransformNode:
    """Add the file's transform to the scene. Plain 4 × 4 text is taken as the matrix to the parent, in RAS."""
    node = _read(Path(path), note)
    node.SetName(scene.GenerateUniqueName(nodeName(Path(path).stem) or "Transform"))
    return scene.AddNode(node)


def readLinearTransform(scene: slicer.vtkMRMLScene, path: FilePath, note: Note = ignoreNote) -> Array:
    """The file's matrix to the parent, in RAS. The scene stays as it is."""
    node, linear = _read(Path(path), note), vtk.vtkTransform()
    if not slicer.vtkMRMLTransformNode.IsGeneralTransformLinear(node.GetTransformToParent(), linear):
        raise fault(path, "this transform is not linear (it warps space), and a matrix is needed here")
    return readMatrix(linear.GetMatrix())


def _read(path: Path, note: Note) -> slicer.vtkMRMLTransformNode:
    """A node that is in no scene yet, so that a failure leaves nothing behind."""
    start = firstText(path, 16384)
    if isVolume(path):
        with reading(path):
            requireItkField(path)
        return _readWithSlicer(path, path)
    if path.suffix.lower() in (".h5", ".hdf5") or re.search(r"_(double|float)_\d_\d\0", start):  # Or ITK's .mat.
        return _readWithSlicer(path, path)
    if isItkText(start):
        with plainCopy(cleanItkText(path, readText(path, MOST_TEXT_BYTES)), ".tfm") as clean:
            return _readWithSlicer(clean, path)
    refuseForeignFile(path, start)
    node = slicer.vtkMRMLLinearTransformNode()
    node.SetMatrixTransformToParent(toVtkMatrix(parseMatrix(path, readText(path, MOST_TEXT_BYTES))))
    note(f"{path.name} does not state its axes, so RAS and mm were assumed. A matrix of FSL's or ITK's is not in RAS.")
    return node


def _readWithSlicer(source: Path, path: Path) -> slicer.vtkMRMLTransformNode:
    node = slicer.vtkMRMLTransformNode()
    with reading(path):
        complaint = complaintOfReading(slicer.vtkMRMLTransformStorageNode(), node, source)
    if "Multiple transforms" in complaint:
        raise fault(path, "it is a list of several transforms, such as one for each time point; save the one you need")
    if complaint:
        raise fault(path, "the file is damaged or cut short, or holds no transform of a kind that Slicer can read")
    parts = vtk.vtkCollection()
    slicer.vtkMRMLTransformNode.FlattenGeneralTransform(parts, node.GetTransformFromParent())
    for part in parts:
        if part.IsA("vtkLinearTransform"):
            requireAffine(readMatrix(part.GetMatrix()), "the transform's matrix", path)
    return node
