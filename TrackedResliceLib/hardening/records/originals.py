"""The bulk data of an undo record."""

from __future__ import annotations

from dataclasses import dataclass, field

import vtk

from ..report import Refusal


@dataclass
class Kept:
    """Arrays by name. Unless `ownsMemory`, they share it with the originals, which their node has given up.

    Another node may still hold an original and edit it. After a linear move that costs only the last digits of the
    edited values, because the move can be reversed. After a warp the edit would pass for the original.
    """

    arrays: dict[str, vtk.vtkDataArray] = field(default_factory=dict)
    ownsMemory: bool = False

    def add(self, original: vtk.vtkDataArray) -> dict[str, str | int]:
        """Keep an array, and return the entry that finds it again."""
        name = f"array{len(self.arrays)}"
        array = vtk.vtkDataArray.CreateDataArray(original.GetDataType())
        if self.ownsMemory:
            array.DeepCopy(original)
        else:
            array.ShallowCopy(original)
            # If numpy lent the memory, it lives only as long as the original does. This observer is never called.
            array.AddObserver(vtk.vtkCommand.UserEvent, lambda *_: original)
        array.SetName(name)
        self.arrays[name] = array
        return {"array": name, "type": original.GetDataType()}

    def read(self, entry: dict[str, str | int]) -> tuple[vtk.vtkDataArray, int]:
        """The array and its original VTK type. A file may bring `char` or `long` back under another name."""
        if entry["array"] not in self.arrays:
            raise Refusal("its kept original is missing. Open the scene with all the files that were saved with it.")
        return self.arrays[str(entry["array"])], int(entry["type"])
