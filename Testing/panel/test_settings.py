from dataclasses import fields
from xml.etree import ElementTree

import numpy as np
import pytest

from support.commandLine import ROOT
from support.poses import add_markups, add_transform, move
from TrackedResliceLib import Settings, SettingsError
from TrackedResliceLib.panel.settings import FIELDS, directionText, edit, formOf, liveLinks, parseDirection

SOMETIMES = {"smoothing", "spin", "convention", "hysteresis", "up", "backupUp", "surgeon", "prone", "steady"}
INPUTS = ("Box", "Button", "LineEdit", "SliderWidget")


def widgets(pattern):
    files = (ROOT / "Resources" / "UI").glob(pattern)
    return [widget for file in files for widget in ElementTree.parse(file).findall(".//widget")]


def test_every_setting_has_a_field_and_every_input_a_tooltip():
    names = {widget.get("name") for widget in widgets("TrackedReslice.ui")}
    assert {f"{field.name}Field" for field in fields(Settings)} - names == {"viewField"}, (
        "the view is chosen in its row"
    )
    assert {f"{name}Label" for name in FIELDS} <= names
    for widget in widgets("*.ui"):
        if widget.get("class").endswith(INPUTS) and "Collapsible" not in widget.get("class"):
            assert widget.findtext("property[@name='toolTip']/string"), widget.get("name")


@pytest.mark.parametrize(
    ("isLine", "settings", "expected"),
    [
        (False, {"view": "axial"}, {"smoothing", "convention", "steady"}),
        (False, {"view": "inline", "rule": "tool"}, {"smoothing", "spin"}),
        (True, {"rule": "up"}, {"convention", "hysteresis", "steady", "up", "backupUp"}),
        (True, {"rule": "surgeon"}, {"convention", "hysteresis", "steady", "surgeon", "prone"}),
    ],
)
def test_a_setting_is_shown_only_where_it_applies(reslicer, scene, red, tool, isLine, settings, expected):
    reslicer.follow(red, add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]) if isLine else tool, **settings)
    shown = formOf(reslicer, [red])
    assert set(shown.values) & SOMETIMES == expected
    assert shown.allowsToolRule == (settings.get("rule") == "tool")


def test_an_edit_reaches_the_views_that_it_applies_to_or_none(controls, reslicer, slices, tool):
    controls.follow(tool, "inlinePair")
    edit(reslicer, slices, "spin", 30)
    assert [reslicer.settings(view).spin for view in slices] == [30, 30, 0]
    assert not formOf(reslicer, slices).differing
    reslicer.configure(slices[2], view="axial", flip=True)
    assert formOf(reslicer, slices).differing == {"flip"}
    with pytest.raises(SettingsError, match="rule 'tool'"):
        edit(reslicer, slices, "rule", "tool")
    assert {reslicer.settings(view).rule for view in slices} == {"snap"}


def test_views_that_look_ahead_keep_their_spacing(controls, reslicer, slices, tool):
    controls.follow(tool, "lookAhead")
    edit(reslicer, slices, "lookAhead", -3)
    assert [reslicer.settings(view).lookAhead for view in slices] == [-3, 2, 7]


def test_a_list_of_trackers_starts_from_those_that_were_detected(reslicer, scene, red, tool):
    reslicer.follow(red, add_transform(scene, "Calibration", parent=tool))
    move(tool, np.eye(4), "OK")
    assert liveLinks(reslicer, [red]) == [tool]


def test_a_direction_is_a_letter_or_three_numbers():
    assert [parseDirection(text) for text in (" s ", "1, 0 -2.5")] == ["S", (1, 0, -2.5)]
    assert directionText((1.0, 0.0, -2.5)) == "1, 0, -2.5"
    with pytest.raises(SettingsError, match="to the left"):
        parseDirection("to the left")
