"""Sets HOPLITE up in this folder, in a virtual environment of its own (.venv).

    python3 start.py            install, prepare Excel, and write the paper's workbook
    python3 start.py test       install, and run the tests; further arguments, such as --quick, go to pytest
    python3 start.py offline    make a zip for a Windows PC that cannot download packages
                                or, with --embed and python.org's embeddable zip, one with nothing to install

On Windows, type py in place of python3, or double-click "Set up HOPLITE".
"""

# Python 3.6 must be able to parse this file, in order to be told that it is too old.

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

# The locks have ready-built packages for each of these.
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
LOCK = ROOT / "install" / "requirements.txt"
TEST_LOCK = ROOT / "install" / "requirements-test.txt"
# Only in the offline zip: the packages, and the Pythons that they are for.
WHEELS = ROOT / "wheels"
OFFLINE_PYTHONS = WHEELS / "pythons.txt"
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = PROGRAMS / ("python.exe" if WINDOWS else "python")
HOPLITE = PROGRAMS / ("hoplite.exe" if WINDOWS else "hoplite")
# pip's launcher holds the full path of its Python, so a copy works anywhere.
LAUNCHER, TO_DOUBLE_CLICK = PROGRAMS / "hoplite-run.exe", ROOT / "Run HOPLITE.exe"
WORKBOOK = Path("out", "scenario_1.xlsm")

DESCRIBE = (
    "import sys, sysconfig; print('%d.%d' % sys.version_info[:2], sysconfig.get_platform(), "
    "'windowsapps' in sys.base_prefix.lower())"
)


class Stop(Exception):
    """Its text gives the user the cause and the remedy."""


def say(text: str) -> None:
    print(text, flush=True)


def run(*command: object, quiet: bool = False) -> int:
    output = subprocess.DEVNULL if quiet else None
    return subprocess.call([str(each) for each in command], cwd=str(ROOT), stdout=output, stderr=output)


def describe(python: object) -> "list[str]":
    """Its version, its platform, and whether it is the Microsoft Store's. Empty if it does not run."""
    try:
        said = subprocess.check_output([str(python), "-I", "-S", "-c", DESCRIBE], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return []
    return said.decode(errors="replace").split()[-3:]


def is_offline() -> bool:
    return WINDOWS and OFFLINE_PYTHONS.is_file()


def versions() -> "list[str]":
    return OFFLINE_PYTHONS.read_text().split() if is_offline() else list(PYTHONS)


def fitness(python: object) -> int:
    """0 if it cannot take the locked packages, 1 if it is the Store's, which runs no formulas, and else 2."""
    found = describe(python)
    if not found or found[0] not in versions() or (WINDOWS and found[1] != "win-amd64"):
        return 0
    return 1 if found[2] == "True" else 2


def registered_pythons() -> "list[str]":
    """Those that Windows lists (PEP 514), newest first."""
    if not WINDOWS:
        return []
    import winreg

    found = []
    for version in reversed(versions()):
        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            path = rf"Software\Python\PythonCore\{version}\InstallPath"
            try:
                with winreg.OpenKey(root, path, 0, winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as key:
                    found.append(winreg.QueryValueEx(key, "ExecutablePath")[0])
            except OSError:
                continue
    return found


def best_python() -> str:
    """This one, unless a better is installed: a double-click cannot choose which Python it gets."""
    best = sys.executable
    if fitness(best) < 2:
        best = max([best, *registered_pythons()], key=fitness)
    if fitness(best):
        return best
    usable, found = versions(), " ".join(describe(best)[: 2 if WINDOWS else 1])
    needed = f"{', '.join(usable[:-1])} or {usable[-1]}" if usable[1:] else usable[0]
    which = ', choosing "Windows installer (64-bit)"' if WINDOWS else ""
    raise Stop(
        f"{'This offline copy of ' if is_offline() else ''}HOPLITE needs Python {needed}, and this is Python "
        f"{found}. Install Python {usable[-1]} from python.org{which}, and run start.py with it."
    )


def make_environment() -> None:
    present = fitness(PYTHON)
    if present and run(PYTHON, "-c", "import pip", quiet=True):
        present = 0
    if present == 2:
        return
    python = best_python()
    if present >= fitness(python):
        return
    if VENV.exists() and not (VENV / "pyvenv.cfg").is_file():
        raise Stop(f"{VENV} is not a virtual environment. Rename or delete it, and run start.py again.")
    if not all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")):
        raise Stop(
            "This Python cannot make virtual environments: its venv module is missing. On Debian or Ubuntu, "
            "run: sudo apt install python3-venv. Elsewhere, install Python from python.org."
        )
    say(f"Making a virtual environment in {VENV}")
    if run(python, "-m", "venv", "--clear", VENV):
        raise Stop(
            f"{VENV} could not be made: see above. Close Excel, or move HOPLITE to a folder that you can "
            "write to."
        )


def point_at_this_folder() -> None:
    """pip writes our path as UTF-8, and Python 3.11 reads it in the system's encoding. Dots suit both."""
    for pointer in VENV.glob("[Ll]ib/**/site-packages/*hoplite_xl.pth"):
        pointer.write_bytes(os.fsencode(os.path.relpath(ROOT, pointer.parent.resolve())) + b"\n")


def install(lock: Path) -> None:
    """Skipped when nothing has changed, so that a second run needs no network."""
    make_environment()
    inputs = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    receipt, with_tests = (
        VENV / f"installed-{hashlib.sha256(inputs + each.read_bytes()).hexdigest()[:16]}"
        for each in (lock, TEST_LOCK)
    )
    if (receipt.exists() or with_tests.exists()) and HOPLITE.exists():
        return
    for earlier in VENV.glob("installed-*"):
        earlier.unlink()
    say("Installing HOPLITE and the packages that it needs. This takes a few minutes the first time.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    source = ["--no-index", "--find-links", WHEELS.name] if is_offline() else []
    if run(*pip, *source, "--only-binary", ":all:", "--require-hashes", "-r", lock.relative_to(ROOT)) or run(
        *pip, "--no-index", "--no-build-isolation", "-e", "."
    ):
        remedy = "Check the internet connection. At work, ask your IT service for pip's proxy, or see "
        remedy += '"Without the internet" in docs/setup.md.'
        if is_offline():
            remedy = "Check that the whole zip was extracted."
        raise Stop(
            f"HOPLITE could not be installed: the reason is above. {remedy} Check the free disk space too, "
            "close Excel, and run start.py again."
        )
    point_at_this_folder()
    receipt.touch()


def start() -> int:
    install(LOCK)
    if LAUNCHER.exists():
        shutil.copyfile(LAUNCHER, TO_DOUBLE_CLICK)
    # The workbook and the commands are of use even when Excel could not be prepared.
    setup_status = run(HOPLITE, "setup")
    say("")
    if (ROOT / WORKBOOK).exists():
        say(f"{WORKBOOK} is already there, and was left as it is. Delete it to get a fresh one.")
    elif run(HOPLITE, "workbook", Path("scenarios", "scenario_1"), "-o", WORKBOOK):
        raise Stop(f"{WORKBOOK} could not be written: the reason is above. Mend it and run start.py again.")
    hoplite = os.path.join(os.curdir, HOPLITE.relative_to(ROOT))  # noqa: PTH118 (Path drops the dot)
    say(f"\nOpen {ROOT / WORKBOOK} to see the paper's hospital.")
    if TO_DOUBLE_CLICK.exists():
        say(f"Where macros are blocked, drop a saved workbook on {TO_DOUBLE_CLICK}.")
    say(f"Where the manual says hoplite, type {hoplite} in the folder {ROOT}. For example:")
    say(f"    {hoplite} capacity {WORKBOOK}\n    {hoplite} --help")
    if setup_status:
        raise Stop(f"Set-up is not finished: see its message above. Then run: {hoplite} setup")
    return 0


def test(*arguments: str) -> int:
    install(TEST_LOCK)
    return run(PYTHON, "-m", "pytest", "-n", "auto", *arguments)


def offline(*arguments: str) -> int:
    install(LOCK)
    return run(PYTHON, Path("install", "offline.py"), *arguments)


def main(*arguments: str) -> int:
    tasks = {"test": test, "offline": offline}
    if arguments and arguments[0] not in tasks:
        say(__doc__ or "")
        return 0 if arguments[0] in ("-h", "--help") else 2
    try:
        return tasks[arguments[0]](*arguments[1:]) if arguments else start()
    except Stop as stop:
        message = str(stop)
    except OSError as error:
        message = f"{error}. Check that this is a whole copy of HOPLITE, in a folder that you can write to."
    except KeyboardInterrupt:
        message = "Stopped. Run start.py again to carry on."
    print(f"\n{message}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):  # a log file may lack a letter of the folder's name
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(main(*sys.argv[1:]))
