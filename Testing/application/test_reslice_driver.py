"""The manual's ports of the Volume Reslice Driver's calls, against the real one."""

import re

import pytest
import slicer

from support.commandLine import ROOT
from support.poses import assert_close, columns

pytestmark = pytest.mark.skipif(
    not hasattr(slicer.modules, "volumereslicedriver"),
    reason="NOT RUN: this Slicer lacks the Volume Reslice Driver (extension SlicerIGT)",
)

PAGE = (ROOT / "docs" / "volume-reslice-driver.md").read_text("utf-8")
PORTS = dict(re.findall(r"^\| `SetModeForSlice\((\d), red\)`.*\| `(follow\(.*\))` \|$", PAGE, re.MULTILINE))


@pytest.mark.parametrize(("mode", "rotation"), [(1, -30), (2, -30), (3, 30), (4, 30), (5, 30), (6, 180 - 30)])
def test_a_ported_call_gives_the_same_picture(logic, slices, tool, mode, rotation):
    peer, (red, theirs, _) = slicer.modules.volumereslicedriver.logic(), slices

    def assert_same_picture():
        assert_close(columns(red)[[0, 1, 3]], columns(theirs)[[0, 1, 3]], 1e-5)

    peer.SetDriverForSlice(tool.GetID(), theirs)
    peer.SetModeForSlice(mode, theirs)
    eval(f"logic.{PORTS[str(mode)]}", {"logic": logic, "red": red, "tool": tool})
    assert_same_picture()
    peer.SetRotationForSlice(30, theirs)
    logic.configure(red, rotation=rotation)
    assert_same_picture()
    peer.SetFlipForSlice(True, theirs)
    logic.configure(red, flip=not logic.settings(red).flip, rotation=rotation + 180)
    assert_same_picture()
