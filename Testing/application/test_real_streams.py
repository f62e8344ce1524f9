"""The bytes that the real PlusServer sent, sent again into the real OpenIGTLinkIF and Transform Processor."""

import numpy as np
import pytest
import slicer

from support.poses import columns
from support.sender import require_class
from support.streams import CAUGHT, WITH_A_TWIN, Moment, assert_true_verdict, read_run

# A loaded machine reads a message this much later than it was sent.
SLACK = 0.15


def add_stabilizer(scene, source):
    require_class("vtkMRMLTransformProcessorNode", "the Transform Processor (extension SlicerIGT)")
    output = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "StylusStabilized")
    processor = slicer.vtkMRMLTransformProcessorNode()
    # Before it joins the scene: in any other mode SlicerIGT's logic erases past the end of a list, and may crash.
    processor.SetProcessingMode(processor.PROCESSING_MODE_STABILIZE)
    scene.AddNode(processor)
    processor.SetAndObserveInputUnstabilizedTransformNode(source)
    processor.SetAndObserveOutputTransformNode(output)
    processor.SetUpdateModeToAuto()
    return output


@pytest.fixture
def run(logic, scene, red, sender, real_data):
    def send(name):
        setup, moments = read_run(real_data, name)[0], []
        for now in sender.send_again(real_data / "streams" / f"{name}.igtl.gz", setup["end"]):
            if logic.driver(red):
                status = logic.status(red)
                moments.append(Moment(now, status.state, status.reason, columns(red)[3]))
            elif now > setup["followAt"] + SLACK:
                if "processor" in setup:
                    driver = add_stabilizer(scene, slicer.util.getNode("StylusToReference"))
                else:
                    driver = scene.GetFirstNodeByName(setup["followName"])
                if setup["parents"]:
                    driver.SetAndObserveTransformNodeID(slicer.util.getNode("ImageToReference").GetID())
                logic.follow(red, driver, timeout="auto")
        return setup, moments

    return send


@pytest.mark.parametrize("name", CAUGHT)
def test_a_real_stream_gets_the_true_verdict_from_the_real_connector(run, name):
    setup, moments = run(name)
    assert_true_verdict(name, setup, moments, SLACK)
    assert len({tuple(moment.origin) for moment in moments}) > 5, "the view stood still"
    if name.startswith("stabilize"):
        # Left alone, the filter would glide back from the identity or the last pose, both over 150 mm away.
        resumed = next(moment for moment in moments if moment.time > 4 and moment.state == "tracking")
        assert np.linalg.norm(resumed.origin - (-90.63, -140.83, -55.98)) < 20


@pytest.mark.parametrize("name", WITH_A_TWIN)
def test_the_real_twin_is_named_as_the_cause(run, name):
    reasons = {moment.reason for moment in run(name)[1]} - {""}
    assert reasons
    assert all("twin" in reason for reason in reasons)
