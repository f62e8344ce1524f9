"""Catches what VTK, ITK and the libraries under them print, so that a failure is one message."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import slicer
import vtk

_STANDARD_ERROR = 2


class NativeMessages:
    """Filled in when the block ends."""

    text = ""
    hasError = False


@contextmanager
def capturedMessages() -> Iterator[NativeMessages]:
    """Raises the `MemoryError` that native code only prints."""
    messages, window = NativeMessages(), vtk.vtkStringOutputWindow()
    with ExitStack() as undo:
        undo.callback(vtk.vtkOutputWindow.SetInstance, vtk.vtkOutputWindow.GetInstance())
        undo.callback(vtk.vtkObject.SetGlobalWarningDisplay, vtk.vtkObject.GetGlobalWarningDisplay())
        vtk.vtkOutputWindow.SetInstance(window)
        vtk.vtkObject.GlobalWarningDisplayOn()
        # MetaIO and HDF5 write straight to the file descriptor. A windowed application may have none.
        with suppress(AttributeError, OSError, ValueError):
            sys.stderr.flush()
            undo.callback(os.close, saved := os.dup(_STANDARD_ERROR))
            undo.callback(os.dup2, saved, _STANDARD_ERROR)
            os.dup2(undo.enter_context(tempfile.TemporaryFile()).fileno(), _STANDARD_ERROR)
        yield messages
    output = window.GetOutput()
    messages.text = output.decode(errors="replace") if isinstance(output, bytes) else output
    messages.hasError = "ERROR" in messages.text
    _raiseIfOutOfMemory(messages.text)


def complaintOfReading(storage: slicer.vtkMRMLStorageNode, node: slicer.vtkMRMLNode, path: Path) -> str:
    """Empty if all of the file is now in `node`. Slicer drops a part that it does not know, and reports success."""
    storage.SetFileName(str(path.absolute()))
    with capturedMessages() as messages:
        wasRead = storage.ReadData(node)
    _raiseIfOutOfMemory(storage.GetUserMessages().GetAllMessagesAsString())
    return "" if wasRead and not messages.hasError else messages.text or "failed"


def _raiseIfOutOfMemory(text: str | bytes) -> None:
    if re.search("bad.alloc|(Unable|Failed) to allocate", str(text)):
        raise MemoryError
