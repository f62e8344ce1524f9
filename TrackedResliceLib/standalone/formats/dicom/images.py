"""The images in DICOM files: where each lies, from its own tags, and its pixels."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pydicom
from numpy.typing import NDArray

from ....errors import FileError
from ....files.text.decoding import openBytes
from ....files.text.numbers import Array
from ....files.text.reporting import fault, printable
from ..voxels import checkSize, readWithSlicer


@dataclass(frozen=True, eq=False)
class Image:
    """One slice. Positions are in DICOM's LPS."""

    path: Path
    frame: int
    identifier: str
    series: str
    seriesName: str
    shape: tuple[int, int]
    position: Array
    steps: Array
    """Two rows: the move from one column to the next, and from one row to the next."""
    thickness: float
    rescale: tuple[float, float]
    timeOrder: tuple[float, ...]


@dataclass(frozen=True)
class Unusable:
    """An image file that cannot be part of a volume."""

    path: Path
    series: str
    cause: str


def isDicom(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size == 0:
        return path.suffix.lower() == ".dcm"
    with openBytes(path) as stream:
        start = stream.read(132)
    # Old files have no preamble and begin with a tag of group 8. "._" marks macOS's notes on another file.
    named = path.suffix.lower() in (".dcm", ".ima") and not path.name.startswith("._")
    return named or start[128:] == b"DICM" or (start[:2] == b"\x08\x00" and start[3:4] == b"\x00")


def readImages(path: Path) -> list[Image] | Unusable:
    """One image for each frame; none for a report, a directory or another object that is no image."""
    with _reading(path, "its DICOM header is damaged or cut short"), openBytes(path) as stream:
        dataset = pydicom.dcmread(stream, stop_before_pixels=True, force=True)
        sopClass = dataset.get("SOPClassUID") or dataset.file_meta.get("MediaStorageSOPClassUID")
        if sopClass == pydicom.uid.MediaStorageDirectoryStorage:
            return []
        series = str(dataset.SeriesInstanceUID)
        if sopClass and "Rows" not in dataset and "Image Storage" not in sopClass.name:
            return []
        if "BitsAllocated" not in dataset:
            raise fault(path, "its DICOM header is cut short")
        frames = int(dataset.get("NumberOfFrames") or 1)
        checkSize(path, [int(dataset.Columns), int(dataset.Rows), frames])
        if cause := _objection(dataset, frames):
            return Unusable(path, series, cause)
        return [_image(path, dataset, frame) for frame in range(frames)]


def readPixels(images: list[Image]) -> list[NDArray[Any]]:
    """The values, such as Hounsfield units, of images that are all in one file."""
    path = images[0].path
    with _reading(path, "its pixels are damaged or cut short"):
        dataset = pydicom.dcmread(path, force=True)
        if "TransferSyntaxUID" not in dataset.file_meta:
            dataset.file_meta.TransferSyntaxUID = pydicom.uid.ImplicitVRLittleEndian
        try:
            stored = dataset.pixel_array.reshape(-1, *images[0].shape)
        except (RuntimeError, NotImplementedError):
            if not dataset.file_meta.TransferSyntaxUID.is_compressed or len({image.rescale for image in images}) > 1:
                raise
            # pydicom needs plug-ins for lossless JPEG. Slicer has the decoders, and rescales by itself.
            decoded = readWithSlicer(path, path).values.reshape(-1, *images[0].shape)
            return [decoded[image.frame] for image in images]
        return [stored[image.frame] * image.rescale[0] + image.rescale[1] for image in images]


@contextmanager
def _reading(path: Path, cause: str) -> Iterator[None]:
    """pydicom parses tags when they are first used, and raises errors of many kinds for damaged ones."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (FileError, MemoryError):
            raise
        except Exception as error:
            raise fault(path, cause) from error


def _objection(dataset: pydicom.Dataset, frames: int) -> str | None:
    if "MOSAIC" in dataset.get("ImageType", ()):
        return "it is a Siemens mosaic, with many slices in one picture; convert the series to NIfTI first"
    if dataset.SamplesPerPixel != 1 or dataset.PhotometricInterpretation == "PALETTE COLOR":
        return "it is a colour picture, not a slice of a scan"
    if frames > 1 and "PerFrameFunctionalGroupsSequence" not in dataset:
        return "it has several frames, and does not give the position of each"
    for group, keyword in (_POSITION, _ORIENTATION, _SPACING):
        if _tag(dataset, 0, group, keyword) is None:
            return f"it has no {keyword}, so it cannot be placed in the patient"
    return None


_POSITION = "PlanePositionSequence", "ImagePositionPatient"
_ORIENTATION = "PlaneOrientationSequence", "ImageOrientationPatient"
_SPACING = "PixelMeasuresSequence", "PixelSpacing"


def _tag(dataset: pydicom.Dataset, frame: int, group: str, keyword: str) -> Any:
    """A frame's own value, else the one that all frames share, else the classic tag."""
    for sequence, index in (("PerFrameFunctionalGroupsSequence", frame), ("SharedFunctionalGroupsSequence", 0)):
        items = dataset.get(sequence)
        if items and items[index].get(group) and keyword in items[index].get(group)[0]:
            return items[index].get(group)[0].get(keyword)
    return dataset.get(keyword)


def _image(path: Path, dataset: pydicom.Dataset, frame: int) -> Image:
    def number(group: str, keyword: str, default: float) -> float:
        value = _tag(dataset, frame, group, keyword)
        return default if value in (None, "") else float(np.ravel(value)[0])

    position = np.array(_tag(dataset, frame, *_POSITION), dtype=float).reshape(3)
    directions = np.array(_tag(dataset, frame, *_ORIENTATION), dtype=float).reshape(2, 3)
    betweenRows, betweenColumns = np.array(_tag(dataset, frame, *_SPACING), dtype=float)
    if not np.allclose(directions @ directions.T, np.eye(2), atol=1e-2):
        raise fault(path, "its ImageOrientationPatient is not two unit vectors at right angles")
    if not ((np.abs(position) < 1e6).all() and 0 < betweenRows < 1e3 and 0 < betweenColumns < 1e3):
        raise fault(path, "its ImagePositionPatient or its PixelSpacing is impossible")
    description = " ".join(str(dataset.get(key) or "") for key in ("SeriesNumber", "Modality", "SeriesDescription"))
    values = "PixelValueTransformationSequence"
    order = (
        "TemporalPositionIndex",
        "TemporalPositionIdentifier",
        "EchoNumbers",
        "AcquisitionNumber",
        "InstanceNumber",
    )
    return Image(
        path=path,
        frame=frame,
        identifier=str(dataset.get("SOPInstanceUID") or path),
        series=str(dataset.SeriesInstanceUID),
        seriesName=printable(f"series {description}"),
        shape=(int(dataset.Rows), int(dataset.Columns)),
        position=position,
        steps=directions * [[betweenColumns], [betweenRows]],
        thickness=number("PixelMeasuresSequence", "SliceThickness", 0) or 1.0,
        rescale=(number(values, "RescaleSlope", 1) or 1.0, number(values, "RescaleIntercept", 0)),
        timeOrder=(*(number("FrameContentSequence", key, 0) for key in order), frame),
    )
