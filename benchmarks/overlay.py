"""The overlay's share of a frame: a pose, a reslice and a render of one 512 × 512 view."""

from contextlib import closing

from TrackedResliceLib import Reslicer
from TrackedResliceLib.following.overlay import Overlay
from TrackedResliceLib.following.reslicer import viewsOf
from TrackedResliceLib.playback import biopsy
from TrackedResliceLib.playback.phantom import addPhantom
from TrackedResliceLib.playback.player import Player
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import Row, medianRatio, seconds


def measure() -> list[Row]:
    with (
        Workspace() as workspace,
        closing(Reslicer(workspace.scene)) as reslicer,
        PictureMaker(workspace, addPhantom(workspace.scene), reslicer, (512, 512)) as pictures,
    ):
        player = Player(workspace.scene, biopsy.needleRecording(), biopsy.TOOL)
        withOverlay, without = pictures.addView("With"), pictures.addView("Without")
        pictures.overlayOf(without).remove()
        for view in (withOverlay, without):
            reslicer.follow(view, player.tool, view="offAxial", fieldOfView=250, timeout=3600)
        drawn, computed = [], []
        spare = Overlay(pictures.overlayOf(withOverlay).renderer, withOverlay, viewsOf(reslicer))
        spare.remove()
        for frame in range(170):
            writing = seconds(lambda: player.show(frame)) / 2  # noqa: B023
            order = (withOverlay, without) if frame % 2 else (without, withOverlay)
            times = {view: writing + seconds(lambda: pictures.picture(view)) for view in order}  # noqa: B023
            drawn.append((times[without], times[withOverlay]))
            computed.append((seconds(spare.update), times[withOverlay]))
    return [
        ("the overlay's share of a frame", 1 - medianRatio(drawn), "under 0.05"),
        ("the same, without the drawing that a graphics card would do", medianRatio(computed), ""),
    ]
