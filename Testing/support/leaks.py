"""Counts what a careless clean-up leaves behind."""

import vtk


def python_observers(subject):
    """Tags count up, so a fresh one bounds all that are in use."""
    newest = subject.AddObserver(vtk.vtkCommand.UserEvent, print)
    subject.RemoveObserver(newest)
    return sum(1 for tag in range(newest) if (command := subject.GetCommand(tag)) and command.IsA("vtkPythonCommand"))
