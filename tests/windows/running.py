"""Runs real Windows programs."""

import json
import subprocess
import sys
from pathlib import Path

from tests.cli.running import ROOT

HOPLITE = Path(sys.executable).with_name("hoplite.exe")
WORKBOOK = ROOT / "out" / "scenario_1.xlsm"
PORTABLE_ZIP = Path(r"C:\portable.zip")
MOST_SECONDS = 600


def run(*command, status=0, **options):
    """What it printed, on both streams."""
    done = subprocess.run(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=MOST_SECONDS,
        **options,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def as_json(*arguments):
    return json.loads(run(HOPLITE, *arguments, "--json"))
