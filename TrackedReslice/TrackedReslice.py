"""The Slicer module. Its behaviour is in TrackedResliceLib, and its Qt code in TrackedResliceUi."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import qt
import slicer
from slicer.i18n import tr as _
from slicer.i18n import translate
from slicer.ScriptedLoadableModule import (
    ScriptedLoadableModule,
    ScriptedLoadableModuleLogic,
    ScriptedLoadableModuleTest,
    ScriptedLoadableModuleWidget,
)

# The library and the resources are beside this file once installed, and one folder up in a checkout.
_ROOT = next(folder for folder in Path(__file__).resolve().parents if (folder / "TrackedResliceLib").is_dir())
if str(_ROOT) not in sys.path:
    sys.path.append(str(_ROOT))

from TrackedResliceLib import Reslicer, extractSlice, hardening  # noqa: E402
from TrackedResliceUi import service  # noqa: E402


class TrackedReslice(ScriptedLoadableModule):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        parent.title = _("Tracked Reslice")
        parent.categories = [translate("qSlicerAbstractCoreModule", "IGT")]
        parent.dependencies = ["Markups"]
        parent.contributors = ["The TrackedReslice project"]
        parent.icon = qt.QIcon(self.resourcePath("Icons/TrackedReslice.png"))
        parent.helpText = _(
            "Makes slice views follow a tracked tool or a planned trajectory, and hardens transforms reversibly. "
            "Pick a tool and a set of views, and press Follow. Without a tracker, press Try it. "
            "This is research software, and not a medical device."
        )
        parent.acknowledgementText = _("Built on 3D Slicer and VTK.")

    def setup(self) -> None:
        """From start-up, so that a saved scene follows, and a loss is announced, with the panel never opened."""
        service.current()

    def resourcePath(self, filename: str) -> str:
        return str(_ROOT / "Resources" / filename)


def _ofSharedReslicer(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(self: object, *arguments: Any, **keywords: Any) -> Any:
        return method(service.current().reslicer, *arguments, **keywords)

    return call


class TrackedResliceLogic(ScriptedLoadableModuleLogic):
    """Every instance drives the application's one Reslicer."""

    follow = _ofSharedReslicer(Reslicer.follow)
    navigate = _ofSharedReslicer(Reslicer.navigate)
    straighten = _ofSharedReslicer(Reslicer.straighten)
    freeze = _ofSharedReslicer(Reslicer.freeze)
    unfreeze = _ofSharedReslicer(Reslicer.unfreeze)
    markTip = _ofSharedReslicer(Reslicer.markTip)
    markPath = _ofSharedReslicer(Reslicer.markPath)
    configure = _ofSharedReslicer(Reslicer.configure)
    release = _ofSharedReslicer(Reslicer.release)
    settings = _ofSharedReslicer(Reslicer.settings)
    driver = _ofSharedReslicer(Reslicer.driver)
    status = _ofSharedReslicer(Reslicer.status)
    subscribe = _ofSharedReslicer(Reslicer.subscribe)
    poll = _ofSharedReslicer(Reslicer.poll)
    batch = _ofSharedReslicer(Reslicer.batch)
    computeSliceToRAS = _ofSharedReslicer(Reslicer.computeSliceToRAS)
    orientSlice = _ofSharedReslicer(Reslicer.orientSlice)
    followCamera = _ofSharedReslicer(Reslicer.followCamera)
    adoptResliceDriver = _ofSharedReslicer(Reslicer.adoptResliceDriver)

    extractSlice = staticmethod(extractSlice)
    harden = staticmethod(hardening.harden)
    unharden = staticmethod(hardening.unharden)
    dropUndo = staticmethod(hardening.dropUndo)
    localFrame = staticmethod(hardening.localFrame)
    orientationCode = staticmethod(hardening.orientationCode)
    orientationMatrix = staticmethod(hardening.orientationMatrix)
    reorient = staticmethod(hardening.reorient)

    def close(self) -> None:
        """Remove every observer, timer and overlay. The next use of a logic, or of the panel, starts them again."""
        service.stop()


class TrackedResliceWidget(ScriptedLoadableModuleWidget):
    def setup(self) -> None:
        from TrackedResliceUi.panel import Panel  # Slicer's start-up need not wait for the panel and the readers.

        super().setup()
        self.logic = TrackedResliceLogic()
        self.panel = Panel(Path(self.resourcePath("UI")))
        self.ui = self.panel.ui
        self.layout.addWidget(self.panel.widget)
        # Slicer calls enter() neither after a reload nor without a main window.
        self.panel.setActive(getattr(self.parent, "isEntered", True) or slicer.util.mainWindow() is None)

    def enter(self) -> None:
        self.panel.setActive(True)

    def exit(self) -> None:
        self.panel.setActive(False)

    def cleanup(self) -> None:
        self.panel.close()

    def resourcePath(self, filename: str) -> str:
        return str(_ROOT / "Resources" / filename)


class TrackedResliceTest(ScriptedLoadableModuleTest):
    """Works in a scene of its own, so that running it costs the user's scene nothing."""

    def runTest(self) -> None:
        self.test_following()
        self.test_hardening()

    def test_following(self) -> None:
        from TrackedResliceUi.selfTest import checkFollowing

        checkFollowing(self)

    def test_hardening(self) -> None:
        from TrackedResliceUi.selfTest import checkHardening

        checkHardening(self)
