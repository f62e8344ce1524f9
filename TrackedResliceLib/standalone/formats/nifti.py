"""NIfTI volumes. Slicer's reader takes the ordinary ones; VTK's takes those that it refuses or would misplace."""

import gzip
import itertools
import math
import zlib
from pathlib import Path

import numpy as np
import vtk

from ...files.text.decoding import firstBytes, openBytes
from ...files.text.numbers import Array, requireAffine
from ...files.text.reporting import Note, fault
from ...mrml.arrays import valuesOf
from ...mrml.vtkMatrices import readMatrix
from .quiet import capturedMessages
from .voxels import Voxels, checkSize, noteFirstTimePoint, noteNoOrientation, readWithSlicer

_ENDINGS = (".nii", ".nii.gz", ".hdr", ".hdr.gz", ".img", ".img.gz")
_MILLIMETRES_PER_UNIT = {1: 1000.0, 3: 0.001}
_SCANNER_COORDINATES = 1
_COMPLEX_TYPES = (32, 1792, 2048)


def isNifti(path: Path) -> bool:
    return path.name.lower().endswith(_ENDINGS)


def readNifti(path: Path, note: Note) -> Voxels:
    reader = checkedNifti(path)
    header = reader.GetNIFTIHeader()
    noteFirstTimePoint(path, reader.GetTimeDimension(), note)
    scale = _MILLIMETRES_PER_UNIT.get(header.GetXYZTUnits() & 7, 1.0)
    ijkToRas, slicerAgrees = _placement(path, reader, scale, note)
    if slicerAgrees and scale == 1 and reader.GetTimeDimension() <= 1 and "2" not in header.GetMagic():
        return readWithSlicer(path, path, vector=reader.GetNumberOfScalarComponents() > 1)
    with capturedMessages() as messages:
        reader.Update()
    if messages.hasError:
        raise fault(path, "its voxels cannot be read: the file is damaged")
    values = valuesOf(reader.GetOutput())
    slope, intercept = header.GetSclSlope(), header.GetSclInter()
    if slope != 0 and math.isfinite(slope + intercept) and (slope, intercept) != (1, 0):
        values = (values * slope + intercept).astype(np.result_type(values.dtype, np.float32))
    return Voxels(values, ijkToRas)


def checkedNifti(path: Path) -> vtk.vtkNIFTIImageReader:
    """A reader that has the header of a file that is whole. ITK would fill a missing end with zeros, silently."""
    firstBytes(path, 1)
    reader = vtk.vtkNIFTIImageReader()
    reader.SetFileName(str(path))
    with capturedMessages() as messages:
        reader.UpdateInformation()
    if messages.hasError:
        raise fault(path, "its NIfTI header is missing, damaged or cut short, or its type of voxel is not supported")
    header = reader.GetNIFTIHeader()
    if header.GetDataType() in _COMPLEX_TYPES:
        raise fault(path, "its voxels are complex numbers; save their magnitude as a volume first")
    sizes = [header.GetDim(axis) for axis in range(1, min(header.GetDim(0), 7) + 1)]
    checkSize(path, sizes[:3] + sizes[4:])
    dataFile = _dataFile(path)
    expected = header.GetVoxOffset() + math.prod(sizes) * header.GetBitPix() // 8
    if (found := _unpackedSize(dataFile)) < expected:
        raise fault(dataFile, f"the file is cut short: it holds {found:,} bytes, and its header needs {expected:,}")
    return reader


def _dataFile(path: Path) -> Path:
    header = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    if header.suffix.lower() != ".hdr":
        return path
    images = [header.with_suffix(ending) for ending in (".img", ".img.gz", ".IMG")]
    return next((image for image in images if image.exists()), images[0])


def _unpackedSize(path: Path) -> int:
    if firstBytes(path, 2) != b"\x1f\x8b":
        return path.stat().st_size
    with openBytes(path) as stream:
        try:
            return gzip.GzipFile(fileobj=stream).seek(0, 2)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            cause = "cut short" if isinstance(error, EOFError) else "damaged"
            raise fault(path, f"the file is {cause}: it cannot be unpacked to its end") from error


def _placement(path: Path, reader: vtk.vtkNIFTIImageReader, scale: float, note: Note) -> tuple[Array, bool]:
    """IJKToRAS for the voxels of VTK's reader, and whether Slicer's reader can be trusted to place them so too."""
    spacing = np.diag([*reader.GetDataSpacing(), 1.0])
    qform, sform = (
        None if form is None else np.diag([scale, scale, scale, 1]) @ readMatrix(form) @ spacing
        for form in (reader.GetQFormMatrix(), reader.GetSFormMatrix())
    )
    if sform is None:
        if qform is not None:
            return qform, True
        noteNoOrientation(path, note)
        return np.diag([-scale, -scale, scale, 1]) @ spacing, True
    axes = requireAffine(sform, "its orientation (sform)", path)[:3, :3]
    directions = axes / np.linalg.norm(axes, axis=0)
    if not np.allclose(directions.T @ directions, np.eye(3), atol=1e-4):
        note(f"The slices of {path.name} are sheared, as by a gantry tilt; they were placed by its sform.")
        return sform, False
    extent = np.reshape(reader.GetDataExtent(), (3, 2))
    corners = np.array([(*corner, 1) for corner in itertools.product(*extent)]).T
    apart = 0.0 if qform is None else float(np.linalg.norm((sform - qform) @ corners, axis=0).max())
    if qform is None or not apart > 0.1:
        return sform, bool(np.allclose(np.linalg.norm(axes, axis=0), scale * spacing.diagonal()[:3], rtol=1e-4))
    # The choice is ITK's, so that points which were picked in Slicer stay on their anatomy.
    name, chosen = (
        ("sform", sform) if reader.GetNIFTIHeader().GetSFormCode() == _SCANNER_COORDINATES else ("qform", qform)
    )
    note(f"The qform and sform of {path.name} place it up to {apart:.1f} mm apart; the {name} was used, as in Slicer.")
    return chosen, False
