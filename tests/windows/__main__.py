"""Installs HOPLITE under Wine as a planner without the internet would, and runs the tests there.

    python3 -m tests.windows [--keep FOLDER] [pytest's arguments]

It needs Linux on x86-64, with Debian's wine, wine64 and binutils.
"""

import argparse
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from .embeddable import make_embeddable
from .prefix import PYTHON_FOLDER, Prefix

ROOT = Path(__file__).resolve().parents[2]
FOLDER = "Hôpital Planning"
# There is no index to fall back on. Compiling modules that no test imports would take minutes.
PIP = {"PIP_NO_INDEX": "1", "PIP_COMPILE": "0"}
BEGAN = time.monotonic()


def step(text: str) -> None:
    print(f"-- {text} (at {time.monotonic() - BEGAN:.0f} s)", flush=True)


def extract_offline_zip(prefix: Prefix) -> Path:
    """A kept folder keeps its virtual environment, as it would at a user's update."""
    archive, copy = prefix.folder / "offline.zip", prefix.drive / FOLDER / "HOPLITE"
    archive.unlink(missing_ok=True)
    command = [sys.executable, ROOT / "start.py", "offline", "--python", "3.11", "--tests", "-o", archive]
    subprocess.run(command, check=True, timeout=1200)
    for earlier in copy.glob("[!.]*"):
        shutil.rmtree(earlier) if earlier.is_dir() else earlier.unlink()
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(copy.parent)
    shared = copy.with_name("shared")
    shared.unlink(missing_ok=True)
    if ROOT.with_name("shared").is_dir():
        shared.symlink_to(ROOT.with_name("shared"))
    return copy


def make_portable_zip(prefix: Prefix) -> None:
    """For test_double_click.py."""
    embeddable, archive = prefix.folder / "embeddable.zip", prefix.drive / "portable.zip"
    archive.unlink(missing_ok=True)
    make_embeddable(prefix.drive / "Python311", embeddable)
    command = [sys.executable, ROOT / "start.py", "offline", "--embed", embeddable, "-o", archive]
    subprocess.run(command, check=True, timeout=1200)


def install_and_test(folder: Path, minutes: float, arguments: list[str]) -> int:
    prefix = Prefix(folder)
    step("Making a Wine prefix")
    prefix.build()
    step("Making the offline zip")
    copy = extract_offline_zip(prefix)
    step("Making the portable zip")
    make_portable_zip(prefix)
    with prefix.running():
        step("Double-clicking Set up HOPLITE")
        double_click = ("cmd", "/c", rf"C:\{FOLDER}\HOPLITE\Set up HOPLITE.cmd")
        if prefix.run(*double_click, folder=prefix.drive, seconds=1800, **PIP):
            sys.exit("Set up HOPLITE failed under Wine.")
        step("Running the tests")
        tests = (rf"{PYTHON_FOLDER}\python.exe", "start.py", "test", *arguments)
        status = prefix.run(*tests, folder=copy, seconds=60 * minutes, HOPLITE_WINE="1", **PIP)
    step("Finished")
    return status


def main() -> int:
    parser = argparse.ArgumentParser(
        "python3 -m tests.windows",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the prefix here, or use it again")
    parser.add_argument("--minutes", type=float, default=120, help="end the tests after this long")
    given, arguments = parser.parse_known_args()
    if missing := [each for each in ("wine", "wineserver", "ld") if not shutil.which(each)]:
        sys.exit(f"{missing[0]} is missing. On Debian, run: sudo apt install wine wine64 binutils")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    with tempfile.TemporaryDirectory(prefix="hoplite-wine-") as scratch:
        folder = (given.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            return install_and_test(folder, given.minutes, arguments)
        except subprocess.SubprocessError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    sys.exit(main())
