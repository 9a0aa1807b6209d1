import io
import shlex
import sys
import tempfile
import zipfile
from importlib.resources import files

import pytest

from hoplite_xl.solving import cbc

_OPENING = """import os, re, subprocess, sys, time
from pathlib import Path
def cbc(): return subprocess.check_output([{real!r}, *sys.argv[1:]], text=True)
"""


def write_program(path, source):
    """A Python script that the system starts as it would any program."""
    if sys.platform == "win32":
        # What pip does for a package's commands: a launcher, the Python to use, and a zip.
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as opened:
            opened.writestr("__main__.py", source)
        launcher = (files("pip._vendor.distlib") / "t64.exe").read_bytes()
        path.write_bytes(launcher + f'#!"{sys.executable}" -S\n'.encode() + archive.getvalue())
    else:
        path.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-S", "-c", source])} "$@"\n', "utf-8")
        path.chmod(0o755)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder, with spaces and accents in its name."""
    folder = tmp_path / "Données temporaires 内科"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def stand_in(tmp_path, monkeypatch, scratch):
    """Puts Python code in CBC's place, in which cbc() runs the real one. Nothing may be left behind."""
    opening = _OPENING.format(real=cbc.executable())

    def install(body):
        script = tmp_path / "cbc.exe"
        write_program(script, opening + body)
        monkeypatch.setattr(cbc, "executable", lambda: str(script))
        return script

    yield install
    assert not list(scratch.iterdir())
