import json
import os
import re
import shutil
import stat
import subprocess
import zipfile

import pytest
from PIL import Image

from support.commandLine import ROOT
from tools import package

STAND_IN_FOR_SLICER = """
foreach(name USE_FILE EXTENSION_GENERATE_CONFIG EXTENSION_CPACK)
  set(Slicer_${name} ${CMAKE_CURRENT_LIST_DIR}/nothing.cmake)
endforeach()
function(slicerMacroBuildScriptedModule)
  cmake_parse_arguments(GIVEN WITH_GENERIC_TESTS NAME "SCRIPTS;RESOURCES" ${ARGN})
  file(APPEND ${CMAKE_BINARY_DIR}/handed.txt "${GIVEN_SCRIPTS};${GIVEN_RESOURCES};")
endfunction()
"""


def files_of_the_extension():
    """By where they belong in Slicer's folder of scripted modules."""
    homes = {"TrackedResliceLib": ROOT, "Resources": ROOT, "TrackedReslice": ROOT / "TrackedReslice"}
    return {
        file.relative_to(home).as_posix(): file
        for folder, home in homes.items()
        for file in (ROOT / folder).rglob("*")
        if file.is_file() and file.suffix != ".pyc" and file.name != "CMakeLists.txt" and not file.name.startswith(".")
        if "standalone" not in file.relative_to(home).parts
    }


def test_the_zip_takes_every_file_but_the_command_line():
    assert package.shippedFiles() == files_of_the_extension()


def test_cmake_hands_the_same_files_to_slicer(tmp_path):
    if not shutil.which("cmake"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("cmake is not on the PATH")
    (tmp_path / "nothing.cmake").touch()
    (tmp_path / "SlicerConfig.cmake").write_text(STAND_IN_FOR_SLICER)
    command = ["cmake", "-S", ROOT, "-B", tmp_path / "build", f"-DSlicer_DIR={tmp_path}"]
    subprocess.run(command, check=True, capture_output=True)
    handed = (tmp_path / "build" / "handed.txt").read_text().split(";")
    assert set(handed) - {""} == set(files_of_the_extension())


def test_the_zip_has_one_top_folder_with_every_file_for_each_slicer(tmp_path):
    package.writeArchive(tmp_path / "extension.zip")
    with zipfile.ZipFile(tmp_path / "extension.zip") as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"TrackedReslice"}
        for version in ("5.10", "5.12", "5.13"):
            assert b"category IGT\n" in archive.read(f"TrackedReslice/share/Slicer-{version}/TrackedReslice.s4ext")
            for name, file in files_of_the_extension().items():
                assert (
                    archive.read(f"TrackedReslice/lib/Slicer-{version}/qt-scripted-modules/{name}") == file.read_bytes()
                )


def test_every_user_may_read_every_file_of_the_zip(tmp_path):
    package.writeArchive(tmp_path / "extension.zip")
    with zipfile.ZipFile(tmp_path / "extension.zip") as archive:
        assert {stat.filemode(entry.external_attr >> 16) for entry in archive.infolist()} == {"-rw-r--r--"}


def test_the_zip_for_macos_lies_in_the_application_bundle(tmp_path):
    package.writeArchive(tmp_path / "extension.zip", ["5.10"], macRevision=34045)
    with zipfile.ZipFile(tmp_path / "extension.zip") as archive:
        tops = {re.split("/(?:lib|share|LICENSE)", name)[0] for name in archive.namelist()}
    assert tops == {"TrackedReslice/Slicer.app/Contents/Extensions-34045/TrackedReslice"}


def test_the_extensions_index_finds_what_it_asks_for():
    entry = json.loads((ROOT / "TrackedReslice.json").read_text())
    assert entry == json.loads(package.catalogEntry()), "run `python3 run.py package`"
    assert {"$schema", "category", "scm_url"} <= set(entry)
    for line in re.findall(r"^set\(EXTENSION_.*", (ROOT / "CMakeLists.txt").read_text(), re.MULTILINE):
        assert re.fullmatch(r'set\(\w+ "[^"$]+"\)', line)
    icon, screenshot = (package.metadata(key).partition("/main/")[2] for key in ("ICONURL", "SCREENSHOTURLS"))
    assert Image.open(ROOT / icon).size == (128, 128)
    assert (ROOT / screenshot).is_file()
