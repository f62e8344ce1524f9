"""What hardening needs to know about a kind of node."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import slicer

from ...mrml.modifying import modifying
from ..coordinateChange import Move
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Remarks
from ..voxels.lattice import Grid
from ..voxels.resampling import Target

State = TypeVar("State")
Facts = dict[str, Any]


@dataclass(frozen=True)
class Job:
    move: Move
    resample: bool
    remarks: Remarks
    chooseTarget: Callable[[], Target] | None = None
    """Set if the node's voxels have to be resampled."""

    @property
    def isExact(self) -> bool:
        """Whether a matrix can reverse it."""
        return self.move.isLinear and self.chooseTarget is None

    def target(self) -> Target | None:
        target = None if self.chooseTarget is None else self.chooseTarget()
        for sentence in target.warnings if target else ():
            self.remarks.warn(sentence)
        return target


class Kind(ABC, Generic[State]):
    """A state is a node's geometry as a value that is never changed in place. Only `install` touches the node."""

    name: ClassVar[str]
    """Written into records, so it can never change."""
    className: ClassVar[str]
    hasDataInFacts: ClassVar[bool] = False
    """Whether the record holds originals even without any kept array."""

    @abstractmethod
    def capture(self, node: slicer.vtkMRMLNode) -> State: ...

    @abstractmethod
    def moved(self, state: State, job: Job) -> State: ...

    @abstractmethod
    def install(self, node: slicer.vtkMRMLNode, state: State) -> None: ...

    @abstractmethod
    def keep(self, before: State, after: State, job: Job, kept: Kept) -> Facts:
        """What `restored` will need: bulk data goes into `kept`, and the rest is returned, ready for JSON."""

    @abstractmethod
    def restored(self, state: State, facts: Facts, undo: Undo) -> State:
        """The state before hardening, with later edits carried back. Raises `Edited` where they cannot be."""

    @abstractmethod
    def original(self, state: State, facts: Facts, undo: Undo) -> State:
        """The state before hardening, without later edits. It warns of any that have to stay."""

    def grids(self, state: State) -> list[Grid]:
        """Where it has voxels, or will have them. The first chooses the grid that all are resampled onto."""
        return []

    def held(self, node: slicer.vtkMRMLNode) -> AbstractContextManager[None]:
        """Hold back the node's events, so that no observer sees new data under the old parent."""
        return modifying(node)

    def settle(self, node: slicer.vtkMRMLNode, state: State) -> None:
        """Let the node derive what it derives from an installed state, once it has its new parent."""
        return
