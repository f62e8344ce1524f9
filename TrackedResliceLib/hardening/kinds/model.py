"""Models: surfaces and unstructured grids."""

from __future__ import annotations

from dataclasses import dataclass

import slicer
import vtk

from ..meshes.moving import movedMesh
from ..meshes.undoing import keepMesh, originalMesh, restoredMesh
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Refusal, Remarks
from .kind import Facts, Job, Kind


@dataclass(frozen=True)
class Model:
    mesh: vtk.vtkPointSet | None
    pipeline: tuple[vtk.vtkAlgorithm, int] | None = None


class ModelKind(Kind[Model]):
    name = "model"
    className = "vtkMRMLModelNode"

    def capture(self, node: slicer.vtkMRMLModelNode) -> Model:
        port = node.GetMeshConnection()
        if port is None or isinstance(port.GetProducer(), vtk.vtkTrivialProducer):
            return Model(node.GetMesh())
        return Model(node.GetMesh(), (port.GetProducer(), port.GetIndex()))

    def moved(self, state: Model, job: Job) -> Model:
        if state.mesh is None:
            return state
        _warnOfSnapshot(state, job.remarks)
        return Model(movedMesh(state.mesh, job.move, job.remarks))

    def install(self, node: slicer.vtkMRMLModelNode, state: Model) -> None:
        if state.pipeline is None:
            node.SetAndObserveMesh(state.mesh)
            return
        producer, port = state.pipeline
        isSurface = isinstance(state.mesh, vtk.vtkPolyData)
        (node.SetPolyDataConnection if isSurface else node.SetUnstructuredGridConnection)(producer.GetOutputPort(port))

    def keep(self, before: Model, after: Model, job: Job, kept: Kept) -> Facts:
        if before.mesh is None:
            return {"fields": [], "reversed": False}
        return keepMesh(before.mesh, after.mesh, job.move, job.isExact, kept)

    def restored(self, state: Model, facts: Facts, undo: Undo) -> Model:
        if state.mesh is not None:
            _warnOfSnapshot(state, undo.remarks)
            return Model(restoredMesh(state.mesh, facts, undo))
        if facts["fields"]:
            raise Refusal("it has no mesh any more. Give it back its hardened mesh first.")
        return state

    def original(self, state: Model, facts: Facts, undo: Undo) -> Model:
        return Model(originalMesh(state.mesh, facts, undo) if facts["fields"] else None)


def _warnOfSnapshot(state: Model, remarks: Remarks) -> None:
    if state.pipeline is not None:
        remarks.warn("its mesh came from a VTK pipeline. It is now a snapshot, and no longer follows that.")
