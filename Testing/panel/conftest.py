import pytest

from TrackedResliceLib.panel.controls import Controls


@pytest.fixture
def controls(scene, reslicer, slices):
    return Controls(scene, reslicer)
