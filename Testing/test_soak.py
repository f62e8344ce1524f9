"""The soak's checks at a size that suits every run. `python3 run.py soak` has the full size."""

import pytest

from benchmarks.soak import soakPoses, soakScenes


@pytest.mark.parametrize(("soak", "count"), [(soakPoses, 3000), (soakScenes, 60)])
def test_nothing_drifts_and_nothing_is_left_behind(soak, count):
    findings = [finding for finding in soak(count) if not finding[0].startswith("MB")]  # Other tests share the heap.
    assert findings
    assert [(what, value) for what, value, most in findings if value > most] == []
