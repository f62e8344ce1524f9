"""Records Try it as images/navigate.gif. Run it in the application, with the module on its path:

Slicer --additional-module-paths TrackedReslice --python-script docs/makeAnimation.py
"""

import tempfile
from pathlib import Path

import qt
import slicer
from PIL import Image

from TrackedResliceLib.playback.transport import Transport
from TrackedResliceLib.standalone.replay.palette import Palette
from TrackedResliceUi import service

_WINDOW = (1120, 700)
_PANEL_WIDTH = 380
_FRAME_MS = 70


def _settle() -> None:
    waiting = qt.QEventLoop()
    qt.QTimer.singleShot(150, waiting.quit)
    waiting.exec_()


def _grab(file: Path) -> Image.Image:
    _settle()
    slicer.util.forceRenderAllViews()
    slicer.util.mainWindow().grab().save(str(file))
    with Image.open(file) as image:
        return image.convert("RGB")


def _arrangeWindow() -> None:
    window = slicer.util.mainWindow()
    slicer.util.selectModule("TrackedReslice")
    slicer.util.setToolbarsVisible(False)
    for hide in ("MenuBars", "StatusBar", "DataProbe", "ModuleHelpSection", "PythonConsole"):
        getattr(slicer.util, f"set{hide}Visible")(False)
    slicer.app.layoutManager().setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
    if developerSection := getattr(slicer.util.getModuleWidget("TrackedReslice"), "reloadCollapsibleButton", None):
        developerSection.hide()
    annotations = slicer.modules.DataProbeInstance.infoWidget.sliceAnnotations
    annotations.sliceViewAnnotationsEnabled = False
    annotations.updateSliceViewFromGUI()
    window.resize(*_WINDOW)
    _settle()
    window.resizeDocks([slicer.util.findChild(window, "PanelDockWidget")], [_PANEL_WIDTH], qt.Qt.Horizontal)
    _settle()


def main() -> None:
    _arrangeWindow()
    slicer.util.getModuleWidget("TrackedReslice").ui.tryButton.click()
    # The needle waits for each picture, however slow the machine is, and that wait is no loss of tracking.
    now, deck = 0.0, service.current().deck
    for view in slicer.util.getNodesByClass("vtkMRMLSliceNode"):
        slicer.util.getModuleLogic("TrackedReslice").configure(view, timeout=60)
    deck.load("trial", transport := Transport(deck.loaded()["trial"].player, lambda: now))
    images = []
    with tempfile.TemporaryDirectory() as folder:
        while now < transport.duration:
            images.append(_grab(Path(folder) / "window.bmp"))
            now += _FRAME_MS / 1000
    first, *rest = map(Palette(images).apply, images)
    file = Path(__file__).parent / "images" / "navigate.gif"
    first.save(file, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0, optimize=True)


if __name__ == "__main__":
    main()
    slicer.util.exit()
