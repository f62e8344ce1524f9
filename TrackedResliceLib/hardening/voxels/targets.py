"""Choosing the grid that moved voxels are sampled on. Nodes that shared a grid get the same one."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...mrml.arrays import Array
from ...mrml.vtkMatrices import homogeneous
from ..coordinateChange import Move, inverses, nearestRotation
from ..report import Refusal
from ..transformParts import Affine
from .lattice import Grid, Lattice, samplesIn
from .resampling import Target, extentAfter
from .stacks import Stack

RAS = "RAS"
# A warp that pinches one spot must not multiply the size of the whole image without limit.
MAX_GROWTH = 8


class Targets:
    """Those of one call. `choice` is a grid in the new coordinates, `RAS`, or None to turn with the image."""

    def __init__(self, choice: Grid | str | None = None) -> None:
        self._choice = choice
        self._families: dict[Hashable, list[_Family]] = {}

    def enter(self, grids: list[Grid], move: Move) -> Callable[[], Target] | None:
        """None if nothing is resampled. The first grid leads. Call the result only once all nodes have entered."""
        if not grids or (move.isLinear and self._choice is None):
            return None
        # Matrices below the first warp belong to the grid: nodes may share one in spite of different parents.
        count = int(isinstance(move.steps[0], Affine))
        own, shared = Move(move.steps[:count]), Move(move.steps[count:])
        lead, *others = (replace(grid, lattice=grid.lattice.moved(own.near(np.zeros(3)))) for grid in grids)
        key = tuple(step.matrix.tobytes() if isinstance(step, Affine) else step for step in shared.steps)
        families = self._families.setdefault(key, [])
        meeting = np.flatnonzero(lead.lattice.meets(np.reshape([each.toIjk for each in families], (-1, 4, 4))))
        if not len(meeting):
            families.append(_Family(lead, shared, self._choice))
        family = families[meeting[0] if len(meeting) else -1]
        for grid in (lead, *others):
            family.include(grid)
        return lambda: replace(family.target, forward=move, backward=family.target.backward.then(own.inverse()))


@dataclass
class _Family:
    """Grids whose voxels coincide. `grid` holds them all."""

    grid: Grid
    move: Move
    choice: Grid | str | None
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def toIjk(self) -> Array:
        return np.linalg.inv(self.grid.lattice.matrix)

    def include(self, other: Grid) -> None:
        if other.lattice.meets(self.toIjk[None])[0]:
            ends = np.vstack([self.grid.ends, np.rint(Affine(self.toIjk @ other.lattice.matrix).points(other.ends))])
            self.grid = Grid.between(self.grid.lattice, ends.min(axis=0), ends.max(axis=0))

    @cached_property
    def target(self) -> Target:
        grid, move, backward = self.grid, self.move, self.move.inverse()
        if isinstance(self.choice, Grid):
            self._checkOverlap(self.choice)
            return Target(self.choice.lattice, move, backward, self.choice.extent, self.warnings)
        stack = None if self.choice == RAS else Stack.of(grid, move)
        if stack is None:
            lattice = self._finest()
        else:
            spacing = stack.spacing(MAX_GROWTH)
            lattice, backward = stack.lattice(spacing), backward.then(stack.snap(grid, spacing))
            self._warnOfLoss(np.array([stack.thinnest]), np.array([spacing]), slack=1.25)
        whole = Grid(lattice, extentAfter(grid, move, lattice))
        return Target(whole.fromZero().lattice, move, backward, None, self.warnings)

    def _finest(self) -> Lattice:
        """A right-handed lattice that is fine enough to step over none of the voxels."""
        grid = self.grid
        ijkToTarget = Move.linear(grid.lattice.matrix).then(self.move)
        usual = ijkToTarget.jacobians(samplesIn(grid.ends, 17))
        directions = nearestRotation(np.median(usual, axis=0) / grid.lattice.spacing)
        directions[:, 2] *= np.sign(np.linalg.det(directions))
        directions = np.eye(3) if self.choice == RAS else directions
        mean = (1 / np.maximum(_voxelsPerMm(usual, directions), 1e-12)).mean(axis=0)
        thinnest = np.minimum(self._thinnest(directions), mean)
        refinement = mean / thinnest
        spacing = mean / refinement ** (np.log(MAX_GROWTH) / np.log(max(refinement.prod(), MAX_GROWTH)))
        self._warnOfLoss(thinnest, spacing)
        # Counting from the first voxel's new place, a warp that only shifts the image changes no value.
        origin = ijkToTarget.points(grid.ends[:1], checked=False)[0]
        return Lattice.fromMatrix(homogeneous(directions * spacing, origin))

    def _thinnest(self, directions: Array) -> Array:
        """The least size of a moved voxel along each direction. It looks between every two slices of every axis."""
        lines = [self.grid.lines(axis, 7) for axis in range(3)]
        places = [((each[:, 1:] + each[:, :-1]) / 2 if each.shape[1] > 1 else each).reshape(-1, 3) for each in lines]
        jacobians = Move.linear(self.grid.lattice.matrix).then(self.move).jacobians(np.vstack(places))
        if len(np.unique(np.sign(np.linalg.det(jacobians)))) > 1:
            self.warnings.append("the warp folds here, so part of the image is hidden behind another.")
        return np.asarray(1 / np.maximum(_voxelsPerMm(jacobians, directions).max(axis=0), 1e-12))

    def _warnOfLoss(self, thinnest: Array, spacing: Array, slack: float = 1.01) -> None:
        worst = (spacing / thinnest).argmax()
        if spacing[worst] > slack * thinnest[worst]:
            self.warnings.append(
                f"some of its voxels are only {thinnest[worst]:.3g} mm thick, and the new ones are "
                f"{spacing[worst]:.3g} mm, so thinner detail may be lost. Resample it onto a finer grid to keep that."
            )

    def _checkOverlap(self, chosen: Grid) -> None:
        first, last = Grid(chosen.lattice, extentAfter(self.grid, self.move, chosen.lattice)).ends
        if (last < chosen.ends[0]).any() or (first > chosen.ends[1]).any():
            raise Refusal("it lies wholly outside the chosen grid, so nothing of it would be left. Choose another.")
        if (first < chosen.ends[0]).any() or (last > chosen.ends[1]).any():
            self.warnings.append("it reaches beyond the chosen grid, and was cut off there.")
        self._warnOfLoss(self._thinnest(chosen.lattice.directions), chosen.lattice.spacing, slack=1.25)


def _voxelsPerMm(jacobians: Array, directions: Array) -> Array:
    """The length, in old voxels, of a millimetre along each direction. Its inverses never make a larger voxel."""
    return np.asarray(np.linalg.norm(inverses(jacobians) @ directions, axis=1))
