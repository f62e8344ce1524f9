"""Output that appears whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import FileError


@contextmanager
def stagedFolder(destination: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `destination` if the block ends without an error."""
    try:
        nearest = next(folder for folder in (destination, *destination.absolute().parents) if folder.exists())
        if not nearest.is_dir():
            raise FileError(f"{destination}: cannot write there, because {nearest} is a file and not a folder")
        # On the destination's own disk, so that moving a file is a rename.
        stage = Path(tempfile.mkdtemp(prefix=".tracked-reslice-", dir=nearest))
        try:
            yield stage
            files = list(stage.iterdir())
            for file in files:
                if (destination / file.name).is_dir():
                    raise FileError(f"{destination / file.name}: cannot write this file, because a folder has its name")
            destination.mkdir(parents=True, exist_ok=True)
            for file in files:
                file.replace(destination / file.name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise FileError(f"{destination}: cannot write there: {error.strerror or error}") from error
