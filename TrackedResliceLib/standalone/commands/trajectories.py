import math
import re
from pathlib import Path

import click

from ...errors import FileError, SettingsError
from ..output import stagedFolder
from .options import outFolderOption


def _greyRange(
    context: click.Context, option: click.Parameter, value: tuple[float, float] | None
) -> tuple[float, float] | None:
    if value and not -math.inf < value[0] < value[1] < math.inf:
        raise click.BadParameter("give two finite numbers, the smaller one first")
    return value


@click.command()
@click.argument("volume", type=click.Path(path_type=Path))
@click.argument("points", type=click.Path(path_type=Path))
@click.option(
    "--coordinates",
    type=click.Choice(["RAS", "LPS"], case_sensitive=False),
    metavar="RAS|LPS",
    help="The axes of POINTS, where the file does not state them.",
)
@click.option("--encoding", metavar="NAME", help="The code page of POINTS, such as cp1251, where it is not Unicode.")
@click.option(
    "--unit",
    type=click.Choice(["mm", "cm", "m"], case_sensitive=False),
    help="The unit of POINTS, whatever the file states.",
)
@click.option(
    "--window",
    type=(float, float),
    callback=_greyRange,
    metavar="BLACK WHITE",
    help="The voxel values shown as black and as white.  [default: from the volume]",
)
@click.option("--title", help="The page's heading.  [default: the names of the two files]")
@outFolderOption("out")
def trajectories(
    volume: Path,
    points: Path,
    coordinates: str | None,
    encoding: str | None,
    unit: str | None,
    window: tuple[float, float] | None,
    title: str | None,
    out: Path,
) -> None:
    """Review every electrode or screw on one page.

    VOLUME is a NRRD, NIfTI, MGZ or MetaImage file, or a DICOM folder. POINTS is a .mrk.json, an .fcsv, a BIDS
    electrodes.tsv, or a table with a name and x, y, z. Writes index.html, which needs no other file.
    """
    from ...files.points.electrodes import readLeads

    notes: list[str] = []

    def note(sentence: str) -> None:
        sentence = re.sub("choose the (?=coordinates|encoding|unit)", "give --", sentence)
        notes.append(sentence)
        click.echo(sentence, err=True)

    # Before the slow imports, so that a wrong table is refused at once.
    leads = readLeads(points, coordinates, note, encoding, unit)

    from ..formats.volumes import readVolume
    from ..trajectories.report import checkPageSize, writePage
    from ..workspace import Workspace

    try:
        checkPageSize(leads)
    except SettingsError as error:
        raise FileError(f"{points}: {error}; split the file") from error
    with stagedFolder(out) as folder, Workspace() as workspace:
        volumeNode = readVolume(workspace.scene, volume, note)
        if window:
            volumeNode.GetDisplayNode().SetWindowLevelMinMax(*window)
        heading = title or f"{points.name} in {volume.absolute().name}"
        warnings = writePage(workspace, volumeNode, leads, folder / "index.html", notes, heading)
    for warning in warnings:
        click.echo(warning, err=True)
    click.echo(f"Wrote {out / 'index.html'}")
