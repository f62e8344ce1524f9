"""The runs of the real PlusServer into the real OpenIGTLinkIF, and the verdict that each deserves."""

import json
from itertools import product
from typing import NamedTuple

import numpy as np

STREAMS = [
    *(
        "-".join(parts)
        for parts in product(
            ("transform", "tdata", "imagesep"), ("all", "valid"), ("v1", "v2"), ("tool", "reference", "other")
        )
    ),
    *("-".join(parts) for parts in product(["image-valid"], ("v1", "v2"), ("tool", "reference", "other"))),
    "image-all-v2-tool",
    "imageInTracker-valid-v2-reference",
    "imageOneDevice-valid-v2-tool",
    "imageOwnCalibration-valid-v2-other",
    "stabilize-all-v2-tool",
    "stabilize-valid-v2-tool",
]
WITH_A_TWIN = ["tdata-valid-v1-other", "tdata-valid-v2-other"]
NOT_CAUGHT = ["-".join(parts) for parts in product(("tdata-all-v1", "image-valid-v1"), ("tool", "reference"))]
CAUGHT = [name for name in STREAMS if name not in WITH_A_TWIN + NOT_CAUGHT]


class Moment(NamedTuple):
    time: float
    state: str
    reason: str
    origin: np.ndarray


def read_run(folder, name, renamed=None):
    text = (folder / "streams" / f"{name}.jsonl").read_text()
    for old, new in (renamed or {}).items():
        text = text.replace(old, new)
    setup, *updates = map(json.loads, text.splitlines())
    return setup, updates


def says_so_at_once(name):
    """Whether a flag or an identity arrives for the followed node. Otherwise only silence tells."""
    return "-all-" in name or name.split("-")[0] in ("image", "imageOneDevice")


def assert_true_verdict(name, setup, moments, slack=0.0):
    """`slack` is how late a message may be read."""
    lost = [moment for moment in moments if moment.state not in ("static", "tracking")]
    assert moments[-1].state == "tracking", moments[-1]
    if setup["lost"] is None:
        assert not lost, lost[0]
        return
    lastGood, firstGood = setup["noGoodPose"]
    assert lost, "the loss was never shown"
    assert {moment.state for moment in lost} == {"stale"}
    assert lastGood < lost[0].time <= setup["lost"][0] + (0.03 if says_so_at_once(name) else 0.6) + slack
    assert lost[-1].time < firstGood + 0.005 + slack
    assert len(lost) == sum(lost[0].time <= moment.time <= lost[-1].time for moment in moments), "it flickered"
    assert lost[-1].time > firstGood - 0.15 - slack
    assert np.ptp([moment.origin for moment in lost], axis=0).max() == 0, "the view moved while it was lost"
    # Every true pose of these runs is over 20 mm and under 400 mm from the reference. The false ones are at 0 or 2 m.
    for moment in moments:
        assert 20 < np.linalg.norm(moment.origin) < 400 or moment.time > firstGood, moment
