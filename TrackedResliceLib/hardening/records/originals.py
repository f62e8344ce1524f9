"""The bulk data of an undo record, and the proof that it belongs there."""

from __future__ import annotations

import uuid
from dataclasses import dataclass, field
from typing import Any

import vtk

from ...mrml.arrays import filledLike, view
from ..comparing import checksum
from ..report import Refusal

Entry = dict[str, Any]
Proof = dict[str, Any]

_LENT = vtk.vtkCommand.UserEvent


class NotItsOwn(Refusal):
    def __init__(self) -> None:
        super().__init__(
            "its kept original is not its own: the file is damaged, or another scene has overwritten it. "
            "Open a copy of the scene that has its own files."
        )


@dataclass
class Kept:
    """Arrays by name. Unless `ownsMemory`, they share it with the originals, which their node has given up.

    Another node may still hold an original and edit it. After a linear move that costs only the last digits of the
    edited values, because the move can be reversed. After a warp the edit would pass for the original.
    """

    arrays: dict[str, vtk.vtkDataArray] = field(default_factory=dict)
    proofs: dict[str, Proof] | None = field(default_factory=dict)
    """None for a record of version 1."""
    ownsMemory: bool = False
    _names: dict[vtk.vtkDataArray, str] = field(default_factory=dict)

    def add(self, original: vtk.vtkDataArray) -> Entry:
        """Keep an array, and return the entry that finds it again."""
        if original not in self._names:
            array = vtk.vtkDataArray.CreateDataArray(original.GetDataType())
            if self.ownsMemory:
                array.DeepCopy(original)
            else:
                array.ShallowCopy(original)
                # If numpy lent the memory, it lives only as long as the original does. This observer is never called.
                array.AddObserver(_LENT, lambda *_: original)
            name = self._names[original] = uuid.uuid4().hex
            array.SetName(None)
            self.arrays[name] = array
            if self.proofs is not None:
                self.proofs[name] = _proofOf(array)
        return {"array": self._names[original], "type": original.GetDataType()}

    def read(self, entry: Entry, isCheckedByRow: bool = False) -> vtk.vtkDataArray:
        """The proven array, not to be changed. A file may bring `char` or `long` back under another name.

        A caller that checks each row before it uses it may have one that was edited without ever leaving memory.
        """
        array = self.arrays.get(entry["array"])
        if array is None:
            raise Refusal("its kept original is missing. Open the scene with all the files that were saved with it.")
        if self.proofs is None:
            isOwn = array.GetDataTypeSize() == vtk.vtkDataArray.GetDataTypeSize(entry["type"])
        else:
            isOwn = (isCheckedByRow and array.HasObserver(_LENT)) or _proofOf(array) == self.proofs.get(entry["array"])
        if not isOwn:
            raise NotItsOwn
        return array

    def copy(self, entry: Entry, name: str | None = None, isCheckedByRow: bool = False) -> vtk.vtkDataArray:
        """The proven array in its original type, for a node to own."""
        kept = self.read(entry, isCheckedByRow)
        array = filledLike(kept, view(kept), entry["type"])
        array.SetName(name)
        return array


def _proofOf(array: vtk.vtkDataArray) -> Proof:
    values = view(array)
    return {"shape": list(values.shape), "bytes": values.nbytes, "checksum": checksum(values)}
