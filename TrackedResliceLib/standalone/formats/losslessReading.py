"""Reading a file that is to be written again. Where a reader for viewing takes a part of it, these refuse."""

from pathlib import Path
from typing import Any

import numpy as np
import slicer
from numpy.typing import NDArray

from ...files.points.fcsv import parseFcsv
from ...files.points.markupsJson import markupsOf, parseMarkup
from ...files.points.pointFile import PointFile
from ...files.text.decoding import MEGABYTE, firstBytes, plainCopy, readText
from ...files.text.headers import headerFields
from ...files.text.reporting import ONLY_THE_FIRST, Note, fault, nodeName
from ...mrml.arrays import imageOf
from ...mrml.vtkMatrices import toVtkMatrix
from .meshFiles import MESH_ENDINGS
from .quiet import capturedMessages, complaintOfReading
from .transforms import readTransform
from .volumes import isVolume, readVoxels
from .writing import TRANSFORM_ENDINGS, VOLUME_ENDINGS

_MOST_MARKUPS_BYTES = 200 * MEGABYTE


def readWholeNode(
    application: slicer.vtkMRMLApplicationLogic, path: Path, asLabels: bool, note: Note
) -> slicer.vtkMRMLNode:
    """Add the volume, segmentation, markups or transform of a file to the scene."""
    scene = application.GetMRMLScene()
    name = path.name.lower()
    if not path.is_dir() and firstBytes(path, 4) == b"NRRD" and (className := _specialClass(path)):
        return _readSpecialNrrd(scene, path, className)
    if isVolume(path):
        return _readVolume(scene, path, asLabels, note)
    if name.endswith((".json", ".fcsv")):
        return _readMarkups(application.GetModuleLogic("Markups"), path)
    if name.endswith((*TRANSFORM_ENDINGS, ".hdf5")):
        return readTransform(scene, path, note)
    raise fault(
        path,
        f"files of this kind cannot be read; give a model ({', '.join(MESH_ENDINGS)}), a volume "
        f"({', '.join(VOLUME_ENDINGS)}, .mgz or a DICOM folder), a segmentation (.seg.nrrd), markups "
        f"(.mrk.json, .fcsv) or a transform ({', '.join(TRANSFORM_ENDINGS)})",
    )


def _specialClass(path: Path) -> str | None:
    """The class of a NRRD file that is more than its voxels and their place."""
    fields = {key.lower(): value.lower() for _, key, value in headerFields(path)}
    if path.name.lower().endswith((".seg.nrrd", ".seg.nhdr")) or "segment0_id" in fields:
        return "vtkMRMLSegmentationNode"
    if fields.get("modality") == "dwmri":
        return "vtkMRMLDiffusionWeightedVolumeNode"
    return "vtkMRMLDiffusionTensorVolumeNode" if "matrix" in fields.get("kinds", "") else None


def _readSpecialNrrd(scene: slicer.vtkMRMLScene, path: Path, className: str) -> slicer.vtkMRMLNode:
    node = scene.AddNewNodeByClass(className, nodeName(path.name))
    storage = scene.AddNewNodeByClass(node.GetDefaultStorageNodeClassName(str(path)))
    if complaintOfReading(storage, node, path):
        raise fault(path, "Slicer cannot read it: the file is cut short or damaged, or its header is wrong")
    return node


def _readVolume(scene: slicer.vtkMRMLScene, path: Path, asLabels: bool, note: Note) -> slicer.vtkMRMLVolumeNode:
    """With its voxels in the order of the file, also where it is left-handed."""

    def noteUnlessPartial(sentence: str) -> None:
        if sentence.endswith(ONLY_THE_FIRST):
            raise fault(path, "it has several time points, and all but the first would be lost; split it first")
        note(sentence)

    voxels = readVoxels(path, noteUnlessPartial)
    kind = "Vector" if voxels.values.shape[3] > 1 else "LabelMap" if asLabels else "Scalar"
    volume = scene.AddNewNodeByClass(f"vtkMRML{kind}VolumeNode", nodeName(path.absolute().name))
    volume.SetIJKToRASMatrix(toVtkMatrix(voxels.ijkToRas))
    volume.SetAndObserveImageData(imageOf(_writable(voxels.values, path, note)))
    volume.SetVoxelVectorType(voxels.vectorType)
    return volume


def _writable(values: NDArray[Any], path: Path, note: Note) -> NDArray[Any]:
    """The same numbers in a type that Slicer can write."""
    if values.dtype not in (np.int8, np.int64, np.uint64):
        return values
    converted = values.astype(np.int16 if values.dtype == np.int8 else np.int32)
    if not np.array_equal(converted, values):
        raise fault(path, "its voxels need 64-bit integers, which Slicer cannot write; convert them first")
    note(f"Slicer cannot write the {values.dtype} voxels of {path.name}, so the same values are now {converted.dtype}.")
    return converted


def _readMarkups(logic: slicer.vtkSlicerMarkupsLogic, path: Path) -> slicer.vtkMRMLMarkupsNode:
    text, isFcsv = readText(path, _MOST_MARKUPS_BYTES), path.suffix.lower() == ".fcsv"
    # Slicer takes a row that is cut short for a point at the origin, and misreads an edited one without a word.
    points = parseFcsv(path, text) if isFcsv else _onlyMarkup(path, text)
    # It also takes a byte-order mark, and the comment behind it, for a point.
    with plainCopy(text, ".fcsv" if isFcsv else ".mrk.json") as plain, capturedMessages() as messages:
        nodeId = logic.LoadMarkups(str(plain), nodeName(path.name))
    node = logic.GetMRMLScene().GetNodeByID(nodeId) if nodeId and not messages.hasError else None
    isWhole = node is not None and node.GetNumberOfControlPoints() == len(points.contacts) + len(points.unplaced)
    if not isWhole or (isFcsv and not _hasPositions(node, points)):
        raise fault(path, "Slicer cannot read all of it: the file is damaged, or another program has changed its form")
    return node


def _hasPositions(node: slicer.vtkMRMLMarkupsNode, points: PointFile) -> bool:
    toRas = (-1, -1, 1) if (points.system or points.usualSystem) == "LPS" else (1, 1, 1)
    stated = [np.multiply(contact.position, toRas) for contact in points.contacts]
    read = [
        tuple(node.GetNthControlPointPosition(index))
        for index in range(node.GetNumberOfControlPoints())
        if node.GetNthControlPointPositionStatus(index) == node.PositionDefined
    ]
    return len(read) == len(stated) and np.allclose(read, stated)


def _onlyMarkup(path: Path, text: str) -> PointFile:
    if len(markups := markupsOf(path, text)) != 1:
        raise fault(path, f"it holds {len(markups)} markups, and Slicer writes one to a file; split it first")
    if (points := parseMarkup(path, markups[0])).unit != "mm":
        raise fault(path, f'its unit is "{points.unit}", which Slicer would take for mm; convert it to mm first')
    return points
