"""A real OpenIGTLink client streams a real recording over loopback. Only the clock is the test's."""

import socket
from contextlib import closing, contextmanager

import numpy as np
import pyigtl
import pytest

from support.commandLine import IN_APPLICATION
from support.poses import Writes, add_transform, assert_close, columns
from support.transformTrees import to_vtk_matrix
from TrackedResliceLib.files.recordings.recording import readRecording

pytestmark = pytest.mark.skipif(
    IN_APPLICATION, reason="the client needs a Python thread, which the application starves"
)


@contextmanager
def connected():
    """The client, and the stream of bytes that arrives from it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        client = pyigtl.OpenIGTLinkClient("127.0.0.1", listener.getsockname()[1])
        with closing(listener.accept()[0]) as connection:
            connection.settimeout(30)
            try:
                yield client, connection.makefile("rb")
            finally:
                client.stop()


def send(client, name, matrix, status):
    message = pyigtl.TransformMessage(matrix, device_name=name)
    message.header_version = 2
    message.metadata = {"TransformStatus": status}
    client.send_message(message, wait=False)


def receive(stream, scene):
    """As OpenIGTLinkIF does: the matrix and the metadata, under both names, in one modify block."""
    header = pyigtl.MessageBase.parse_header(stream.read(pyigtl.MessageBase.IGTL_HEADER_SIZE))
    message = pyigtl.MessageBase.create_message(header["message_type"])
    message.unpack(header, stream.read(header["body_size"]))
    node = scene.GetFirstNodeByName(message.device_name)
    wasModifying = node.StartModify()
    node.SetMatrixTransformToParent(to_vtk_matrix(message.matrix))
    for key, value in message.metadata.items():
        node.SetAttribute(key, value)
        node.SetAttribute(f"OpenIGTLink.{key}", value)
    node.EndModify(wasModifying)


def test_cutting_flagging_and_reconnecting_give_the_states_in_order(reslicer, scene, red, clock, real_data):
    recording = readRecording(real_data / "tracking" / "EightLandmarkPointsTrackedForPhantomRegistration.igs.mha")
    stylus = recording.tracks["StylusToTracker"].matrices
    toReference = np.linalg.inv(recording.tracks["ReferenceToTracker"].matrices)
    reslicer.follow(red, add_transform(scene, "Stylus", parent=add_transform(scene, "Tracker")), toolAxis="+X")
    heard, writes = [], Writes(red)
    reslicer.subscribe(lambda view, status: heard.append((status.state, status.reason)))

    def stream(frames, flagged=(), unsent=()):
        with connected() as (client, arriving):
            for frame in frames:
                messages = [("Tracker", toReference[frame], "OK")]
                if frame not in unsent:
                    messages.append(
                        ("Stylus", *((np.eye(4), "MISSING") if frame in flagged else (stylus[frame], "OK")))
                    )
                for message in messages:
                    send(client, *message)
                clock.now, before = recording.times[frame], len(writes)
                with reslicer.batch():
                    for _ in messages:
                        receive(arriving, scene)
                reslicer.poll()
                assert len(writes) - before <= (frame not in flagged)
                if frame not in (*flagged, *unsent):
                    assert_close(columns(red)[3], (toReference[frame] @ stylus[frame])[:3, 3], 1e-2)

    stream(range(60), flagged=range(30, 40))
    clock.now = recording.times[100]
    reslicer.poll()
    stream(range(100, 180), unsent=range(120, 160))
    tracking, silent = ("tracking", ""), ("stale", "Stylus has been silent for over 1 s")
    assert heard == [tracking, ("stale", "Stylus is reported as MISSING"), tracking, silent, tracking, silent, tracking]
