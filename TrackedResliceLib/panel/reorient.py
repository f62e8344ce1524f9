"""What the panel offers for reorienting a volume."""

from __future__ import annotations

from itertools import permutations, product

import slicer

from ..errors import HardenError
from ..hardening import orientationCode

ORIENTATION_CODES = sorted("".join(code) for axes in permutations(("RL", "AP", "SI")) for code in product(*axes))


def currentCode(volume: slicer.vtkMRMLVolumeNode | None) -> str | None:
    """None where the volume has none, as under a singular transform."""
    try:
        return None if volume is None else orientationCode(volume)
    except HardenError:
        return None
