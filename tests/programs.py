"""Python scripts in the place of outside programs, on every system."""

import io
import shlex
import sys
import zipfile
from importlib.resources import files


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
