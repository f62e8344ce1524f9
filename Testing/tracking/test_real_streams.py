"""What the real PlusServer made the real OpenIGTLinkIF do, done again to plain nodes."""

from contextlib import nullcontext
from itertools import groupby

import numpy as np
import pytest

from support.feeders import add_bundle, add_connector, add_processor
from support.poses import add_volume, columns
from support.streams import CAUGHT, NOT_CAUGHT, STREAMS, WITH_A_TWIN, Moment, assert_true_verdict, read_run
from support.transformTrees import to_vtk_matrix
from TrackedResliceLib.mrml.modifying import modifying

OTHER_NAMES = {"Probe": "Tool2", "Reference": "Dynref", "Stylus": "Probe", "Spare": "Reference", "Tracker": "Camera"}


class Replay:
    def __init__(self, scene, reslicer, clock, view):
        self.scene, self.reslicer, self.clock, self.view = scene, reslicer, clock, view
        self.connector, self.nodes, self.moments = add_connector(scene), {}, []

    def run(self, setup, updates, followAt=None):
        self.clock.now, followAt = 0.0, followAt or setup["followAt"]
        for (batch, _), members in groupby(updates, lambda each: (each["batch"], each["batch"] or each["t"])):
            group = list(members)
            if group[0]["t"] > followAt and not self.moments:
                self.wait_until(followAt)
                self.follow(setup)
            self.wait_until(group[0]["t"])
            with self.reslicer.batch() if batch else nullcontext():
                for update in group:
                    self.clock.now = update["t"]
                    self.apply(update)
            self.look()
        return self.moments

    def wait_until(self, time):
        while (tick := (int(self.clock.now * 10 + 1e-6) + 1) / 10) < time:
            self.clock.now = tick
            self.reslicer.poll()
            self.look()

    def follow(self, setup):
        for child, parent in setup["parents"]:
            self.nodes[child].SetAndObserveTransformNodeID(self.nodes[parent].GetID())
        if processor := setup.get("processor"):
            source, output = (self.nodes[key] for key in processor["references"].values())
            add_processor(self.scene, output, Unstabilized=source)
        self.reslicer.follow(self.view, self.nodes[setup["follow"]], timeout="auto")
        self.look()

    def look(self):
        status = self.reslicer.status(self.view)
        if status.state != "off":
            self.moments.append(Moment(self.clock.now, status.state, status.reason, columns(self.view)[3]))

    def apply(self, update):
        node = self.nodes.get(update["key"]) or self.add(update)
        if update["incoming"] and not self.connector.HasNodeReferenceID("incoming", node.GetID()):
            self.connector.AddNodeReferenceID("incoming", node.GetID())
        with modifying(node):
            if "matrix" in update and update.get("fed", True):
                matrix = to_vtk_matrix(np.reshape([*update["matrix"], 0, 0, 0, 1], (4, 4)))
                if "dimensions" in update:
                    node.SetIJKToRASMatrix(matrix)
                    node.GetImageData().Modified()
                else:
                    node.SetMatrixTransformToParent(matrix)
            for name, value in update["attributes"].items():
                node.SetAttribute(name, value)

    def add(self, update):
        if "dimensions" in update:
            node = add_volume(self.scene, np.zeros(update["dimensions"][::-1], np.uint8), np.eye(4), update["name"])
        elif "matrix" in update:
            node = self.scene.AddNewNodeByClass(update["class"], update["name"])
        else:
            node = add_bundle(self.scene, update["name"])
        if bundle := self.nodes.get(update.get("bundle")):
            bundle.members.append(node)
            bundle.Modified()
        self.nodes[update["key"]] = node
        return node


@pytest.fixture
def replay(scene, reslicer, clock, red):
    return Replay(scene, reslicer, clock, red).run


def test_every_run_is_listed(real_data):
    assert sorted(file.stem for file in (real_data / "streams").glob("*.jsonl")) == sorted(STREAMS)
    assert (len(STREAMS), len(CAUGHT)) == (48, 42)


@pytest.mark.parametrize(
    ("name", "renamed"),
    [*((name, None) for name in CAUGHT), *((name, OTHER_NAMES) for name in CAUGHT if "-v2-" in name)],
)
def test_a_real_stream_gets_the_true_verdict(real_data, replay, name, renamed):
    setup, updates = read_run(real_data, name, renamed)
    assert_true_verdict(name, setup, replay(setup, updates))


@pytest.mark.parametrize("name", WITH_A_TWIN)
def test_a_twin_that_takes_over_the_stream_is_named_as_the_cause(real_data, replay, name):
    moments = replay(*read_run(real_data, name))
    lost = [moment for moment in moments if moment.state == "stale"]
    assert 3 < lost[0].time < 3.6
    assert all("twin" in moment.reason and "TRANSFORM" in moment.reason for moment in lost)
    assert np.ptp([moment.origin for moment in lost], axis=0).max() == 0
    assert moments[-1].state == "tracking"


@pytest.mark.parametrize("name", NOT_CAUGHT)
def test_a_false_pose_with_neither_flag_nor_identity_is_followed_as_the_manual_says(real_data, replay, name):
    moments = replay(*read_run(real_data, name))
    assert {moment.state for moment in moments} <= {"static", "tracking"}
    assert max(np.linalg.norm(moment.origin) for moment in moments) > 1900


@pytest.mark.parametrize("name", [name for name in CAUGHT if name.endswith("tool")])
def test_following_that_starts_during_a_loss_is_lost_from_the_start(real_data, replay, name):
    moments = replay(*read_run(real_data, name), followAt=3.8)
    assert {moment.state for moment in moments if moment.time < 4.45} == {"stale"}
    assert moments[-1].state == "tracking"


@pytest.mark.parametrize("hidden", ["tool", "reference"])
def test_an_image_whose_stream_starts_during_a_loss_is_lost_by_its_second_frame(real_data, replay, hidden):
    setup, updates = read_run(real_data, f"image-valid-v2-{hidden}")
    moments = replay(setup, [update for update in updates if update["t"] > 3.2], followAt=3.35)
    assert {moment.state for moment in moments if 3.4 < moment.time < 4.45} == {"stale"}
    assert moments[-1].state == "tracking"


@pytest.mark.parametrize("hidden", ["tool", "reference", "other"])
@pytest.mark.parametrize("frame", ["Live", "Image_Ras"])
def test_the_carriers_are_found_where_the_name_of_an_image_tells_nothing(real_data, replay, hidden, frame):
    name = f"image-valid-v2-{hidden}"
    setup, updates = read_run(real_data, name, {"Image_Reference": frame})
    if frame == "Image_Ras":
        for update in updates:  # A registration of a quarter turn.
            x, y, z = np.reshape(update["matrix"], (3, 4))
            update["matrix"] = [*y, *-x, *z]
    assert_true_verdict(name, setup, replay(setup, updates))
