"""What a kind of node is given to undo a hardening."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..coordinateChange import Move
from ..report import Remarks
from .originals import Kept, NotItsOwn


@dataclass(frozen=True)
class Undo:
    kept: Kept
    move: Move | None
    """The linear move that was hardened, or None after a warp or a resampling, which cannot be reversed."""
    today: Move | None
    """The same move, read from the transforms, if they are still what they were."""
    remarks: Remarks

    def requireSource(self, isSource: Callable[[Move], bool]) -> None:
        """Version 1 has no checksums. Its originals are its own if hardening them again gives what the node has."""
        if self.kept.proofs is not None:
            return
        if self.today is None:
            self.warnUnproven()
        elif not isSource(self.today):
            raise NotItsOwn

    def warnUnproven(self) -> None:
        self.remarks.warn("its record is of an older format, and cannot prove that the original is its own. Check it.")
