"""Makes a zip of HOPLITE with its locked packages, for a Windows PC that cannot download them.

Run it through `python3 start.py offline`, on any system.
"""

import argparse
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
START = runpy.run_path(str(ROOT / "start.py"))
PORTABLE = runpy.run_path(str(ROOT / "install" / "portable.py"))
# Named one by one, so that a user's own files in this folder stay behind.
CONTENTS = (
    "README.md",
    "Set up HOPLITE.cmd",
    "pyproject.toml",
    "start.py",
    "docs",
    "hoplite_xl",
    "install",
    "scenarios",
    "workbook",
)
FOR_TESTS = ("benchmarks", "tests")
_GENERATED = {"__pycache__", "node_modules"}


def locked(lock: Path) -> list[tuple[Requirement, str]]:
    """Each package of a lock, with its hashes."""
    lines = re.sub(r"\\\n", "", lock.read_text("utf-8")).splitlines()
    parts = (line.partition(" --hash") for line in lines if line and not line.startswith("#"))
    return [(Requirement(name), option + hashes) for name, option, hashes in parts]


def for_windows(lock: Path, python: str) -> list[tuple[Requirement, str]]:
    """pip would read the lock's conditions as if for the computer that it runs on."""
    windows = {
        "sys_platform": "win32",
        "os_name": "nt",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    return [
        (each, hashes) for each, hashes in locked(lock) if not each.marker or each.marker.evaluate(windows)
    ]


def download(lock: Path, python: str, folder: Path) -> Path:
    listing, wheels = folder / "windows.txt", folder / "wheels"
    listing.write_text("".join(f"{each.name}{each.specifier}{h}\n" for each, h in for_windows(lock, python)))
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
    command += ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
    if subprocess.call([*command, "--require-hashes", "-r", str(listing), "--dest", str(wheels)]):
        sys.exit("The packages could not be downloaded: the reason is above. Check the internet connection.")
    return wheels


def project_files(tests: bool) -> Iterator[Path]:
    """Relative to the project's folder."""
    for name in CONTENTS + FOR_TESTS if tests else CONTENTS:
        for path in sorted((ROOT / name).rglob("*")) or [ROOT / name]:
            relative = path.relative_to(ROOT)
            if not path.is_dir() and _GENERATED.isdisjoint(relative.parts):
                yield relative


def make_zip(output: Path, pythons: list[str], tests: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "draft.zip")
        for python in pythons:
            print(f"Downloading the packages for Python {python} on Windows", flush=True)
            wheels = download(START["TEST_LOCK" if tests else "LOCK"], python, Path(scratch))
        (wheels / START["OFFLINE_PYTHONS"].name).write_text("\n".join(pythons))
        with zipfile.ZipFile(draft, "w", strict_timestamps=False) as archive:
            for path in project_files(tests):
                archive.write(ROOT / path, Path("HOPLITE", path), zipfile.ZIP_DEFLATED)
            for path in sorted(wheels.iterdir()):
                archive.write(path, Path("HOPLITE", START["WHEELS"].name, path.name))
        output.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(draft, output)


def make_portable_zip(output: Path, embeddable: Path) -> None:
    python = PORTABLE["version_of"](embeddable, START["PYTHONS"])
    with tempfile.TemporaryDirectory() as scratch:
        print(f"Downloading the packages for Python {python} on Windows", flush=True)
        wheels, draft = download(START["LOCK"], python, Path(scratch)), Path(scratch, "draft.zip")
        # Not pip's own copy of the launcher, which some Linux systems leave out.
        Path(scratch, "tools").mkdir()
        (distlib,) = download(ROOT / "install" / "launcher.txt", python, Path(scratch, "tools")).iterdir()
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(f"HOPLITE/{PORTABLE['PROGRAM']}", PORTABLE["launcher"](distlib))
            for name, data in PORTABLE["entries"](
                embeddable, sorted(wheels.iterdir()), ROOT, project_files(False)
            ):
                archive.writestr(f"HOPLITE/{name}", data)
        output.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(draft, output)


def main() -> None:
    parser = argparse.ArgumentParser("start.py offline", description=(__doc__ or "").splitlines()[0])
    parser.add_argument(
        "--python", choices=START["PYTHONS"], help="only for this version of Python, which makes it smaller"
    )
    parser.add_argument("--tests", action="store_true", help="with the tests and their packages")
    parser.add_argument(
        "--embed", type=Path, metavar="ZIP", help="python.org's embeddable zip, for a PC that has no Python"
    )
    parser.add_argument("-o", "--output", type=Path)
    given = parser.parse_args()
    if given.embed and (given.python or given.tests):
        parser.error(
            "--embed takes its Python from the zip, and has no tests. Leave out --python and --tests."
        )
    usual = Path("out", "HOPLITE-portable.zip" if given.embed else "HOPLITE-offline.zip")
    output = (given.output or usual).absolute()
    if output.exists():
        sys.exit(f"{output} already exists. Delete it, or choose another name with -o.")
    try:
        if given.embed:
            make_portable_zip(output, given.embed.absolute())
        else:
            make_zip(output, [given.python] if given.python else list(START["PYTHONS"]), given.tests)
    except PORTABLE["Unusable"] as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(
            f"{output} could not be made: {error}. Check the free disk space, and that HOPLITE is whole."
        )
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.0f} MB).")
    first, program = ("", "Run HOPLITE") if given.embed else ("install Python, ", "Set up HOPLITE")
    print(f'On the other PC, {first}extract the zip, and double-click "{program}".')


if __name__ == "__main__":
    main()
