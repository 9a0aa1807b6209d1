"""The portable folder: python.org's embeddable Python, the packages, HOPLITE, and one program to start it."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

PROGRAM = "Run HOPLITE.exe"
_PACKAGES = "python/Lib/site-packages"
_PROJECT = {
    "hoplite_xl": f"{_PACKAGES}/hoplite_xl",
    "scenarios": f"{_PACKAGES}/hoplite_xl_examples",
    "docs": "docs",
}
_AMD64 = b"PE\0\0\x64\x86"
# A third of all the files, and the longest paths, which Windows would refuse to extract.
_TESTS = r"(numba|pandas|scipy)/(.*/)?tests/"
# HOPLITE uses none of these, and they could not load, for want of libraries that a clean Windows lacks.
_UNLOADABLE = r"numba/np/ufunc/(omp|tbb)pool\.|pythonwin/|win32/pythonservice\.exe|win32comext/axdebug/"
_UNUSED = re.compile(f"{_TESTS}|{_UNLOADABLE}")
# Numba needs it under its plain name, and brings none. Its companion's wheel has it under a longer one.
_CPP_LIBRARY = re.compile(r"llvmlite\.libs/msvcp140-\w+\.dll")
_WHERE = 'On python.org/downloads/windows, take "Windows embeddable package (64-bit)".'
# It must say why it cannot start, as it has no console.
_MAIN = """import ctypes, sys
try:
    from hoplite_xl.desktop import main
    sys.exit(main())
except Exception as error:
    said = f"HOPLITE could not start ({error}). Extract the whole zip again. If that does not help, "
    said += "ask your IT service to allow the programs in its folder."
    ctypes.windll.user32.MessageBoxW(0, said, "HOPLITE", 0x30)
    sys.exit(1)
"""

Entry = tuple[str, bytes]


class Unusable(Exception):
    """Its text gives the user the cause and the remedy."""


def version_of(embeddable: Path, supported: Iterable[str]) -> str:
    """Such as "3.13"."""
    try:
        with zipfile.ZipFile(embeddable) as archive:
            names = archive.namelist()
            found = next(filter(None, (re.fullmatch(r"python3(\d+)\._pth", name) for name in names)), None)
            if not (found and {"python.exe", "pythonw.exe"} <= {*names}) or archive.testzip():
                raise zipfile.BadZipFile
            program = archive.read("python.exe")
    except OSError as error:
        raise Unusable(f"{embeddable} could not be read: {error.strerror}. {_WHERE}") from None
    except Exception:  # a damaged zip can fail in any way
        raise Unusable(f"{embeddable} is damaged, or is not Python's embeddable zip. {_WHERE}") from None
    if not program.startswith(_AMD64, int.from_bytes(program[60:64], "little")):
        raise Unusable(f"{embeddable} is for 32-bit Windows or for ARM. {_WHERE}")
    if (version := f"3.{found[1]}") not in supported:
        raise Unusable(f"{embeddable} is Python {version}. HOPLITE needs one of {', '.join(supported)}.")
    return version


def launcher(distlib: Path) -> bytes:
    """What pip makes for a program without a console: its launcher, the Python to start, and a zip."""
    with zipfile.ZipFile(distlib) as wheel:
        stub = wheel.read("distlib/w64.exe")
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr(zipfile.ZipInfo("__main__.py"), _MAIN)
    return stub + b"#!<launcher_dir>\\python\\pythonw.exe -I\n" + script.getvalue()


def entries(embeddable: Path, wheels: Iterable[Path], root: Path, project: Iterable[Path]) -> Iterator[Entry]:
    """Each file beside the launcher. `project` is relative to `root`."""
    for name, data in _contents(embeddable):
        if name.endswith("._pth"):  # with site, which pywin32 needs to find its DLLs
            data = f"{Path(name).stem}.zip\r\n.\r\nLib\\site-packages\r\nimport site\r\n".encode()
        yield f"python/{name}", data
    for wheel in wheels:
        for name, data in _contents(wheel):
            if place := _installed(name):
                yield place, data
            if _CPP_LIBRARY.fullmatch(name):
                yield "python/msvcp140.dll", data
    for path in project:
        if folder := _PROJECT.get(path.parts[0]):
            yield "/".join([folder, *path.parts[1:]]), (root / path).read_bytes()


def _contents(path: Path) -> Iterator[Entry]:
    with zipfile.ZipFile(path) as archive:
        yield from ((each.filename, archive.read(each)) for each in archive.infolist() if not each.is_dir())


def _installed(name: str) -> str | None:
    """Where pip would put a wheel's file. xlwings' DLLs are `data`, and go beside Python."""
    if found := re.fullmatch(r"[^/]+\.data/(\w+)/(.+)", name):
        folder = {"data": "python", "purelib": _PACKAGES, "platlib": _PACKAGES}.get(found[1])
        return folder and f"{folder}/{found[2]}"
    return None if _UNUSED.match(name) else f"{_PACKAGES}/{name}"
