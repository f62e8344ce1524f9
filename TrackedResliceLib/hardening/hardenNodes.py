"""Moving nodes in the transform tree without moving them in the world."""

from __future__ import annotations

from typing import Any

import slicer

from ..errors import HardenError
from ..tracking.writers import Writers
from .coordinateChange import Move, Tree, lineage, pathBetween
from .guards import Nodes, nodeList, requireOwnData
from .keptOriginals import noteWhatIsKept
from .kinds import kindOf
from .kinds.kind import Job
from .records.originals import Kept
from .records.recordNodes import Record
from .report import HardenReport, Refusal, Remarks, label, refusing, reportOf
from .transaction import Change, commit


def harden(
    nodes: Nodes, to: slicer.vtkMRMLTransformNode | None = None, resample: bool = False, reversible: bool = True
) -> HardenReport:
    """Put one node or several under `to`, or at the root, and change their data so that nothing moves in the world.

    Voxels are resampled only under a non-linear transform, and only with `resample`. With `reversible`, a record
    for `unharden` is kept in the scene. If any node is refused, `HardenError` is raised and no node has changed.
    """
    if to is not None and not isinstance(to, slicer.vtkMRMLTransformNode):
        given = to.GetClassName() if isinstance(to, slicer.vtkMRMLNode) else repr(to)
        raise HardenError(f"The target must be a transform node, or None for the root, and not {given}.")
    remarks = [Remarks(node) for node in nodeList(nodes)]
    changes, tree = [], Tree()
    for each in remarks:
        with refusing("harden", each.node):
            changes.append(_prepare(each, tree, to, resample, reversible))
    moving = [change.node for change in changes if change.node.GetParentTransformNode() is not to]
    # A node that stays gets a record along with the others, so that `unharden` of the same list undoes this call.
    if moving:
        commit(changes, "harden")
        noteWhatIsKept(changes, remarks)
    return reportOf(moving, remarks)


def _prepare(
    remarks: Remarks, tree: Tree, to: slicer.vtkMRMLTransformNode | None, resample: bool, reversible: bool
) -> Change:
    node, kind = remarks.node, kindOf(remarks.node)
    parent, kept = node.GetParentTransformNode(), Kept()
    facts: dict[str, Any] = {"kind": kind.name, "matrix": None, "data": None}
    facts["formerParent"] = None if parent is None else parent.GetName() or parent.GetID()
    if parent is to:
        remarks.note(f"nothing to harden, because it is already {'at' if to is None else 'under'} {label(to)}.")
        before = after = None
    else:
        requireOwnData(node)
        move = _moveOf(node, to, tree)
        before = kind.capture(node)
        job = Job(move, resample, remarks)
        after = kind.moved(before, job)
        if reversible:
            facts |= {"matrix": move.signature()[0]} if job.isExact else {"warp": move.signature()}
            kept.ownsMemory = not job.isExact
            facts["data"] = kind.keep(before, after, job, kept)
    return Change(node, kind, before, after, to, Record(facts, kept, parent, to) if reversible else None)


def _moveOf(node: slicer.vtkMRMLNode, to: slicer.vtkMRMLTransformNode | None, tree: Tree) -> Move:
    if to is not None and to.GetScene() is not node.GetScene():
        raise Refusal(f"the target {label(to)} is not in its scene. Choose a transform that is.")
    if node in lineage(to):
        raise Refusal(f"the target {label(to)} is the transform itself or lies under it. Choose another target.")
    up, down = pathBetween(node.GetParentTransformNode(), to)
    for link in up + down:
        if fault := Writers(node.GetScene()).fault(link):
            raise Refusal(f"{fault}, so its pose is not real. Wait for a good one.")
    return tree.between(node.GetParentTransformNode(), to)
