"""A program that was written against a release keeps working. `released.json` only ever gains entries."""

import json

import pytest

from support import surface
from support.commandLine import ROOT

RELEASED = json.loads((ROOT / "Testing" / "released.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_a_released_call_takes_the_same_arguments_with_the_same_defaults(name):
    released, now = RELEASED["calls"][name], surface.calls()[name]
    by_position = [parameter for parameter in released if "POSITIONAL" in parameter]
    assert now[: len(by_position)] == by_position
    assert set(released) <= set(now)
    assert [new for new in set(now) - set(released) if new.endswith("required")] == []


def test_released_states_errors_flags_and_their_defaults_remain():
    assert set(RELEASED["facts"]) - set(surface.facts()) == set()


def test_no_further_flag_is_required():
    assert set(surface.required_flags()) <= set(RELEASED["required"])
