"""Draws images/views.png and images/rules.png with the product itself."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from PIL import ImageDraw, ImageFont

from TrackedResliceLib import Reslicer
from TrackedResliceLib.playback import biopsy
from TrackedResliceLib.playback.phantom import addPhantom
from TrackedResliceLib.playback.player import Player
from TrackedResliceLib.standalone.pictures import PictureMaker
from TrackedResliceLib.standalone.replay.film import tiled
from TrackedResliceLib.standalone.workspace import Workspace

_VIEWS = (
    "axial",
    "sagittal",
    "coronal",
    "offAxial",
    "offSagittal",
    "offCoronal",
    "inline",
    "inline90",
    "perpendicular",
)
_RULES: dict[str, dict[str, Any]] = {
    "snap": {},
    'up="L"': {"rule": "up", "up": "L"},
    'surgeon="head"': {"rule": "surgeon", "surgeon": "head"},
    "tool": {"rule": "tool"},
}


def _draw(name: str, columns: int, panes: Sequence[tuple[str, dict[str, Any]]]) -> None:
    with (
        Workspace() as workspace,
        closing(Reslicer(workspace.scene, clock=lambda: 0.0)) as reslicer,
        PictureMaker(workspace, addPhantom(workspace.scene), reslicer, (280, 280)) as pictures,
    ):
        player = Player(workspace.scene, biopsy.needleRecording(), biopsy.TOOL)
        player.show(player.indexAt(8.0))
        images = []
        for index, (caption, settings) in enumerate(panes):
            view = pictures.addView(f"Pane{index}")
            reslicer.follow(view, player.tool, fieldOfView=250, centering="fixed", **settings)
            images.append(tiled([pictures.picture(view)], 1, 0, 22))
            ImageDraw.Draw(images[-1]).text((6, 283), caption, "white", ImageFont.load_default(14))
    tiled(images, columns, 4, 0).save(Path(__file__).parent / "images" / name, optimize=True)


if __name__ == "__main__":
    _draw("views.png", 3, [(view, {"view": view}) for view in _VIEWS])
    _draw("rules.png", 4, list(_RULES.items()))
