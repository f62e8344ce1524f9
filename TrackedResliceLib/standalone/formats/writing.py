"""Which formats hold a node whole, and writing through Slicer's storage nodes."""

import re
from pathlib import Path

import numpy as np
import slicer
import vtk

from ...files.text.reporting import fault
from ...mrml.vtkMatrices import readMatrix
from .quiet import capturedMessages

_NRRD, _NIFTI, _META = (".nrrd", ".nhdr"), (".nii", ".nii.gz"), (".mha", ".mhd")
VOLUME_ENDINGS = (*_NRRD, *_NIFTI, *_META)
TRANSFORM_ENDINGS = (".h5", ".tfm", ".txt", ".mat")
_MOST_MISPLACEMENT_MM = 0.1

Formats = tuple[str, tuple[str, ...]]
"""What the node is, as far as its formats depend on that, and their endings."""


def requireFormat(node: slicer.vtkMRMLNode, path: Path) -> None:
    """Refuse a file name whose format could not hold the node's geometry."""
    what, endings = next(formats(node) for className, formats in _FORMATS.items() if node.IsA(className))
    name = path.name.lower()
    if not name.endswith(endings):
        raise fault(path, f"this format cannot hold {what}; give a name that ends in {' or '.join(endings)}")
    if name.endswith(".seg.nrrd") and not node.IsA("vtkMRMLSegmentationNode"):
        raise fault(path, f"this name is that of a segmentation, and the file would hold {what}; leave out .seg")


def writeNode(node: slicer.vtkMRMLStorableNode, path: Path) -> bool:
    """Whether the file was written."""
    # ITK knows its formats only by endings in small letters.
    known = path.with_name(re.sub(r"(\.\w+){1,2}$", lambda ending: ending[0].lower(), path.name))
    storage = node.GetScene().AddNewNodeByClass(_storageClass(node, known))
    storage.SetFileName(str(known.absolute()))
    with capturedMessages() as messages:
        wasWritten = storage.WriteData(node)
    if not wasWritten or messages.hasError:
        return False
    known.replace(path)
    return True


def _storageClass(node: slicer.vtkMRMLStorableNode, path: Path) -> str:
    if path.suffix == ".fcsv":
        return "vtkMRMLMarkupsFiducialStorageNode"
    if node.IsA("vtkMRMLVectorVolumeNode") and _hasManyComponents(node):
        return "vtkMRMLNRRDStorageNode"
    return str(node.GetDefaultStorageNodeClassName(str(path)))


def _hasManyComponents(volume: slicer.vtkMRMLVolumeNode) -> bool:
    """More than Slicer's ITK writer takes."""
    return bool(volume.GetImageData().GetNumberOfScalarComponents() > 4)


def _modelFormats(model: slicer.vtkMRMLModelNode) -> Formats:
    mesh = model.GetMesh()
    if not isinstance(mesh, vtk.vtkPolyData):
        return "an unstructured grid", (".vtu", ".vtk")
    if mesh.GetNumberOfLines():
        return "a model with lines", (".vtp", ".vtk", ".obj")
    if mesh.GetNumberOfVerts() or not mesh.GetNumberOfCells():
        return "a model with single points", (".vtp", ".vtk", ".ply")
    return "a surface", (".vtp", ".vtk", ".stl", ".ply", ".obj")


def _volumeFormats(volume: slicer.vtkMRMLVolumeNode) -> Formats:
    if volume.IsA("vtkMRMLDiffusionWeightedVolumeNode") or volume.IsA("vtkMRMLDiffusionTensorVolumeNode"):
        return "the directions of a diffusion volume", _NRRD
    if volume.GetVoxelVectorTypeAsString(volume.GetVoxelVectorType()).startswith("spatial"):
        return "a volume of vectors in space", _NRRD
    if _hasManyComponents(volume):
        return "a volume with more than four values in each voxel", _NRRD
    if (millimetres := _misplacementWithoutShear(volume)) > _MOST_MISPLACEMENT_MM:
        return f"a sheared volume (voxels would be up to {millimetres:.1f} mm off)", (*_NRRD, *_META)
    return "a volume", VOLUME_ENDINGS


def _misplacementWithoutShear(volume: slicer.vtkMRMLVolumeNode) -> float:
    """How far the farthest voxel moves if the axes are put at right angles, as the NIfTI writer does."""
    matrix = vtk.vtkMatrix4x4()
    volume.GetIJKToRASDirectionMatrix(matrix)
    directions = readMatrix(matrix)[:3, :3]
    left, _, right = np.linalg.svd(directions)
    lengths = (np.array(volume.GetImageData().GetDimensions()) - 1) * volume.GetSpacing()
    corners = np.indices((2, 2, 2)).reshape(3, -1).T * lengths
    return float(np.linalg.norm(corners @ (directions - left @ right).T, axis=1).max())


def _markupsFormats(markups: slicer.vtkMRMLMarkupsNode) -> Formats:
    if markups.IsA("vtkMRMLMarkupsFiducialNode"):
        return "a point list", (".mrk.json", ".fcsv")
    return f'markups of the type "{markups.GetMarkupType()}"', (".mrk.json",)


def _transformFormats(transform: slicer.vtkMRMLTransformNode) -> Formats:
    return ("a transform", TRANSFORM_ENDINGS) if transform.IsLinear() else ("a warp", (".h5", ".tfm", ".txt"))


_FORMATS = {
    "vtkMRMLModelNode": _modelFormats,
    "vtkMRMLVolumeNode": _volumeFormats,
    "vtkMRMLMarkupsNode": _markupsFormats,
    "vtkMRMLSegmentationNode": lambda _: ("a segmentation", (".seg.nrrd",)),
    "vtkMRMLTransformNode": _transformFormats,
}
