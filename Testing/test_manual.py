"""The manual against the code. The README's example needs the application, and runs there."""

import ast
import re
from dataclasses import fields

import click
import numpy as np
import pytest
import slicer
import vtk

import TrackedResliceLib
from support.commandLine import ROOT
from support.manual import PAGES, examples
from TrackedResliceLib import Reslicer, Settings, Status
from TrackedResliceLib.standalone.cli import main

MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


@pytest.mark.parametrize("page", [page for page in PAGES[1:] if examples(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order_and_their_assertions_hold(scene, page):
    assert "assert " in "".join(examples(page))
    namespace = {"scene": scene, "slicer": slicer, "vtk": vtk, "np": np}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\((.*?)\)", page.read_text("utf-8"))):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")


def test_every_test_that_the_manual_names_exists():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "Testing").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", MANUAL)
    assert named
    assert [name for name in named if f"def {name}(" not in source] == []


def test_the_table_of_settings_has_the_real_defaults():
    table = (ROOT / "docs" / "api.md").read_text("utf-8").partition("## Settings")[2].partition("## Status")[0]
    documented = {
        name: ast.literal_eval(default) for name, default in re.findall(r"^\| `(\w+)` \| `(.*?)`", table, re.MULTILINE)
    }
    assert documented == vars(Settings())


def test_every_public_name_and_option_is_in_the_manual():
    names = [*TrackedResliceLib.__all__, *(field.name for field in fields(Status))]
    names += [name for name in vars(Reslicer) if not name.startswith("_")]
    for command in main.commands.values():
        names += [option.opts[0] for option in command.params if isinstance(option, click.Option)]
    assert [name for name in names if not re.search(rf"`[^`\n]*{name}\b", MANUAL)] == []
