"""An earlier release's own code, taken from the history."""

import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def capacity_by(release: int, commit: str, paths: list[Path], folder: Path):
    """Its finished command for each path."""
    try:
        archive = subprocess.run(
            ["git", "archive", commit, "hoplite_xl"], cwd=ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"release {release} is not in this copy's history")
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder)
    command, environment = [sys.executable, "-m", "hoplite_xl", "capacity"], os.environ | {"PYTHONPATH": ""}
    return [
        subprocess.run([*command, path], cwd=folder, capture_output=True, text=True, env=environment)
        for path in paths
    ]
