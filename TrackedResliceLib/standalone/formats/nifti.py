"""NIfTI, Analyze and FreeSurfer's MGZ, through nibabel. Slicer's reader turns NaN into 0 and refuses a shear."""

import gzip
import logging
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from nibabel.freesurfer.mghformat import MGHHeader

from ...errors import FileError
from ...files.text.decoding import firstBytes, openBytes
from ...files.text.numbers import Array, requireAffine
from ...files.text.reporting import Note, fault
from .voxels import Voxels, checkSize, noteFirstTimePoint, noteNoOrientation, readWithSlicer

NIFTI_ENDINGS = (".nii", ".nii.gz", ".hdr", ".hdr.gz", ".img", ".img.gz", ".mgz", ".mgh")
_TENSORS, RAS_DISPLACEMENTS, VECTORS = 1005, 1006, 1007

_MILLIMETRES_PER_UNIT = {1: 1000.0, 3: 0.001}
_VECTOR_TYPE_BY_COLOURS = {3: 2, 4: 3}
_SCANNER_COORDINATES = 1


def readNifti(path: Path, note: Note) -> Voxels:
    header, dataFile = niftiHeader(path), _partner(path, ".hdr", ".img")
    intent = header.get("intent_code")
    with _unpacked(dataFile) as stream:
        sizes, dtype = (*map(int, header.get_data_shape()), 1, 1, 1, 1), header.get_data_dtype()
        if dtype.kind == "c" or dtype.itemsize > 8 or math.prod(sizes[5:]) != 1 or intent == _TENSORS:
            raise fault(path, "its voxels are complex numbers, tensors or the like; save a scalar map of them first")
        checkSize(path, (*sizes[:3], sizes[4]))
        noteFirstTimePoint(path, sizes[3], note)
        start = max(header.get_data_offset(), header.single_vox_offset if header.get("magic") == b"n+1" else 0)
        # Going to the end also checks the sum of a packed file.
        if (found := stream.seek(0, 2)) < (expected := start + math.prod(sizes) * dtype.itemsize):
            raise fault(dataFile, f"the file is cut short: it holds {found:,} bytes, and its header needs {expected:,}")
        stored = nibabel.arrayproxy.ArrayProxy(stream, (sizes[:5], dtype, start), mmap=False)[:, :, :, 0]
        values = np.array(stored.transpose(2, 1, 0, 3), dtype.newbyteorder("="), order="C")
        slope, intercept = header.get_slope_inter()
        ijkToRas = _placement(path, header, sizes[:3], note)
    if dtype.names:
        values = values.view(np.uint8)
    elif (slope, intercept) not in ((None, None), (1, 0)):
        values = (values * slope + intercept).astype(np.result_type(values.dtype, np.float32))
    if intent == RAS_DISPLACEMENTS:  # Slicer writes them back as plain vectors, which are in LPS.
        values[..., :2] = -values[..., :2]
    return Voxels(values, ijkToRas, _VECTOR_TYPE_BY_COLOURS.get(len(dtype), 0))


def niftiHeader(path: Path) -> Any:
    with _unpacked(_partner(path, ".img", ".hdr")) as stream:
        start = stream.read(nibabel.Nifti2Header.sizeof_hdr)
        if path.suffix.lower() in (".mgz", ".mgh"):
            return MGHHeader(start[:90], check=False)
        kinds = (nibabel.Nifti2Header, nibabel.Nifti1Header, nibabel.AnalyzeHeader)
        kind = next(kind for kind in kinds if kind.may_contain_header(start))
        header = kind(start[: kind.sizeof_hdr], check=False)
        header.check_fix(logging.Logger("unheard", logging.CRITICAL))
        return header


def _partner(path: Path, given: str, wanted: str) -> Path:
    """The other file of a .hdr and .img pair, or `path` itself."""
    unpacked = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    files = [unpacked.with_suffix(ending) for ending in (wanted, f"{wanted}.gz", wanted.upper())]
    return next((file for file in files if file.exists()), files[0]) if unpacked.suffix.lower() == given else path


@contextmanager
def _unpacked(path: Path) -> Iterator[Any]:
    with openBytes(path) as stream:
        try:
            yield gzip.GzipFile(fileobj=stream) if firstBytes(path, 2) == b"\x1f\x8b" else stream
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise fault(path, "the file is damaged or cut short: it cannot be unpacked to its end") from error
        except (FileError, MemoryError, OSError):
            raise
        except Exception as error:  # nibabel raises errors of many kinds.
            raise fault(path, "its NIfTI header or MGH header is missing, damaged or cut short") from error


def _placement(path: Path, header: Any, sizes: tuple[int, ...], note: Note) -> Array:
    if isinstance(header, MGHHeader):
        if (apart := np.linalg.norm(header["Pxyz_c"])) > 0.1:
            note(f"{path.name} was placed in scanner RAS; points in FreeSurfer's tkrRAS would be {apart:.1f} mm off.")
        return np.array(header.get_affine(), float)
    quaternion = [key for key in header if key.startswith("quatern_")]
    length = math.hypot(*(header[key] for key in quaternion))
    for key in quaternion:  # Rounding makes it longer than 1 in some files, which nibabel refuses.
        header[key] /= max(length, 1)
    scale = np.diag([*[_MILLIMETRES_PER_UNIT.get(int(header.get("xyzt_units", 0)) & 7, 1.0)] * 3, 1])
    forms = {
        name: scale @ getattr(header, f"get_{name}")() for name in ("sform", "qform") if header.get(f"{name}_code")
    }
    if not forms:
        noteNoOrientation(path, note)
        if header.get("orient", b"") != b"":  # Programs disagree on what this field of Analyze means.
            return readWithSlicer(path, path).ijkToRas
        forms["default"] = scale @ np.diag([*header["pixdim"][1:4] * (-1, -1, 1), 1])
    first, last = ([*forms.values()][index] for index in (0, -1))
    axes = requireAffine(first, "its orientation", path)[:3, :3]
    directions = axes / np.linalg.norm(axes, axis=0)
    corners = np.vstack([np.indices((2, 2, 2)).reshape(3, -1) * (np.array(sizes)[:, np.newaxis] - 1), np.ones(8)])
    if not np.allclose(directions.T @ directions, np.eye(3), atol=1e-4):
        note(f"The slices of {path.name} are sheared, as by a gantry tilt; they were placed by its sform.")
    elif (apart := np.linalg.norm((first - last) @ corners, axis=0).max()) > 0.1:
        # The choice is ITK's, so that points which were picked in Slicer stay on their anatomy.
        name = "sform" if header["sform_code"] == _SCANNER_COORDINATES else "qform"
        note(f"The qform and sform of {path.name} are up to {apart:.1f} mm apart; the {name} was used, as in Slicer.")
        first = forms[name]
    return np.array(first)
