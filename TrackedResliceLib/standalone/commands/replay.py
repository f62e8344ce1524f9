from pathlib import Path
from typing import Any

import click

from ...errors import FileError
from ...geometry.poses import TOOL_AXES
from ...geometry.views import VIEWS
from ..output import stagedFolder
from .options import outFolderOption

DEFAULT_VIEWS = ("offAxial", "offSagittal", "perpendicular")


def _views(context: click.Context, option: click.Parameter, value: str) -> list[str]:
    spellings = {view.lower(): view for view in VIEWS}
    names = (spellings.get(name.strip().lower(), name) for name in value.split(","))
    return list(dict.fromkeys(click.Choice(list(VIEWS)).convert(name, option, context) for name in names))


def _namedFiles(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, Path]:
    from ...files.recordings.transformNames import joinName, splitName

    files = {}
    for value in values:
        name, _, file = value.partition("=")
        if not file:
            raise click.BadParameter(f"{value!r} is not of the form AToB=FILE")
        try:
            name = joinName(*splitName(name))
        except FileError as error:
            raise click.BadParameter(str(error)) from error
        if name in files:
            raise click.BadParameter(f"{name} is given twice")
        files[name] = Path(file).expanduser()
    return files


@click.command()
@click.argument("volume", type=click.Path(path_type=Path))
@click.argument("recording", type=click.Path(path_type=Path))
@click.option("--tool", required=True, metavar="NAME", help="The frame to follow, such as StylusTip.")
@click.option(
    "--reference", metavar="NAME", help="The frame that the volume lies in.  [default: RAS, else the tracker]"
)
@click.option("--config", type=click.Path(path_type=Path), metavar="PLUS.xml", help="Takes its fixed transforms.")
@click.option(
    "--transform",
    "transforms",
    multiple=True,
    callback=_namedFiles,
    metavar="AToB=FILE",
    help="One more fixed transform. May be repeated.",
)
@click.option(
    "--views",
    default=",".join(DEFAULT_VIEWS),
    show_default=True,
    callback=_views,
    metavar="A,B,C",
    help=f"Any of {', '.join(VIEWS)}.",
)
@click.option(
    "--tool-axis",
    "toolAxis",
    type=click.Choice(sorted(TOOL_AXES)),
    default="+Z",
    show_default=True,
    help="The tool's axis from handle to tip.",
)
@click.option("--allow-non-rigid", "allowNonRigid", is_flag=True, help="Accepts a scale or a shear in the chain.")
@click.option("--steady", is_flag=True, help="Keeps the picture from turning while the tool works in one place.")
@click.option("--smoothing", type=float, default=0.0, metavar="SECONDS", help="Filters the tool's tremor, as with 0.2.")
@outFolderOption("out")
def replay(
    volume: Path,
    recording: Path,
    tool: str,
    reference: str | None,
    config: Path | None,
    transforms: dict[str, Path],
    views: list[str],
    out: Path,
    **settings: Any,
) -> None:
    """Replay a Plus RECORDING through a VOLUME.

    Writes replay.gif, contact-sheet.png and poses.csv.
    """
    from ...files.recordings.plusConfig import readPlusConfig
    from ...files.recordings.recording import readRecording
    from ...playback.player import Player, notRecorded
    from ..formats.transforms import readLinearTransform
    from ..formats.volumes import readVolume
    from ..replay import run
    from ..workspace import Workspace

    with stagedFolder(out) as folder, Workspace() as workspace:
        scene = workspace.scene
        fixed = {name: readLinearTransform(scene, file, click.echo) for name, file in transforms.items()}
        poses = readRecording(recording, click.echo)
        for name, matrix in notRecorded(readPlusConfig(config, click.echo) if config else {}, poses).items():
            fixed.setdefault(name, matrix)
        try:
            player = Player(scene, poses, tool, reference, fixed)
        except FileError as error:
            raise FileError(f"{recording}: {error}") from error
        if not player.isToolRecorded:
            raise FileError(
                f"{recording}: only fixed transforms lead from {tool} to {player.reference}, so nothing would move"
            )
        run.replay(
            workspace,
            readVolume(scene, volume, click.echo),
            player,
            views,
            folder,
            click.echo,
            **settings,
        )
    click.echo(f"Wrote replay.gif, contact-sheet.png and poses.csv in {out}")
