from xml.etree import ElementTree

import numpy as np
import pytest

from support.reading import assert_noted, refused, written
from TrackedResliceLib.files.recordings.plusConfig import readPlusConfig
from TrackedResliceLib.files.recordings.recording import readRecording
from TrackedResliceLib.files.recordings.transformNames import findChain

TIP = '<Transform From="tip" To="Needle" Matrix="1 0 0 150\n0 1 0 0\n0 0 1 0\n0 0 0 1" />'


def config(*elements):
    """The first element is on line 4."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<PlusConfiguration>\n<CoordinateDefinitions>\n'
        + "\n".join(elements)
        + '\n</CoordinateDefinitions>\n<Names><Transform Name="ATöB" /></Names>\n</PlusConfiguration>'
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_only_the_coordinate_definitions_are_read_in_any_encoding(tmp_path, encoding):
    transforms = readPlusConfig(written(tmp_path / "plus.xml", config(TIP).encode(encoding)))
    assert list(transforms) == ["TipToNeedle"]
    assert (transforms["TipToNeedle"] @ (0, 0, 0, 1)).tolist() == [150, 0, 0, 1]


def test_a_calibration_that_is_marked_invalid_is_not_used(tmp_path):
    notes = []
    path = written(tmp_path / "plus.xml", config(TIP.replace("/>", 'Status="INVALID" />')))
    assert readPlusConfig(path, notes.append) == {}
    assert_noted(notes, "TipToNeedle", "INVALID")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (config(TIP)[:120], ["line 4", "cut short"]),
        (config(TIP.replace(" 150", "")), ["line 4", "15 numbers"]),
        (config(TIP.replace("150", "far")), ["line 4", "not a number"]),
        (config(TIP.replace('"1 0', '"0 0')), ["line 4", "singular"]),
        (config(TIP.replace('To="Needle"', "")), ["line 4", "no To attribute"]),
        (config(TIP, TIP.replace("150", "151")), ["line 8", "differently on line 4"]),
        ("<MRML/>", ["line 1", "not a Plus configuration"]),
        ('<!DOCTYPE a [<!ENTITY b "c">]><PlusConfiguration/>', ["entities"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_wrong_configuration_is_refused_with_its_line(tmp_path, content, words):
    with refused("plus.xml", *words):
        readPlusConfig(written(tmp_path / "plus.xml", content))


def test_the_real_calibration_and_recording_put_the_tip_on_the_phantoms_landmarks(real_data):
    path = real_data / "tracking" / "PlusDeviceSet_fCal_Sim_RecordPhantomLandmarks.xml"
    recording = readRecording(real_data / "tracking" / "EightLandmarkPointsTrackedForPhantomRegistration.igs.mha")
    matrices = readPlusConfig(path) | {name: track.matrices for name, track in recording.tracks.items()}
    tipToReference = np.eye(4)
    for name, inverted in findChain(matrices, "StylusTip", "Reference"):
        tipToReference = (np.linalg.inv(matrices[name]) if inverted else matrices[name]) @ tipToReference
    tips = np.array(
        [tipToReference[start : start + 60, :3, 3].mean(0) for start in (90, 180, 280, 370, 540, 640, 740, 850)]
    )
    landmarks = np.array([mark.get("Position").split() for mark in ElementTree.parse(path).iter("Landmark")], float)
    tipDistances, trueDistances = (np.linalg.norm(points[:, None] - points, axis=2) for points in (tips, landmarks))
    assert np.abs(tipDistances - trueDistances).max() < 1
