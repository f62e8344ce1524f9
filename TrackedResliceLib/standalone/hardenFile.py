"""Hardening a transform into a file."""

from dataclasses import dataclass
from pathlib import Path

import slicer
import vtk

from ..errors import HardenError, SettingsError
from ..files.text.decoding import reading
from ..files.text.reporting import Note, fault, listed, nodeName
from ..hardening import harden
from ..hardening.report import reworded
from ..mrml.vtkMatrices import toVtkMatrix
from .formats.losslessReading import readWholeNode
from .formats.meshFiles import MESH_ENDINGS, arrayNames, readMesh, writeMesh
from .formats.quiet import capturedMessages
from .formats.transforms import readTransform
from .formats.volumes import readVoxels
from .formats.writing import requireFormat, writeNode
from .workspace import Workspace

_UNWRITTEN = "it could not be written; check its name and the room on the disk"


@dataclass(frozen=True)
class Request:
    file: Path
    transform: Path | None
    out: Path
    invert: bool
    resample: bool
    labels: bool
    coordinates: str | None
    grid: str | None
    """The path of a volume, or RAS."""


def hardenFile(workspace: Workspace, request: Request, folder: Path, note: Note) -> list[str]:
    """Write the result into `folder` under the name of `request.out`, and return the warnings."""
    transform = _addTransform(workspace.scene, request, note)
    if request.file.suffix.lower() in MESH_ENDINGS:
        return _hardenModel(transform, request, folder / request.out.name, note)
    with reading(request.file):
        node = readWholeNode(workspace.applicationLogic, request.file, request.labels, note)
    _requireOptionsApply(node, request)
    warnings = _harden(node, transform, None, request, note)
    if not writeNode(node, folder / request.out.name):
        raise fault(request.out, _UNWRITTEN)
    return warnings


def _addTransform(scene: slicer.vtkMRMLScene, request: Request, note: Note) -> slicer.vtkMRMLTransformNode:
    if request.transform is None:
        return scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
    transform = readTransform(scene, request.transform, note)
    transform.SetName(nodeName(request.transform.name))
    if request.invert:
        transform.Inverse()
    return transform


def _gridOf(scene: slicer.vtkMRMLScene, request: Request, note: Note) -> slicer.vtkMRMLVolumeNode | str | None:
    if request.grid is None or request.grid.upper() == "RAS":
        return request.grid and "RAS"
    path = Path(request.grid)
    with reading(path):
        voxels = readVoxels(path, note)
    volume, image = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode", nodeName(path.name)), vtk.vtkImageData()
    image.SetDimensions(voxels.values.shape[2::-1])
    image.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
    volume.SetIJKToRASMatrix(toVtkMatrix(voxels.ijkToRas))
    volume.SetAndObserveImageData(image)
    return volume


def _hardenModel(transform: slicer.vtkMRMLTransformNode, request: Request, staged: Path, note: Note) -> list[str]:
    """The mesh stays in its file's axes: it goes from under one change to RAS to under another."""
    scene = transform.GetScene()
    with reading(request.file):
        mesh, stated = readMesh(request.file, note)
    model = scene.AddNewNodeByClass("vtkMRMLModelNode", nodeName(request.file.name))
    model.SetAndObserveMesh(mesh)
    _requireOptionsApply(model, request)
    if stated and request.coordinates not in (None, stated):
        raise fault(request.file, f"it states that its axes are {stated}, and --coordinates says otherwise")
    system = stated or request.coordinates or "LPS"
    if not (stated or request.coordinates):
        note(f"{request.file.name} does not state its axes; LPS was assumed, as in Slicer. See --coordinates.")
    before, after = (_addFileToRas(scene, system) for _ in range(2))
    before.SetAndObserveTransformNodeID(transform.GetID())
    warnings = _harden(model, before, after, request, note)
    with capturedMessages():
        wasWritten = writeMesh(model.GetMesh(), system, staged)
    if not wasWritten:
        raise fault(request.out, _UNWRITTEN)
    if lost := arrayNames(model.GetMesh()) - arrayNames(readMesh(staged)[0]):
        warnings.append(f"{request.out.name} has no place for the arrays {listed(sorted(lost))}; a .vtp file has.")
    return warnings


def _addFileToRas(scene: slicer.vtkMRMLScene, system: str) -> slicer.vtkMRMLTransformNode:
    flip = vtk.vtkTransform()
    flip.Scale((-1, -1, 1) if system == "LPS" else (1, 1, 1))
    node = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
    node.SetMatrixTransformToParent(flip.GetMatrix())
    return node


def _requireOptionsApply(node: slicer.vtkMRMLNode, request: Request) -> None:
    if request.coordinates and not node.IsA("vtkMRMLModelNode"):
        raise SettingsError(f"--coordinates is for models, and {request.file} is none")
    if request.grid and not (node.IsA("vtkMRMLVolumeNode") or node.IsA("vtkMRMLSegmentationNode")):
        raise SettingsError(f"--grid is for volumes and segmentations, and {request.file} is neither")
    if request.labels and not (node.IsA("vtkMRMLLabelMapVolumeNode") or node.IsA("vtkMRMLSegmentationNode")):
        raise SettingsError(f"--labels is for volumes with one value in each voxel, and {request.file} is none")


def _harden(
    node: slicer.vtkMRMLNode,
    parent: slicer.vtkMRMLTransformNode,
    to: slicer.vtkMRMLTransformNode | None,
    request: Request,
    note: Note,
) -> list[str]:
    node.SetAndObserveTransformNodeID(parent.GetID())
    grid = _gridOf(node.GetScene(), request, note)
    try:
        with capturedMessages():
            report = harden(node, to, request.resample, reversible=False, grid=grid)
    except HardenError as error:
        raise HardenError(reworded(str(error), {"resample=True": "--resample"})) from error
    requireFormat(node, request.out)
    for sentence in report.notes:
        note(sentence)
    return list(report.warnings)
