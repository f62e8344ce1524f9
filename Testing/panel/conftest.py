import pytest

from TrackedResliceLib.panel.follow import Controls


@pytest.fixture
def controls(scene, reslicer, slices):
    return Controls(scene, reslicer)
