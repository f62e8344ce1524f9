from pathlib import Path

import click

from ..output import stagedFolder
from .options import outFolderOption


@click.command()
@outFolderOption("tracked-reslice-demo")
def demo(out: Path) -> None:
    """Steer a needle along its plan in a generated head, with a dropout.

    The lesion and the skin marker are on the patient's left. Also writes the review page of three electrodes.
    """
    from ...following.navigation import startingSettings
    from ...playback import biopsy, stage
    from ...playback.player import Player
    from ..replay.room import Room
    from ..replay.run import replay
    from ..trajectories import writePage
    from ..workspace import Workspace

    with stagedFolder(out) as folder, Workspace() as workspace:
        props = stage.addStage(workspace.scene)
        player = Player(workspace.scene, biopsy.needleRecording(), biopsy.TOOL)
        starts = startingSettings(player.tool)
        views = [start.pop("view") for start in starts]
        settings = {**starts[0], "path": props.plan, "fieldOfView": stage.VIEW_HEIGHT}
        replay(workspace, props.phantom, player, views, folder, click.echo, Room(props, player.tool), **settings)
        writePage(
            workspace, props.phantom, biopsy.electrodes(), folder / "index.html", title="Electrodes in the phantom"
        )
    click.echo(f"Wrote replay.gif, contact-sheet.png, poses.csv and index.html in {out}")
