"""The change of coordinates between two places in the transform tree."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import slicer

from ..mrml.arrays import Array
from ..mrml.vtkMatrices import homogeneous
from .report import Refusal, label
from .transformParts import Affine, Step, stepsOf

# Real trackers are orthonormal to about 5e-4, which is no reason to warn of a stretch.
SHEAR_TOLERANCE = 2e-3
MAX_MISPLACEMENT_MM = 0.1
_SINGULAR = 1e-9


class Move:
    """Takes a node's coordinates under its old parent to those under its new one."""

    def __init__(self, steps: Iterable[Step]) -> None:
        self.steps: list[Step] = []
        for step in steps:
            if isinstance(step, Affine) and self.steps and isinstance(last := self.steps[-1], Affine):
                self.steps[-1] = Affine(step.matrix @ last.matrix)
            else:
                self.steps.append(step)
        self.steps = self.steps or [Affine(np.eye(4))]

    @classmethod
    def linear(cls, matrix: Array) -> Move:
        return cls([Affine(matrix)])

    @classmethod
    def between(cls, source: slicer.vtkMRMLTransformNode | None, target: slicer.vtkMRMLTransformNode | None) -> Move:
        return Tree().between(source, target)

    @property
    def matrix(self) -> Array | None:
        """None if there is a warp on the way."""
        first = self.steps[0]
        return first.matrix if len(self.steps) == 1 and isinstance(first, Affine) else None

    @property
    def isLinear(self) -> bool:
        return self.matrix is not None

    @property
    def isTranslation(self) -> bool:
        return self.matrix is not None and np.array_equal(self.matrix[:3, :3], np.eye(3))

    def signature(self) -> list[list[Any]]:
        """Tells, without keeping its warps, whether a move is still the same."""
        return [step.signature() for step in self.steps]

    def then(self, other: Move) -> Move:
        return Move([*self.steps, *other.steps])

    def inverse(self) -> Move:
        return Move(step.inverse() for step in reversed(self.steps))

    def points(self, points: Array, checked: bool = True) -> Array:
        """Move (n, 3) points. If `checked`, refuse where a warp has no answer."""
        for step in self._acting:
            points = step.points(points, checked)
        return points

    def withNormals(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """Moved points and their normals, of any length, for far less than `linearised` costs."""
        for step in self._acting:
            points, normals = step.withNormals(points, normals)
        return points, normals

    def linearised(self, points: Array, checked: bool = True) -> tuple[Array, Array]:
        """The moved (n, 3) points, and the local linear maps there: (n, 3, 3), or (1, 3, 3) for a linear move."""
        points, product = self._acting[0].linearised(points, checked)
        for step in self._acting[1:]:
            points, jacobians = step.linearised(points, checked)
            product = jacobians @ product
        return points, product

    def jacobians(self, points: Array) -> Array:
        return self.linearised(points, checked=False)[1]

    def near(self, point: Array) -> Array:
        """The matrix that acts as the move does around one point."""
        if self.matrix is not None:
            return self.matrix
        (moved,), (jacobian,) = self.linearised(point[None])
        return homogeneous(jacobian, moved - jacobian @ point)

    @cached_property
    def _acting(self) -> list[Step]:
        """The identities stay among the steps only because saved signatures have them."""
        return [step for step in self.steps if not (isinstance(step, Affine) and step.isIdentity)] or self.steps


class Tree:
    """The transform tree while it stands still. Each link is read, checked and signed once, for any number of nodes."""

    def __init__(self) -> None:
        self._links: dict[slicer.vtkMRMLTransformNode, list[Step]] = {}

    def between(self, source: slicer.vtkMRMLTransformNode | None, target: slicer.vtkMRMLTransformNode | None) -> Move:
        up, down = pathBetween(source, target)
        return self._along(up).then(self._along(down).inverse())

    def _along(self, links: list[slicer.vtkMRMLTransformNode]) -> Move:
        for link in links:
            if link not in self._links:
                self._links[link] = _checkedSteps(link)
        return Move(step for link in links for step in self._links[link])


def lineage(transform: slicer.vtkMRMLTransformNode | None) -> list[slicer.vtkMRMLTransformNode]:
    """A transform and its ancestors, nearest first."""
    nodes: list[slicer.vtkMRMLTransformNode] = []
    while transform is not None:
        if transform in nodes:
            raise Refusal(f"the transform {label(transform)} is its own ancestor. Break that loop first.")
        nodes.append(transform)
        transform = transform.GetParentTransformNode()
    return nodes


def pathBetween(
    source: slicer.vtkMRMLTransformNode | None, target: slicer.vtkMRMLTransformNode | None
) -> tuple[list[slicer.vtkMRMLTransformNode], list[slicer.vtkMRMLTransformNode]]:
    """The links from each of the two up to their common ancestor."""
    up, down = lineage(source), lineage(target)
    return [link for link in up if link not in down], [link for link in down if link not in up]


def nearestRotation(matrices: Array) -> Array:
    """The orthogonal factor of each 3x3 matrix. That of a mirroring matrix mirrors too."""
    left, _, right = np.linalg.svd(matrices)
    rotations: Array = left @ right
    return rotations


def inverses(matrices: Array) -> Array:
    """Of many 3x3 matrices, several times as fast as numpy's. That of a singular one is zero."""
    x, y, z = matrices.transpose(2, 0, 1)
    adjugates = np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=1)
    determinants = np.einsum("ni,ni->n", adjugates[:, 0], x)
    adjugates /= np.where(determinants == 0, np.inf, determinants)[:, None, None]
    return adjugates


def misplacementBySquaring(edges: Array) -> float:
    """How far a corner of a box moves if its edges, the columns, are put at right angles, as a NIfTI writer does."""
    lengths = np.linalg.norm(edges, axis=0)
    left, _, right = np.linalg.svd(edges / np.where(lengths > 0, lengths, 1), full_matrices=False)
    corners = np.indices([2] * len(lengths)).reshape(len(lengths), -1)
    return float(np.linalg.norm((edges - left @ right * lengths) @ corners, axis=0).max())


def isSkewed(edges: Array) -> bool:
    return misplacementBySquaring(edges) > MAX_MISPLACEMENT_MM


def keepsAngles(matrix: Array) -> bool:
    stretches = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(stretches[0] <= stretches[2] * (1 + SHEAR_TOLERANCE))


def faultOf(matrix: Array) -> str | None:
    """Why a 4x4 matrix cannot serve as a change of coordinates."""
    if not np.isfinite(matrix).all():
        return "is not finite"
    if np.abs(matrix[3] - (0, 0, 0, 1)).max() > 1e-9:
        return "is projective (its last row is not 0 0 0 1)"
    stretches = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return "is singular (it flattens space)" if stretches[2] <= _SINGULAR * stretches[0] else None


def _checkedSteps(link: slicer.vtkMRMLTransformNode) -> list[Step]:
    forward = stepsOf(link.GetTransformToParent(), label(link))
    # VTK inverts a singular matrix without complaint, and the node may hold either direction.
    for step in (*forward, *stepsOf(link.GetTransformFromParent(), label(link))):
        if isinstance(step, Affine) and (fault := faultOf(step.matrix)):
            raise Refusal(f"the matrix of {label(link)} {fault}. Correct it first.")
    return forward
