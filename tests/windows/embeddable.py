"""A zip in the form of python.org's embeddable one, which cannot be downloaded here, from the tests' Python.

As there: one flat folder, the library compiled in a zip, a ._pth file, and no pip, venv or tkinter.
"""

import io
import sys
import zipfile
from pathlib import Path

_LEFT_OUT = {"site-packages", "test", "tkinter", "idlelib", "turtledemo", "ensurepip", "venv", "lib2to3"}
_LEFT_OUT |= {"distutils", "__pycache__"}
_PTH = "python311.zip\r\n.\r\n\r\n# Uncomment to run site.main() automatically\r\n#import site\r\n"


def make_embeddable(python: Path, output: Path) -> None:
    library = io.BytesIO()
    with zipfile.PyZipFile(library, "w") as archive:
        for path in sorted((python / "Lib").rglob("*.py")):
            relative = path.relative_to(python / "Lib")
            if not _LEFT_OUT.isdisjoint(relative.parts):
                continue
            if sys.version_info[:2] == (3, 11):
                archive.writepy(path, "/".join(relative.parts[:-1]))
            else:  # this Python's bytecode would not do
                archive.write(path, relative)
    patterns = (
        "python*.exe",
        "python3*.dll",
        "vcruntime140.dll",
        "vcruntime140_1.dll",
        "DLLs/*.pyd",
        "DLLs/*.dll",
    )
    with zipfile.ZipFile(output, "w", strict_timestamps=False) as archive:
        for path in (path for pattern in patterns for path in python.glob(pattern)):
            if not path.name.startswith(("tcl", "tk", "_tk")):
                archive.write(path, path.name)
        archive.writestr("python311.zip", library.getvalue())
        archive.writestr("python311._pth", _PTH)
