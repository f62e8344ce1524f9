"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path

import click

Command = Callable[..., None]


def outFolderOption(default: str) -> Callable[[Command], Command]:
    folder = click.Path(path_type=Path)
    return click.option(
        "--out", type=folder, default=default, show_default=True, metavar="DIR", help="Where the results go."
    )
