"""DICOM series whose pixels are a known linear function of where they lie in the patient."""

import numpy as np
import pydicom
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.uid import CTImageStorage, EnhancedCTImageStorage, ExplicitVRLittleEndian, generate_uid

ROWS, COLUMNS = 10, 12
AXIAL = (1, 0, 0, 0, 1, 0)
_BETWEEN_ROWS, _BETWEEN_COLUMNS = 2.0, 1.5


def value_at(lps):
    return np.asarray(lps) @ (7.0, 11.0, 13.0) - 200


def write_series(folder, positions, orientation=AXIAL, prefix="slice", offset=0, **tags):
    """One file for each position. Neither the files' names nor their instance numbers follow the anatomy."""
    folder.mkdir(parents=True, exist_ok=True)
    tags.setdefault("SeriesInstanceUID", generate_uid())
    paths = []
    for position, number in zip(positions, np.random.default_rng(1).permutation(len(positions)), strict=True):
        dataset = _dataset(CTImageStorage, InstanceNumber=int(number), **tags)
        dataset.ImagePositionPatient = _decimals(position)
        dataset.ImageOrientationPatient = _decimals(orientation)
        dataset.PixelSpacing = [_BETWEEN_ROWS, _BETWEEN_COLUMNS]
        dataset.RescaleSlope, dataset.RescaleIntercept = 1, -1024 + offset
        dataset.PixelData = _stored(position, orientation).tobytes()
        paths.append(folder / f"{prefix}{number}.dcm")
        save(dataset, paths[-1])
    return paths


def write_enhanced(path, positions, orientation=AXIAL):
    dataset = _dataset(EnhancedCTImageStorage, SeriesInstanceUID=generate_uid(), NumberOfFrames=len(positions))
    dataset.SharedFunctionalGroupsSequence = [
        _item(
            PlaneOrientationSequence=[_item(ImageOrientationPatient=_decimals(orientation))],
            PixelMeasuresSequence=[_item(PixelSpacing=[_BETWEEN_ROWS, _BETWEEN_COLUMNS])],
            PixelValueTransformationSequence=[_item(RescaleSlope=1, RescaleIntercept=-1024)],
        )
    ]
    dataset.PerFrameFunctionalGroupsSequence = [
        _item(PlanePositionSequence=[_item(ImagePositionPatient=_decimals(position))]) for position in positions
    ]
    dataset.PixelData = b"".join(_stored(position, orientation).tobytes() for position in positions)
    save(dataset, path)


def save(dataset, path):
    if pydicom.__version__.startswith("2."):
        dataset.is_little_endian, dataset.is_implicit_VR = True, False
    dataset.preamble = bytes(128)
    dataset.save_as(path)


def _stored(position, orientation):
    rows, columns = np.mgrid[:ROWS, :COLUMNS, :1][:2]
    lps = position + columns * _BETWEEN_COLUMNS * orientation[:3] + rows * _BETWEEN_ROWS * orientation[3:]
    return np.rint(value_at(lps) + 1024).astype("<i2")


def _decimals(numbers):
    return [f"{number:.6f}" for number in numbers]


def _item(**tags):
    item = Dataset()
    item.update(tags)
    return item


def _dataset(sopClass, **tags):
    dataset = _item(SOPClassUID=sopClass, SOPInstanceUID=generate_uid(), Modality="CT", Rows=ROWS, Columns=COLUMNS)
    dataset.update({"SamplesPerPixel": 1, "PhotometricInterpretation": "MONOCHROME2", "PixelRepresentation": 1})
    dataset.update({"BitsAllocated": 16, "BitsStored": 16, "HighBit": 15, **tags})
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.MediaStorageSOPClassUID = sopClass
    dataset.file_meta.MediaStorageSOPInstanceUID = dataset.SOPInstanceUID
    dataset.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
    return dataset
