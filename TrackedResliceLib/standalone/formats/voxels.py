"""What the volume readers share: a voxel array with its place, the size limit, and Slicer's own reader."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import slicer
import vtk
from numpy.typing import NDArray

from ...files.text.numbers import Array
from ...files.text.reporting import ONLY_THE_FIRST, Note, fault
from ...mrml.arrays import valuesOf
from ...mrml.vtkMatrices import readMatrix
from .quiet import complaintOfReading

MOST_VOXELS = 2_000_000_000


@dataclass(frozen=True)
class Voxels:
    """`values` is indexed [k, j, i, component]."""

    values: NDArray[Any]
    ijkToRas: Array
    vectorType: int = 0


def checkSize(path: Path, sizes: Sequence[int], line: int | None = None) -> None:
    described = " x ".join(map(str, sizes))
    if not sizes or min(sizes) < 1:
        raise fault(path, f"the image has no voxels: its size is {described or 'not given'}", line)
    if math.prod(sizes) > MOST_VOXELS:
        raise fault(path, f"{described} voxels are over the limit of {MOST_VOXELS:,}", line)


def noteFirstTimePoint(path: Path, count: int, note: Note) -> None:
    if count > 1:
        note(f"{path.name} has {count:,} time points; {ONLY_THE_FIRST}")


def noteNoOrientation(path: Path, note: Note) -> None:
    note(f"{path.name} does not state its orientation; Slicer's default was assumed, so left and right may be wrong.")


def readWithSlicer(source: Path, path: Path, vector: bool = False) -> Voxels:
    """The voxels of `source` in the order of the file. Errors name `path`, the file that the user gave."""
    node = slicer.vtkMRMLVectorVolumeNode() if vector else slicer.vtkMRMLScalarVolumeNode()
    storage = slicer.vtkMRMLVolumeArchetypeStorageNode()
    storage.SetSingleFile(True)
    storage.SetForceRightHandedIJKCoordinateSystem(False)
    if complaintOfReading(storage, node, source):
        raise fault(path, "Slicer cannot read its voxels: the file is cut short or damaged, or its header is wrong")
    ijkToRas = vtk.vtkMatrix4x4()
    node.GetIJKToRASMatrix(ijkToRas)
    return Voxels(valuesOf(node.GetImageData()), readMatrix(ijkToRas), node.GetVoxelVectorType())
