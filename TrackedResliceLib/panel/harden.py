"""The panel's buttons for hardening, and what they answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import slicer

from ..errors import HardenError
from ..hardening import HardenReport, canUnharden, keptForUndo, unharden
from ..hardening.keptOriginals import IS_KEPT
from ..hardening.report import reworded, sizeText

_CONTROLS = {
    "resample=True": "“Allow resampling”",
    "discardEdits=True": "“Undo discards later edits”",
}
_MOST_SENTENCES = 6


class KeptList:
    """What the scene keeps for undo. It is counted anew only when nodes have come or gone."""

    def __init__(self, scene: slicer.vtkMRMLScene) -> None:
        self._scene, self._countedAt = scene, -1
        self._sizes: dict[slicer.vtkMRMLNode, int] = {}

    def rows(self) -> dict[slicer.vtkMRMLNode, str]:
        """The largest first."""
        if self._countedAt != self._scene.GetMTime():
            self._sizes = dict(sorted(keptForUndo(self._scene).items(), key=lambda row: -row[1]))
            self._countedAt = self._scene.GetMTime()
        return {node: f"{node.GetName()}: {sizeText(size)}" for node, size in self._sizes.items()}

    def total(self) -> str:
        return sizeText(sum(self._sizes.values()))


def undoable(nodes: Sequence[slicer.vtkMRMLNode]) -> list[slicer.vtkMRMLNode]:
    return list(filter(canUnharden, nodes))


def undo(nodes: Sequence[slicer.vtkMRMLNode], discardEdits: bool = False) -> HardenReport:
    """Of the chosen nodes, those that have a record. If none has, `unharden` says so."""
    return unharden(undoable(nodes) or nodes, discardEdits)


def sentencesOf(report: HardenReport) -> list[str]:
    """Every warning, and as many notes as there is room for. What is kept has a list of its own."""
    notes = [note for note in report.notes if not note.endswith(IS_KEPT)]
    shown = notes[: max(_MOST_SENTENCES - len(report.warnings), 0)]
    more = [f"{count} more notes are not shown."] if (count := len(notes) - len(shown)) > 1 else []
    return [reworded(sentence, _CONTROLS) for sentence in (*report.warnings, *(shown if more else notes))] + more


@contextmanager
def namingControls() -> Iterator[None]:
    """A refusal in the block names the panel's controls, and not the arguments of a call."""
    try:
        yield
    except HardenError as error:
        raise HardenError(reworded(str(error), _CONTROLS)) from error
