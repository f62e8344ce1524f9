from pathlib import Path

import click

from ..output import stagedFolder
from .options import outFolderOption
from .replay import DEFAULT_VIEWS


@click.command()
@outFolderOption("tracked-reslice-demo")
def demo(out: Path) -> None:
    """Follow a needle through a generated head, with a dropout.

    The lesion and the skin marker are on the patient's left. Also writes the review page of three electrodes.
    """
    from ...playback import biopsy
    from ...playback.phantom import addPhantom
    from ...playback.player import Player
    from ..replay.run import replay
    from ..trajectories import writePage
    from ..workspace import Workspace

    with stagedFolder(out) as folder, Workspace() as workspace:
        phantom = addPhantom(workspace.scene)
        player = Player(workspace.scene, biopsy.needleRecording(), biopsy.TOOL)
        replay(workspace, phantom, player, DEFAULT_VIEWS, folder, click.echo, centering="fixed")
        writePage(workspace, phantom, biopsy.electrodes(), folder / "index.html", title="Electrodes in the phantom")
    click.echo(f"Wrote replay.gif, contact-sheet.png, poses.csv and index.html in {out}")
