import os
from pathlib import Path

import click

from ...errors import FileError
from ..output import stagedFolder

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("file", type=_PATH)
@click.option(
    "--transform",
    type=_PATH,
    metavar="FILE",
    help="An ITK transform (.h5, .tfm, .txt, .mat), a displacement field, or a 4 x 4 matrix in RAS as text.",
)
@click.option("--out", type=_PATH, required=True, metavar="FILE", help="The result. Its ending chooses the format.")
@click.option("--invert", is_flag=True, help="Apply the inverse of the transform.")
@click.option("--resample", is_flag=True, help="Allow a non-linear transform, or --grid, to resample voxels.")
@click.option(
    "--grid",
    metavar="RAS|FILE",
    help="Resample onto axis-aligned voxels, or onto those of this volume. --transform may then be left out.",
)
@click.option("--labels", is_flag=True, help="The volume is a label map, so resampling must not mix its values.")
@click.option(
    "--coordinates",
    type=click.Choice(["RAS", "LPS"], case_sensitive=False),
    metavar="RAS|LPS",
    help="The axes of a model whose file does not state them.  [default: LPS]",
)
@click.option("--overwrite", is_flag=True, help="Allow --out to replace a file, even the input.")
def harden(
    file: Path,
    transform: Path | None,
    out: Path,
    invert: bool,
    resample: bool,
    grid: str | None,
    labels: bool,
    coordinates: str | None,
    overwrite: bool,
) -> None:
    """Write a file as Slicer shows it under a transform.

    FILE is a model, a volume, a DICOM folder, a segmentation, markups or another transform. Without --grid, a linear
    transform changes no voxel: the volume only gets a new origin, spacing and directions.
    """
    if transform is None and (invert or not grid):
        raise click.UsageError("Missing option '--transform'.")
    if os.path.isdir(out):  # noqa: PTH112 - Path.is_dir raises on a name that is too long.
        raise FileError(f"{out}: this is a folder; --out needs the name of a file")
    if not overwrite:
        _requireFree(out)

    from ..hardenFile import Request, hardenFile
    from ..workspace import Workspace

    request, notes = Request(file, transform, out, invert, resample, labels, coordinates, grid), list[str]()
    with stagedFolder(out.parent) as folder, Workspace() as workspace:
        try:
            warnings = hardenFile(workspace, request, folder, notes.append)
        except MemoryError as error:
            raise FileError(f"{file}: there is not enough memory to harden it") from error
        if not overwrite:
            for written in folder.iterdir():  # A detached header brings a second file.
                _requireFree(out.parent / written.name)
    for note in notes:
        click.echo(note)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {out}")


def _requireFree(path: Path) -> None:
    if os.path.lexists(path):
        raise FileError(f"{path}: this file exists; choose another --out, or replace it with --overwrite")
