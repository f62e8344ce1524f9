"""Headless Chromium, for looking at a page as its reader does."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE = ("--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking", "--disable-component-update")


def run_chromium(page, *options):
    """Open a file, with no network and a profile of its own. Returns what Chromium printed."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is not on PATH")
    # Chromium refuses to start its sandbox as root.
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        common = ["--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={profile}", *_OFFLINE, *sandbox]
        command = [program, *common, *options, Path(page).as_uri()]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout
