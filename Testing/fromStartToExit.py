"""A script for a Slicer that has just started: what the other tests cannot see, since they open the panel."""

from pathlib import Path

import qt
import slicer
import vtk

slicer.util.loadScene(str(Path(__file__).parent / "scenes" / "version1.mrb"))
slicer.util.getNode("Needle").SetMatrixTransformToParent(vtk.vtkMatrix4x4())
assert slicer.util.getNode("vtkMRMLSliceNodeRed").GetSliceToRAS().GetElement(2, 3) == -5
assert not hasattr(slicer.modules, "TrackedResliceWidget")

slicer.util.selectModule("TrackedReslice")
slicer.modules.TrackedResliceWidget.ui.tryButton.click()
playing = qt.QEventLoop()
qt.QTimer.singleShot(1000, playing.quit)
playing.exec_()
assert slicer.modules.TrackedResliceWidget.ui.playButton.text == "Pause"
print("All passed; quitting while the needle moves.")
slicer.util.exit()
