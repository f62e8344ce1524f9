"""A usable Slicer scene without the application."""

from __future__ import annotations

import tempfile

import slicer
import vtk

_MODULE_LOGICS = {
    # Without the colour logic slices are black; without the markups logic a loaded scene loses its points.
    "Colors": "vtkMRMLColorLogic",
    "Markups": "vtkSlicerMarkupsLogic",
    "Segmentations": "vtkSlicerSegmentationsModuleLogic",
    "Sequences": "vtkSlicerSequencesLogic",
    "Volumes": "vtkSlicerVolumesLogic",
}


class Workspace:
    """A scene with the logics that the application would give it. Close it, or use it in a `with` block."""

    def __init__(self) -> None:
        self.scene = slicer.vtkMRMLScene()
        self._cacheFolder = tempfile.TemporaryDirectory(prefix="tracked-reslice-")
        self._enableBundles()
        self.applicationLogic = slicer.vtkMRMLApplicationLogic()
        self.applicationLogic.SetTemporaryPath(self._cacheFolder.name)
        self.applicationLogic.SetMRMLScene(self.scene)
        slicer.vtkMRMLSliceNode.AddDefaultSliceOrientationPresets(self.scene)
        self._logics = [self.applicationLogic]
        for moduleName, className in _MODULE_LOGICS.items():
            logic = getattr(slicer, className)()
            self.applicationLogic.SetModuleLogic(moduleName, logic)
            self._attach(logic)

    def addSliceLogic(self, layoutName: str, size: tuple[int, int] = (256, 256)) -> slicer.vtkMRMLSliceLogic:
        """A slice view of `size` pixels with Slicer's reslicing pipeline behind it."""
        logic = slicer.vtkMRMLSliceLogic()
        self._attach(logic)
        logic.AddSliceNode(layoutName)
        logic.ResizeSliceNode(*size)
        return logic

    def close(self) -> None:
        # A scene and its logics that are collected in no particular order can crash the process.
        warningsShown = vtk.vtkObject.GetGlobalWarningDisplay()
        vtk.vtkObject.GlobalWarningDisplayOff()  # The segmentations logic warns about being detached.
        while self._logics:
            self._logics.pop().SetMRMLScene(None)
        vtk.vtkObject.SetGlobalWarningDisplay(warningsShown)
        self._cacheFolder.cleanup()

    def __enter__(self) -> Workspace:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _attach(self, logic: slicer.vtkMRMLAbstractLogic) -> None:
        logic.SetMRMLApplicationLogic(self.applicationLogic)
        logic.SetMRMLScene(self.scene)
        self._logics.append(logic)

    def _enableBundles(self) -> None:
        cache = slicer.vtkCacheManager()
        cache.SetRemoteCacheDirectory(self._cacheFolder.name)
        manager = slicer.vtkDataIOManager()
        manager.SetCacheManager(cache)
        self.scene.SetCacheManager(cache)
        self.scene.SetDataIOManager(manager)
