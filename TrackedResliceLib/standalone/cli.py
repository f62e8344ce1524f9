"""The `tracked-reslice` command."""

from typing import Any

import click

from ..errors import TrackedResliceError
from .commands.demo import demo
from .commands.harden import harden
from .commands.replay import replay
from .commands.trajectories import trajectories


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except TrackedResliceError as error:
            raise click.ClickException(str(error)) from error


@click.group(
    cls=_Commands,
    commands=[demo, harden, replay, trajectories],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="tracked-reslice")
def main() -> None:
    """Slice views that follow a tracked tool, and transform hardening, on 3D Slicer's own MRML."""


if __name__ == "__main__":
    main()
