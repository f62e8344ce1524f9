"""Catches what VTK, ITK and the libraries under them print, so that a failure is one message."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import vtk

_STANDARD_ERROR = 2


class NativeMessages:
    """Filled in when the block ends."""

    text = ""

    @property
    def hasError(self) -> bool:
        return "ERROR" in self.text


@contextmanager
def capturedMessages() -> Iterator[NativeMessages]:
    messages = NativeMessages()
    window, previousWindow = vtk.vtkStringOutputWindow(), vtk.vtkOutputWindow.GetInstance()
    wereShown = vtk.vtkObject.GetGlobalWarningDisplay()
    vtk.vtkOutputWindow.SetInstance(window)
    vtk.vtkObject.GlobalWarningDisplayOn()
    try:
        with _withoutStandardError():
            yield messages
    finally:
        vtk.vtkObject.SetGlobalWarningDisplay(wereShown)
        vtk.vtkOutputWindow.SetInstance(previousWindow)
        output = window.GetOutput()
        messages.text = output.decode(errors="replace") if isinstance(output, bytes) else output


@contextmanager
def _withoutStandardError() -> Iterator[None]:
    """MetaIO, HDF5 and the NIfTI library write straight to the file descriptor."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stderr.flush()
    try:
        saved = os.dup(_STANDARD_ERROR)
    except OSError:  # A windowed application may have no standard error.
        saved = None
    if saved is None:
        yield
        return
    try:
        with tempfile.TemporaryFile() as sink:
            os.dup2(sink.fileno(), _STANDARD_ERROR)
            yield
    finally:
        os.dup2(saved, _STANDARD_ERROR)
        os.close(saved)
