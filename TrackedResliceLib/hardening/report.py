"""What hardening tells its caller: reports and refusals."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import slicer

from ..errors import HardenError, TrackedResliceError


@dataclass(frozen=True)
class HardenReport:
    """What a call has done. Each warning and note is a sentence that names its node."""

    nodes: tuple[slicer.vtkMRMLNode, ...]
    """The nodes that changed."""
    warnings: tuple[str, ...]
    """What was approximated or left as it was, and may now be wrong."""
    notes: tuple[str, ...]
    """What is exact, but may surprise."""


class Refusal(Exception):
    """A cause and the way out, from code that does not know which node it works on."""


class Edited(Exception):
    """Names the part of a node that was edited after a warp was hardened, which no undo can carry back."""


@dataclass
class Remarks:
    """Collects warnings and notes about one node."""

    node: slicer.vtkMRMLNode
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        self._add(self.warnings, sentence)

    def note(self, sentence: str) -> None:
        self._add(self.notes, sentence)

    def _add(self, sentences: list[str], sentence: str) -> None:
        named = f"{label(self.node)}: {sentence}"
        if named not in sentences:
            sentences.append(named)


def reportOf(changed: list[slicer.vtkMRMLNode], remarks: list[Remarks]) -> HardenReport:
    return HardenReport(
        nodes=tuple(changed),
        warnings=tuple(sentence for each in remarks for sentence in each.warnings),
        notes=tuple(sentence for each in remarks for sentence in each.notes),
    )


def label(node: slicer.vtkMRMLNode | None) -> str:
    return "the root" if node is None else f'"{node.GetName() or node.GetID() or node.GetClassName()}"'


def sizeText(byteCount: int) -> str:
    unit, scale = next((pair for pair in (("GB", 1e9), ("MB", 1e6)) if byteCount >= pair[1]), ("kB", 1e3))
    return f"{max(byteCount / scale, 0.1):.1f} {unit}"


def reworded(sentence: str, words: Mapping[str, str]) -> str:
    """With other words for the arguments that it names. The names of nodes stay as they are."""
    return re.sub("|".join(['"[^"]*"', *map(re.escape, words)]), lambda found: words.get(found[0], found[0]), sentence)


@contextmanager
def refusing(verb: str, node: slicer.vtkMRMLNode) -> Iterator[None]:
    """Turn whatever goes wrong in the block into a `HardenError` that names the node."""
    try:
        yield
    except TrackedResliceError:
        raise
    except Refusal as refusal:
        raise HardenError(f"Cannot {verb} {label(node)}: {refusal}") from None
    except Exception as error:
        raise HardenError(f"Cannot {verb} {label(node)}: {error!r}. Nothing was changed.") from error
