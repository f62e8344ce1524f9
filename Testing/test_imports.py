"""Imports point one way, and what runs inside Slicer needs only what Slicer bundles."""

import ast
import sys
from collections import Counter

import pytest

from support.commandLine import ROOT

BUNDLED = {"numpy", "vtk", "vtkmodules", "slicer"}
# From the ground up. A room may import those before it.
ROOMS = ("errors", "geometry", "mrml", "files", "tracking", "hardening", "following", "playback", "overlay", "panel")
ALLOWED = {
    **{room: BUNDLED | set(ROOMS[:floor]) for floor, room in enumerate(ROOMS)},
    "errors": set(),
    "geometry": {"errors", "numpy"},
    "standalone": BUNDLED | set(ROOMS) | {"click", "nibabel", "PIL", "pydicom", "tqdm"},
}
MOST_FILES_IN_A_FOLDER = 16
LIBRARY = ROOT / "TrackedResliceLib"


def part_of(dotted):
    top, *rest = dotted.split(".")
    return rest[0] if top == LIBRARY.name and rest else top


def imported_parts(file):
    folders = file.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (part_of(alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = [*folders[: len(folders) + 1 - node.level]] if node.level else []
            yield from (part_of(".".join([*start, *filter(None, [node.module]), alias.name])) for alias in node.names)


@pytest.mark.parametrize("path", sorted(LIBRARY.glob("[a-z]*")), ids=lambda path: path.stem)
def test_each_part_of_the_library_imports_only_what_lies_below_it(path):
    for file in path.rglob("*.py") if path.is_dir() else [path]:
        beyond = set(imported_parts(file)) - ALLOWED[path.stem] - {path.stem} - sys.stdlib_module_names
        assert not beyond, file


def test_no_folder_has_outgrown_a_glance():
    files = [file for top in (LIBRARY, ROOT / "TrackedReslice") for file in top.rglob("[a-zA-Z]*.py")]
    counts = Counter(file.parent for file in files)
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES_IN_A_FOLDER} == {}


def test_the_slicer_module_needs_nothing_of_the_standalone_part():
    parts = {part for file in (ROOT / "TrackedReslice").rglob("*.py") for part in imported_parts(file)}
    assert "qt" in parts
    assert not parts & {"standalone", "click", "tqdm"}


def test_the_library_never_reaches_for_the_application():
    for file in LIBRARY.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "slicer":
                assert node.attr not in ("app", "mrmlScene", "modules", "util"), file
