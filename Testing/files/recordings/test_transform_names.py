import pytest

from support.reading import refused
from TrackedResliceLib.files.recordings.transformNames import findChain, splitName

NAMES = ["StylusToTracker", "ReferenceToTracker", "StylusTipToStylus"]


@pytest.mark.parametrize(
    ("name", "frames"),
    [
        ("StylusToTracker", ("Stylus", "Tracker")),
        ("ToolToTracker", ("Tool", "Tracker")),
        ("TestToolToTopTool", ("TestTool", "TopTool")),
        ("probeToRAS", ("Probe", "RAS")),
        ("Tool1To2", ("Tool1", "2")),
    ],
)
def test_a_name_parts_at_the_to_that_no_small_letter_follows(name, frames):
    assert splitName(name) == frames


@pytest.mark.parametrize("name", ["Stylus", "ToTracker", "StylusTo", "AToBToC", "Tooltotracker", ""])
def test_a_name_without_exactly_two_frames_is_refused(name):
    with refused("not a transform name"):
        splitName(name)


def test_the_chain_starts_at_the_tool_and_inverts_the_reference():
    assert findChain(NAMES, "StylusTip", "Reference") == [
        ("StylusTipToStylus", False),
        ("StylusToTracker", False),
        ("ReferenceToTracker", True),
    ]


def test_without_a_reference_the_chain_ends_at_the_tracker():
    assert findChain(NAMES, "stylus", None) == [("StylusToTracker", False)]


def test_without_a_reference_ras_comes_before_the_tracker():
    assert findChain([*NAMES, "RasToReference"], "Stylus", None)[-1] == ("RasToReference", True)


def test_a_tracker_of_another_name_is_where_the_transforms_lead():
    names = ["TipToNeedle", "NeedleToCamera", "HeadToCamera"]
    assert findChain(names, "Tip", None) == [("TipToNeedle", False), ("NeedleToCamera", False)]


def test_the_shortest_of_two_chains_is_taken():
    assert findChain([*NAMES, "StylusToReference"], "Stylus", "Reference") == [("StylusToReference", False)]


@pytest.mark.parametrize(("tool", "reference", "role"), [("Needle", None, "tool"), ("Stylus", "Needle", "reference")])
def test_an_unknown_name_gets_the_names_that_there_are(tool, reference, role):
    with refused(f'no {role} named "Needle"', "Reference, Stylus, StylusTip, Tracker"):
        findChain(NAMES, tool, reference)


def test_a_ras_that_the_tool_cannot_reach_is_not_passed_over():
    with refused("no chain", "Stylus to RAS"):
        findChain([*NAMES, "PhantomToRAS"], "Stylus", None)


def test_a_tool_cannot_be_its_own_reference():
    with refused("both the tool and the reference"):
        findChain(NAMES, "Tracker", None)
