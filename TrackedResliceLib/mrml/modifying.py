"""Changing a node in one step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The readers of points run before slicer is imported.
    import slicer


@contextmanager
def modifying(node: slicer.vtkMRMLNode) -> Iterator[None]:
    """Observers hear of all changes in the block as one."""
    wasModifying = node.StartModify()
    try:
        yield
    finally:
        node.EndModify(wasModifying)
