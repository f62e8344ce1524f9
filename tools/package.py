"""Makes the zip for Slicer's "Install from file", without a Slicer build."""

import argparse
import json
import re
import stat
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NAME = "TrackedReslice"
CATEGORY = "IGT"
# Slicer looks only in the folder of its own version, and says nothing when there is none.
SLICER_VERSIONS = ("5.10", "5.11", "5.12", "5.13")

_SCHEMA = (
    "https://raw.githubusercontent.com/Slicer/Slicer/main/Schemas/slicer-extension-catalog-entry-schema-v1.0.2.json#"
)


def metadata(key: str) -> str:
    values = re.findall(
        r'^set\(EXTENSION_(\w+) "([^"]*)"\)', (ROOT / "CMakeLists.txt").read_text("utf-8"), re.MULTILINE
    )
    return str(dict(values)[key])


def shippedFiles() -> dict[str, Path]:
    """By the path that each has in Slicer's folder of scripted modules. The CMake files find the same."""
    patterns = {ROOT: (f"{NAME}Lib/**/*.py", "Resources/**/*.png", "Resources/**/*.ui"), ROOT / NAME: ("**/*.py",)}
    return {
        file.relative_to(home).as_posix(): file
        for home in patterns
        for pattern in patterns[home]
        for file in sorted(home.glob(pattern))
        if not file.is_relative_to(ROOT / f"{NAME}Lib" / "standalone")
    }


def catalogEntry() -> str:
    entry = {"$schema": _SCHEMA, "category": CATEGORY, "scm_url": f"{metadata('HOMEPAGE')}.git", "scm_revision": "main"}
    return json.dumps(entry, indent=2) + "\n"


def _description() -> str:
    keys = ("DEPENDS", "HOMEPAGE", "CONTRIBUTORS", "ICONURL", "DESCRIPTION", "SCREENSHOTURLS")
    values = {"scm": "git", "scmurl": f"{metadata('HOMEPAGE')}.git", "category": CATEGORY, "enabled": "1"}
    values.update({key.lower(): metadata(key) for key in keys})
    return "".join(f"{key} {value}\n" for key, value in values.items())


def _entry(name: str) -> zipfile.ZipInfo:
    """Slicer keeps a file's mode, and every user of a shared installation has to read it."""
    entry = zipfile.ZipInfo(name, time.localtime()[:6])
    entry.create_system = 3  # Unix, also in a zip made on Windows, or the mode is not read.
    entry.external_attr = (stat.S_IFREG | 0o644) << 16
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def writeArchive(path: Path, versions: Sequence[str] = SLICER_VERSIONS, macRevision: int | None = None) -> None:
    top = NAME if macRevision is None else f"{NAME}/Slicer.app/Contents/Extensions-{macRevision}/{NAME}"
    contents = {name: file.read_bytes() for name, file in shippedFiles().items()}
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for version in versions:
            archive.writestr(_entry(f"{top}/share/Slicer-{version}/{NAME}.s4ext"), _description())
            for name, content in contents.items():
                archive.writestr(_entry(f"{top}/lib/Slicer-{version}/qt-scripted-modules/{name}"), content)
        archive.writestr(_entry(f"{top}/LICENSE"), (ROOT / "LICENSE").read_bytes())


def _version(text: str) -> str:
    if not re.fullmatch(r"\d+\.\d+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form 5.12")
    return text


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="run.py package", description=__doc__)
    parser.add_argument(
        "--out",
        type=Path,
        default=ROOT / "dist" / f"{NAME}.zip",
        help="default: dist/%(metavar)s",
        metavar=f"{NAME}.zip",
    )
    parser.add_argument(
        "--slicer",
        type=_version,
        nargs="+",
        default=SLICER_VERSIONS,
        metavar="X.Y",
        help=f"default: {' '.join(SLICER_VERSIONS)}",
    )
    parser.add_argument("--macos-revision", type=int, metavar="N", help="for macOS: the revision under Help > About")
    options = parser.parse_args(arguments)
    try:
        writeArchive(options.out, options.slicer, options.macos_revision)
        (ROOT / f"{NAME}.json").write_bytes(catalogEntry().encode())
    except OSError as error:
        parser.exit(1, f"Error: {error}\n")
    print(f"Wrote {options.out}")
