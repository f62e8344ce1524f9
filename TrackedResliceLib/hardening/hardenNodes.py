"""Moving nodes in the transform tree without moving them in the world."""

from __future__ import annotations

from typing import Any

import numpy as np
import slicer

from ..errors import HardenError
from .coordinateChange import Move, lineage, pathBetween
from .guards import Nodes, Survey, nodeList
from .keptOriginals import noteWhatIsKept
from .kinds import kindOf
from .kinds.kind import Job
from .records.originals import Kept
from .records.recordNodes import Record
from .report import HardenReport, Refusal, Remarks, label, refusing, reportOf
from .transaction import Change, commit
from .voxels.lattice import Grid, Lattice, hasVoxels
from .voxels.targets import RAS, Targets


def harden(
    nodes: Nodes,
    to: slicer.vtkMRMLTransformNode | None = None,
    resample: bool = False,
    reversible: bool = True,
    grid: slicer.vtkMRMLVolumeNode | str | None = None,
) -> HardenReport:
    """Put one node or several under `to`, or at the root, and change their data so that nothing moves in the world.

    Voxels are resampled only with `resample`: under a non-linear transform, or onto a `grid`, which is that of a volume
    or "RAS" for axis-aligned voxels. With `reversible`, a record for `unharden` is kept in the scene. If any node is
    refused, `HardenError` is raised and no node has changed.
    """
    if to is not None and not isinstance(to, slicer.vtkMRMLTransformNode):
        raise HardenError(f"The target must be a transform node, or None for the root, and not {_described(to)}.")
    remarks, survey = [Remarks(node) for node in nodeList(nodes)], Survey()
    targets = Targets(_chosenGrid(grid, resample, to, survey))
    plans, changes = [], []
    for each in remarks:
        with refusing("harden", each.node):
            plans.append(_plan(each, to, resample, survey, targets, hasGrid=grid is not None))
    for each, (before, job) in zip(remarks, plans, strict=True):
        with refusing("harden", each.node):
            changes.append(_prepare(each.node, before, job, to, reversible))
    moving = [change.node for change in changes if change.before is not None]
    # A node that stays gets a record along with the others, so that `unharden` of the same list undoes this call.
    if moving:
        commit(changes, "harden")
        noteWhatIsKept(changes, remarks)
    return reportOf(moving, remarks)


def _described(value: Any) -> str:
    return str(value.GetClassName()) if isinstance(value, slicer.vtkMRMLNode) else repr(value)


def _chosenGrid(
    grid: slicer.vtkMRMLVolumeNode | str | None, resample: bool, to: slicer.vtkMRMLTransformNode | None, survey: Survey
) -> Grid | str | None:
    """In the coordinates of `to`."""
    if grid is not None and not resample:
        raise HardenError("A grid changes the voxels. Allow that with resample=True.")
    if grid is None or (isinstance(grid, str) and grid == RAS):
        return grid
    if not isinstance(grid, slicer.vtkMRMLVolumeNode):
        raise HardenError(f'The grid must be a volume node or "{RAS}", and not {_described(grid)}.')
    with refusing("resample onto", grid):
        if not hasVoxels(grid.GetImageData()):
            raise Refusal("it has no voxels. Choose a volume that has.")
        matrix = _realMove(grid, to, survey).matrix
        if matrix is None:
            raise Refusal("a non-linear transform bends its grid. Harden it first.")
        lattice = Lattice.of(grid) if np.array_equal(matrix, np.eye(4)) else Lattice.of(grid).moved(matrix)
        return Grid(lattice, grid.GetImageData().GetExtent())


def _plan(
    remarks: Remarks,
    to: slicer.vtkMRMLTransformNode | None,
    resample: bool,
    survey: Survey,
    targets: Targets,
    hasGrid: bool,
) -> tuple[Any, Job | None]:
    """The node's state and what is to be done with it, or None twice."""
    node, kind = remarks.node, kindOf(remarks.node)
    if node.GetParentTransformNode() is to and not (hasGrid and kind.grids(kind.capture(node))):
        remarks.note(f"nothing to harden, because it is already {'at' if to is None else 'under'} {label(to)}.")
        return None, None
    survey.requireOwnData(node)
    if to is not None and to.GetScene() is not node.GetScene():
        raise Refusal(f"the target {label(to)} is not in its scene. Choose a transform that is.")
    if node in lineage(to):
        raise Refusal(f"the target {label(to)} is the transform itself or lies under it. Choose another target.")
    move, before = _realMove(node, to, survey), kind.capture(node)
    return before, Job(move, resample, remarks, targets.enter(kind.grids(before), move))


def _prepare(
    node: slicer.vtkMRMLNode, before: Any, job: Job | None, to: slicer.vtkMRMLTransformNode | None, reversible: bool
) -> Change:
    kind, parent, kept = kindOf(node), node.GetParentTransformNode(), Kept()
    facts: dict[str, Any] = {"kind": kind.name, "matrix": None, "data": None}
    facts["formerParent"] = None if parent is None else parent.GetName() or parent.GetID()
    after = None if job is None else kind.moved(before, job)
    if job is not None and reversible:
        facts |= {"matrix": job.move.signature()[0]} if job.isExact else {"warp": job.move.signature()}
        kept.ownsMemory = not job.isExact
        facts["data"] = kind.keep(before, after, job, kept)
    return Change(node, kind, before, after, to, Record(facts, kept, parent, to) if reversible else None)


def _realMove(node: slicer.vtkMRMLNode, to: slicer.vtkMRMLTransformNode | None, survey: Survey) -> Move:
    up, down = pathBetween(node.GetParentTransformNode(), to)
    for link in up + down:
        if fault := survey.writersOf(link.GetScene()).fault(link):
            raise Refusal(f"{fault}, so its pose is not real. Wait for a good one.")
    return survey.tree.between(node.GetParentTransformNode(), to)
