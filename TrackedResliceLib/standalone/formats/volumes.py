"""Volumes from NRRD, NIfTI, MetaImage and DICOM."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import slicer
from numpy.typing import NDArray

from ...files.text.decoding import firstBytes, reading
from ...files.text.numbers import requireAffine
from ...files.text.reporting import FilePath, Note, fault, ignoreNote, nodeName
from ...mrml.arrays import imageOf
from ...mrml.vtkMatrices import toVtkMatrix
from .nifti import NIFTI_ENDINGS, readNifti
from .nrrdAndMetaImage import readHeadedVolume
from .voxels import Voxels

_ENDINGS = (".nrrd", ".nhdr", ".mha", ".mhd", *NIFTI_ENDINGS)
_AIR = -1024.0


def readVolume(scene: slicer.vtkMRMLScene, path: FilePath, note: Note = ignoreNote) -> slicer.vtkMRMLScalarVolumeNode:
    """Add a volume, ready to be shown, from a file, a DICOM folder, or one file of a DICOM series.

    As in Slicer, a left-handed volume has its slices reversed. On failure the scene stays as it is.
    """
    path = Path(path)
    with reading(path):
        voxels = readVoxels(path, note)
        image = imageOf(voxels.values)
    isScalar = voxels.values.shape[3] == 1
    name = nodeName(re.sub(r"\.[a-z]+(\.gz)?$", "", path.absolute().name, flags=re.IGNORECASE)) or "Volume"
    className = "vtkMRMLScalarVolumeNode" if isScalar else "vtkMRMLVectorVolumeNode"
    volume = scene.AddNewNodeByClass(className, scene.GenerateUniqueName(name))
    volume.SetIJKToRASMatrix(toVtkMatrix(voxels.ijkToRas))
    volume.SetAndObserveImageData(image)
    volume.SetVoxelVectorType(voxels.vectorType)
    volume.SetIJKCoordinateSystemToRightHanded()
    volume.CreateDefaultDisplayNodes()
    volume.GetDisplayNode().AutoWindowLevelOff()
    volume.GetDisplayNode().SetWindowLevelMinMax(*_greyRange(voxels.values))
    return volume


def isVolume(path: Path) -> bool:
    return _isDicom(path) or path.name.lower().endswith(_ENDINGS)


def readVoxels(path: Path, note: Note) -> Voxels:
    if not isVolume(path):
        formats = "NRRD (.nrrd, .nhdr), NIfTI (.nii, .nii.gz), MGZ, MetaImage (.mha, .mhd) or a DICOM folder"
        raise fault(path, f"this is not a volume that can be read; give {formats}")
    if _isDicom(path):
        from .dicom.volume import readDicom  # Importing pydicom is slow.

        voxels = readDicom(path, note)
    else:
        voxels = (readNifti if path.name.lower().endswith(NIFTI_ENDINGS) else readHeadedVolume)(path, note)
    requireAffine(voxels.ijkToRas, "the matrix that places its voxels", path)
    return voxels


def _isDicom(path: Path) -> bool:
    return path.is_dir() or firstBytes(path, 132)[128:] == b"DICM" or path.suffix.lower() in (".dcm", ".ima")


def _greyRange(values: NDArray[Any]) -> tuple[float, float]:
    """The values shown as black and as white. Metal, hot voxels and the padding of a CT do not wash it out."""
    if values.shape[3] > 1 and values.dtype == np.uint8:
        return 0.0, 255.0
    sample = values.flat[:: (values.size // 1_000_000) | 1].astype(float)
    sample = sample[np.isfinite(sample)]
    if not sample.size:
        return 0.0, 1.0
    isCt = np.mean(np.abs(sample + 1000) < 50) > 0.1
    low, high = np.percentile(np.maximum(sample, _AIR) if isCt else sample, (0.1, 99.9))
    if high <= low:
        low, high = sample.min(), sample.max()
    return float(low), float(high if high > low else low + 1)
