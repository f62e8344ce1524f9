import numpy as np
import pytest

from support.poses import add_markups, add_transform, assert_close, translation
from TrackedResliceLib import SettingsError
from TrackedResliceLib.panel.implant import splitIntoLeads
from TrackedResliceLib.panel.summary import summaryOf

CONTACTS = {"B2": (0, 40, 9), "A1": (10, 0, 0), "B1": (0, 40, 5), "A2": (15, 0, 0), "A10": (55, 0, 0)}


@pytest.fixture
def implant(scene):
    return add_markups(scene, "Fiducial", list(CONTACTS.values()), "Implant")


def test_an_implant_is_split_by_its_names_and_stays_in_place(controls, reslicer, scene, slices, tool, implant):
    for index, name in enumerate(CONTACTS):
        implant.SetNthControlPointLabel(index, name)
    implant.SetAndObserveTransformNodeID(add_transform(scene, "Patient", translation((0, 0, 100))).GetID())
    controls.follow(implant, "inlinePair")
    controls.followOne(slices[2], tool)
    assert summaryOf(controls).implant is implant
    a, b = splitIntoLeads(implant, pytest.fail)
    for lead, names in ((a, ["A1", "A2", "A10"]), (b, ["B1", "B2"])):
        inWorld = [lead.GetNthControlPointPositionWorld(index) for index in range(lead.GetNumberOfControlPoints())]
        assert_close(inWorld, np.add([CONTACTS[name] for name in names], (0, 0, 100)))
    controls.replaceDriver(implant, a)
    assert list(map(reslicer.driver, slices)) == [a, a, tool]
    assert (summaryOf(controls).implant, implant.GetNumberOfControlPoints()) == (None, 5)


def test_names_that_tell_no_leads_apart_add_nothing(scene, implant):
    count = scene.GetNumberOfNodes()
    with pytest.raises(SettingsError, match="A1, A2, B1"):
        splitIntoLeads(implant, pytest.fail)
    assert scene.GetNumberOfNodes() == count


def test_a_list_that_is_invalid_for_another_reason_is_no_implant(controls, scene, slices):
    controls.follow(add_markups(scene, "Fiducial", [(1, 2, 3)] * 2), "inlinePair")
    assert (summaryOf(controls).state, summaryOf(controls).implant) == ("invalid", None)
