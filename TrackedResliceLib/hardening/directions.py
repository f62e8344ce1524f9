"""How values that have a direction follow a move. Each rule takes (n, 3, 3) or (1, 3, 3) Jacobians and n rows."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..mrml.arrays import Array
from .coordinateChange import inverses, nearestRotation

# VTK keeps a symmetric tensor as XX, YY, ZZ, XY, YZ, XZ.
_SIX_TO_NINE = [0, 3, 5, 3, 1, 4, 5, 4, 2]
_NINE_TO_SIX = [0, 4, 8, 1, 5, 2]


def vectors(jacobians: Array, values: Array) -> Array:
    moved: Array = values @ jacobians[0].T if len(jacobians) == 1 else np.einsum("nij,nj->ni", jacobians, values)
    return moved


def gradients(jacobians: Array, values: Array) -> Array:
    return vectors(inverses(jacobians).transpose(0, 2, 1), values)


def normals(jacobians: Array, values: Array) -> Array:
    return unit(gradients(jacobians, values))


def tangents(jacobians: Array, values: Array) -> Array:
    return unit(vectors(jacobians, values))


def tensors(jacobians: Array, values: Array) -> Array:
    """Turned, never stretched: a diffusivity or a stress belongs to the tissue and not to its picture."""
    symmetric = values.shape[1] == 6
    rotations = nearestRotation(jacobians)
    full = (values[:, _SIX_TO_NINE] if symmetric else values).reshape(-1, 3, 3)
    turned: Array = (rotations @ full @ rotations.transpose(0, 2, 1)).reshape(-1, 9)
    return turned[:, _NINE_TO_SIX] if symmetric else turned


def unit(values: Array) -> Array:
    lengths = np.sqrt(np.einsum("ni,ni->n", values, values))[:, None]
    return np.asarray(values / np.where(lengths > 0, lengths, 1))


Rule = Callable[[Array, Array], Array]
